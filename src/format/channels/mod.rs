//! Lists of channels as people write them: `1-35, 68-90` or `470.1-478.0 step 0.025`.

pub mod commas;
mod selection;

pub use self::selection::{Selection, Selector, selection_text};
use crate::error::{Error, Result, joined, quoted};
use crate::model::{Channel, ChannelSet, Distance, Numbering, limits};

/// The highest ARFCN. Whole numbers up to here may be every other channel of a band with a step of 1.
const HIGHEST_NUMBER: Channel = Channel::whole(1023);

/// Ranges may overlap, but a short list that repeats a wide one could take any amount of time.
const MOST_WITH_REPEATS: usize = 8 * limits::CHANNELS;

pub struct List {
    /// As positions.
    pub channels: ChannelSet,
    /// The step that the list states, if any.
    pub step: Option<Distance>,
    pub has_range: bool,
}

/// A range as it is written, in channel numbers. A single channel has equal ends.
#[derive(Clone, Copy)]
struct Entry {
    low: Channel,
    high: Channel,
    /// Its own step, or else the least that the list states.
    step: Option<Distance>,
}

/// Reads numbers and ranges, separated by commas, semicolons or spaces.
fn entries(text: &str) -> Result<Vec<Entry>> {
    let spaced = text.to_lowercase().replace("..", "-").replace(['-', '–', '—'], " - ");
    let spaced = spaced.replace([',', ';', '|', '[', ']'], " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let steps = words.windows(2).filter(|pair| pair[0] == "step").map(|pair| pair[1].parse());
    let stated = steps.collect::<Result<Vec<Distance>>>()?.into_iter().min();
    if stated == Some(Distance::ZERO) {
        return Err(Error::input("the step between channels cannot be 0"));
    }
    let (mut entries, mut rest) = (Vec::new(), &words[..]);
    while !rest.is_empty() {
        let (low, high, step, used) = match *rest {
            [low, "-" | "to", high, "step", step, ..] => (low, high, Some(step.parse()?), 5),
            [low, "-" | "to", high, ..] => (low, high, stated, 3),
            [only, ..] if only != "-" => (only, only, None, 1),
            _ => {
                return Err(Error::input(format!(
                    "{} is not a list of channels such as 1-12, 20",
                    quoted(text)
                )));
            }
        };
        entries.push(Entry { low: low.parse()?, high: high.parse()?, step });
        rest = &rest[used..];
    }
    Ok(entries)
}

impl Entry {
    /// The positions from the low end in equal steps. A stated step need not land on the high end.
    fn steps(self, default_step: Distance, numbering: Numbering) -> Result<Vec<Channel>> {
        let (Self { low, high, .. }, step) = (self, self.step.unwrap_or(default_step));
        let first = numbering.start_of_range(low, high);
        let range = ChannelSet::range(first, high, step)?;
        let is_meant = self.step.is_some() && range.as_slice().len() > 1;
        if range.as_slice().last() != Some(&high) && !is_meant {
            return Err(Error::input(format!(
                "steps of {step} from {low} do not reach {high}: state the step, as in \"{low}-{high} step 0.025\""
            )));
        }
        [low, high].into_iter().try_for_each(|end| numbering.check(end).map(drop))?;
        let numbers = range.as_slice().iter().filter(|&&number| numbering.check(number).is_ok());
        Ok(numbers.map(|&number| numbering.position(number)).collect())
    }
}

/// The positions of all entries.
fn gather(entries: &[Entry], positions: &dyn Fn(Entry) -> Result<Vec<Channel>>) -> Result<ChannelSet> {
    let mut channels = Vec::new();
    for &entry in entries {
        channels.extend(positions(entry)?);
        limits::check(channels.len() as u128, MOST_WITH_REPEATS, "channels, repeats included,")?;
    }
    let set = ChannelSet::from(channels);
    limits::check(set.as_slice().len() as u128, limits::CHANNELS, "channels").map(|()| set)
}

/// Reads the list that defines a spectrum. Ranges go by `default_step` unless the list states one.
pub fn parse(text: &str, default_step: Distance, numbering: Numbering) -> Result<List> {
    let entries = entries(text)?;
    let channels = gather(&entries, &|entry| entry.steps(default_step, numbering))?;
    let step = entries.iter().filter_map(|entry| entry.step).min();
    Ok(List { channels, step, has_range: entries.iter().any(|entry| entry.low != entry.high) })
}

/// The step of a spectrum that states none: 1 for channel numbers, and the least gap for frequencies.
pub fn default_step(listed: &ChannelSet) -> Distance {
    let is_number = |channel: &Channel| channel.as_whole().is_some() && *channel <= HIGHEST_NUMBER;
    listed.least_gap().filter(|_| !listed.as_slice().iter().all(is_number)).unwrap_or(Distance::whole(1))
}

/// The list that [`parse`] reads back as `channels`, given the same step and numbering.
pub fn text(channels: &ChannelSet, step: Distance, numbering: Numbering) -> String {
    runs(&numbering.numbers(channels), |low, high| low + step == high)
}

/// Writes each run of numbers that follow one another as a range.
fn runs(numbers: &ChannelSet, follows: impl Fn(Channel, Channel) -> bool) -> String {
    let runs = numbers.as_slice().chunk_by(|&low, &high| follows(low, high)).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    joined(runs, ", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(list: &str, numbering: Numbering) -> Result<String> {
        let list = parse(list, Distance::whole(1), numbering)?;
        Ok(text(&list.channels, list.step.unwrap_or(Distance::whole(1)), numbering))
    }

    #[test]
    fn reads_ranges_lists_and_steps() {
        assert_eq!(read("7, 1 - 3;2 5..6", Numbering::Plain).unwrap(), "1-3, 5-7");
        assert_eq!(
            read("470.1-470.2, 471-471.05 step 0.025", Numbering::Plain).unwrap(),
            "470.1-470.2, 471-471.05"
        );
        assert_eq!(read("1022-1", Numbering::Arfcn).unwrap(), "0-1, 1022-1023");
    }

    #[test]
    fn refuses_ranges_that_mean_something_else() {
        for list in ["5-1", "470.1-478", "1-1000000000", "1-", "-3", "1-4 step 0", "one"] {
            assert!(read(list, Numbering::Plain).is_err(), "{list}");
        }
    }
}
