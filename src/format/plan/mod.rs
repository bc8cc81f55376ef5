//! Plan files: long or wide tables, and COST 259 assignments.

mod assignment;
mod replan;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

pub use self::replan::Replan;
use super::Source;
use super::table::{self, Column, Row, Table, Writer};
use crate::error::{Error, Result, quoted, unknown};
use crate::model::{CellId, Channel, Hold, Plan, Preset, Problem, name_key};

pub const CELL: Column = Column::new("cell", &["cellname", "cellid", "name", "sector", "link"]);
const TRX: Column = Column::new("trx", &["trxindex", "trxid", "index"]);
const CHANNEL: Column = Column::new("channel", &["arfcn", "frequency", "freq", "mhz"]);
const FIXED: Column = Column::new("fixed", &["pinned", "locked", "frozen"]);
const MOVE_COST: Column = Column::new("move_cost", &[]);
const BCCH: Column = Column::new("bcch", &["bccharfcn", "bcchchannel"]);

/// What to do about a row for a cell or a transmitter that the problem does not have.
#[derive(Clone, Copy, PartialEq)]
pub enum Strangers {
    Refuse,
    /// They may have gone since the plan was made.
    Warn,
}

pub struct PlanFile {
    pub plan: Plan,
    /// The rows that are pinned or have a cost to move.
    pub held: Vec<Preset>,
    pub warnings: Vec<String>,
}

/// Gathers the rows of a plan, in whatever format they come.
pub struct Collector<'a> {
    problem: &'a Problem,
    ids: HashMap<Cow<'a, str>, CellId>,
    strangers: Strangers,
    seen: Vec<bool>,
    gone: BTreeSet<String>,
    file: PlanFile,
}

impl<'a> Collector<'a> {
    pub fn new(problem: &'a Problem, strangers: Strangers) -> Self {
        let ids = problem.cell_ids().map(|id| (name_key(&problem.cell(id).name), id)).collect();
        let file = PlanFile { plan: Plan::empty(problem), held: Vec::new(), warnings: Vec::new() };
        Self {
            problem,
            ids,
            strangers,
            seen: vec![false; problem.transmitters()],
            gone: BTreeSet::new(),
            file,
        }
    }

    /// Without an index, the row is for the cell's first transmitter that has none yet.
    pub fn add(
        &mut self,
        name: &str,
        index: Option<usize>,
        channel: Option<Channel>,
        hold: Hold,
    ) -> Result<()> {
        let lenient = self.strangers == Strangers::Warn;
        let trxs = match self.ids.get(&*name_key(name)) {
            Some(&cell) => self.problem.trxs(cell),
            None if lenient => return self.gone_by(quoted(name)),
            None => return Err(unknown("cell", name, self.problem.cells.iter().map(|cell| &*cell.name))),
        };
        let index = index.unwrap_or_else(|| trxs.clone().take_while(|&trx| self.seen[trx]).count());
        let trx = match trxs.clone().nth(index) {
            Some(trx) => trx,
            None if channel.is_none() => return Ok(()),
            None if lenient => return self.gone_by(format!("{} trx {index}", quoted(name))),
            None => {
                let demand = trxs.len();
                return Err(Error::input(format!(
                    "cell {} has no trx {index}: its demand is {demand}, and trx counts from 0",
                    quoted(name)
                )));
            }
        };
        if std::mem::replace(&mut self.seen[trx], true) {
            return Err(Error::input(format!("{} is listed twice", self.problem.describe(trx))));
        }
        let channel = channel.map(|number| self.problem.spectrum.numbering.position(number));
        self.file.plan.channels[trx] = channel;
        self.file.held.extend(channel.filter(|_| hold != Hold::Free).map(|channel| Preset {
            trx,
            channel,
            hold,
        }));
        Ok(())
    }

    fn gone_by(&mut self, name: String) -> Result<()> {
        self.gone.insert(name);
        Ok(())
    }

    pub fn read(mut self, source: Source) -> Result<PlanFile> {
        let name = source.name.clone();
        if assignment::is_assignment(&source) {
            assignment::read(&source, &mut self)?;
        } else {
            self.read_table(source)?;
        }
        if !self.gone.is_empty() {
            let some = self.gone.iter().take(5).cloned().collect::<Vec<_>>().join(", ");
            let (count, more) = (self.gone.len(), if self.gone.len() > 5 { ", …" } else { "" });
            if !self.seen.contains(&true) {
                return Err(Error::input(format!(
                    "{name}: none of its cells is in the problem ({some}{more})"
                )));
            }
            self.file
                .warnings
                .push(format!("{name}: {count} no longer in the problem, and left out: {some}{more}"));
        }
        Ok(self.file)
    }

    fn read_table(&mut self, source: Source) -> Result<()> {
        let mut table =
            Table::new(source, &[CELL], &[TRX, CHANNEL, FIXED, MOVE_COST, BCCH], &self.problem.dialect)?
                .with_spectrum(&self.problem.spectrum);
        let traffic = if table.has(CHANNEL) { Vec::new() } else { table.claim_numbered("tch") };
        if !table.has(CHANNEL) && !table.has(BCCH) {
            return Err(table.missing(CHANNEL));
        }
        let hold = |row: &Row| match (row.flag(FIXED)?, row.number(MOVE_COST)?) {
            (true, _) => Ok(Hold::Fixed),
            (false, cost) => Ok::<_, Error>(cost.map_or(Hold::Free, Hold::MoveCost)),
        };
        table.for_each_row(|row| {
            let (name, hold) = (row.name(CELL)?, hold(row)?);
            if table.has(CHANNEL) {
                let (index, channel) = (row.count(TRX)?.map(|index| index as usize), row.number(CHANNEL)?);
                return self.add(name, index, channel, hold).map_err(|error| row.error(CELL, error));
            }
            let mut channels = vec![row.number(BCCH)?];
            for &column in &traffic {
                channels.extend(row.channel_list(column, traffic.len() == 1)?);
            }
            let mut add = |(index, channel)| self.add(name, Some(index), channel, hold);
            channels.into_iter().enumerate().try_for_each(&mut add).map_err(|error| row.error(CELL, error))
        })?;
        self.file.warnings.extend(table.unknown_columns());
        Ok(())
    }
}

/// Reads a plan for `problem` from CSV, a workbook or a `.ass` file.
pub fn read_plan(path: &Path, problem: &Problem, strangers: Strangers) -> Result<PlanFile> {
    Collector::new(problem, strangers).read(table::open(path, &["plan", "initial"])?)
}

/// A plan as the file `path` should hold it: an assignment if it ends in `.ass`, and else CSV.
pub fn plan_text(problem: &Problem, plan: &Plan, path: &Path) -> Result<String> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("ass") => return assignment::text(problem, plan),
        Some(other @ ("xlsx" | "xls" | "ods" | "gz")) => {
            return Err(Error::file(path, format!("plans are written as .csv or .ass, not as .{other}")));
        }
        _ => {}
    }
    let mut writer = Writer::new(&["cell", "trx", "channel"]);
    for (cell, index, channel) in plan.rows(problem) {
        writer.text(cell).number(index).optional(channel).end_row();
    }
    Ok(writer.finish())
}

/// What the file `out` should hold, where the run started from the live plan `from`.
pub fn plan_bytes(problem: &Problem, plan: &Plan, out: &Path, _from: Option<&Path>) -> Result<Vec<u8>> {
    plan_text(problem, plan, out).map(String::into_bytes)
}
