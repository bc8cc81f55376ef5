//! A plan as its users see it: by the names of the problem's cells, and with channels as files number them.

use super::{CellId, Channel, Plan, Problem, name_key};
use crate::error::{Error, Result, quoted, unknown};

impl Plan {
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
            let trx = trx_of(problem, ids.get(&name_key(cell)).copied(), cell, index)?;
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
        trx_of(problem, problem.cell_ids().find(|&id| name_key(&problem.cell(id).name) == key), cell, index)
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

    /// A transmitter and its channel, as messages name them.
    pub(crate) fn describe(&self, problem: &Problem, trx: usize) -> String {
        match self.channels[trx] {
            Some(channel) => format!("{} on {}", problem.describe(trx), problem.channel_text(channel)),
            None => problem.describe(trx),
        }
    }

    /// The channel of a transmitter, as files number it.
    pub(crate) fn number(&self, problem: &Problem, trx: usize) -> Option<Channel> {
        self.position(trx).map(|at| problem.spectrum.numbering.number(at))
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

/// Transmitter `index` of the cell that was looked up by `name`.
fn trx_of(problem: &Problem, cell: Option<CellId>, name: &str, index: usize) -> Result<usize> {
    let cell = cell.ok_or_else(|| unknown("cell", name, problem.cells.iter().map(|cell| &*cell.name)))?;
    problem.trxs(cell).nth(index).ok_or_else(|| {
        let (name, demand) = (quoted(name), problem.cell(cell).demand);
        Error::input(format!("cell {name} has no trx {index}: its demand is {demand}, and trx counts from 0"))
    })
}
