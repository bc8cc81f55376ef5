//! Which column of a table is which.
//!
//! A column is found under the user's own name for it, its proper name or an alias. A column that was meant to be read
//! and was not found could change the answer in silence, so a near miss is refused with the heading that was meant.

use csv::StringRecord;

use super::heading::{self, is_misspelling, without_number};
use super::{Column, Form, Table, clean, number, plain};
use crate::error::{Error, Result, joined, nearest, quoted};
use crate::sorting::Sorting;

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
    fn header_text(&self) -> String {
        quoted(&joined(self.header().take(12), ", "))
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

    /// Whether the problem says which of this table's columns is which.
    pub fn has_stated_columns(&self) -> bool {
        self.is_headless() || !self.source.form.renames.is_empty()
    }

    /// Refuses a table that lacks a column which was named for it alone.
    pub(super) fn check_own_names(&self) -> Result<()> {
        let form = &self.source.form;
        for (name, own) in &form.renames {
            let Some(&column) = self.known.iter().find(|column| column.name == name) else { continue };
            if self.place(column).is_none_or(|place| plain(self.heading(place)) != plain(own)) {
                let is_taken = self.header().any(|heading| plain(heading) == plain(own));
                let cause = match nearest(own, self.unclaimed()) {
                    _ if is_taken => "that column is read as something else".into(),
                    Some(near) => format!("there is no such column (did you mean {}?)", quoted(near)),
                    None => format!("there is no such column in the header {}", self.header_text()),
                };
                return Err(self.header_error(format!(
                    "{} states {name} = {}, but {cause}",
                    form.place,
                    quoted(own)
                )));
            }
        }
        Ok(())
    }

    /// Refuses an ignored column that has values, and whose heading is nearly that of one of `columns` which is absent.
    pub fn refuse_misspelt(&self, columns: &[Column]) -> Result<()> {
        for (place, heading) in self.header().enumerate().filter(|&(place, _)| !self.is_claimed(place)) {
            let is_meant = |column: &&Column| {
                let name = self.own_name(column.name).unwrap_or(column.name);
                !self.has(**column)
                    && (is_misspelling(heading, name) || without_number(heading) == plain(name))
            };
            if let Some(column) =
                columns.iter().find(is_meant).filter(|_| !heading.is_empty() && self.has_values(place))
            {
                let (name, heading) = (column.name, quoted(heading));
                return Err(self.header_error(format!(
                    "column {} is headed {heading} (did you mean {name:?}?), and ignoring it could change the answer: \
                     state {name} = {heading} under [columns], or if it is something else, give it another heading",
                    place + 1
                )));
            }
        }
        Ok(())
    }

    /// A warning for each of `columns` that the problem has its own name for, and that the table lacks.
    pub fn absent_own_names(&self, columns: &[Column]) -> Vec<String> {
        let warn =
            |column: &Column| {
                let own = quoted(self.own_name(column.name).filter(|_| !self.has(*column))?);
                Some(self.warning(&format!(
                    "[columns] states {} = {own}, but there is no such column",
                    column.name
                )))
            };
        columns.iter().filter_map(warn).collect()
    }

    fn has_values(&self, place: usize) -> bool {
        self.body().any(|record| record.get(place).is_some_and(|field| !number::is_blank(clean(field))))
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
    let constant = |&column: &Column| Some((column.name, form.place_of_constant(column.name)?));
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
