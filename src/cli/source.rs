//! Finds the problem that a command names.

use std::sync::Arc;

use super::args::{Check, ProblemArgs};
use super::output::Console;
use crate::error::Result;
use crate::format::plan::PlanFile;
use crate::format::{Loaded, UnknownCells, read_plan};
use crate::generate;
use crate::model::{Hold, Plan};

impl ProblemArgs {
    pub fn load(&self, console: Console) -> Result<Loaded> {
        let loaded = generate::load(&self.problem, &self.reading.options.reading())?;
        console.warn_of(&loaded.warnings);
        Ok(loaded)
    }
}

impl Check {
    /// The problem on the terms that the flags give, and the plan. The plan's own pins tell which of its broken rules
    /// are already there.
    pub fn load(&self, console: Console) -> Result<(Loaded, Plan)> {
        let (loaded, terms) = (self.problem.load(console)?, &self.terms.options);
        let mut problem = Arc::new(loaded.problem);
        console.warn_of(terms.constrain(&mut problem, None)?);
        let mut problem = Arc::unwrap_or_clone(problem);
        let PlanFile { plan, mut held, warnings, .. } =
            read_plan(&self.plan, &problem, UnknownCells::Refuse)?;
        console.warn_of(warnings);
        let is_untied = |trx| problem.preset(trx).is_none_or(|own| own.hold == Hold::Free);
        held.retain(|pin| pin.hold == Hold::Fixed && is_untied(pin.trx));
        problem.hold(held);
        let plans = terms.from.iter().chain([&self.plan]).cloned();
        let files = loaded.files.into_iter().chain(plans).chain(terms.replan(None).lists()).collect();
        Ok((Loaded { problem, files, ..loaded }, plan))
    }
}
