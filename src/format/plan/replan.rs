//! Ties a problem to a live plan: where to start, what may move, and how much.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::PathBuf;

use super::{PlanFile, UnknownCells, keep_bands, new_cells, only, read_plan};
use crate::error::{Error, Result, option, option_as, some_of};
use crate::model::{Baseline, CellId, ChangeTerms, Cost, Hold, Objective, Plan, Preset, Problem};

#[derive(Clone, Default)]
pub struct Replan {
    /// The live plan. Without it, the problem's own initial plan stands in.
    pub from: Option<PathBuf>,
    /// The live plan, where it is not in a file.
    pub plan: Option<Plan>,
    pub max_changes: Option<u64>,
    pub change_cost: Option<Cost>,
    /// Names of cells or sites, lists of them, or files of them.
    pub only: Vec<OsString>,
}

impl Replan {
    /// Whether [`apply`](Self::apply) has anything to do.
    pub fn is_asked_for(&self, problem: &Problem) -> bool {
        self.from.is_some() || self.plan.is_some() || self.limit(problem).is_some()
    }

    /// The files that `only` names.
    pub fn lists(&self) -> impl Iterator<Item = PathBuf> {
        self.only.iter().map(|entry| only::list_path(entry).to_path_buf()).filter(|path| path.is_file())
    }

    /// Returns what there is to warn of.
    pub fn apply(&self, problem: &mut Problem) -> Result<Vec<String>> {
        if problem.objective == Objective::Changes && self.change_cost.is_some() {
            return Err(Error::input(format!(
                "{} means nothing under the objective changes, which counts each as 1: leave one of the two out",
                option("change_cost")
            )));
        }
        let (plan, mut warnings) = match (&self.from, &self.plan, self.limit(problem)) {
            (None, None, None) => return Ok(Vec::new()),
            (None, None, Some(limit)) => (initial_plan(problem, &limit)?, Vec::new()),
            (None, Some(plan), _) => (plan.check_fits(problem).map(|()| plan.clone())?, Vec::new()),
            (Some(path), None, _) => {
                let PlanFile { plan, held, warnings, .. } = read_plan(path, problem, UnknownCells::Warn)?;
                refuse_other_pins(problem, &held).map_err(|error| error.at(path.display()))?;
                problem.hold(held);
                (plan, warnings)
            }
            (Some(_), Some(_), _) => {
                return Err(Error::input(format!(
                    "give a plan to start from or {}, not both",
                    option("from")
                )));
            }
        };
        if plan.channels.iter().all(Option::is_none) {
            warnings
                .push("the live plan gives no transmitter a channel, so nothing counts as a change".into());
        }
        new_cells::refuse_unrelated(problem, &plan)?;
        problem.keep_nccs(&plan);
        let mut free: HashSet<CellId> = match self.only.is_empty() {
            true => problem.cell_ids().collect(),
            false => only::named_cells(&self.only, problem)?,
        };
        let forbids_changes = self.max_changes == Some(0);
        if forbids_changes && problem.score(&plan).hard_violations > 0 {
            // Among pinned transmitters a fault is already there, and no proof that the rest cannot be planned.
            free.clear();
        }
        keep_bands(problem, &plan, !forbids_changes)?;
        warnings.extend(self.forced_moves(problem, &plan).filter(|_| !forbids_changes));
        let left_alone = only::hold_the_rest(problem, &plan, &free, forbids_changes);
        if !self.only.is_empty() && !forbids_changes {
            warnings.extend(only::clash(problem, &left_alone));
        }
        let terms = ChangeTerms {
            cost: self.change_cost.unwrap_or(problem.objective.change_cost()),
            most: self.max_changes,
        };
        problem.baseline = Some(Baseline { left_alone, ..Baseline::new(plan, terms) });
        Ok(warnings)
    }

    /// An option that is given, and that makes the answer depend on every live channel. The objective `changes` does so
    /// too, and reading a problem has already given it any live plan that the problem comes with.
    fn limit(&self, problem: &Problem) -> Option<String> {
        let limits = [
            ("max_changes", self.max_changes.is_some()),
            ("change_cost", self.change_cost.is_some()),
            ("only", !self.only.is_empty()),
        ];
        let lacks_plan = problem.objective == Objective::Changes && problem.baseline.is_none();
        lacks_plan
            .then(|| "the objective changes".into())
            .or_else(|| limits.into_iter().find(|&(_, given)| given).map(|(key, _)| option(key)))
    }

    fn forced_moves(&self, problem: &Problem, live: &Plan) -> Option<String> {
        let is_blocked = |&trx: &usize| {
            let (cell, index) = problem.locate(trx);
            live.channels[trx].is_some_and(|channel| !problem.allows(cell, index, channel))
        };
        let blocked: Vec<usize> = (0..problem.transmitters()).filter(is_blocked).collect();
        let anyway =
            if self.only.is_empty() { String::new() } else { format!(", whatever {} says", option("only")) };
        (!blocked.is_empty()).then(|| {
            format!(
                "{} transmitters of the live plan are on channels that they may not use, and have to move{anyway}: {}",
                blocked.len(),
                some_of(blocked.iter().map(|&trx| problem.describe(trx)))
            )
        })
    }
}

fn initial_plan(problem: &Problem, limit: &str) -> Result<Plan> {
    let missing = || Error::input(format!("{limit} needs a live plan: give {}", option_as("from", "PLAN")));
    let (plan, notes) = (problem.preset_plan().ok_or_else(missing)?, &problem.initial_notes);
    Ok(Plan { surplus: notes.surplus.clone(), ..plan })
}

fn refuse_other_pins(problem: &Problem, held: &[Preset]) -> Result<()> {
    let differs = |pin: &&Preset| {
        let differs = |own: &Preset| own.hold == Hold::Fixed && own.channel != pin.channel;
        pin.hold == Hold::Fixed && problem.preset(pin.trx).is_some_and(differs)
    };
    match &*some_of(held.iter().filter(differs).map(|pin| problem.describe(pin.trx))) {
        "" => Ok(()),
        names => Err(Error::input(format!(
            "it pins {names} to another channel than the problem does: take the pin out of one of the two"
        ))),
    }
}
