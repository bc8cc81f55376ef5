//! The rows of a scan as analysers save them: a frequency and a level, under any number of lines about the instrument.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, quoted, unknown};
use crate::format::Source;
use crate::format::table::{clean, decimal};
use crate::model::Channel;
use crate::sorting::Sorting;

const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];
/// A frequency that is this many times the usual one of its scan, or that much less, is in another unit.
const STRAY: f64 = 500.0;
/// Readings further apart than this many of the usual steps have a stretch between them that was not scanned.
const GAP: i64 = 2;
const HERTZ_IN_MEGAHERTZ: f64 = 1e6;

/// Its name, and the hertz in it.
#[derive(Clone, Copy, PartialEq)]
pub struct Unit(&'static str, f64);

impl Unit {
    /// The first two are told from the numbers. Any other has to be named.
    const ALL: [Self; 4] =
        [Self("MHz", HERTZ_IN_MEGAHERTZ), Self("kHz", 1e3), Self("Hz", 1.0), Self("GHz", 1e9)];

    /// A channel counts millionths of a megahertz.
    fn frequency(self, number: f64) -> Channel {
        Channel((number * self.1).clamp(0.0, 1e18).round() as i64)
    }

    fn named_in(heading: &str) -> Option<Self> {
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

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.0)
    }
}

pub struct Reading {
    pub line: usize,
    pub frequency: Channel,
    pub level: f64,
}

pub struct Readings {
    /// In order of frequency, and never none.
    pub all: Vec<Reading>,
    usual_step: i64,
}

/// A line, and its two numbers.
type Row = (usize, [f64; 2]);

impl Readings {
    /// `spectrum` is the lowest and the highest channel, which the scan has to reach into.
    pub fn of(source: &Source, stated: Option<Unit>, spectrum: [Channel; 2]) -> Result<Self> {
        let (heading, mut rows) = rows(source)?;
        let first_line = rows[0].0;
        rows.order_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        let (ends, usual) = ([rows[0], rows[rows.len() - 1]], rows[rows.len() / 2].1[0]);
        let is_stray =
            |&(_, [frequency, _]): &Row| frequency < 0.0 || frequency >= STRAY * usual && usual > 0.0;
        if let Some((line, [frequency, _])) = ends.into_iter().find(is_stray).or_else(|| low_stray(&rows)) {
            return Err(source.error_on(
                line,
                format!("the frequency {frequency} is not in the unit of the others, such as {usual}"),
            ));
        }
        let [low, high] = ends.map(|(_, [frequency, _])| frequency);
        let fits = |unit: &Unit| unit.frequency(low) <= spectrum[1] && unit.frequency(high) >= spectrum[0];
        let named = stated.or_else(|| Unit::named_in(heading));
        let candidates = if named.is_some() { named.as_slice() } else { &Unit::ALL[..2] };
        let Some(unit) = candidates.iter().copied().find(fits) else {
            let taken = named.map_or("MHz or kHz".into(), |unit| unit.to_string());
            let remedy = match Unit::ALL.into_iter().find(fits) {
                Some(unit) => format!("they look like {unit}: if so, state unit = \"{unit}\" for the scan"),
                None => "see whether this is the right scan, and in what unit it is".into(),
            };
            let [lowest, highest] = spectrum;
            return Err(source.error_on(first_line, format!(
                "as {taken}, the frequencies from {low} to {high} lie beside the channels, from {lowest} to {highest} MHz; {remedy}"
            )));
        };
        let reading =
            |(line, [frequency, level]): Row| Reading { line, frequency: unit.frequency(frequency), level };
        let all: Vec<Reading> = rows.into_iter().map(reading).collect();
        let mut steps: Vec<i64> = all
            .windows(2)
            .map(|pair| pair[1].frequency.0 - pair[0].frequency.0)
            .filter(|&step| step > 0)
            .collect();
        steps.order();
        // A list of a few peaks is no sweep, and has no usual step.
        let is_sweep = |&step: &i64| step as f64 <= HERTZ_IN_MEGAHERTZ;
        Ok(Self { usual_step: steps.get(steps.len() / 2).copied().filter(is_sweep).unwrap_or(0), all })
    }

    /// Whether the analyser has swept from one to the next.
    pub fn are_neighbours(&self, first: &Reading, next: &Reading) -> bool {
        next.frequency.0 - first.frequency.0 <= GAP * self.usual_step
    }
}

/// A row that lies far below the next. A sweep may well start at 0.
fn low_stray(rows: &[Row]) -> Option<Row> {
    let is_far_below = |pair: &&[Row]| pair[0].1[0] > 0.0 && pair[1].1[0] >= STRAY * pair[0].1[0];
    rows.windows(2).find(is_far_below).map(|pair| pair[0])
}

/// The last line before the numbers, if it could be their heading, and the rows, of which there are some.
fn rows(source: &Source) -> Result<(&str, Vec<Row>)> {
    let no_reading = |(line, text): (usize, &str)| {
        source.error_on(line, format!("expected a frequency and a level, and found {}", quoted(text)))
    };
    let (mut heading, mut rows, mut remark) = ("", Vec::new(), None);
    for (line, text) in
        (1..).zip(source.text.lines()).filter(|(_, text)| text.contains(char::is_alphanumeric))
    {
        match (numbers(text), remark) {
            (Some(_), Some(remark)) => return Err(no_reading(remark)),
            (Some(numbers), None) => rows.push((line, numbers)),
            (None, _) if rows.is_empty() => {
                heading = if text.contains(|letter: char| letter.is_ascii_digit()) { "" } else { text }
            }
            (None, _) if text.trim_start().starts_with('#') => {}
            (None, _) => remark = remark.or(Some((line, text))),
        }
    }
    match remark.filter(|(_, text)| text.trim_start().starts_with(|letter: char| letter.is_ascii_digit())) {
        Some(remark) => Err(no_reading(remark)),
        None if rows.is_empty() => {
            Err(source.error_on(1, "the scan has no row with a frequency and a level"))
        }
        None => Ok((heading, rows)),
    }
}

/// The first two fields of a line, if they are numbers. Unless commas separate the fields, they are decimal marks.
fn numbers(line: &str) -> Option<[f64; 2]> {
    let number = |field: &str| decimal(&clean(field).trim_matches('"').replace(',', ".").replace('−', "-"));
    SEPARATORS.into_iter().find_map(|separator| {
        // A decimal comma between commas is within quotes.
        let is_quoted = separator == ',' && line.starts_with('"');
        let mut fields = line
            .split(if is_quoted { '"' } else { separator })
            .filter(|field| !["", ","].contains(&field.trim()));
        Some([number(fields.next()?)?, number(fields.next()?)?])
    })
}
