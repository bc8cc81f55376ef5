//! Scans that have a row for each frequency, under any number of lines about the instrument.
//!
//! Most analysers save these, as do Shure's Wireless Workbench (without a header) and Sennheiser's WSM.

use super::unit::{Row, Trace, Unit};
use crate::error::{Result, joined, quoted};
use crate::format::Source;
use crate::format::table::{clean, decimal, letters};

const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];
const FREQUENCY_WORDS: [&str; 5] = ["freq", "fréq", "frec", "частота", "频率"];
const LEVEL_WORDS: [&str; 15] = [
    "db",
    "level",
    "ampl",
    "power",
    "rssi",
    "signal",
    "magnitude",
    "pegel",
    "nive",
    "trace",
    "antenna",
    "max",
    "peak",
    "avg",
    "average",
];
/// What the headings of settings, of ratios and of WSM's stored trace mention.
const OTHER_WORDS: [&str; 11] =
    ["squelch", "memory", "thresh", "limit", "ref", "gain", "atten", "snr", "margin", "offset", "time"];
/// WSM ends its file with these sections, which have numbers of their own.
const FOOTERS: [&str; 2] = ["marker", "scales"];

/// A line whose fields are all headings, one of them that of the frequencies.
struct Header {
    line: usize,
    separator: char,
    headings: Vec<String>,
    frequency: usize,
}

/// Unless commas separate the fields, or within quotes, they are decimal marks.
fn fields(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let fields = line.split(|letter: char| {
        is_quoted ^= letter == '"';
        letter == separator && !is_quoted
    });
    let fields = fields.map(|field| clean(field).trim_matches('"'));
    fields.filter(|field| separator != ' ' || !field.is_empty()).collect()
}

/// A number, which may have a unit such as dBm after it.
fn number(field: &str) -> Option<f64> {
    decimal(field.split_once("dB").map_or(field, |(number, _)| number.trim_end()))
}

fn mentions(heading: &str, words: &[&str]) -> bool {
    words.iter().any(|word| letters(heading).contains(word))
}

impl Header {
    fn of(line: usize, text: &str) -> Option<Self> {
        let separator = SEPARATORS.into_iter().find(|&separator| text.trim().contains(separator))?;
        let mut headings: Vec<String> = Vec::new();
        for field in fields(text.trim_start_matches('#'), separator) {
            match headings.last_mut() {
                Some(last) if separator == ' ' && field.starts_with(['(', '[']) => last.push_str(field),
                _ if number(field).is_some() => return None,
                _ => headings.push(field.into()),
            }
        }
        let named = headings.iter().position(|heading| mentions(heading, &FREQUENCY_WORDS));
        let frequency =
            named.or_else(|| headings.iter().position(|heading| Unit::named_in(heading).is_some()))?;
        let is_header = headings.iter().filter(|heading| !heading.is_empty()).count() > 1;
        is_header.then_some(Self { line, separator, headings, frequency })
    }

    /// The fields of a row under it, and its frequency. A title has words between spaces too, but not one for each field.
    fn row<'a>(&self, text: &'a str) -> Option<(Vec<&'a str>, f64)> {
        let fields = fields(text, self.separator);
        let frequency = decimal(fields.get(self.frequency)?)?;
        let fits = fields.len() > 1 && (self.separator != ' ' || fields.len() == self.headings.len());
        fits.then_some((fields, frequency))
    }

    /// The loudest level of a row, if it has any. `None` for a row that does not fit the headings.
    fn level(&self, fields: &[&str], places: &[usize]) -> Option<Option<f64>> {
        let levels = || places.iter().filter_map(|&place| fields.get(place).copied());
        let is_garbled = levels().any(|field| number(field).is_none() && field.contains(char::is_numeric));
        let is_too_long = fields.iter().skip(self.headings.len()).any(|field| !field.is_empty());
        (!is_garbled && !is_too_long).then(|| levels().filter_map(number).reduce(f64::max))
    }

    /// The places of the levels. A percentage serves only where there is nothing else.
    fn levels(&self, source: &Source) -> Result<Vec<usize>> {
        let others = || {
            let others = self.headings.iter().enumerate();
            others.filter(|&(place, heading)| place != self.frequency && !heading.is_empty())
        };
        let candidates = || others().filter(|(_, heading)| !mentions(heading, &OTHER_WORDS));
        let named = |in_percent: bool| -> Vec<usize> {
            let is_level =
                |heading: &str| mentions(heading, &LEVEL_WORDS) && heading.contains('%') == in_percent;
            candidates().filter(|(_, heading)| is_level(heading)).map(|(place, _)| place).collect()
        };
        let only = others().map(|(place, _)| place).filter(|_| others().count() == 1).collect();
        let found = [named(false), named(true), only].into_iter().find(|places| !places.is_empty());
        let is_second =
            |heading: &str| mentions(heading, &FREQUENCY_WORDS) && !mentions(heading, &LEVEL_WORDS);
        found.filter(|_| !others().any(|(_, heading)| is_second(heading))).ok_or_else(|| {
            let headings = quoted(&joined(&self.headings, ", "));
            let remedy = "head one column Frequency, and those of levels Level";
            source.error_on(
                self.line,
                format!("the frequency and the level cannot be told in {headings}: {remedy}"),
            )
        })
    }
}

/// The fields of a line without the blank ones, if it starts with two numbers.
fn bare_row(text: &str) -> Option<(Vec<&str>, f64)> {
    SEPARATORS.into_iter().find_map(|separator| {
        let mut fields = fields(text, separator);
        fields.retain(|field| !field.is_empty());
        let frequency = decimal(fields.first()?)?;
        number(fields.get(1)?).map(|_| (fields, frequency))
    })
}

/// The loudest level of such a row. Without headings, only their sign tells further levels from anything else.
fn bare_level(fields: &[&str]) -> Option<f64> {
    let levels = || fields[1..].iter().filter_map(|field| number(field));
    levels().reduce(f64::max).filter(|&loudest| loudest < 0.0 || levels().count() == 1)
}

/// Whether it has readings without names, and levels that are in dBm or are said to be levels.
pub fn is_its_file(source: &Source) -> bool {
    let rows = read(source).map(|trace| trace.rows).unwrap_or_default();
    let mut top: Vec<&str> = source.text.lines().take(rows.first().map_or(0, |row| row.line)).collect();
    let is_nameless = top.pop().is_some_and(|first| {
        !first.contains(|letter: char| letter.is_alphabetic() && !"eEdBm".contains(letter))
    });
    let negative = rows.iter().filter(|row| row.level.is_some_and(|level| level < 0.0)).count();
    let is_headed =
        top.last().is_some_and(|text| Header::of(0, text).is_some() && mentions(text, &["level", "db"]));
    is_nameless && (is_headed || 2 * negative > rows.len())
}

pub fn read(source: &Source) -> Result<Trace> {
    let no_reading = |(line, text): (usize, &str)| {
        source.error_on(line, format!("expected a frequency and a level, and found {}", quoted(text)))
    };
    let mut trace = Trace::default();
    let (mut header, mut places, mut remark, mut is_in_footer) = (None::<Header>, None, None, false);
    for (line, text) in
        (1..).zip(source.text.lines()).filter(|(_, text)| text.contains(char::is_alphanumeric))
    {
        let is_comment = text.trim_start().starts_with('#');
        let headed = header.as_ref().and_then(|header| header.row(text)).filter(|_| !is_comment);
        if headed.is_none()
            && let Some(found) = Header::of(line, text).filter(|_| !is_comment || trace.rows.is_empty())
        {
            (header, places, remark, is_in_footer) = (Some(found), None, None, false);
            continue;
        }
        if is_comment || is_in_footer {
            continue;
        }
        // What looked like a header was a line about the instrument, unless a reading follows it.
        header = header.filter(|_| headed.is_some() || places.is_some());
        let Some((fields, frequency)) = headed.or_else(|| bare_row(text).filter(|_| header.is_none())) else {
            if trace.rows.is_empty() {
                trace.unit = Unit::named_in(text).filter(|_| !text.contains(char::is_numeric));
            } else {
                is_in_footer = FOOTERS.iter().any(|word| letters(text).starts_with(word));
                remark = remark.or(Some((line, text)));
            }
            continue;
        };
        remark.map(no_reading).map_or(Ok(()), Err)?;
        if let (Some(header), None) = (&header, &places) {
            trace.unit = Unit::named_in(&header.headings[header.frequency]);
            places = Some(header.levels(source)?);
        }
        let level = match (&header, &places) {
            (Some(header), Some(places)) => {
                header.level(&fields, places).ok_or_else(|| no_reading((line, text)))?
            }
            _ => Some(bare_level(&fields).ok_or_else(|| {
                source.error_on(
                    line,
                    "any of these numbers may be the level: add a header, such as Frequency,Level,Other",
                )
            })?),
        };
        trace.rows.push(Row { line, frequency, level });
    }
    match remark.filter(|(_, text)| text.trim_start().starts_with(char::is_numeric)) {
        Some(remark) => Err(no_reading(remark)),
        None => Ok(trace),
    }
}
