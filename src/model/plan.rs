//! A channel for each transmitter.

use serde::{Deserialize, Serialize};

use super::{Channel, Problem};

/// A channel for each transmitter of a problem, or for some of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// Positions in the spectrum, by transmitter.
    pub(crate) channels: Vec<Option<Channel>>,
}

impl Plan {
    pub(crate) fn empty(problem: &Problem) -> Self {
        Self { channels: vec![None; problem.transmitters()] }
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
