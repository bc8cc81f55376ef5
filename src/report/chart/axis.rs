//! An axis of a chart: where values fall, and which of them are labelled.

use super::drawing::tenths;
use crate::model::Notation;

/// About as many ticks as an axis has room for.
const TICKS: f64 = 7.0;
const UNITS: [(f64, &str); 3] = [(1e12, " (trillions)"), (1e9, " (billions)"), (1e6, " (millions)")];

#[derive(Clone, PartialEq)]
pub enum Scale {
    Linear,
    /// Logarithmic where all values are positive and span a factor of ten, and else linear.
    Wide,
    /// Linear, and from 0.
    FromZero,
    /// From 0 to 100, whatever the values.
    Percent,
    /// The value 0 stands for the first name, 1 for the next, and so on.
    Names(Vec<String>),
}

pub struct Axis {
    /// The values at its two ends, or their logarithms.
    ends: [f64; 2],
    is_logarithmic: bool,
    pub pixels: [f64; 2],
    /// Each one's pixel and label.
    pub ticks: Vec<(f64, String)>,
    /// What follows the axis's label, where the ticks count in a large unit.
    pub unit: &'static str,
}

impl Axis {
    /// It reaches beyond the values by the share `padding` at each end.
    pub fn new(scale: &Scale, values: &[f64], pixels: [f64; 2], padding: f64, notation: Notation) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let (low, high) = finite().reduce(f64::min).zip(finite().reduce(f64::max)).unwrap_or((0.0, 1.0));
        let is_logarithmic = *scale == Scale::Wide && low > 0.0 && high >= 10.0 * low && notation.is_plain();
        let ends = match scale {
            Scale::Names(names) => [-0.5, names.len() as f64 - 0.5],
            Scale::FromZero => padded([0.0, high], padding),
            Scale::Percent => padded([0.0, 100.0], padding),
            _ if is_logarithmic => padded([low.log10(), high.log10()], padding),
            _ => padded([low, high], padding),
        };
        let mut axis = Self { ends, is_logarithmic, pixels, ticks: Vec::new(), unit: "" };
        let labelled: Vec<(f64, String)> = if let Scale::Names(names) = scale {
            (0..).map(f64::from).zip(names.iter().cloned()).collect()
        } else {
            // On a logarithmic axis a large unit must not turn the lowest ticks into strings of zeros.
            let size = if is_logarithmic { high.min(1e3 * low) } else { high };
            let (factor, unit) = UNITS.into_iter().find(|&(factor, _)| size >= factor).unwrap_or((1.0, ""));
            axis.unit = unit;
            let label = |(value, step): (f64, f64)| {
                let decimals = (-(step / factor).log10() - 1e-9).ceil().clamp(0.0, 18.0) as usize;
                (value, format!("{:.decimals$}", notation.written_f64(value) / factor))
            };
            let is_whole = finite().all(|value| value.fract() == 0.0) && high > 1.0;
            let round = if is_logarithmic { round_powers(ends) } else { round_multiples(ends, is_whole) };
            round.into_iter().filter(|&(value, _)| value >= 0.0 || low < 0.0).map(label).collect()
        };
        axis.ticks = labelled.into_iter().map(|(value, label)| (axis.pixel(value), label)).collect();
        axis
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.log10() } else { value };
        let share = ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(-1.0, 20.0);
        tenths(self.pixels[0] + share * (self.pixels[1] - self.pixels[0]))
    }
}

fn padded([low, high]: [f64; 2], padding: f64) -> [f64; 2] {
    let has_width = high - low > 1e-9 * high.abs();
    let pad = if has_width { (high - low) * padding } else { (high.abs() / 10.0).max(0.5) };
    [low - pad, high + pad]
}

/// The multiples of 1, 2 or 5 times a power of ten, each with the step between them.
fn round_multiples([low, high]: [f64; 2], is_whole: bool) -> Vec<(f64, f64)> {
    let rough = ((high - low) / TICKS).max(if is_whole { 1.0 } else { 0.0 });
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough);
    let step = step.unwrap_or(10.0 * power);
    // Adding 0 takes the sign off a negative zero.
    let values = (0..=TICKS as u32).map(|index| ((low / step).ceil() + f64::from(index)) * step + 0.0);
    values.filter(|&value| value <= high).map(|value| (value, step)).collect()
}

/// Powers of ten between two logarithms, with their doubles and halves where those fit. Each is its own step.
fn round_powers([low, high]: [f64; 2]) -> Vec<(f64, f64)> {
    let factors: &[f64] = if high - low <= 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let exponents = (low.floor() as i32..=high as i32).step_by(((high - low) / TICKS).ceil() as usize);
    let values =
        exponents.flat_map(|exponent| factors.iter().map(move |factor| factor * 10_f64.powi(exponent)));
    values.filter(|value| (low..=high).contains(&value.log10())).map(|value| (value, value)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, values: &[f64]) -> String {
        let axis = Axis::new(&scale, values, [0.0, 100.0], 0.04, Notation::default());
        crate::error::joined(axis.ticks.iter().map(|(_, label)| label), " ") + axis.unit
    }

    #[test]
    fn ticks_are_round_and_can_be_told_apart() {
        assert_eq!(labels(Scale::Linear, &[0.0, 1.0]), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(Scale::Linear, &[179.0, 181.0]), "179 180 181");
        assert_eq!(labels(Scale::Linear, &[1.711e9, 1.715e9]), "1.711 1.712 1.713 1.714 1.715 (billions)");
        assert_eq!(labels(Scale::Wide, &[0.08, 3.0]), "0.1 0.2 0.5 1 2");
        assert_eq!(labels(Scale::Wide, &[1e5, 2e8]), "0.1 1 10 100 (millions)");
        assert_eq!(labels(Scale::Wide, &[0.0, 40.0]), "0 10 20 30 40");
    }
}
