//! What passes between islands after a round: migrants, and the replicas of a population that they share.

use std::collections::{BTreeMap, BTreeSet};

use super::Run;
use super::island::Island;
use super::status::{Condition, IslandStatus};
use crate::algorithm::{Candidates, Selection};
use crate::engine::Rng;
use crate::sorting::Sorting;

/// The islands' own generators have streams below this.
const SELECTION_STREAMS: u64 = 1 << 63;

impl Run {
    /// Posts each island's emigrants to its targets. Plans go only to the ranks that own one of those, and the
    /// others learn just their number.
    pub(super) fn migrate(&mut self) {
        let (migration, cluster, work) = (self.config.migration, &self.host.cluster, self.work());
        let statuses = &mut self.progress.statuses;
        let spent = self.progress.schedule.progress();
        let listens = |(index, status): (usize, &IslandStatus)| {
            !matches!(status.condition, Condition::Panicked(_))
                && (migration.topology.is_relay(index) || !self.config.islands[index].window.is_over(spent))
        };
        let is_alive: Vec<bool> = statuses.iter().enumerate().map(listens).collect();
        let living_targets = |from| migration.topology.living_targets(from, &is_alive);

        let (mut counts, mut parcels) = (Vec::new(), Vec::new());
        for island in self.islands.iter_mut().filter(|island| living_targets(island.index).next().is_some()) {
            let (from, migrants) = (island.index, island.send_off(migration.migrants, work));
            let ranks: BTreeSet<usize> = living_targets(from).map(|to| cluster.owner(to)).collect();
            counts.push((from, migrants.len() as u64));
            parcels.extend(ranks.into_iter().map(|rank| (rank, (from, migrants.clone()))));
        }
        for (from, count) in cluster.exchange(counts).concat() {
            for to in living_targets(from) {
                statuses[from].sent += count;
                statuses[to].has_mail |= count > 0;
            }
        }
        let mut arrivals = cluster.route(parcels);
        arrivals.order_by_key(|(from, _)| *from);
        for (from, migrants) in arrivals {
            for to in living_targets(from).filter(|&to| cluster.owns(to)) {
                let mailbox = &self.islands[cluster.place(to)].mailbox;
                migrants.iter().for_each(|migrant| mailbox.post(migrant.clone()));
            }
        }
    }

    /// Holds a selection in each shared population whose islands are all ready for one. Every rank learns all the
    /// energies, and so comes to the same selection. The plans go only to the islands on which they replace one.
    pub(super) fn select(&mut self) {
        let sharing = self.islands.iter_mut().filter(|island| island.search.sharers > 1);
        let living = sharing.filter(|island| !matches!(island.status.condition, Condition::Panicked(_)));
        let own: Vec<_> =
            living.map(|island| (island.first_sharer, island.index, candidates(island))).collect();
        let mut populations: BTreeMap<usize, BTreeMap<usize, Option<Candidates>>> = BTreeMap::new();
        for (first, index, candidates) in self.host.cluster.exchange(own).into_iter().flatten() {
            populations.entry(first).or_default().insert(index, candidates);
        }
        for islands in populations.into_values() {
            let sharers: Vec<usize> = islands.keys().copied().collect();
            if let Some(candidates) = islands.into_values().collect::<Option<Vec<_>>>() {
                let offset =
                    Rng::new(self.config.seed, SELECTION_STREAMS | self.progress.rounds as u64).unit();
                self.carry_out(&Selection::among(&candidates, offset), &sharers);
            }
        }
    }

    fn carry_out(&mut self, selection: &Selection, sharers: &[usize]) {
        let (cluster, mut parcels) = (&self.host.cluster, Vec::new());
        for &((source, from), (target, to)) in &selection.copies {
            let (source, target) = (sharers[source], sharers[target]);
            if source != target {
                self.migration_log.flows.entry([source, target]).or_default().replicas += 1;
            }
            if cluster.owns(source) {
                let copy = self.islands[cluster.place(source)]
                    .with_replicas(|own, search| own.copy(from, to, search));
                parcels.extend(copy.flatten().map(|copy| (cluster.owner(target), (target, copy))));
            }
        }
        for (target, copy) in cluster.route(parcels) {
            self.islands[cluster.place(target)].replica_copies.post(copy);
        }
        for &index in sharers.iter().filter(|&&index| cluster.owns(index)) {
            self.islands[cluster.place(index)].with_replicas(|own, search| own.follow(selection, search));
        }
    }
}

fn candidates(island: &mut Island) -> Option<Candidates> {
    let has_caught_up = island.replica_copies.is_empty();
    island.with_replicas(|own, search| own.candidates(search)).flatten().filter(|_| has_caught_up)
}
