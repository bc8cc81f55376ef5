//! Which column of a table is which.

use csv::StringRecord;

use super::heading::{self, is_misspelling, plain};
use super::{Form, Table, clean, number};
use crate::error::{Error, Result, quoted};
use crate::sorting::Sorting;

/// A column by its proper name, and by what else it gets called.
#[derive(Clone, Copy, PartialEq)]
pub struct Column {
    pub name: &'static str,
    aliases: &'static [&'static str],
    /// Whether most problems can do without it, so that a fault in it is for its reader to judge.
    is_detail: bool,
}

impl Column {
    pub const fn new(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases, is_detail: false }
    }

    /// A column that describes a cell, and states no rule.
    pub const fn detail(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases, is_detail: true }
    }

    /// Whether a heading is one of its names.
    pub fn is_called(self, heading: &str) -> bool {
        let heading = plain(heading);
        heading == plain(self.name) || self.aliases.contains(&heading.as_str())
    }

    /// The same, with or without a number after it.
    pub fn is_named_by(self, heading: &str) -> bool {
        self.is_called(&heading::without_number(heading))
    }
}

impl Table {
    pub fn has(&self, column: Column) -> bool {
        self.place(column).is_some()
    }

    pub fn place(&self, column: Column) -> Option<usize> {
        self.places.iter().find(|(name, _)| *name == column.name).map(|&(_, place)| place)
    }

    /// Whether its columns are cells, which are all read.
    pub(super) fn is_matrix(&self) -> bool {
        self.known.is_empty()
    }

    /// What the problem says that the user calls a column.
    pub fn own_name(&self, name: &str) -> Option<&str> {
        self.renames.iter().find(|(proper, _)| proper == name).map(|(_, own)| own.as_str())
    }

    /// Drops the problem's name for a column that this table lacks, as it is meant for another.
    pub fn forget_own_name(&mut self, column: Column) {
        if !self.has(column) {
            self.renames.retain(|(proper, _)| proper != column.name);
        }
    }

    /// Refuses two columns with one heading, unless the problem names one of them in full, as in `Share (co)`.
    pub(super) fn check_twins(&self) -> Result<()> {
        for &(name, place) in &self.places {
            let heading = self.heading(place);
            let is_named_in_full = self.own_name(name) == Some(heading);
            let is_twin = |other: &usize| match is_named_in_full {
                true => self.heading(*other) == heading,
                false => plain(self.heading(*other)) == plain(heading),
            };
            let twin = (0..self.header.len()).filter(|&other| other != place).find(is_twin);
            if let Some(other) = twin.filter(|_| place < self.header.len() && !self.is_detail(place)) {
                return Err(self.header_error(format!(
                    "columns {} and {} are both {name}",
                    place + 1,
                    other + 1
                )));
            }
        }
        Ok(())
    }

    /// The place of a column that was found by an alias, and of another one with an alias of the same column.
    pub fn rivals(&self, column: Column) -> Option<[usize; 2]> {
        let own_name = self.own_name(column.name).map(plain);
        let has_alias = |place: &usize| {
            let heading = plain(self.heading(*place));
            column.aliases.contains(&heading.as_str()) && Some(heading) != own_name
        };
        let chosen = self.place(column).filter(has_alias)?;
        Some([chosen, (0..self.header.len()).filter(|&place| !self.is_claimed(place)).find(has_alias)?])
    }

    /// The places of the columns of channels `stem`, `stem1`, `stem_arfcn_2` and so on, in that order.
    pub fn claim_numbered(&mut self, stem: &'static str) -> Vec<usize> {
        let own_stem =
            self.own_name(stem).map(|own| plain(own).replace(|letter: char| letter.is_ascii_digit(), ""));
        let number = |heading| {
            let by_own_name = own_stem.as_ref().and_then(|own| heading::channel_column(heading, own));
            by_own_name.or_else(|| heading::channel_column(heading, stem))
        };
        let free = self.header().enumerate().filter(|&(place, _)| !self.is_claimed(place));
        let mut found: Vec<_> = free.filter_map(|(place, heading)| Some((number(heading)?, place))).collect();
        found.order();
        let places: Vec<usize> = found.into_iter().map(|(_, place)| place).collect();
        self.places.extend(places.iter().map(|&place| (stem, place)));
        while self.full_width.checked_sub(1).is_some_and(|last| places.contains(&last)) {
            self.full_width -= 1;
        }
        places
    }

    pub fn missing(&self, column: Column) -> Error {
        let near = self.unclaimed().find(|heading| is_misspelling(heading, column.name));
        if self.is_headless() {
            return self.header_error(format!("its columns have to include {:?}", column.name));
        }
        let error = self.header_error(format!(
            "there is no column {:?}{} in the header {}",
            column.name,
            near.map(|near| format!(" (is it {}?)", quoted(near))).unwrap_or_default(),
            self.header_text()
        ));
        let is_data = self.header().any(number::starts_like_one) || self.heading(0).starts_with('#');
        match is_data && !self.source.form.place.is_empty() {
            true => error.with_remedy(
                "give a table without a header its `columns`, and histograms their `ci_threshold`, as `freqplan init \
                 --from` does",
            ),
            false => error,
        }
    }

    /// The start of the header, for a message.
    pub(super) fn header_text(&self) -> String {
        quoted(&self.header().take(12).collect::<Vec<_>>().join(", "))
    }

    pub(super) fn is_claimed(&self, place: usize) -> bool {
        self.places.iter().any(|&(_, taken)| taken == place)
    }

    pub(super) fn is_detail(&self, place: usize) -> bool {
        self.known.iter().any(|&column| column.is_detail && self.place(column) == Some(place))
    }

    /// The headings of the columns that are not read.
    pub fn unclaimed(&self) -> impl Iterator<Item = &str> {
        let headings = self.header().enumerate().filter(|&(place, _)| !self.is_claimed(place));
        headings.map(|(_, heading)| heading).filter(|heading| !heading.is_empty())
    }
}

/// A constant comes first, then the user's own name for a column, then its proper name, then its aliases.
pub fn locate(
    known: &[Column],
    header: &StringRecord,
    renames: &[(String, String)],
    form: &Form,
) -> Vec<(&'static str, usize)> {
    let headings: Vec<String> = header.iter().map(plain).collect();
    let constant = |&column: &Column| Some((column.name, form.place_of_constant(column)?));
    let mut places: Vec<(&'static str, usize)> = known.iter().filter_map(constant).collect();
    let mut claim = |column: &Column, name: &str, is_own: bool| {
        let stem = plain(name);
        let free = (0..headings.len()).filter(|&place| {
            headings[place] == stem && places.iter().all(|&(taken, at)| taken != column.name && at != place)
        });
        let best = free.min_by_key(|&place| is_own && clean(&header[place]) != name);
        places.extend(best.map(|place| (column.name, place)));
    };
    for (proper, own) in renames {
        known.iter().filter(|column| column.name == proper).for_each(|column| claim(column, own, true));
    }
    known.iter().for_each(|column| claim(column, column.name, false));
    known.iter().for_each(|column| column.aliases.iter().for_each(|alias| claim(column, alias, false)));
    places
}
