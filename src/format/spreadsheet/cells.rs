//! The cells of a sheet: where they are, what they hold, and the edits to them.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::xml::tagged;
use crate::error::{Error, Result};

/// The size of a sheet in Excel.
pub const MOST_ROWS: usize = 1 << 20;
pub const MOST_COLUMNS: usize = 1 << 14;
/// A spreadsheet keeps no more digits of a number.
const MOST_DIGITS: usize = 15;

pub fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows > MOST_ROWS || columns > MOST_COLUMNS {
        return Err(Error::input(format!("a sheet holds only {MOST_ROWS} rows of {MOST_COLUMNS} columns")));
    }
    Ok(())
}

/// Whether a spreadsheet can hold this as a number with no digit lost, as it cannot `007`.
pub fn is_number(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_padded = whole.len() > 1 && whole.starts_with('0');
    is_digits(whole) && is_digits(decimals) && !is_padded && digits.replace('.', "").len() <= MOST_DIGITS
}

/// What a cell holds. Text is never taken for a formula.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Text(&'a str),
    Number(&'a str),
    Blank,
}

impl<'a> Value<'a> {
    pub fn of(text: &'a str, may_be_number: bool) -> Self {
        match text {
            "" => Self::Blank,
            _ if may_be_number && is_number(text) => Self::Number(text),
            _ => Self::Text(text),
        }
    }

    pub(super) fn width(self) -> usize {
        match self {
            Self::Text(text) | Self::Number(text) => text.chars().count(),
            Self::Blank => 0,
        }
    }

    /// The cell in a sheet whose elements have this prefix.
    pub(super) fn xml(self, prefix: &str, [row, column]: [usize; 2], style: Option<&str>) -> String {
        let tag =
            |name: &str, attributes: &str, inner: &str| tagged(&format!("{prefix}{name}"), attributes, inner);
        let (kind, inner) = match self {
            Self::Text(text) => {
                (" t=\"inlineStr\"", tag("is", "", &tag("t", " xml:space=\"preserve\"", &escaped(text))))
            }
            Self::Number(number) => ("", tag("v", "", number)),
            Self::Blank => ("", String::new()),
        };
        let style = style.map(|style| format!(" s=\"{style}\"")).unwrap_or_default();
        tag("c", &format!(" r=\"{}\"{style}{kind}", address([row, column])), &inner)
    }
}

/// `A1` for row 0 and column 0.
pub fn address([row, column]: [usize; 2]) -> String {
    let mut address = (row + 1).to_string();
    for rest in std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1)) {
        address.insert(0, char::from(b'A' + (rest % 26) as u8));
    }
    address
}

/// XML cannot hold control characters, so a workbook spells them `_x001B_`, and a true `_x` as `_x005F_x`.
fn escaped(text: &str) -> String {
    let mut spelt = String::new();
    for (at, letter) in text.char_indices() {
        let is_banned = letter.is_control() && letter != '\n' || matches!(letter, '\u{fffe}' | '\u{ffff}');
        let looks_spelt =
            text[at..].starts_with("_x") && text.as_bytes().get(at + "_x0000".len()) == Some(&b'_');
        let _ = match is_banned || looks_spelt {
            true => write!(spelt, "_x{:04X}_", u32::from(letter)),
            false => spelt.write_char(letter),
        };
    }
    quick_xml::escape::partial_escape(spelt).into()
}

/// What one cell is to hold. If that is what it holds already, it only loses its formula.
pub struct Edit {
    /// As the cell was read.
    pub old: String,
    pub new: String,
    /// Whether it is text even if it looks like a number.
    pub is_name: bool,
}

/// The edits of one row, by column.
pub type RowEdits = BTreeMap<usize, Edit>;

/// The edits of one sheet. Rows and columns count from 0.
pub struct Edits {
    pub rows: BTreeMap<usize, RowEdits>,
    /// The first row under the header.
    pub body: usize,
}

impl Edits {
    /// Refuses an edit among several cells that one array formula fills, since that would bring the old values back.
    pub(super) fn refuse_within_array(&self, first: [usize; 2], last: [usize; 2]) -> Result<()> {
        let mut rows = self.rows.range(first[0]..).take_while(|&(&row, _)| row <= last[0]);
        if first == last
            || !rows.any(|(_, row)| row.keys().any(|column| (first[1]..=last[1]).contains(column)))
        {
            return Ok(());
        }
        let [first, last] = [first, last].map(address);
        Err(Error::input(format!(
            "its channels lie in the array formula {first}:{last}, and have to be pasted as values"
        )))
    }

    /// The rows and columns that a sheet needs to hold them.
    pub(super) fn extent(&self) -> [usize; 2] {
        let rows = self.rows.keys().next_back();
        let columns = self.rows.values().filter_map(|row| row.keys().next_back()).max();
        [rows, columns].map(|last| last.map_or(0, |last| last + 1))
    }
}

impl Edit {
    pub(super) fn changes_value(&self) -> bool {
        self.old != self.new
    }

    /// A channel is written as the one before it was, or else as the one above it is.
    pub(super) fn value(&self, was_text: bool, is_text_above: bool) -> Value<'_> {
        let had_channel = self.old.contains(|letter: char| letter.is_ascii_digit());
        let stays_text = if had_channel { was_text } else { is_text_above };
        // The zeros before a stored number come from its format, which the cell keeps.
        let is_padded = had_channel && !was_text && self.old.starts_with('0');
        let unpadded = Some(self.new.trim_start_matches('0')).filter(|rest| is_padded && is_number(rest));
        Value::of(unpadded.unwrap_or(&self.new), !self.is_name && !stays_text)
    }
}
