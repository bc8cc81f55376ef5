//! Hard rules that are already there: broken between transmitters that cannot move.
//!
//! No plan mends them, so they make every plan infeasible. The rest is planned as if they were kept.

use std::collections::BTreeSet;

use super::{Breach, CellId, Channel, Hold, Plan, Problem};

impl Problem {
    /// The channel that a transmitter cannot leave.
    pub(crate) fn pin(&self, trx: usize) -> Option<Channel> {
        self.preset(trx)
            .filter(|preset| self.objective.hold(preset.hold) == Hold::Fixed)
            .map(|pin| pin.channel)
    }

    /// The plan in which only the pinned transmitters have channels.
    pub(crate) fn pinned_plan(&self) -> Plan {
        Plan::new((0..self.transmitters()).map(|trx| self.pin(trx)).collect())
    }

    /// Whether a hard rule that `plan` breaks is between pinned transmitters that are on their channels.
    pub(crate) fn is_already_there(&self, breach: &Breach, plan: &Plan) -> bool {
        let stays = |&trx: &usize| self.pin(trx).is_some_and(|pin| plan.channels[trx] == Some(pin));
        match breach {
            Breach::Pair { .. }
            | Breach::Product { .. }
            | Breach::Confusion { .. }
            | Breach::Uneven { .. }
            | Breach::Reuse { .. } => breach.trxs().iter().all(stays),
            Breach::Forbidden { .. } | Breach::Moved { .. } | Breach::Stranded { .. } => false,
        }
    }

    /// Visits the rules that are already there, as far as `plan` keeps their pins.
    pub(crate) fn for_each_already_there(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        let kept = |(trx, channel): (usize, &Option<Channel>)| channel.filter(|_| self.pin(trx) == *channel);
        let pinned = Plan::new(plan.channels.iter().enumerate().map(kept).collect());
        if pinned.channels.iter().any(Option::is_some) {
            self.rules().breaches(&pinned, |breach, cost| {
                if cost.is_none() && self.is_already_there(&breach, &pinned) {
                    visit(breach);
                }
            });
        }
    }

    /// A sentence for each of the first `most` of them.
    pub(crate) fn already_there(&self, plan: &Plan, most: usize) -> Vec<String> {
        let mut lines = Vec::new();
        self.for_each_already_there(plan, &mut |breach| {
            lines.extend((lines.len() < most).then(|| breach.describe(self, plan)));
        });
        lines
    }

    /// The pairs of cells, lower first, between which a rule on pairs is already there.
    pub(crate) fn clashing_cells(&self) -> BTreeSet<[CellId; 2]> {
        let mut pairs = BTreeSet::new();
        self.for_each_already_there(&self.pinned_plan(), &mut |breach| {
            if let Breach::Pair { trxs, .. } = breach {
                let [a, b] = trxs.map(|trx| self.locate(trx).0);
                pairs.insert([a.min(b), a.max(b)]);
            }
        });
        pairs
    }
}
