//! How values of the objective are written for people.

use super::{Channel, Cost, Numbering, Objective, Problem};

/// Under the objective `highest` a value is a position in the spectrum, so that lower is always better. Where channel
/// numbers wrap round, people read and write it as the number of the channel there. Any other value is written as it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notation(Numbering);

impl Problem {
    pub(crate) fn notation(&self) -> Notation {
        Notation(if self.objective == Objective::Highest {
            self.spectrum.numbering
        } else {
            Numbering::Plain
        })
    }

    /// A value of the objective as summaries and files give it, and as a target is given.
    ///
    /// This is the value itself, except under the objective `highest` with ARFCNs. Values then follow the
    /// frequency, so that they can be compared: channel 1023 lies just below channel 0, and has the value -1.
    pub fn written_value(&self, value: Cost) -> Cost {
        self.notation().written(value)
    }
}

impl Notation {
    pub fn is_plain(self) -> bool {
        self.0 == Numbering::Plain
    }

    pub fn written(self, value: Cost) -> Cost {
        value + shift(value.to_f64(), |position| self.0.number(position))
    }

    /// The value that `written` stands for.
    pub fn meant(self, written: Cost) -> Cost {
        written + shift(written.to_f64(), |number| self.0.position(number))
    }

    pub fn written_f64(self, value: f64) -> f64 {
        value + shift(value, |position| self.0.number(position)).to_f64()
    }

    pub fn meant_f64(self, written: f64) -> f64 {
        written + shift(written, |number| self.0.position(number)).to_f64()
    }
}

/// How far `map` moves the whole channel at or below `value`.
fn shift(value: f64, map: impl Fn(Channel) -> Channel) -> Cost {
    let channel = Channel::whole(value.floor() as i32);
    Cost::from(map(channel)) - Cost::from(channel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_follow_the_frequency_and_are_written_as_numbers() {
        let notation = Notation(Numbering::ArfcnWith850);
        let rising = [128, 251, 975, 1023, 0, 124, 512].map(Cost::whole);
        let values = rising.map(|number| notation.meant(number));
        assert!(values.is_sorted());
        assert_eq!(values.map(|value| notation.written(value)), rising);
        assert_eq!([-0.5, f64::INFINITY].map(|value| notation.written_f64(value)), [1023.5, f64::INFINITY]);
    }
}
