//! The unit of a scan's frequencies, which most files leave unsaid.

use std::str::FromStr;

use super::bins::Point;
use crate::error::{Error, Result, unknown};
use crate::format::Source;
use crate::model::ChannelSet;
use crate::sorting::Sorting;

/// A frequency that is this many times the usual one of its scan, or that much less, is in another unit.
const STRAY: f64 = 500.0;
/// In hertz. No radio is beyond it, and sums of a few such numbers cannot overflow.
const HIGHEST_FREQUENCY: f64 = 1e15;

/// Its name, and the hertz in it.
#[derive(Clone, Copy, PartialEq)]
pub struct Unit(&'static str, f64);

impl Unit {
    pub const HERTZ: Self = Self("Hz", 1.0);
    /// The first two are told from the numbers. Any other has to be named.
    const ALL: [Self; 4] = [Self("MHz", 1e6), Self("kHz", 1e3), Self::HERTZ, Self("GHz", 1e9)];

    /// A channel counts millionths of a megahertz, so it is in hertz too.
    pub fn hertz(self, number: f64) -> i64 {
        (number * self.1).clamp(0.0, HIGHEST_FREQUENCY).round() as i64
    }

    pub fn named_in(heading: &str) -> Option<Self> {
        heading.split(|letter: char| !letter.is_alphabetic()).find_map(|word| word.parse().ok())
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|unit| unit.0.eq_ignore_ascii_case(name));
        found.ok_or_else(|| unknown("unit", name, Self::ALL.map(|unit| unit.0)))
    }
}

/// A reading as its file has it.
#[derive(Clone, Copy)]
pub struct Row {
    pub line: usize,
    pub frequency: f64,
    /// `None` where the receiver measured nothing.
    pub level: Option<f64>,
}

/// The readings of a file in their order, and the unit that it names.
#[derive(Default)]
pub struct Trace {
    pub rows: Vec<Row>,
    pub unit: Option<Unit>,
}

impl Trace {
    /// Takes the unit in which the scan reaches into the `listed` channels.
    pub fn in_hertz(self, source: &Source, stated: Option<Unit>, listed: &ChannelSet) -> Result<Vec<Point>> {
        let mut sorted = self.rows.clone();
        sorted.order_by(|a, b| a.frequency.total_cmp(&b.frequency));
        let (Some(low), Some(high)) = (sorted.first(), sorted.last()) else { return Ok(Vec::new()) };
        let usual = sorted[sorted.len() / 2].frequency;
        let is_stray = |row: &&Row| row.frequency < 0.0 || row.frequency >= STRAY * usual && usual > 0.0;
        if let Some(row) = [low, high].into_iter().find(is_stray).or_else(|| low_stray(&sorted)) {
            let cause = match row.frequency {
                ..0.0 => "is negative: head the columns, as in Level,Frequency".into(),
                _ => format!("is not in the unit of the others, such as {usual}"),
            };
            return Err(source.error_on(row.line, format!("the frequency {} {cause}", row.frequency)));
        }
        let (low, high, channels) = (low.frequency, high.frequency, listed.as_slice());
        let (lowest, highest) = (channels[0], channels[channels.len() - 1]);
        let fits = |unit: &Unit| unit.hertz(low) <= highest.0 && unit.hertz(high) >= lowest.0;
        let named = stated.or(self.unit);
        let candidates = if named.is_some() { named.as_slice() } else { &Unit::ALL[..2] };
        let Some(unit) = candidates.iter().copied().find(fits) else {
            let taken = named.map_or("MHz or kHz", |unit| unit.0);
            let remedy = match Unit::ALL.into_iter().find(fits) {
                Some(Unit(name, _)) => {
                    format!("they look like {name}: if so, state unit = \"{name}\" for the scan")
                }
                None => "see whether this is the right scan, and in what unit it is".into(),
            };
            return Err(source.error_on(self.rows[0].line, format!(
                "as {taken}, the frequencies from {low} to {high} lie beside the channels, from {lowest} to \
                 {highest} MHz; {remedy}"
            )));
        };
        Ok(self
            .rows
            .iter()
            .map(|row| Point { frequency: unit.hertz(row.frequency), level: row.level })
            .collect())
    }
}

/// A row that lies far below the next. A sweep may well start at 0.
fn low_stray(sorted: &[Row]) -> Option<&Row> {
    let is_far_below =
        |[row, next]: &&[Row; 2]| row.frequency > 0.0 && next.frequency >= STRAY * row.frequency;
    sorted.array_windows().find(is_far_below).map(|[row, _]| row)
}
