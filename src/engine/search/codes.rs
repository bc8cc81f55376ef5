//! The best plan as the model has it, which for a problem of cell codes takes more than its slots.

use super::Search;
use crate::engine::codes::{CodedPlan, Coding};
use crate::engine::instance::Slot;
use crate::model::Plan;

impl Search {
    /// Residues that have no codes yet get them on the way.
    pub(crate) fn best_plan(&self) -> Plan {
        match (&self.instance().codes, &self.coded) {
            (None, _) => self.instance().plan(&self.best.slots),
            (Some(network), Some(coded)) => coded.plan(network),
            (Some(network), None) => {
                CodedPlan::of_residues(network, &self.residues(&self.best.slots)).plan(network)
            }
        }
    }

    /// The residue of each cell of a problem of codes.
    pub(crate) fn residues(&self, slots: &[Slot]) -> Vec<usize> {
        let mut residues = vec![0; slots.len()];
        for (&(cell, _), slot) in self.instance().trxs.origins.iter().zip(slots) {
            residues[cell] = slot.index();
        }
        residues
    }

    /// Gives the best residues their codes, if they are still without. Their fitness is then the true one.
    pub(crate) fn finish_codes(&mut self) {
        if let (Some(network), None) = (&self.instance().codes, &self.coded) {
            self.keep_codes(CodedPlan::of_residues(network, &self.residues(&self.best.slots)));
        }
    }

    /// Keeps a plan of codes if it is the best so far, or with `even_if_equal`, as good.
    pub(crate) fn record_codes(&mut self, coding: &Coding, even_if_equal: bool) {
        let Some(network) = &self.instance().codes else { return };
        let best = self.coded.as_ref().map(|best| best.merit);
        let is_kept = |merit| best.is_none_or(|best| merit < best || even_if_equal && merit == best);
        // A plan may leave out more cells than its coding does.
        let plan = is_kept(coding.merit(network)).then(|| CodedPlan::of(network, coding));
        if let Some(plan) = plan.filter(|plan| is_kept(plan.merit)) {
            self.keep_codes(plan);
            self.state.work += self.transmitters() as u64;
        }
    }

    /// Makes this the best plan. A cell without a code keeps its slot.
    pub(crate) fn keep_codes(&mut self, plan: CodedPlan) {
        let instance = &*self.state.instance;
        let Some(network) = &instance.codes else { return };
        for (slot, &(cell, _)) in self.best.slots.iter_mut().zip(&instance.trxs.origins) {
            *slot = network.residue(plan.codes[cell]).map_or(*slot, Slot::new);
        }
        self.best.fitness = plan.fitness(network);
        (self.coded, self.codings) = (Some(plan), self.codings + 1);
    }
}
