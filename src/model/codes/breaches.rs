//! The rules of codes that a plan breaks, beyond those on related pairs.

use super::{CodeScore, Confusion};

use crate::model::{Breach, CellId, Origin, Plan, Problem};

impl Problem {
    /// All of these are hard.
    pub(in crate::model) fn for_each_code_breach(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        if self.codes.is_none() {
            return;
        }
        for Confusion { cells, confused } in self.confusions(plan) {
            visit(Breach::Confusion { trxs: cells.map(CellId::index), confused: confused[0] });
        }
        for site in self.spread_sites() {
            let pair = self.crowding(&site, plan).first().copied();
            pair.into_iter().for_each(|cells| visit(Breach::Uneven { trxs: cells.map(CellId::index) }));
        }
        self.for_each_close_reuse(plan, &mut |reuse| {
            visit(Breach::Reuse { trxs: reuse.cells.map(CellId::index), distance: reuse.distance });
        });
    }

    /// With no collisions or confusions counted yet.
    pub(in crate::model) fn code_score(&self, plan: &Plan) -> Option<CodeScore> {
        let live = self.baseline.as_ref().filter(|_| self.codes.is_some_and(|codes| codes.counts_shuffles));
        self.codes.map(|_| CodeScore {
            shuffles: live.map(|live| self.count_shuffles(&live.plan, plan)),
            least_reuse_distance: self.closest_reuses(plan).first().map(|reuse| reuse.distance),
            ..CodeScore::default()
        })
    }
}

impl CodeScore {
    pub(in crate::model) fn count(&mut self, breach: &Breach) {
        self.collisions += u64::from(breach.is_collision());
        self.confusions += u64::from(matches!(breach, Breach::Confusion { .. }));
    }
}

impl Breach {
    pub fn is_collision(&self) -> bool {
        matches!(self, Self::Pair { origin: Origin::Collision, .. })
    }
}
