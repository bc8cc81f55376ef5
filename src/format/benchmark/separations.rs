//! What `.col` and `.cap` files share: numbered cells with demands, and separations between them.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::format::Reading;
use crate::model::{Cell, CellId, Cost, Distance, Objective, Price, ProblemBuilder, Requirement, Spectrum};

#[derive(Default)]
pub struct Separations {
    pub cells: Vec<Cell>,
    /// By index, lower first.
    pub gaps: BTreeMap<(usize, usize), u32>,
}

impl Separations {
    pub fn add_cell(&mut self, demand: u32) {
        self.cells.push(Cell::new((self.cells.len() + 1).to_string(), demand));
    }

    /// The larger of two statements wins.
    pub fn separate(&mut self, a: usize, b: usize, gap: u32) {
        let held = self.gaps.entry((a.min(b), a.max(b))).or_default();
        *held = gap.max(*held);
    }

    /// Separations are hard where the aim is to save spectrum or to place as many as fit, and otherwise each
    /// costs 1 to break.
    pub fn into_builder(mut self, reading: &mut Reading, if_unlimited: Objective) -> Result<ProblemBuilder> {
        let (default, reason) = match reading.options.channels {
            Some(_) => (Objective::Violations, "the number of channels is given"),
            None => (if_unlimited, "the problem states no spectrum"),
        };
        reading.reason = reason;
        let objective = reading.options.objective.unwrap_or(default);
        let price =
            if objective.saves_spectrum() || matches!(objective, Objective::Unserved | Objective::Changes) {
                Price::Hard
            } else {
                Price::Penalty(Cost::whole(1))
            };
        let mut builder = ProblemBuilder::on(Spectrum::unlimited());
        builder.objective(objective).separations(Distance::ZERO, Distance::ZERO);
        for (index, cell) in self.cells.into_iter().enumerate() {
            if cell.demand > 1 {
                self.gaps.entry((index, index)).or_insert(1);
            }
            builder.cell(cell)?;
        }
        for ((a, b), gap) in self.gaps.into_iter().filter(|&(_, gap)| gap > 0) {
            builder.relate(
                CellId(a as u32),
                CellId(b as u32),
                Requirement::Separation(Distance::whole(gap), price),
            )?;
        }
        Ok(builder)
    }
}

/// `penalty` is paid at `distance` or less.
pub fn penalty_within(distance: u32, penalty: Cost) -> Requirement {
    Requirement::Separation(Distance::whole(distance.saturating_add(1)), Price::Penalty(penalty))
}
