//! A checkpoint serves wherever a plan is read.

use std::path::Path;

use super::{Checkpoint, frame};
use crate::error::Result;
use crate::format::plan::{Collector, PlanFile};
use crate::format::{self, Source, UnknownCells, plan_text};
use crate::model::{Plan, Problem};

/// Reads a plan for `problem` from any plan file, or the best one in a checkpoint.
pub fn read_plan(path: &Path, problem: &Problem, unknown_cells: UnknownCells) -> Result<PlanFile> {
    if !frame::is_signed(path) {
        return format::read_plan(path, problem, unknown_cells);
    }
    let (checkpoint, fallback) = Checkpoint::read(path)?;
    // The problem may have changed since, so the plan is matched to it by names, as the run's plan file would be.
    let text = plan_text(&checkpoint.problem, &checkpoint.best().0, Path::new("plan.csv"))?;
    let source = Source::new(format!("the plan in {}", path.display()), text);
    let mut file = Collector::new(problem, unknown_cells).read(source)?;
    file.warnings.extend(fallback);
    Ok(file)
}

impl Plan {
    /// Reads a plan for `problem` from a long or wide table, a workbook, a COST 259 assignment or a checkpoint.
    /// Returns it with any warnings, such as for cells that the problem lacks. A `Plan` holds only channels, so
    /// the file's pins and move costs are no part of it.
    ///
    /// ```
    /// use freqplan::{Plan, Problem, ReadOptions};
    ///
    /// let (problem, _warnings) = Problem::read("examples/new-sites", &ReadOptions::default())?;
    /// let (live, _warnings) = Plan::read("examples/new-sites/live.csv", &problem)?;
    /// assert!(problem.score(&live).unassigned > 0);
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let copy = folder.path().join("live.ass");
    /// live.write(&copy, &problem)?;
    /// assert_eq!(Plan::read(&copy, &problem)?.0, live);
    /// # Ok::<(), freqplan::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>, problem: &Problem) -> Result<(Self, Vec<String>)> {
        read_plan(path.as_ref(), problem, UnknownCells::Warn).map(|file| (file.plan, file.warnings))
    }
}
