//! Which line of a table is its header, which lines are no data, and what separates their fields.

use std::cmp::Reverse;

use csv::StringRecord;

use super::clean;
use super::field::{is_error_value, is_prose};
use crate::error::joined;
use crate::format::Source;

pub const SAMPLE_ROWS: usize = 100;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// The header has to be among this many rows that are neither blank nor comments.
pub const TITLE_ROWS: usize = 30;
/// And among this many with the comments.
const PREAMBLE_ROWS: usize = 1000;

/// The rows that are not blank. The box lets all callers share one copy of the CSV reader.
#[inline(never)]
pub fn records(source: &Source, separator: u8) -> Box<dyn Iterator<Item = StringRecord> + '_> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    // Text that is already valid UTF-8, read flexibly from memory, gives no errors.
    let records = builder.from_reader(source.text.as_bytes()).into_records().flatten();
    Box::new(records.filter(|record| record.iter().any(|field| !field.trim().is_empty())))
}

/// A row that could be the header.
pub struct Candidate {
    pub separator: u8,
    pub record: StringRecord,
    /// The rows up to and including it.
    pub rows: usize,
    /// How many of those are no comments.
    plain_rows: usize,
}

/// The first row with the highest merit, and the most fields among equals.
/// A comment serves only if no other row is as good, and then the last of its block does.
pub fn find_header<M: Ord>(source: &Source, merit: impl Fn(&StringRecord) -> M) -> Option<Candidate> {
    let candidates = |separator| {
        let numbered = (1..=PREAMBLE_ROWS).zip(records(source, separator));
        numbered.scan(0, move |plain_rows, (rows, record)| {
            *plain_rows += usize::from(!is_prose(&record[0]));
            (*plain_rows <= TITLE_ROWS).then_some(Candidate {
                separator,
                record,
                rows,
                plain_rows: *plain_rows,
            })
        })
    };
    SEPARATORS.into_iter().flat_map(candidates).min_by_key(
        |Candidate { record, rows, plain_rows, .. }| {
            let is_comment = is_prose(&record[0]);
            let place_in_block = if is_comment { *rows } else { 0 };
            (Reverse(merit(record)), is_comment, *plain_rows, Reverse(place_in_block), Reverse(record.len()))
        },
    )
}

/// Whether a row under a header of `width` fields is a comment.
pub fn is_comment(record: &StringRecord, width: usize) -> bool {
    let start = record[0].trim_start();
    let is_misshapen = record.len() > width || record.len() == 1 && width > 1;
    // A quote that a comment leaves open would hide the rows after it.
    (is_prose(start) || start.starts_with('#') && is_misshapen && !is_error_value(start))
        && !record.as_slice().contains('\n')
}

/// What stands between the fields of a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Separator(u8),
    /// Any number of spaces, as between columns that are lined up.
    Spaces,
}

impl Spacing {
    /// The one that gives most rows `width` fields, or failing that, at least `least`.
    pub fn of(source: &Source, least: usize, width: Option<usize>) -> Self {
        if source.sheet.is_some() {
            return Self::Separator(b',');
        }
        let sample = source.text.lines().filter(|line| !line.trim().is_empty() && !is_prose(line));
        let sample: Vec<&str> = sample.take(SAMPLE_ROWS).collect();
        let text = sample.join("\n");
        let counts = |spacing: Self| {
            let (mut exact, mut enough, mut source) = (0, 0, Source::new(String::new(), text.clone()));
            let separator = spacing.apply(&mut source);
            for record in records(&source, separator) {
                let ends_at = |width| {
                    record.len() >= width && record.iter().skip(width).all(|field| clean(field).is_empty())
                };
                exact += usize::from(width.is_some_and(ends_at));
                enough += usize::from(record.len() >= least);
            }
            [exact, enough]
        };
        // Among equals, one that is less likely to stand within a value wins.
        let best = [b'\t', b';', b'|', b',']
            .map(Self::Separator)
            .into_iter()
            .min_by_key(|&spacing| Reverse(counts(spacing)));
        let best = best.expect("there are separators");
        // Names and titles have spaces in them, so it takes more than a few rows to decide for those.
        let majorities = |spacing| counts(spacing).map(|count| 2 * count > sample.len());
        if !text.contains(['\t', ';', '|']) && majorities(Self::Spaces) > majorities(best) {
            Self::Spaces
        } else {
            best
        }
    }

    /// Returns the separator to read `source` with. Spaces outside quotes become tabs, and each line keeps its number.
    pub fn apply(self, source: &mut Source) -> u8 {
        if let Self::Separator(separator) = self {
            return separator;
        }
        let tabbed = |line: &str| {
            let mut is_quoted = false;
            let words = line.split(|letter: char| {
                is_quoted ^= letter == '"';
                letter == ' ' && !is_quoted
            });
            words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("\t")
        };
        source.text = joined(source.text.lines().map(tabbed), "\n");
        b'\t'
    }
}
