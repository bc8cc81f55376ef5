//! A channel for each transmitter.

use serde::{Deserialize, Serialize};

use super::{CellId, Channel};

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

    /// Where it has a transmitter in the spectrum, if anywhere.
    pub(crate) fn position(&self, trx: usize) -> Option<Channel> {
        self.channels.get(trx).copied().flatten()
    }

    /// Those of some transmitters that have a channel, in order of it.
    pub(super) fn by_channel(&self, trxs: &mut dyn Iterator<Item = usize>) -> Vec<(Channel, usize)> {
        let mut placed: Vec<_> = trxs.filter_map(|trx| Some((self.position(trx)?, trx))).collect();
        placed.sort_unstable();
        placed
    }

    /// The channels that `cell` has beyond its demand.
    pub(crate) fn surplus_of(&self, cell: CellId) -> impl Iterator<Item = Channel> {
        let first = self.surplus.partition_point(|&(other, _)| other < cell);
        self.surplus[first..]
            .iter()
            .take_while(move |&&(other, _)| other == cell)
            .map(|&(_, channel)| channel)
    }
}
