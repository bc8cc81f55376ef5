//! The columns of relations that only a problem of codes has.

use super::Rules;
use crate::error::{Result, quoted};
use crate::format::count;
use crate::format::table::{Column, Row, Table, plain};
use crate::model::{CellId, Cost, Price, Requirement};

/// What the first cell suffers when the two codes are equal modulo each number.
pub const MODULO_COSTS: [(Column, u32); 5] = [
    (Column::new("mod3", &[]), 3),
    (Column::new("mod4", &[]), 4),
    (Column::new("mod6", &[]), 6),
    (Column::new("mod8", &[]), 8),
    (Column::new("mod30", &[]), 30),
];
pub const MODULO: Column = Column::new("modulo", &[]);
pub const MODULO_RULES: [Column; 6] =
    [MODULO, MODULO_COSTS[0].0, MODULO_COSTS[1].0, MODULO_COSTS[2].0, MODULO_COSTS[3].0, MODULO_COSTS[4].0];

/// The modulus of a row's rule. Exports often have 0 for none.
pub fn modulus(row: &Row) -> Result<Option<u32>> {
    let read = |text: &str| {
        Some(count(text, "modulus")?)
            .filter(|&modulus| modulus > 0)
            .map(Requirement::check_modulus)
            .transpose()
    };
    row.read(MODULO, read).map(Option::flatten)
}

impl Rules<'_> {
    /// Refuses a column such as `mod5`, whose costs would be lost.
    pub(super) fn refuse_other_moduli(&self, table: &Table) -> Result<()> {
        let is_cost = |heading: &&str| {
            plain(heading).strip_prefix("mod").is_some_and(|rest| rest.parse::<u32>().is_ok())
        };
        table.unclaimed().find(is_cost).filter(|_| self.is_for_codes()).map_or(Ok(()), |heading| {
            Err(table.header_error(format!(
                "{} is none of mod3, mod4, mod6, mod8 and mod30: for another modulus, use the columns modulo and penalty",
                quoted(heading)
            )))
        })
    }

    pub(super) fn read_modulo_costs(&mut self, row: &Row, [from, to]: [CellId; 2]) -> Result<()> {
        for (column, modulus) in MODULO_COSTS {
            if let Some(cost) = row.cost(column)?.filter(|&cost| cost > Cost::ZERO) {
                let price = Price::Penalty(cost.times(self.traffic[from.index()]));
                self.builder
                    .relate(from, to, Requirement::Modulo(modulus, price))
                    .map_err(|error| row.error(column, error))?;
            }
        }
        Ok(())
    }
}
