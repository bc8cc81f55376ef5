//! Plans that a run is given to recombine. They reach the islands as migrants do.

use std::sync::Arc;

use super::status::Condition;
use super::{Migrant, Run};
use crate::engine::{Elite, Rng, Search};
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{Plan, Score};

impl Run {
    /// Offers each plan to every island. The result will be no worse than any of them, and their values are nobody's gain.
    /// Every rank has to call this.
    pub fn add_elites(&mut self, plans: Vec<Plan>) -> Result<()> {
        for plan in plans.into_iter().map(|plan| self.problem.in_live_rows(plan)).collect::<Vec<_>>() {
            let score = self.problem.score(&plan);
            if self.inherited.as_ref().is_none_or(|(_, best)| score.rank() < best.rank()) {
                (self.inherited, self.progress.inherited_from) = (Some((plan.clone(), score)), None);
            }
            let elite = self.keep_elite(plan)?;
            self.progress.run_best = self.progress.run_best.map(|best| best.min(elite.fitness));
            self.post_elite(|_| elite.clone());
            self.check_inherited();
        }
        Ok(())
    }

    /// Ends the run if the plan to beat meets the target, since no island need hold that plan.
    pub(super) fn check_inherited(&mut self) {
        let meets_target =
            |(_, score): &(Plan, Score)| score.breaks_nothing_new() && Some(score.value) <= self.target();
        if self.inherited.as_ref().is_some_and(meets_target)
            && let Some(status) = self.progress.statuses.iter_mut().find(|status| status.is_searching())
        {
            status.condition = Condition::Reached;
        }
    }

    /// A transmitter that has no channel in the plan, or one that it may not use, gets its cheapest.
    pub fn keep_elite(&mut self, plan: Plan) -> Result<Arc<Elite>> {
        let (rng, slots) = (Rng::new(self.config.seed, 0), self.instance.slots(&plan));
        let search = Search::new(self.instance.clone(), rng, Some(&slots), &Deadline::default())?;
        let elite = Arc::new(search.best().clone());
        self.elites.push((plan, elite.clone()));
        Ok(elite)
    }

    /// Offers them again in turn, one with each migration, since an anneal has no use for a plan until it is cold.
    pub(super) fn offer_elites_again(&mut self) {
        let elites: Vec<Arc<Elite>> = self.elites.iter().map(|(_, elite)| elite.clone()).collect();
        if !elites.is_empty() {
            self.progress.elite_offers += 1;
            let turn = self.progress.elite_offers;
            self.post_elite(|island| elites[(turn + island) % elites.len()].clone());
        }
    }

    /// An island that has finished gets none, or the run could never converge.
    fn post_elite(&mut self, elite_for: impl Fn(usize) -> Arc<Elite>) {
        let work = self.work();
        for (index, status) in self.progress.statuses.iter_mut().enumerate() {
            if status.condition != Condition::Searching {
                continue;
            }
            status.has_mail = true;
            if self.host.cluster.owns(index) {
                let migrant =
                    Migrant { plan: elite_for(index), origin: index, from: index, work, is_repeat: true };
                self.islands[self.host.cluster.place(index)].mailbox.post(migrant);
            }
        }
    }
}
