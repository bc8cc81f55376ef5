//! Writes a plan in the format that a name asks for, or as a copy of the user's own table.

use std::path::Path;

use super::file::{PlanFormat, extension};
use super::rewrite::rewrite;
use super::{UnknownCells, assignment, read_plan};
use crate::error::{Error, Result};
use crate::format::output::{is_vacant, same_file, write_keeping_as};
use crate::format::spreadsheet::{self, Value};
use crate::format::table::Writer;
use crate::model::{Channel, Plan, Problem};

const HEADER: [&str; 3] = ["cell", "trx", "channel"];

/// The extension that suits a plan, which may be a copy of the table `like`.
pub fn usual_extension(like: Option<&Path>) -> String {
    like.map(extension).filter(|own| !["", "gz"].contains(&&**own)).unwrap_or("csv".into())
}

/// A plan as text: an assignment if `path` ends in `.ass`, and else a table.
pub fn plan_text(problem: &Problem, plan: &Plan, path: &Path) -> Result<String> {
    if PlanFormat::of(path) == PlanFormat::Assignment {
        return assignment::text(problem, plan).map_err(|error| error.at(path.display()));
    }
    let mut writer =
        Writer::separated(if PlanFormat::of(path) == PlanFormat::Tabbed { '\t' } else { ',' }, &HEADER);
    for (cell, index, channel) in rows(problem, plan) {
        writer.text(cell).number(index).optional(channel).end_row();
    }
    Ok(writer.finish())
}

/// Each transmitter's cell, index and channel, as they are written.
fn rows<'a>(problem: &'a Problem, plan: &'a Plan) -> impl Iterator<Item = (&'a str, String, Option<String>)> {
    let rows = plan.rows(problem).zip(&plan.channels);
    rows.map(|((cell, index, _), at)| (cell, index.to_string(), at.map(|at| problem.channel_text(at))))
}

fn plan_workbook(problem: &Problem, plan: &Plan) -> Result<Vec<u8>> {
    let spelt: Vec<_> = rows(problem, plan).collect();
    // A number would lose its leading zero.
    let value = if problem.spectrum.numbering.digits() > 0 { Value::Text } else { Value::Number };
    let mut rows = vec![HEADER.map(Value::Text).to_vec()];
    rows.extend(spelt.iter().map(|(cell, index, channel)| {
        vec![Value::Text(cell), Value::Number(index), channel.as_deref().map_or(Value::Blank, value)]
    }));
    spreadsheet::workbook(&rows, 0)
}

/// What the file `out` should hold. With a table to be `like`, it is that table with other channels.
pub fn plan_bytes(problem: &Problem, plan: &Plan, out: &Path, like: Option<&Path>) -> Result<Vec<u8>> {
    render_plan(problem, plan, out, like).map(|(bytes, _)| bytes)
}

/// The same, with a warning if BSICs have had to follow the channels.
pub fn render_plan(
    problem: &Problem,
    plan: &Plan,
    out: &Path,
    like: Option<&Path>,
) -> Result<(Vec<u8>, Option<String>)> {
    let bytes = match (like, PlanFormat::of(out)) {
        (Some(like), _) => return rewrite(like, problem, plan, out).map(|copy| (copy.bytes, copy.of_bsics)),
        (None, PlanFormat::Text | PlanFormat::Tabbed | PlanFormat::Assignment) => {
            plan_text(problem, plan, out).map(String::into_bytes)
        }
        (None, PlanFormat::Workbook) => plan_workbook(problem, plan).map_err(|error| error.at(out.display())),
        (None, PlanFormat::Other) => Err(Error::file(
            out,
            format!("plans are written as .csv, .tsv, .txt, .xlsx or .ass, not as .{}", extension(out)),
        )),
    };
    bytes.map(|bytes| (bytes, None))
}

/// Finds out, before there is a plan, whether `out` could hold it. Returns what there is to warn of.
pub fn rehearse_plan(problem: &Problem, out: &Path, like: Option<&Path>) -> Result<Vec<String>> {
    plan_bytes(problem, &Plan::empty(problem), out, like)?;
    let Some(like) = like else { return Ok(Vec::new()) };
    // Every field of channels gets a value, and hardly any the same as the next.
    let channel = |trx: usize| match &problem.spectrum.listed {
        Some(listed) => listed.as_slice().get(trx.checked_rem(listed.as_slice().len())?).copied(),
        None => Some(Channel::whole(trx as i32 + 1)),
    };
    let trial = Plan::new((0..problem.transmitters()).map(channel).collect());
    rewrite(like, problem, &trial, out).map(|copy| copy.warnings)
}

/// What writing a plan would do to the file that is there.
#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    /// There is no file, or it has a plan of the same problem that is no better, and nothing else.
    Nothing,
    BetterPlan,
    /// The user's table itself, with its live channels.
    LivePlan,
    Other,
}

impl Loss {
    /// `bytes` are those of [`plan_bytes`].
    pub fn of_writing(problem: &Problem, plan: &Plan, bytes: &[u8], out: &Path, like: Option<&Path>) -> Self {
        if is_vacant(out) {
            return Self::Nothing;
        }
        let there = std::fs::read(out).unwrap_or_default();
        if there == bytes {
            return Self::Nothing;
        }
        if like.is_some_and(|like| same_file(like, out)) {
            return Self::LivePlan;
        }
        let is_there =
            |plan: &Plan, like| plan_bytes(problem, plan, out, like).is_ok_and(|bytes| bytes == there);
        // A file has nothing but its plan to lose if writing that plan gives the very same file.
        let old = read_plan(out, problem, UnknownCells::Warn).map(|file| file.plan);
        let Some(old) = old.ok().filter(|old| is_there(old, None) || like.is_some() && is_there(old, like))
        else {
            return Self::Other;
        };
        let score = problem.score(&old);
        let is_in_spectrum = old.channels.iter().enumerate().all(|(trx, &channel)| {
            channel
                .is_none_or(|channel| problem.spectrum.contains(channel) || problem.pin(trx) == Some(channel))
        });
        match score.excess == 0 && is_in_spectrum {
            false => Self::Other,
            true if score.rank() < problem.score(plan).rank() => Self::BetterPlan,
            true => Self::Nothing,
        }
    }

    /// Writes the plan, after keeping aside what would be lost. Returns a warning that says where.
    pub fn write(self, bytes: &[u8], out: &Path) -> Result<Option<String>> {
        let old = match self {
            Self::Nothing => None,
            Self::BetterPlan => Some("a better plan"),
            Self::LivePlan => Some("the live plan"),
            Self::Other => Some("something else"),
        };
        write_keeping_as(out, bytes, old)
    }
}

/// Returns a warning if what was there has been kept aside, or if BSICs have changed.
pub fn write_plan(problem: &Problem, plan: &Plan, out: &Path, like: Option<&Path>) -> Result<Option<String>> {
    let (bytes, of_bsics) = render_plan(problem, plan, out, like)?;
    let kept = Loss::of_writing(problem, plan, &bytes, out, like).write(&bytes, out)?;
    Ok(kept.into_iter().chain(of_bsics).reduce(|kept, of_bsics| format!("{kept}; {of_bsics}")))
}

impl Plan {
    /// Writes the plan as a COST 259 assignment if `path` ends in `.ass`, and else with the columns
    /// `cell,trx,channel`: as a workbook if it ends in `.xlsx`, or as CSV.
    ///
    /// A file that is there is replaced in one step. Unless it only holds a plan of this problem that is no better, it
    /// is first kept under a name such as `plan.kept-1.csv`, and the warning that is returned says so.
    pub fn write(&self, path: impl AsRef<Path>, problem: &Problem) -> Result<Option<String>> {
        self.check_fits(problem)?;
        write_plan(problem, self, path.as_ref(), None)
    }

    /// Writes a copy of the table or workbook `like` in which only the channels differ, and any BSICs that they would
    /// make ambiguous. The two may be one file. What was there is kept as by [`write`](Self::write).
    pub fn write_like(
        &self,
        path: impl AsRef<Path>,
        like: impl AsRef<Path>,
        problem: &Problem,
    ) -> Result<Option<String>> {
        self.check_fits(problem)?;
        write_plan(problem, self, path.as_ref(), Some(like.as_ref()))
    }
}
