//! Who may be left without a channel, where the aim is to serve as many as possible.

use super::close_pairs::position;
use super::{Breach, Cost, Objective, Plan, Problem};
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
    pub(crate) fn may_leave_out(&self) -> bool {
        self.objective == Objective::Unserved
    }

    /// What to tell whoever has no feasible plan, unless this is the objective already.
    pub(crate) fn way_out(&self) -> Option<String> {
        let option = option_as("objective", Objective::Unserved);
        (!self.may_leave_out()).then(|| format!("{option} places as many as fit, and says which do not"))
    }

    /// Adds that to a proof that there is no feasible plan.
    pub(crate) fn with_way_out(&self, error: Error) -> Error {
        match self.way_out().filter(|_| error.kind() == ErrorKind::Impossible) {
            Some(way_out) => Error::impossible(format!("{error}\n{way_out}")),
            None => error,
        }
    }

    /// The summed priority of the transmitters without a channel.
    pub(super) fn unserved(&self, plan: &Plan) -> Cost {
        let trxs = self.cell_ids().flat_map(|cell| self.trxs(cell).map(move |trx| (cell, trx)));
        trxs.filter(|&(_, trx)| position(plan, trx).is_none()).map(|(cell, _)| self.cell(cell).priority).sum()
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

    /// Visits the hard rules that a plan breaks by leaving a transmitter out. Only a whole plan can be judged so, and
    /// under any other objective each such transmitter is a fault by itself.
    pub(crate) fn for_each_service_breach(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        if !self.may_leave_out() {
            return;
        }
        let is_on_air = |trx: usize| position(plan, trx).is_some();
        for preset in
            self.presets.iter().filter(|preset| self.pin(preset.trx).is_some() && !is_on_air(preset.trx))
        {
            visit(Breach::Moved { trx: preset.trx, from: preset.channel });
        }
        let stranded = self.dependences().filter(|&([own, needed], _)| is_on_air(own) && !is_on_air(needed));
        stranded.for_each(|(trxs, dependence)| visit(Breach::Stranded { trxs, dependence }));
    }
}
