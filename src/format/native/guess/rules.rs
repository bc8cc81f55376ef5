//! Names the tables of rules in the problem file, and keeps track of the cells that they speak of.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::clues::Found;
use super::draft::{Draft, UserTable};
use super::relations::Content;
use crate::format::native::role::Role;
use crate::format::native::rules::columns::{CO, ENDS, MOD_3};
use crate::format::table::{Grid, roughly};
use crate::model::{Problem, name_key};

/// In decibels: the 9 that GSM needs, and a margin for fading.
const CI_THRESHOLD: u32 = 12;
const EXCEPTION_SEPARATION: u32 = 2;
/// As many as a cell can usefully have in its own band.
const NEIGHBOURS: usize = 16;
const INDENT: &str = "  ";

/// What the tables so far have said.
pub struct Coverage<'a> {
    numbers: HashMap<&'a str, usize>,
    /// The victims and interferers that have a cost.
    pairs: HashSet<[usize; 2]>,
    with_interference: HashSet<usize>,
    with_neighbours: HashSet<usize>,
    rows_with_strangers: usize,
    /// Whether a table holds more than neighbours.
    has_rules: bool,
}

impl<'a> Coverage<'a> {
    pub fn new(names: &'a HashSet<String>) -> Self {
        let numbers = names.iter().map(String::as_str).zip(0..).collect();
        let (pairs, with_interference, with_neighbours) = Default::default();
        Self { numbers, pairs, with_interference, with_neighbours, rows_with_strangers: 0, has_rules: false }
    }

    pub fn write_tables(&mut self, tables: &[(&UserTable, Content)], folder: &Path, draft: &mut Draft) {
        let (mut list, mut roles) = (Draft::default(), Vec::new());
        for (table, content) in tables {
            let name = table.grid.name();
            self.has_rules |= matches!(content, Content::Rules(_) | Content::Histograms | Content::Whole(_));
            let columns = |found: &Found| Vec::from_iter(table.columns_key(found));
            let with =
                |found: &Found, set: String| [columns(found), vec![format!("set = {{ {set} }}")]].concat();
            let (what, keys) = match content {
                Content::Rules(found) => {
                    (format!("rules, with {}", found.describe(&table.grid)), columns(found))
                }
                Content::Neighbours(found) => (
                    format!("a list of neighbours, with {}", found.describe(&table.grid)),
                    if table.grid.width() > 2 {
                        with(found, "handover = true".into())
                    } else {
                        columns(found)
                    },
                ),
                Content::Exceptions(found) => (
                    "pairs of cells to keep apart: check by how much".into(),
                    with(found, format!("separation = {EXCEPTION_SEPARATION}")),
                ),
                Content::Histograms => (
                    "C/I histograms: check the threshold in dB".into(),
                    vec![format!("ci_threshold = {CI_THRESHOLD}")],
                ),
                Content::Whole(role) => {
                    let is_second = roles.contains(role);
                    let what = if role.is_matrix() {
                        format!("a square matrix of {}", role.key())
                    } else {
                        role.key().into()
                    };
                    draft.note(format!(
                        "{name}: {what}{}",
                        if is_second { ", left out as there is one already" } else { "" }
                    ));
                    draft.line(format!(
                        "{}{} = {}",
                        if is_second { "# " } else { "" },
                        role.key(),
                        table.entry(folder, &[])
                    ));
                    if matches!(role, Role::Co | Role::Adjacent) {
                        self.with_interference.extend(
                            table.grid.first.iter().filter_map(|name| self.numbers.get(&*name_key(name))),
                        );
                    }
                    roles.push(*role);
                    continue;
                }
                Content::PerCell | Content::Unrelated => continue,
            };
            let is_new = self.take_in(&table.grid, content);
            let fate = if is_new {
                ""
            } else {
                ". It is left out, as an earlier table has the interference of the same cells"
            };
            list.indented_note(INDENT, format!("{name}: {what}{fate}"));
            list.line(format!("{INDENT}{}{},", if is_new { "" } else { "# " }, table.entry(folder, &keys)));
        }
        if !list.text.is_empty() {
            draft.line(format!("relations = [\n{}]", list.text));
            draft.notes.extend(list.notes);
        }
        if self.rows_with_strangers > 0 {
            let rows = self.rows_with_strangers;
            draft.note(format!(
                "unknown_cells: cells that are not listed are named on {rows} of the rows: without this line they are errors"
            ));
            draft.setting("unknown_cells", "skip");
        }
    }

    /// Notes the rows of a table, unless it repeats interference. Says whether it did.
    fn take_in(&mut self, grid: &Grid, content: &Content) -> bool {
        let found = match content {
            Content::Rules(found) | Content::Neighbours(found) | Content::Exceptions(found) => found.clone(),
            _ => Found(vec![(ENDS[0].name, 0), (ENDS[1].name, 1)]),
        };
        let (mut costly, mut handovers, mut strangers) = (HashSet::new(), HashSet::new(), 0);
        for row in grid.rows() {
            let field = |name| found.place(name).and_then(|place| row.get(place));
            let [Some(&from), Some(&to)] = ENDS.map(|end| self.numbers.get(&*name_key(field(end.name)?)))
            else {
                strangers += 1;
                continue;
            };
            let has =
                |name| field(name).is_some_and(|value| !value.is_empty() && roughly(value) != Some(0.0));
            if has(CO.name) || has(MOD_3.name) || matches!(content, Content::Histograms) {
                costly.insert([from, to]);
            }
            if has("handover") || matches!(content, Content::Neighbours(_)) {
                handovers.extend([from, to]);
            }
        }
        if !costly.is_disjoint(&self.pairs) {
            return false;
        }
        self.with_interference.extend(costly.iter().flatten());
        self.pairs.extend(costly);
        self.with_neighbours.extend(handovers);
        self.rows_with_strangers += strangers;
        true
    }

    /// Asks for an estimate of what the tables lack, if every cell has a place.
    pub fn write_estimate(&self, problem: &Problem, draft: &mut Draft) {
        let cells = self.numbers.len();
        let [unmeasured, friendless] =
            [&self.with_interference, &self.with_neighbours].map(|with| cells - with.len());
        // Links and microphones have rules of their own, and no sectors.
        let is_cellular = problem.cells.iter().any(|cell| cell.azimuth.is_some()) || !self.has_rules;
        if unmeasured == 0 || problem.cells.is_empty() || !is_cellular {
            return;
        }
        draft.line("");
        if problem.cells.iter().any(|cell| cell.location.is_none()) {
            draft.note(format!("{unmeasured} of {cells} cells have no interference: with coordinates for all, [estimate] would give them some"));
            return;
        }
        // Neighbours are hard rules, which a network that was measured without them should not gain unasked.
        let lacks_neighbours = friendless > 0 && (friendless < cells || unmeasured == cells);
        let neighbours =
            if lacks_neighbours { format!(", and {friendless} have no neighbours") } else { String::new() };
        draft.note(format!(
            "estimate: {unmeasured} of {cells} cells have no interference in any table{neighbours}"
        ));
        draft.line("[estimate]\ninterference = true");
        if lacks_neighbours {
            draft.line(format!("neighbours = {NEIGHBOURS}"));
        }
    }
}
