//! Which column of a table is which.
//!
//! A column is found under the user's own name for it, its proper name or an alias.

use csv::StringRecord;

use super::heading::{self, is_misspelling, letters};
use super::{Column, Form, Table, clean, number, plain};
use crate::error::{Error, Result, joined, nearest, quoted};
use crate::model::Dialect;
use crate::sorting::Sorting;

/// The columns that name cells.
pub const CELL_COLUMNS: [&str; 6] = ["cell", "from", "to", "a", "b", "c"];

impl Table {
    pub fn has(&self, column: Column) -> bool {
        self.place(column).is_some()
    }

    pub fn place(&self, column: Column) -> Option<usize> {
        self.places.iter().find(|(name, _)| *name == column.name).map(|&(_, place)| place)
    }

    /// All its places, of which a name that is made of several columns has more than one.
    pub fn places_of(&self, column: Column) -> impl Iterator<Item = usize> {
        self.places.iter().filter(move |(name, _)| *name == column.name).map(|&(_, place)| place)
    }

    /// Whether the problem lists a heading under `ignore`.
    pub fn is_ignored(&self, heading: &str) -> bool {
        is_ignored(heading, &self.header, &self.renames)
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
                false => {
                    plain(self.heading(*other)) == plain(heading) && !self.is_ignored(self.heading(*other))
                }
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
        Some([chosen, self.unread().map(|(place, _)| place).find(has_alias)?])
    }

    /// The places of the columns of channels `stem`, `stem1`, `stem_arfcn_2` and so on, in that order.
    pub fn claim_numbered(&mut self, stem: &'static str) -> Vec<usize> {
        let own_stem =
            self.own_name(stem).map(|own| plain(own).replace(|letter: char| letter.is_ascii_digit(), ""));
        let number = |heading| {
            let by_own_name = own_stem.as_ref().and_then(|own| heading::channel_column(heading, own));
            by_own_name.or_else(|| heading::channel_column(heading, stem))
        };
        let mut found: Vec<_> =
            self.unread().filter_map(|(place, heading)| Some((number(heading)?, place))).collect();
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

    pub fn is_claimed(&self, place: usize) -> bool {
        self.places.iter().any(|&(_, taken)| taken == place)
    }

    pub(super) fn is_detail(&self, place: usize) -> bool {
        self.known.iter().any(|&column| column.is_detail && self.place(column) == Some(place))
    }

    /// The places and headings of the columns that are neither read nor listed under `ignore`.
    pub fn unread(&self) -> impl Iterator<Item = (usize, &str)> {
        let headings = self.header().enumerate().filter(|&(place, _)| !self.is_claimed(place));
        headings.filter(|(_, heading)| !heading.is_empty() && !self.is_ignored(heading))
    }

    /// Those headings alone.
    pub fn unclaimed(&self) -> impl Iterator<Item = &str> {
        self.unread().map(|(_, heading)| heading)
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
            let parts = || own.split(Dialect::BETWEEN_PARTS);
            if !self.places_of(column).map(|place| plain(self.heading(place))).eq(parts().map(plain)) {
                let absent = parts().find(|part| self.header().all(|heading| plain(heading) != plain(part)));
                let cause = match absent.and_then(|part| nearest(part, self.unclaimed())) {
                    _ if absent.is_none() => "that column is read as something else".into(),
                    Some(near) => format!("there is no such column (did you mean {}?)", quoted(near)),
                    None => format!("there is no such column in the header {}", self.header_text()),
                };
                return Err(self.header_error(format!(
                    "{} states {name} = {}, but {cause}",
                    form.place,
                    shown(own)
                )));
            }
        }
        Ok(())
    }

    /// An error for each of `columns` that the problem has its own name for, and that the table lacks.
    pub fn absent_own_names(&self, columns: &[Column]) -> Vec<Error> {
        let fault = |column: &Column| {
            let own = shown(self.own_name(column.name).filter(|_| !self.has(*column))?);
            Some(self.header_error(format!(
                "[columns] states {} = {own}, but there is no such column: correct that line, or remove it",
                column.name
            )))
        };
        columns.iter().filter_map(fault).collect()
    }

    /// The values at a place that are not blank.
    pub fn values(&self, place: usize) -> impl Iterator<Item = String> {
        let value = move |record: StringRecord| record.get(place).map(|field| clean(field).to_string());
        self.body().filter_map(value).filter(|value| !number::is_blank(value))
    }
}

/// The user's name for a column, as the problem states it.
fn shown(own: &str) -> String {
    match own.contains(Dialect::BETWEEN_PARTS) {
        true => format!("[{}]", joined(own.split(Dialect::BETWEEN_PARTS).map(quoted), ", ")),
        false => quoted(own),
    }
}

/// Whether `ignore` lists a heading, with or without its unit. It does not hold for the columns of our own plans.
fn is_ignored(heading: &str, header: &StringRecord, renames: &[(String, String)]) -> bool {
    const OWN_PLAN: [&str; 3] = ["cell", "trx", "channel"];
    let is_listed = |(name, own): &(String, String)| {
        name == Dialect::IGNORED && [letters(heading), plain(heading)].contains(&letters(own))
    };
    let is_own = OWN_PLAN.contains(&heading) && header.iter().take(OWN_PLAN.len()).eq(OWN_PLAN);
    !is_own && renames.iter().any(is_listed)
}

/// A constant comes first, then the user's own name for a column, then its proper name, then its aliases. A name that
/// is made of several columns has a place for each, and leaves them free to be read as something else too.
pub fn locate(
    known: &[Column],
    header: &StringRecord,
    renames: &[(String, String)],
    form: &Form,
) -> Vec<(&'static str, usize)> {
    let headings: Vec<String> = header.iter().map(plain).collect();
    let constant = |&column: &Column| Some((column.name, form.place_of_constant(column.name)?));
    let mut places: Vec<(&'static str, usize)> = known.iter().filter_map(constant).collect();
    let mut taken = Vec::new();
    let mut claim = |column: &Column, name: &str, even_if_ignored: bool| {
        if places.iter().any(|(found, _)| *found == column.name) {
            return;
        }
        let has_parts = name.contains(Dialect::BETWEEN_PARTS);
        let find = |part: &str| {
            let stem = plain(part);
            let free = (0..headings.len()).filter(|place| {
                headings[*place] == stem
                    && (has_parts || !taken.contains(place))
                    && (even_if_ignored || !is_ignored(clean(&header[*place]), header, renames))
            });
            free.min_by_key(|&place| even_if_ignored && clean(&header[place]) != part)
        };
        let found: Option<Vec<usize>> = name.split(Dialect::BETWEEN_PARTS).map(find).collect();
        for place in found.unwrap_or_default() {
            places.push((column.name, place));
            taken.extend((!has_parts).then_some(place));
        }
    };
    for (proper, own) in renames {
        known.iter().filter(|column| column.name == proper).for_each(|column| claim(column, own, true));
    }
    // One list serves all tables, so it may have the heading under which this one names its cells.
    for even_if_ignored in [false, true] {
        let wanted = || known.iter().filter(|column| !even_if_ignored || CELL_COLUMNS.contains(&column.name));
        wanted().for_each(|column| claim(column, column.name, even_if_ignored));
        for column in wanted() {
            column.aliases.iter().for_each(|alias| claim(column, alias, even_if_ignored));
        }
    }
    places
}
