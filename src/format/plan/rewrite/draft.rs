//! A table with a new plan in it, as text, as edits to a sheet, or as a new workbook.

use std::collections::BTreeMap;

use super::lines::Line;
use crate::error::Result;
use crate::format::spreadsheet::{self, Edit, Edits, Value, is_number};
use crate::format::table::clean;

/// The lines of a file, and where the parts of a plan stand among them.
#[derive(Clone)]
pub struct Draft {
    pub lines: Vec<Line>,
    /// The header, and its repetitions on later pages.
    pub headers: Vec<usize>,
    /// The line of each row.
    pub body: Vec<usize>,
    /// The places of the cells' names, and of their channels.
    pub names: Vec<usize>,
    pub channels: Vec<usize>,
}

impl Draft {
    pub fn header(&self) -> &Line {
        &self.lines[self.headers[0]]
    }

    /// Returns the place of the new column, which lies beyond every value.
    pub fn add_column(&mut self, heading: &str) -> usize {
        let table = || self.headers.iter().chain(&self.body);
        let place = table().map(|&at| self.lines[at].filled_width()).max().unwrap_or(0);
        self.headers.iter().for_each(|&at| self.lines[at].set_text(place, heading));
        self.body.iter().for_each(|&at| self.lines[at].widen(place + 1));
        place
    }

    /// What turns the sheet that was read as the lines `old` into this. New rows go under all others, since formulas
    /// and charts know rows by their numbers. No channel keeps a formula, whose result could change with the others.
    pub fn edits(&self, old: &[Line]) -> Edits {
        let blank = Line::new(self.header().separator());
        let differences = |old: &Line, new: &Line, is_row: bool| {
            let edit = |place: usize| {
                let (is_channel, is_name) =
                    (is_row && self.channels.contains(&place), self.names.contains(&place));
                let (old, new) = (old.text(place), new.text(place));
                let new = if is_name && old != new { clean(&new).into() } else { new };
                (is_channel || old != new).then_some((place, Edit { old, new, is_name }))
            };
            let mut edits = BTreeMap::new();
            edits.extend((0..new.width()).filter_map(edit));
            edits
        };
        let table = self.headers.iter().map(|&at| (at, false)).chain(self.body.iter().map(|&at| (at, true)));
        let mut rows = BTreeMap::new();
        rows.extend(
            table.map(|(at, is_row)| (old[at].number - 1, differences(&old[at], &self.lines[at], is_row))),
        );
        let added =
            self.lines.iter().flat_map(|line| &line.added).map(|line| differences(&blank, line, true));
        rows.extend((old.last().map_or(0, |last| last.number)..).zip(added));
        rows.retain(|_, edits| !edits.is_empty());
        Edits { rows, body: self.header().number }
    }

    /// A column holds numbers if all its values are, and it does not name the cells. So `04` and `12` stay alike.
    pub fn workbook(&self) -> Result<Vec<u8>> {
        let fields = |line: &Line| (0..line.width()).map(|place| clean(&line.text(place)).into()).collect();
        let mut rows: Vec<(bool, Vec<String>)> = Vec::new();
        let mut header = 0;
        for (at, line) in self.lines.iter().enumerate() {
            header = if at == self.headers[0] { rows.len() } else { header };
            rows.push((self.body.binary_search(&at).is_ok(), fields(line)));
            rows.extend(line.added.iter().map(|line| (true, fields(line))));
        }
        let mut is_numeric = vec![true; rows.iter().map(|(_, fields)| fields.len()).max().unwrap_or(0)];
        for (_, fields) in rows.iter().filter(|(is_row, _)| *is_row) {
            for (place, field) in fields.iter().enumerate() {
                is_numeric[place] &= !self.names.contains(&place) && (field.is_empty() || is_number(field));
            }
        }
        let rows = rows.iter().map(|(is_row, fields)| {
            let places = fields.iter().enumerate();
            places.map(|(place, field)| Value::of(field, *is_row && is_numeric[place])).collect()
        });
        spreadsheet::workbook(&rows.collect::<Vec<_>>(), header)
    }
}
