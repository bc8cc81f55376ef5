//! Plan files: long or wide tables, and COST 259 assignments.
//!
//! Each format lists [`Entry`]s. A [`Seating`](seating::Seating) then decides which transmitter each is for.

mod assignment;
mod kind;
mod layout;
mod only;
mod output;
mod replan;
mod rewrite;
mod seating;
mod sheet;
mod strangers;
mod tabular;
mod unread;

use std::path::Path;

pub use self::layout::CELL;
pub use self::output::{plan_bytes, plan_text, rehearse_plan, usual_extension, write_plan};
pub use self::replan::Replan;
pub use self::strangers::UnknownCells;
use super::{Source, write_atomically};
use crate::error::Result;
use crate::model::{Channel, Hold, Plan, Preset, Problem};

/// What a plan file says about one transmitter.
struct Entry {
    cell: String,
    /// As the file numbers it. Without a number, it is the cell's first transmitter that has no entry yet.
    trx: Option<usize>,
    /// As the file numbers it.
    channel: Option<Channel>,
    hold: Hold,
}

pub struct PlanFile {
    pub plan: Plan,
    /// The rows that are pinned or have a cost to move.
    pub held: Vec<Preset>,
    pub warnings: Vec<String>,
    /// Those warnings that say that live channels may have been missed, so that changes cannot be counted.
    pub doubts: Vec<String>,
    /// An error if a column of pins or move costs seems misspelt, which only matters to those who need `held`.
    pub holds_were_read: Result<()>,
}

impl PlanFile {
    fn doubt(&mut self, warning: String) {
        self.warnings.push(warning.clone());
        self.doubts.push(warning);
    }
}

/// Reads plans for one problem, in whatever format they come.
#[derive(Clone, Copy)]
pub struct Collector<'a> {
    problem: &'a Problem,
    strangers: UnknownCells,
}

impl<'a> Collector<'a> {
    pub fn new(problem: &'a Problem, strangers: UnknownCells) -> Self {
        Self { problem, strangers }
    }

    pub fn read(self, source: Source) -> Result<PlanFile> {
        let source = source.in_encoding(self.problem.dialect.encoding)?;
        Ok(match assignment::is_assignment(&source) {
            true => assignment::read(&source, self.problem)?.seating.file,
            false => tabular::read(source, self.problem, self.strangers)?.seating.file,
        })
    }
}

/// Reads a plan for `problem` from CSV, a workbook or a `.ass` file.
pub fn read_plan(path: &Path, problem: &Problem, strangers: UnknownCells) -> Result<PlanFile> {
    Collector::new(problem, strangers).read(sheet::open(path, problem)?)
}

/// The first few of `names`, for a message.
fn some_of(names: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}

impl Plan {
    /// Reads a plan for `problem` from a long or wide table, a workbook or a COST 259 assignment. Returns
    /// it with any warnings, such as for cells that the problem lacks. A `Plan` holds only channels, so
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

    /// Writes the plan as a COST 259 assignment if `path` ends in `.ass`, and else with the columns
    /// `cell,trx,channel`: as a workbook if it ends in `.xlsx`, or as CSV. A file that is there is replaced in one step.
    pub fn write(&self, path: impl AsRef<Path>, problem: &Problem) -> Result<()> {
        self.check_fits(problem)?;
        write_atomically(path.as_ref(), &plan_bytes(problem, self, path.as_ref(), None)?)
    }

    /// Writes a copy of the table or workbook `like` in which only the channels differ. The two may be one file.
    pub fn write_like(
        &self,
        path: impl AsRef<Path>,
        like: impl AsRef<Path>,
        problem: &Problem,
    ) -> Result<()> {
        self.check_fits(problem)?;
        write_atomically(path.as_ref(), &plan_bytes(problem, self, path.as_ref(), Some(like.as_ref()))?)
    }
}
