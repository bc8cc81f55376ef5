//! Which column of a table holds the names of its cells, or which two do so together.

use std::collections::HashSet;

use super::clues::{mentions, name_in};
use crate::format::plan::CELL;
use crate::format::table::{Grid, letters, plain};
use crate::model::name_key;

const NAME_WORDS: [&str; 8] = ["cell", "sector", "transmitter", "zelle", "celda", "sektor", "name", "小区"];
/// What the headings of other things than the cell mention, such as `eNodeB name` and `Physical cell ID`.
const OTHER_WORDS: [&str; 8] = ["site", "nodeb", "enb", "gnb", "antenna", "phy", "物理", "neighb"];
/// The standards' ids, which no two cells of a network share.
const GLOBAL_IDS: [&str; 5] = ["eci", "nci", "cgi", "ecgi", "ncgi"];
/// What the heading of a station's id or an area's mentions, and that of a cell's number there.
const PAIR_WORDS: [&[&str]; 2] =
    [&["enb", "gnb", "nodeb", "site", "bts", "lac", "基站"], &["cell", "sector", "小区", "lcr"]];

/// The names of the cells, without case or punctuation. A table that misspells them is still one about these cells, and
/// its reader then names the misspelling.
pub struct Names(HashSet<String>);

impl Names {
    fn of(grid: &Grid, places: &[usize]) -> Self {
        Self(grid.rows().map(|row| loosely(&name_in(&row, places))).filter(|name| !name.is_empty()).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(&loosely(name))
    }

    /// Whether a good part of the rows name a cell in these columns. A table of relations may reach beyond the network.
    pub fn are_in(&self, grid: &Grid, places: &[usize]) -> bool {
        3 * grid.sample.iter().filter(|row| self.has(&name_in(row, places))).count() > grid.sample.len()
    }
}

/// A number keeps its punctuation, or a cost of 1.2 would pass for the cell 12.
fn loosely(name: &str) -> String {
    if name.contains(char::is_alphabetic) { letters(&name_key(name)) } else { name.into() }
}

pub struct Key {
    pub places: Vec<usize>,
    pub names: Names,
    /// How many columns of other tables hold its names.
    pub references: usize,
}

impl Key {
    /// Prefers the column that `others` refer to, then one that is headed as a name, then one without repeats.
    pub fn of(grid: &Grid, others: &[&Grid]) -> Option<Self> {
        let distinct = |places: &[usize]| {
            let names = grid.sample.iter().map(|row| name_in(row, places));
            names.filter(|name| !name.is_empty()).collect::<HashSet<_>>().len()
        };
        let rows = grid.rows().count();
        let weigh = |places: Vec<usize>| {
            let (heading, is_single) = (grid.heading(places[0]), places.len() == 1);
            let is_named = !is_single || is_headed_as_name(heading);
            let is_text = is_single && grid.numbers(places[0]).is_none();
            // A cell may have a row for each antenna. Any other repeat, or a footer, is for the reader to report.
            let least_tenths = if is_named && is_text { 4 } else { 9 };
            if 10 * distinct(&places) <= least_tenths * grid.sample.len() {
                return None;
            }
            let names = Names::of(grid, &places);
            let in_table =
                |other: &&Grid| (0..other.width()).filter(|&at| names.are_in(other, &[at])).count();
            let references: usize = others.iter().map(in_table).sum();
            let is_unique =
                grid.rows().map(|row| name_in(&row, &places)).collect::<HashSet<_>>().len() == rows;
            let is_called = CELL.is_called(heading);
            let merit = (references.min(2), is_named, is_unique, is_single, is_text, is_called, references);
            (is_named || is_text || references > 1).then_some((merit, Self { places, names, references }))
        };
        let [stations, numbers] = PAIR_WORDS.map(|words| {
            let is_part = move |&place: &usize| {
                let heading = grid.heading(place);
                (mentions(heading, words) || words == PAIR_WORDS[1] && plain(heading) == "ci")
                    && !mentions(heading, &["phy", "物理"])
            };
            (0..grid.width()).filter(is_part).collect::<Vec<_>>()
        });
        let pairs = stations.iter().flat_map(|&station| {
            numbers.iter().filter(move |&&number| number != station).map(move |&number| vec![station, number])
        });
        let candidates = (0..grid.width()).map(|place| vec![place]).chain(pairs);
        candidates
            .filter_map(weigh)
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|(_, key)| key)
    }
}

fn is_headed_as_name(heading: &str) -> bool {
    CELL.is_called(heading)
        || GLOBAL_IDS.contains(&plain(heading).as_str())
        || mentions(heading, &NAME_WORDS) && !mentions(heading, &OTHER_WORDS)
}
