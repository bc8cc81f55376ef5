//! What a table other than that of the cells holds.

use super::cells::{CellTable, Network};
use super::clues::{Clue, Found, has_amounts, has_counts, mentions};
use crate::error::{Error, Result, quoted};
use crate::format::native::role::Role;
use crate::format::native::rules::columns::{
    ADJACENT, CO, CORNERS, ENDS, MOD_3, PRICES, SEPARATION, rule_columns,
};
use crate::format::plan::CELL;
use crate::format::table::{Grid, roughly};
use crate::sorting::Sorting;

/// Whole numbers up to here are more likely to be separations than costs.
const LARGEST_SEPARATION: f64 = 9.0;
/// What the headings of the two cells mention.
const END_WORDS: [&[&str]; 2] = [
    &["interfered", "victim", "serv", "source", "scell", "ssector", "from", "origin"],
    &["interfering", "interferer", "neighb", "nbr", "target", "ncell", "nsector", "adj", "dest"],
];
/// What the name of a file or a sheet mentions.
const NEIGHBOUR_LISTS: [&str; 6] = ["neighb", "nbr", "handover", "adjcell", "nachbar", "voisin"];
const SEPARATION_LISTS: [&str; 5] = ["sep", "except", "constraint", "forbid", "compat"];
/// What the statistics in a list of neighbours mention.
const STATISTICS: &[&str] = &[
    "succ", "fail", "att", "versuch", "handover", "dist", "km", "import", "rank", "count", "sample", "arfcn",
    "bcch",
];
/// What the headings of a list of neighbours mention.
const NEIGHBOUR_HEADINGS: [&str; 9] =
    ["neighb", "nbr", "ncell", "nsector", "adjacentcell", "handover", "nachbar", "voisin", "邻"];
/// The words for a ratio of signal to interference. `CI` alone is a cell's identity.
const RATIOS: [&str; 7] = ["c/i", "c/a", "c2i", "c2a", "cir", "sir", "sinr"];
/// What a heading mentions that weighs such a ratio, or counts the samples below one.
const SHARES: [&str; 5] = ["weight", "prob", "share", "cost", "percent"];

const CLUES: [Clue; 3] = [
    Clue { column: SEPARATION, words: &["sep", "abstand"], unless: STATISTICS, fits: has_amounts },
    Clue { column: ADJACENT, words: &["adj", "c2a", "nachbarkanal"], unless: STATISTICS, fits: has_amounts },
    Clue {
        column: CO,
        words: &["cochan", "gleichkanal", "weight", "interf", "c2i", "overlap", "share", "prob", "cost"],
        unless: STATISTICS,
        fits: has_amounts,
    },
];

pub enum Content {
    /// A row for each pair of cells, with columns for their rules.
    Rules(Found),
    /// Pairs of cells and no rule.
    Neighbours(Found),
    /// The same in a table whose name speaks of separations.
    Exceptions(Found),
    Histograms,
    /// A square matrix or triples.
    Whole(Role),
    /// One column of cells, as in a plan.
    PerCell,
    Unrelated,
}

impl Content {
    /// `label` is the name of the file and the sheet. Settles whether the table has a header.
    pub fn of(grid: &mut Grid, label: &str, cells: &CellTable) -> Result<Self> {
        let is_cell = |field: &String| cells.names.has(field);
        let cells_in_first = grid.first.iter().filter(|field| is_cell(field)).count();
        if grid.first.len() > 2
            && !is_cell(&grid.first[0])
            && cells_in_first > 2.max(grid.first.len() / 2).min(grid.first.len() - 2)
        {
            grid.set_header(true);
            if (1..grid.width()).all(|place| grid.values(place).all(|value| roughly(value).is_some())) {
                return Ok(Self::Whole(matrix_role(grid, label)));
            }
        }
        grid.set_header(cells_in_first == 0 && grid.first.iter().all(|field| roughly(field).is_none()));
        if CORNERS.iter().all(|corner| grid.headings.iter().any(|heading| corner.is_called(heading))) {
            return Ok(Self::Whole(Role::Triples));
        }
        let is_end = |place| ENDS.iter().any(|end| end.is_called(grid.heading(place)));
        let holds_names = |&place: &usize| {
            cells.names.are_in(grid, &[place]) || is_end(place) && grid.numbers(place).is_none()
        };
        let places: Vec<usize> = (0..grid.width()).filter(holds_names).collect();
        // Where a name has two parts, they stand side by side.
        let has_parts = cells.columns.places(CELL.name).len() > 1;
        let firsts: Vec<usize> = (1..grid.width())
            .filter(|&next| has_parts && cells.names.are_in(grid, &[next - 1, next]))
            .map(|next| next - 1)
            .collect();
        let has_codes = cells.network == Network::Pcis;
        let is_plan = grid
            .headings
            .iter()
            .any(|heading| ["channel", "bcch"].iter().any(|word| heading.eq_ignore_ascii_case(word)));
        Ok(match places[..] {
            [] if firsts.len() > 1 => {
                let parts = ends(grid, &firsts)
                    .0
                    .into_iter()
                    .flat_map(|(end, first)| [(end, first), (end, first + 1)]);
                Self::of_pairs(grid, label, Found(parts.collect()), has_codes)?
            }
            [] if firsts.is_empty() => Self::Unrelated,
            [] | [_] => Self::PerCell,
            _ if is_plan && !grid.headings.iter().any(|heading| ENDS[1].is_called(heading)) => Self::PerCell,
            [0, 1, ..] if holds_histograms(grid) => Self::Histograms,
            _ => Self::of_pairs(grid, label, ends(grid, &places), has_codes)?,
        })
    }

    fn of_pairs(grid: &Grid, label: &str, ends: Found, has_codes: bool) -> Result<Self> {
        // A level in dB is no cost, so these columns are held back from every guess.
        let mut found = ends.clone();
        let levels = ends.free(grid).into_iter().filter(|&place| is_in_decibels(grid.heading(place)));
        found.0.extend(levels.map(|place| ("", place)));
        found.add(grid, &[&rule_columns(has_codes)[..], &PRICES].concat(), &CLUES);
        let has_rule =
            |found: &Found| rule_columns(has_codes).iter().any(|rule| found.place(rule.name).is_some());
        if !has_rule(&found) && !mentions(label, &NEIGHBOUR_LISTS) {
            let is_plain = |place| has_amounts(grid, place) && !mentions(grid.heading(place), STATISTICS);
            let is_whole = |place| has_counts(grid, place, f64::MAX);
            let may_separate = !grid.has_header || mentions(label, &SEPARATION_LISTS);
            let is_cost = |place| is_plain(place) && (!is_whole(place) || !grid.has_header);
            if found.free(grid).into_iter().filter(|&place| is_plain(place)).all(is_whole) && may_separate {
                found.claim(grid, SEPARATION.name, |place| {
                    is_plain(place) && has_counts(grid, place, LARGEST_SEPARATION)
                });
            }
            if !has_rule(&found) {
                found.claim(grid, CO.name, is_cost);
                found.claim(grid, ADJACENT.name, is_cost);
            }
        }
        found.0.retain(|(name, _)| !name.is_empty());
        if !has_rule(&found) {
            refuse_unknown_values(grid, label, &ends)?;
            return Ok(if mentions(label, &SEPARATION_LISTS) {
                Self::Exceptions(ends)
            } else {
                Self::Neighbours(ends)
            });
        }
        // Interference between two cells is what they pay for one residue modulo 3.
        if has_codes && found.place(MOD_3.name).is_none() {
            found.0.retain(|&(name, _)| name != ADJACENT.name);
            found.0.iter_mut().filter(|(name, _)| *name == CO.name).for_each(|(name, _)| *name = MOD_3.name);
        }
        Ok(Self::Rules(found))
    }
}

fn has_word(heading: &str, words: &[&str]) -> bool {
    let heading = heading.to_lowercase();
    heading.split(|letter: char| !letter.is_alphanumeric() && letter != '/').any(|word| words.contains(&word))
}

fn is_in_decibels(heading: &str) -> bool {
    let is_share = mentions(heading, &SHARES) || heading.contains(['%', '<']);
    !is_share && (has_word(heading, &RATIOS) || has_word(heading, &["db", "dbm"]))
}

/// Refuses pairs of cells with numbers that may be the very point of the table, which a list of neighbours would drop.
fn refuse_unknown_values(grid: &Grid, label: &str, ends: &Found) -> Result<()> {
    let lists_neighbours = mentions(label, &NEIGHBOUR_LISTS)
        || grid.headings.iter().any(|heading| mentions(heading, &NEIGHBOUR_HEADINGS));
    let is_unknown = |&place: &usize| {
        let heading = grid.heading(place);
        let is_ratio = has_word(heading, &RATIOS) || mentions(heading, &["interf"]);
        grid.numbers(place).is_some() && (is_ratio || !lists_neighbours && !mentions(heading, STATISTICS))
    };
    let Some(place) = ends.free(grid).into_iter().find(is_unknown) else { return Ok(()) };
    let (heading, number) = (grid.heading(place), place + 1);
    let (cause, remedy) = match is_in_decibels(heading) {
        true => {
            ("is in dB, which is no cost", "turn it into the share of traffic that suffers, and head that co")
        }
        false => (
            "may be a rule",
            "head it co or separation, or if these are neighbours, head the second cell Neighbour",
        ),
    };
    Err(Error::input(format!("{}: column {number} ({}) {cause}: {remedy}", grid.name(), quoted(heading))))
}

/// The two columns of cells, of these `places` that hold names. Without a sign, the first is the victim.
fn ends(grid: &Grid, places: &[usize]) -> Found {
    let mut found = Found::default();
    let says = |end: usize, place| mentions(grid.heading(place), END_WORDS[end]);
    for (end, column) in ENDS.iter().enumerate().rev() {
        let is_meant =
            |place| column.is_called(grid.heading(place)) || says(end, place) && !says(1 - end, place);
        found.claim(grid, column.name, |place| places.contains(&place) && is_meant(place));
    }
    ENDS.iter().for_each(|column| found.claim(grid, column.name, |place| places.contains(&place)));
    found.0.order_by_key(|&(name, _)| name != ENDS[0].name);
    found
}

fn matrix_role(grid: &Grid, label: &str) -> Role {
    let is_small = |place| grid.values(place).next().is_none() || has_counts(grid, place, LARGEST_SEPARATION);
    match () {
        _ if mentions(label, &["adj"]) => Role::Adjacent,
        _ if mentions(label, &SEPARATION_LISTS) => Role::Separations,
        _ if !mentions(label, &["co", "interf"]) && (1..grid.width()).all(is_small) => Role::Separations,
        _ => Role::Co,
    }
}

/// Whether each row ends in pairs of a threshold and a probability, which a co-channel and an adjacent cost are not.
fn holds_histograms(grid: &Grid) -> bool {
    let numbers = |row: &[String]| -> Vec<f64> {
        row.iter().skip(2).flat_map(|field| field.split_whitespace()).filter_map(roughly).collect()
    };
    let is_share = |number: &f64| (0.0..=1.0).contains(number);
    let has_pairs = |row: &Vec<String>| {
        numbers(row).len() % 2 == 0 && numbers(row).iter().skip(1).step_by(2).all(is_share)
    };
    let has_thresholds = |row: &Vec<String>| {
        let thresholds: Vec<f64> = numbers(row).into_iter().step_by(2).collect();
        thresholds.len() > 1 && thresholds.is_sorted() && !thresholds.iter().all(is_share)
    };
    grid.sample.iter().all(has_pairs)
        && 2 * grid.sample.iter().filter(|row| has_thresholds(row)).count() > grid.sample.len()
}
