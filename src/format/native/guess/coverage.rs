//! Which cells the tables give interference and neighbours, and the estimate of what they lack.

use std::collections::{HashMap, HashSet};

use super::cells::{CellTable, Network};
use super::clues::{Found, name_in};
use super::draft::Draft;
use super::relations::Content;
use crate::error::{quoted, some_of};
use crate::format::native::cells::columns::{AZIMUTH, LAT, LON, NEIGHBOURS, SITE, X, Y};
use crate::format::native::role::Role;
use crate::format::native::rules::columns::{ADJACENT, CO, ENDS, HANDOVER, MOD_3};
use crate::format::plan::CELL;
use crate::format::table::{Grid, roughly};
use crate::model::name_key;

/// As many as a cell can usefully have in its own band.
const ESTIMATED_NEIGHBOURS: usize = 16;
/// What may stand between the names in a list of neighbours.
const BETWEEN_NAMES: [char; 7] = [',', ';', '|', '[', ']', '\'', '"'];

/// What the tables so far have said.
#[derive(Default)]
pub struct Coverage {
    numbers: HashMap<String, usize>,
    /// The victims and interferers that have a cost.
    pairs: HashSet<[usize; 2]>,
    with_interference: HashSet<usize>,
    with_neighbours: HashSet<usize>,
    /// The names in relations that no cell has, once for each row.
    strangers: Vec<String>,
    /// Whether a table holds more than neighbours.
    has_rules: bool,
    has_shared_sites: bool,
}

impl Coverage {
    pub fn new(grid: &Grid, cells: &CellTable) -> Self {
        let (mut coverage, mut sites) = (Self::default(), HashMap::new());
        let (key, site) = (cells.columns.places(CELL.name), cells.columns.place(SITE.name));
        let lists: Vec<usize> =
            (0..grid.width()).filter(|&at| NEIGHBOURS.is_named_by(grid.heading(at))).collect();
        let mut listed = Vec::new();
        for row in grid.rows() {
            let next = coverage.numbers.len();
            let cell = *coverage.numbers.entry(name_key(&name_in(&row, &key)).into()).or_insert(next);
            if let Some(site) = site.and_then(|place| row.get(place)).filter(|site| !site.is_empty()) {
                coverage.has_shared_sites |= *sites.entry(site.clone()).or_insert(cell) != cell;
            }
            listed.extend(lists.iter().filter_map(|&place| Some((cell, row.get(place)?.clone()))));
        }
        for (cell, list) in listed {
            let names = list.split(BETWEEN_NAMES).map(str::trim).chain(list.split_whitespace());
            let neighbours: Vec<usize> = names.filter_map(|name| coverage.number(name)).collect();
            coverage.with_neighbours.extend(neighbours.into_iter().flat_map(|neighbour| [cell, neighbour]));
        }
        coverage
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(&*name_key(name)).copied()
    }

    /// Notes the rows of a table, unless all it has is interference that earlier tables have too. Says whether it did.
    pub fn take_in(&mut self, grid: &Grid, content: &Content) -> bool {
        self.has_rules |= matches!(content, Content::Rules(_) | Content::Histograms | Content::Whole(_));
        let found = match content {
            Content::Rules(found) | Content::Neighbours(found) | Content::Exceptions(found) => found.clone(),
            Content::Histograms => Found(vec![(ENDS[0].name, 0), (ENDS[1].name, 1)]),
            Content::Whole(Role::Co | Role::Adjacent) => {
                let named: Vec<usize> = grid.first.iter().filter_map(|name| self.number(name)).collect();
                self.with_interference.extend(named);
                return true;
            }
            _ => return true,
        };
        let (mut costly, ends) = (HashSet::new(), ENDS.map(|end| found.places(end.name)));
        let mut strangers = Vec::new();
        for row in grid.rows() {
            let names = ends.each_ref().map(|places| name_in(&row, places));
            let [Some(from), Some(to)] = names.each_ref().map(|name| self.number(name)) else {
                strangers.extend(names.into_iter().find(|name| self.number(name).is_none()));
                continue;
            };
            let has = |name| {
                let value = found.place(name).and_then(|place| row.get(place));
                value.is_some_and(|value| !value.is_empty() && roughly(value) != Some(0.0))
            };
            if has(CO.name) || has(MOD_3.name) || matches!(content, Content::Histograms) {
                costly.insert([from, to]);
            }
            if has(HANDOVER.name) || matches!(content, Content::Neighbours(_)) {
                self.with_neighbours.extend([from, to]);
            }
        }
        let has_only_costs = found.0.iter().all(|(name, _)| {
            [ENDS[0], ENDS[1], CO, ADJACENT, MOD_3].iter().any(|column| column.name == *name)
        });
        if has_only_costs && !costly.is_empty() && costly.is_subset(&self.pairs) {
            return false;
        }
        self.with_interference.extend(costly.iter().flatten());
        self.pairs.extend(costly);
        self.strangers.extend(strangers);
        true
    }

    /// Only the user can tell a cell beyond the network's edge from a misspelt one.
    pub fn write_strangers(&self, draft: &mut Draft) {
        if !self.strangers.is_empty() {
            let mut seen = HashSet::new();
            let names =
                some_of(self.strangers.iter().filter(|name| seen.insert(*name)).map(|name| quoted(name)));
            draft.note(format!(
                "unknown_cells: cells that are not listed ({names}) are named on {} of the rows. Correct them, or if \
                 they lie beyond your network, state unknown_cells = \"skip\"",
                self.strangers.len()
            ));
            draft.line("# unknown_cells = \"skip\"");
        }
    }

    /// Asks for an estimate of what the tables lack. Says whether any cell then has a neighbour.
    pub fn write_estimate(&self, cells: &CellTable, draft: &mut Draft) -> bool {
        let (count, has_neighbours) = (self.numbers.len(), !self.with_neighbours.is_empty());
        let [unmeasured, friendless] =
            [&self.with_interference, &self.with_neighbours].map(|with| count - with.len());
        // Links and microphones have rules of their own, and no sectors.
        let is_cellular = cells.network != Network::Microphones && (cells.has(AZIMUTH) || !self.has_rules);
        if unmeasured == 0 || !is_cellular {
            return has_neighbours;
        }
        draft.line("");
        let lacking = match () {
            _ if ![LON, LAT, X, Y].into_iter().any(|axis| cells.has(axis)) => Some("coordinates"),
            _ if self.has_shared_sites && !cells.has(AZIMUTH) && has_neighbours => Some("azimuths"),
            _ => None,
        };
        if let Some(lacking) = lacking {
            draft.note(format!(
                "{unmeasured} of {count} cells have no interference: with {lacking}, [estimate] would \
                 give them some"
            ));
            return has_neighbours;
        }
        // Neighbours are hard rules, which a network that was measured without them should not gain unasked.
        let lacks_neighbours = friendless > 0 && (friendless < count || unmeasured == count);
        let neighbours =
            if lacks_neighbours { format!(", and {friendless} have no neighbours") } else { String::new() };
        draft.note(format!(
            "estimate: {unmeasured} of {count} cells have no interference in any table{neighbours}"
        ));
        draft.line("[estimate]\ninterference = true");
        if lacks_neighbours {
            draft.line(format!("neighbours = {ESTIMATED_NEIGHBOURS}"));
        }
        has_neighbours || lacks_neighbours
    }
}
