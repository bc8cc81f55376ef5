//! Checks for what a table of cells would otherwise take without complaint.

use std::collections::HashMap;

use crate::error::{Result, quoted};
use crate::format::channels::Selector;
use crate::format::table::{Column, Row, Table};
use crate::model::Spectrum;

const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

/// Any text would pass for a cell's name, so a footer or a remark has to be told from the rows before it.
#[derive(Default)]
pub struct Footers {
    /// Whether the first row had more than a name.
    has_details: Option<bool>,
    /// The same, going by its separators.
    has_separators: Option<bool>,
    most_words: usize,
}

impl Footers {
    pub fn check(&mut self, row: &Row, name: Column, site: Column) -> Result<()> {
        let text = row.name(name)?;
        let words = text.split_whitespace().count();
        let is_total = TOTALS.iter().any(|total| text.trim_end_matches(':').eq_ignore_ascii_case(total));
        let is_sentence = self.has_details == Some(true) && words > self.most_words + 1 && row.filled() == 1;
        let lacks_separators = self.has_separators == Some(true) && row.is_lone_field();
        let is_row_count = text.starts_with('(') && text.ends_with(')') && text.contains(" row");
        let is_marked = row.filled() == 1 && (is_row_count || text.starts_with("//"));
        if is_sentence || is_marked || lacks_separators || is_total && row.text(site).is_none() {
            return Err(row.error(
                name,
                "this looks like a total or a remark: remove the row, or if it is a cell, give it a site",
            ));
        }
        self.has_details.get_or_insert_with(|| row.filled() > 1);
        self.has_separators.get_or_insert(!row.is_lone_field());
        self.most_words = self.most_words.max(words);
        Ok(())
    }
}

/// A second column that could be the one that is read. The two have to agree, or the choice would be a guess.
pub struct SecondColumn {
    column: Column,
    places: [usize; 2],
    headings: [String; 2],
    /// Where the columns only have to group the rows alike: for each, what its values go with in the other.
    partners: Option<[HashMap<String, String>; 2]>,
    has_differed: bool,
}

impl SecondColumn {
    /// For a column whose values matter, such as a demand.
    pub fn of_values(table: &Table, column: Column) -> Option<Self> {
        let places = table.rivals(column)?;
        let headings = places.map(|place| quoted(table.header().nth(place).unwrap_or_default()));
        Some(Self { column, places, headings, partners: None, has_differed: false })
    }

    /// For a column that only tells which rows belong together, such as a site's name or id.
    pub fn of_groups(table: &Table, column: Column) -> Option<Self> {
        Self::of_values(table, column).map(|rival| Self { partners: Some(Default::default()), ..rival })
    }

    /// Refuses the first row on which the two disagree.
    pub fn check(&mut self, row: &Row) -> Result<()> {
        let [first, second] = self.places.map(|place| row.field(place));
        let goes_with = |partners: &mut HashMap<String, String>, value: &str, other: &str| {
            value.is_empty() || partners.entry(value.into()).or_insert_with(|| other.into()) == other
        };
        let agree = match &mut self.partners {
            _ if second.is_empty() => true,
            Some([forwards, backwards]) => {
                goes_with(forwards, first, second) && goes_with(backwards, second, first) && !first.is_empty()
            }
            None => first == second,
        };
        if agree || std::mem::replace(&mut self.has_differed, true) {
            return Ok(());
        }
        let ([one, other], name) = (&self.headings, self.column.name);
        Err(row.whole_error(format!(
            "the columns {one} and {other} could each be the {name}, and they disagree here: state which it is under \
             [columns], as {name} = {one} or {name} = {other}"
        )))
    }
}

/// Refuses an unread column that holds ranges of the problem's channels, whatever its heading.
pub fn refuse_unread_lists(table: &Table, spectrum: &Spectrum) -> Result<()> {
    let (selector, is_listed) = (Selector::new(spectrum), spectrum.listed.is_some());
    let is_list = |value: String| {
        selector.select(&value, || None).is_ok_and(|list| {
            list.channels.as_slice().iter().all(|&at| spectrum.contains(at)) && !list.misses
        })
    };
    let holds_ranges = |&(place, _): &(usize, &str)| {
        table.values(place).all(is_list) && table.values(place).any(|value| value.contains('-'))
    };
    let Some((_, heading)) = table.unread().filter(|_| is_listed).find(holds_ranges) else { return Ok(()) };
    let heading = quoted(heading);
    Err(table.header_error(format!(
        "{heading} holds ranges of channels: state allowed = {heading} or blocked = {heading} under [columns], or if it \
         is something else, state ignore = [{heading}]"
    )))
}
