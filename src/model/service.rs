//! Who may be left without a channel, where the aim is to serve as many as possible.

use super::{Cost, Objective, Plan, Problem};
use crate::error::{Error, ErrorKind, option_as};

/// Why one transmitter can only be on the air with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    /// The other is the BCCH of its cell.
    Bcch,
    /// A hard exact distance makes the two a pair.
    Duplex,
}

impl Problem {
    /// What to tell whoever has no feasible plan, unless this is the objective already.
    pub(crate) fn way_out(&self) -> Option<String> {
        let option = option_as("objective", Objective::Unserved);
        (!self.may_leave_out()).then(|| format!("{option} places as many as fit, and says which do not"))
    }

    /// Adds that to a proof that there is no feasible plan.
    pub(crate) fn with_way_out(&self, error: Error) -> Error {
        match self.way_out().filter(|_| error.kind() == ErrorKind::Impossible) {
            Some(way_out) => {
                Error::impossible(format!("{error}\n{way_out}")).with_conflict(error.conflict().into())
            }
            None => error,
        }
    }

    /// The summed priority of the transmitters without a channel.
    pub(super) fn unserved(&self, plan: &Plan) -> Cost {
        let trxs = self.cell_ids().flat_map(|cell| self.trxs(cell).map(move |trx| (cell, trx)));
        trxs.filter(|&(_, trx)| plan.position(trx).is_none()).map(|(cell, _)| self.cell(cell).priority).sum()
    }

    /// The transmitters of each duplex pair, lower first.
    pub(crate) fn duplex_pairs(&self) -> Vec<[usize; 2]> {
        let exact = self.relations.iter().filter(|rule| rule.requirement.duplex_distance().is_some());
        let mut pairs: Vec<_> =
            exact.map(|rule| <[_; 2]>::from(rule.pair()).map(|cell| self.trxs(cell).start)).collect();
        pairs.dedup();
        pairs
    }

    /// Each transmitter that can only be on the air with another, and that other.
    pub(crate) fn dependences(&self) -> impl Iterator<Item = ([usize; 2], Dependence)> {
        let cells = self.cell_ids().map(|cell| self.trxs(cell));
        let on_bcch =
            cells.flat_map(|trxs| trxs.clone().skip(1).map(move |trx| ([trx, trxs.start], Dependence::Bcch)));
        let on_partner = self.duplex_pairs().into_iter().flat_map(|[a, b]| [[a, b], [b, a]]);
        on_bcch.chain(on_partner.map(|pair| (pair, Dependence::Duplex)))
    }
}
