//! A channel for each transmitter.

use serde::{Deserialize, Serialize};

use super::{CellId, Channel, Problem};

/// A channel for each transmitter of a problem, or for some of them.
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

    pub(crate) fn empty(problem: &Problem) -> Self {
        Self::new(vec![None; problem.transmitters()])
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
            problem.trxs(cell).enumerate().map(move |(index, trx)| {
                let position = self.channels.get(trx).copied().flatten();
                (&*problem.cell(cell).name, index, position.map(|at| problem.spectrum.numbering.number(at)))
            })
        })
    }
}
