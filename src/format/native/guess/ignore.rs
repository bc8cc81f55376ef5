//! The columns that the problem leaves unread.
//!
//! `ignore` silences every check on a column, so one that may hold a rule or live channels is never listed. The readers
//! then judge it, and the user lists it if it is neither.

use std::collections::BTreeSet;

use super::clues::{Found, has_values, mentions};
use super::draft::Draft;
use crate::format::keys::string_text;
use crate::format::native::cells::columns::{ALLOWED, BLOCKED, CARRIER, CO_CELL, DEMAND, NEIGHBOURS, SITE};
use crate::format::native::rules::columns::{
    ADJACENT, CO, MOD_3, PENALTY, PRICES, SEPARATION, TO, rule_columns,
};
use crate::format::plan::code_columns;
use crate::format::table::{
    Column, Grid, is_about_hopping, is_misspelling, letters, plain, rule_suggested_by,
};
use crate::model::CodeKind;

/// What the headings of live channels mention, and those of statistics about them.
const CHANNEL_WORDS: [&str; 11] =
    ["bcch", "tch", "arfcn", "freq", "fréq", "frec", "chan", "kanal", "canal", "carrier", "dchno"];
const STATISTICS: [&str; 10] =
    ["drop", "traffic", "erl", "rate", "count", "numberof", "pow", "pwr", "old", "prev"];
/// Headings that a plan is read from, with or without a number.
const OF_PLANS: Column =
    Column::new("trx", &["trxindex", "trxid", "index", "trxno", "trxnumber", "f", "ch", "tx", "mhz"]);

const MOVE_COST: Column = Column::new("move_cost", &[]);
/// What only a hopping cell has, which counts where no column says whether it hops.
const OF_HOPPING: Column =
    Column::new("maio", &["hsn", "ma", "mal", "malist", "mobileallocation", "mobileallocationlist"]);
/// What the heading of a column mentions that may stand in for one which was not found.
const STAND_INS: [(Column, &[&str]); 5] = [
    (DEMAND, &["trx", "transceiver", "demand", "bedarf", "载频数"]),
    (CARRIER, &["arfcn", "freq", "频点"]),
    (CO, &["interference", "cochan", "cci"]),
    (ADJACENT, &["adjacent", "adjchan"]),
    (PENALTY, &["penalt", "cost", "weight", "price", "soft"]),
];

#[derive(Default)]
pub struct Unread {
    headings: Vec<String>,
    /// `ignore` holds for all tables, so it may list nothing that one of them needs.
    needed: BTreeSet<String>,
}

/// Whether a column of a table with a row for each cell may restrict the plan.
pub fn is_rule_for_cells(heading: &str) -> bool {
    rule_suggested_by(heading).is_some()
        || NEIGHBOURS.is_named_by(heading)
        || [ALLOWED, BLOCKED, CO_CELL, MOVE_COST].iter().any(|&column| resembles(heading, column))
}

fn stands_in(heading: &str, absent: Column, found: &Found) -> bool {
    found.place(absent.name).is_none()
        && STAND_INS.iter().any(|(column, words)| *column == absent && mentions(heading, words))
}

fn resembles(heading: &str, column: Column) -> bool {
    column.is_named_by(heading) || is_misspelling(heading, column.name)
}

impl Unread {
    /// Takes in a table of cells or a plan. In a plan of codes, no column of channels is part of it.
    pub fn add_cells(&mut self, grid: &Grid, found: &Found, has_codes: bool) {
        self.add(grid, found, &|place| {
            let heading = grid.heading(place);
            let holds_plan = match has_codes {
                true => {
                    ["channel", "code", "pci"].contains(&plain(heading).as_str())
                        && found.place("channel").is_none()
                }
                false => {
                    let is_text = has_values(grid, place)
                        && grid.values(place).all(|value| value.contains(char::is_alphabetic));
                    mentions(heading, &CHANNEL_WORDS) && !mentions(heading, &STATISTICS) && !is_text
                        || OF_PLANS.is_named_by(heading)
                        || resembles(heading, DEMAND)
                }
            };
            holds_plan
                || code_columns(has_codes.then_some(CodeKind::Pci))
                    .iter()
                    .any(|column| column.is_called(heading))
                || stands_in(heading, if has_codes { CARRIER } else { DEMAND }, found)
                    && !mentions(heading, &STATISTICS)
                || OF_HOPPING.is_named_by(heading)
                    && !grid.headings.iter().any(|other| is_about_hopping(other))
                || is_rule_for_cells(heading)
                || is_misspelling(heading, SITE.name) && found.place(SITE.name).is_none()
        });
    }

    pub fn add_relations(&mut self, grid: &Grid, found: &Found) {
        let columns = [&rule_columns(true)[..], &PRICES, &[TO]].concat();
        self.add(grid, found, &|place| {
            let heading = grid.heading(place);
            let is_modulo_cost =
                plain(heading).strip_prefix("mod").is_some_and(|rest| rest.parse::<u32>().is_ok());
            is_modulo_cost
                || found.place(MOD_3.name).is_none()
                    && [CO, ADJACENT].iter().any(|&cost| stands_in(heading, cost, found))
                || found.place(SEPARATION.name).is_some() && stands_in(heading, PENALTY, found)
                || rule_suggested_by(heading).is_some()
                || columns.iter().any(|&column| resembles(heading, column))
        });
    }

    fn add(&mut self, grid: &Grid, found: &Found, may_matter: &dyn Fn(usize) -> bool) {
        let free = found.free(grid);
        for (place, heading) in
            grid.headings.iter().enumerate().filter(|(_, heading)| !letters(heading).is_empty())
        {
            if !free.contains(&place) || may_matter(place) {
                self.needed.insert(letters(heading));
            } else if !self.headings.contains(heading) {
                self.headings.push(heading.clone());
            }
        }
    }

    pub fn write(mut self, draft: &mut Draft) {
        self.headings.retain(|heading| !self.needed.contains(&letters(heading)));
        if !self.headings.is_empty() {
            draft.note(format!("ignore: see that you need none of {}", self.headings.join(", ")));
            let headings: Vec<String> = self.headings.iter().map(|heading| string_text(heading)).collect();
            draft.line(format!("ignore = [{}]", headings.join(", ")));
        }
    }
}
