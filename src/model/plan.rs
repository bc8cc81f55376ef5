//! A channel for each transmitter.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{CellId, Channel, Problem, name_key};
use crate::error::{Error, Result, quoted, unknown};

/// A channel for each transmitter of a problem, or for some of them.
///
/// A transmitter is named by its cell and its index there, which counts from 0. A plan only means
/// something together with the problem that it was made for.
///
/// ```
/// use freqplan::{Cell, Channel, Plan, ProblemBuilder};
///
/// let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
/// builder.cell(Cell::new("Hill", 2))?;
/// let problem = builder.build()?;
///
/// let mut plan = Plan::from_rows(&problem, [("Hill", 0, Channel::whole(3))])?;
/// assert_eq!(plan.channel(&problem, "Hill", 1)?, None);
/// plan.set(&problem, "Hill", 1, Channel::whole(7))?;
/// assert!(problem.score(&plan).feasible());
/// # Ok::<(), freqplan::Error>(())
/// ```
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// Positions in the spectrum, by transmitter.
    pub(crate) channels: Vec<Option<Channel>>,
    /// The carriers that a live plan has beyond the demand of their cells, sorted by cell. They are not
    /// scored, but a new plan may keep one in place of another TCH. Such a cell has a channel for every TCH.
    #[serde(skip)]
    pub(crate) surplus: Vec<(CellId, Channel)>,
}

/// Plans are equal if they give each transmitter the same channel.
impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        self.channels == other.channels
    }
}

impl Plan {
    pub(crate) fn new(channels: Vec<Option<Channel>>) -> Self {
        Self { channels, surplus: Vec::new() }
    }

    /// A plan in which no transmitter has a channel.
    pub fn empty(problem: &Problem) -> Self {
        Self::new(vec![None; problem.transmitters()])
    }

    /// Builds a plan from rows of a cell's name, an index within the cell, and a [`Channel`] or an
    /// `Option` of one, such as [`Plan::rows`] gives. A transmitter may have one row at most.
    pub fn from_rows(
        problem: &Problem,
        rows: impl IntoIterator<Item = (impl AsRef<str>, usize, impl Into<Option<Channel>>)>,
    ) -> Result<Self> {
        let (mut plan, ids) = (Self::empty(problem), problem.cells_by_name());
        let mut seen = vec![false; problem.transmitters()];
        for (cell, index, channel) in rows {
            let cell = cell.as_ref();
            let trx = problem.trx_of(ids.get(&name_key(cell)).copied(), cell, index)?;
            if std::mem::replace(&mut seen[trx], true) {
                return Err(Error::input(format!("{} is listed twice", problem.describe(trx))));
            }
            plan.channels[trx] = channel.into().map(|number| problem.spectrum.numbering.position(number));
        }
        Ok(plan)
    }

    /// The channel of one transmitter. This looks through the cells: to visit all, use [`Plan::rows`].
    pub fn channel(&self, problem: &Problem, cell: &str, index: usize) -> Result<Option<Channel>> {
        Ok(self.number(problem, self.find(problem, cell, index)?))
    }

    /// Gives one transmitter a channel, or with `None` takes its channel away. The channel need not be
    /// one that it may use: that is for the score to say. To set all, use [`Plan::from_rows`].
    pub fn set(
        &mut self,
        problem: &Problem,
        cell: &str,
        index: usize,
        channel: impl Into<Option<Channel>>,
    ) -> Result<()> {
        let trx = self.find(problem, cell, index)?;
        self.channels[trx] = channel.into().map(|number| problem.spectrum.numbering.position(number));
        if self.channels[trx].is_none() {
            self.surplus.retain(|&(cell, _)| cell != problem.locate(trx).0);
        }
        Ok(())
    }

    fn find(&self, problem: &Problem, cell: &str, index: usize) -> Result<usize> {
        self.check_fits(problem)?;
        let key = name_key(cell);
        problem.trx_of(problem.cell_ids().find(|&id| name_key(&problem.cell(id).name) == key), cell, index)
    }

    /// Refuses a plan that cannot be one of `problem`.
    pub(crate) fn check_fits(&self, problem: &Problem) -> Result<()> {
        match (self.channels.len(), problem.transmitters()) {
            (own, needed) if own == needed => Ok(()),
            (own, needed) => Err(Error::input(format!(
                "the plan is for another problem: it has {own} transmitters, and this one has {needed}"
            ))),
        }
    }

    /// The channel of a transmitter, as files number it.
    pub(crate) fn number(&self, problem: &Problem, trx: usize) -> Option<Channel> {
        self.channels.get(trx).copied().flatten().map(|at| problem.spectrum.numbering.number(at))
    }

    /// The channels that `cell` has beyond its demand.
    pub(crate) fn surplus_of(&self, cell: CellId) -> impl Iterator<Item = Channel> {
        let first = self.surplus.partition_point(|&(other, _)| other < cell);
        self.surplus[first..]
            .iter()
            .take_while(move |&&(other, _)| other == cell)
            .map(|&(_, channel)| channel)
    }

    /// The rows of the plan file: cell name, index within the cell, and channel if it has one.
    pub fn rows<'a>(
        &'a self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = (&'a str, usize, Option<Channel>)> {
        problem.cell_ids().flat_map(move |cell| {
            let name = &*problem.cell(cell).name;
            problem.trxs(cell).enumerate().map(move |(index, trx)| (name, index, self.number(problem, trx)))
        })
    }
}

impl Problem {
    /// By [`name_key`].
    pub(crate) fn cells_by_name(&self) -> HashMap<Cow<'_, str>, CellId> {
        self.cell_ids().map(|id| (name_key(&self.cell(id).name), id)).collect()
    }

    /// Transmitter `index` of the cell that was looked up by `name`.
    fn trx_of(&self, cell: Option<CellId>, name: &str, index: usize) -> Result<usize> {
        let cell = cell.ok_or_else(|| unknown("cell", name, self.cells.iter().map(|cell| &*cell.name)))?;
        self.trxs(cell).nth(index).ok_or_else(|| {
            let (name, demand) = (quoted(name), self.cell(cell).demand);
            Error::input(format!(
                "cell {name} has no trx {index}: its demand is {demand}, and trx counts from 0"
            ))
        })
    }
}
