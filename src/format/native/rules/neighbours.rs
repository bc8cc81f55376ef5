//! Lists of neighbours in the table of cells.

use std::collections::HashSet;

use super::RuleReader;
use crate::error::{Result, quoted};
use crate::format::Reading;
use crate::format::native::cells::columns::NEIGHBOURS;
use crate::format::plan::CELL;
use crate::format::table::Table;
use crate::model::Requirement;

/// What exports write for a list without an entry.
const NOBODY: [&str; 8] = ["", "-", "0", "n/a", "na", "none", "null", "nan"];

impl RuleReader<'_> {
    pub(super) fn read_neighbours(&mut self, table: &Table, reading: &mut Reading) -> Result<()> {
        let numbered = table.unread().filter(|(_, heading)| NEIGHBOURS.is_named_by(heading));
        let places: Vec<usize> =
            table.place(NEIGHBOURS).into_iter().chain(numbered.map(|(place, _)| place)).collect();
        let Some(heading) = places.first().map(|&place| quoted(table.heading(place))) else { return Ok(()) };
        let (mut listed, mut has_names) = (HashSet::new(), false);
        table.for_each_row(|row| {
            let Some(from) = self.builder.lookup(row.name(CELL)?) else { return Ok(()) };
            for &place in &places {
                for name in self.names_in(row.field(place)) {
                    has_names = true;
                    let found = self.find(name).map_err(|error| row.error_in(place, error))?;
                    if let Some(to) = found.filter(|&to| to != from && listed.insert((from, to))) {
                        self.require(from, to, Requirement::Handover)?;
                    }
                }
            }
            Ok(())
        })?;
        let fault = match listed.is_empty() {
            true => has_names.then_some("names no other cell of the table: correct the names"),
            false => (!self.builder.draft.has_use_for_handovers())
                .then_some("lists neighbours, which need a distance: state handover under [separation]"),
        };
        let error = |fault| table.header_error(format!("{heading} {fault}, or state ignore = [{heading}]"));
        reading.faults.extend(fault.map(error));
        Ok(())
    }

    /// The names in a list such as `A; B` or `['A', 'B']`. A name may have spaces or commas in it, so a piece is split
    /// further only if it is no cell.
    fn names_in<'a>(&self, list: &'a str) -> Vec<&'a str> {
        const SEPARATORS: [&[char]; 4] = [&[';', '|', '\n', '；', '、'], &[',', '，'], &['/'], &[' ']];
        let is_cell = |name: &str| self.builder.lookup(name).is_some();
        let bare = |piece: &'a str| match is_cell(piece.trim()) {
            true => piece.trim(),
            false => {
                piece.trim_matches(|letter: char| letter.is_whitespace() || "[]{}()'\"".contains(letter))
            }
        };
        let mut names = vec![bare(list)];
        for separators in SEPARATORS {
            let split = |name: &'a str| {
                let pieces: Vec<&str> = name.split(separators).map(bare).collect();
                // An unknown name stays whole, so that its error shows it.
                let is_list = !matches!(separators, [' ' | '/']) || pieces.iter().any(|piece| is_cell(piece));
                if is_list && !is_cell(name) { pieces } else { vec![name] }
            };
            names = names.into_iter().flat_map(split).collect();
        }
        names.retain(|name| is_cell(name) || !NOBODY.contains(&&*name.to_lowercase()));
        names
    }
}
