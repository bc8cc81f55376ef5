//! What an audit says about a plan of cell codes, beyond its broken rules.

use std::cmp::Reverse;

use super::Audit;
use super::figures::brief;
use super::sheet::{Field, Sheet};
use crate::model::{Breach, CellId, Confusion, Reuse};
use crate::sorting::Sorting;

/// One table of an audit of codes.
pub struct CodeSheet {
    pub title: &'static str,
    /// Its field in JSON. With hyphens, it is the name of its file.
    pub key: &'static str,
    /// Whether every row is a fault, so that none may be left out.
    pub lists_faults: bool,
    pub sheet: Sheet,
}

impl CodeSheet {
    /// With only the first `top` rows, unless all are faults.
    pub fn cut_to(self, top: usize) -> Sheet {
        if self.lists_faults { self.sheet } else { self.sheet.first(top) }
    }
}

impl Audit<'_> {
    /// None for a plan of channels.
    pub fn code_sheets(&self) -> Vec<CodeSheet> {
        if self.problem.codes.is_none() {
            return Vec::new();
        }
        let sheets = [
            ("Collisions", "collision_pairs", true, self.collisions()),
            ("Confusions", "confusion_pairs", true, self.confusions()),
            ("Worst modulo pairs", "worst_modulo_pairs", false, self.modulo_pairs()),
            ("Closest reuses", "closest_reuses", false, self.reuses()),
        ];
        sheets.map(|(title, key, lists_faults, sheet)| CodeSheet { title, key, lists_faults, sheet }).into()
    }

    fn code(&self, cell: CellId) -> Field {
        Field::channel(self.problem, self.plan.channels[cell.index()])
    }

    /// A table of pairs of cells that share a code, with one more field for each.
    fn sharing(&self, heading: &str, pairs: impl Iterator<Item = ([CellId; 2], Field)>) -> Sheet {
        let row = |([a, b], more): ([CellId; 2], Field)| {
            let carrier = self.problem.cell(a).carrier.as_ref().map_or(Field::Blank, Field::text);
            let [own, other] = [a, b].map(|cell| Some((cell, self.plan.position(cell.index())?)));
            let shared = own.zip(other).and_then(|runs| self.problem.shared_code(runs.into()));
            vec![self.name(a), self.name(b), carrier, Field::channel(self.problem, shared), more]
        };
        Sheet::new(&["cell", "other_cell", "carrier", "code", heading], pairs.map(row))
    }

    fn collisions(&self) -> Sheet {
        let pairs = self.broken.iter().filter_map(|(breach, _)| match breach {
            Breach::Pair { trxs, .. } if breach.is_collision() => {
                let cells = trxs.map(|trx| CellId(trx as u32));
                Some((cells, Field::text(self.problem.collision_cause(cells))))
            }
            _ => None,
        });
        self.sharing("they_are", pairs)
    }

    /// A row for each cell that a pair confuses.
    fn confusions(&self) -> Sheet {
        let rows =
            self.problem.confusions(self.plan).into_iter().flat_map(|Confusion { cells, confused }| {
                confused.into_iter().map(move |cell| (cells, self.name(cell)))
            });
        self.sharing("confused_cell", rows.take(Self::MOST_LISTED))
    }

    fn reuses(&self) -> Sheet {
        let reuses = self.problem.closest_reuses(self.plan).into_iter();
        self.sharing("metres", reuses.map(|Reuse { cells, distance }| (cells, Field::number(distance))))
    }

    fn modulo_pairs(&self) -> Sheet {
        let mut pairs = Vec::new();
        self.problem.rules().breaches(self.plan, |breach, cost| {
            if let Breach::Pair { trxs, requirement, .. } = breach
                && let Some((modulus, cost)) = requirement.modulus().zip(cost)
            {
                pairs.push((Reverse(cost), trxs.map(|trx| CellId(trx as u32)), modulus));
            }
        });
        pairs.order();
        let row = |(Reverse(cost), [a, b], modulus): (_, [CellId; 2], u32)| {
            vec![
                self.name(a),
                self.code(a),
                self.name(b),
                self.code(b),
                Field::number(modulus),
                Field::Number(brief(cost)),
            ]
        };
        Sheet::new(
            &["cell", "code", "other_cell", "other_code", "modulus", "cost"],
            pairs.into_iter().map(row),
        )
    }
}
