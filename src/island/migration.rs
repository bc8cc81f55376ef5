//! Carries migrants between islands.

use std::collections::BTreeSet;

use super::emigrants::Migrant;
use super::island::{Condition, Island, Standing};
use super::round::Round;
use super::traffic::Arrival;
use super::{Run, Topology};
use crate::engine::Elite;
use crate::model::Cost;
use crate::sorting::Sorting;

impl Run {
    /// Posts each island's emigrants to its targets. Plans go only to the ranks that own one of those, and the
    /// others learn just their number.
    pub(super) fn migrate(&mut self) {
        let (migration, cluster, work) = (self.config.migration, &self.host.cluster, self.work());
        let standings = &mut self.ledger.standings;
        let progress = self.ledger.schedule.progress();
        let listens = |(index, standing): (usize, &Standing)| {
            let is_hub = migration.topology == Topology::Star && index == 0;
            !matches!(standing.condition, Condition::Panicked(_))
                && (is_hub || !self.config.islands[index].stint.is_over(progress))
        };
        let is_alive: Vec<bool> = standings.iter().enumerate().map(listens).collect();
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
                standings[from].sent += count;
                standings[to].has_mail |= count > 0;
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
}

impl Island {
    /// The plans that it sends when the run has done this much work.
    fn send_off(&mut self, count: usize, work: u64) -> Vec<Migrant> {
        let best = self.search.best();
        // A queue that is full of better plans may have room at the next migration.
        if self.exported != best.fitness && self.emigrants.add(best.clone().into(), self.index, count) {
            self.exported = best.fitness;
        }
        self.emigrants.leave(count, self.index, work)
    }

    /// Takes note of what its method has made of a migrant, and passes it on. `before` was its best plan.
    pub(super) fn note_arrival(&mut self, migrant: Migrant, is_used: bool, before: &Elite, round: &Round) {
        let Migrant { plan, origin, from, work, is_repeat } = migrant;
        self.standing.received += 1;
        if is_used {
            self.standing.used += 1;
            self.standing.condition = Condition::Searching;
        }
        let after = self.search.best().fitness;
        self.observe(round, after == plan.fitness);
        let (to, value) = (self.index, plan.fitness.is_feasible().then_some(plan.fitness.value));
        let gain = if before.fitness.is_feasible() { before.fitness.value - after.value } else { Cost::ZERO };
        let distance = self.search.instance().distance(&plan.slots, &before.slots);
        self.arrivals.extend((from != to).then_some(Arrival {
            work,
            from,
            to,
            value,
            distance,
            gain,
            is_used,
        }));
        if !is_repeat && origin != to && round.migration.topology.passes_on(to) {
            self.emigrants.add(plan, origin, round.migration.migrants);
        }
    }
}

impl Topology {
    /// Whether some islands can only get a plan through this one.
    fn passes_on(self, island: usize) -> bool {
        self == Self::Ring || self == Self::Star && island == 0
    }

    /// A ring closes round an island that has failed, or whose stint is over.
    fn living_targets(self, from: usize, is_alive: &[bool]) -> impl Iterator<Item = usize> {
        let count = is_alive.len();
        let gone = (1..count).take_while(|step| !is_alive[(from + step) % count]).count();
        let sender = if self == Self::Ring { (from + gone) % count } else { from };
        self.targets(sender, count).filter(move |&to| is_alive[to] && to != from)
    }

    /// The islands that `from` sends to.
    pub(super) fn targets(self, from: usize, islands: usize) -> impl Iterator<Item = usize> {
        let range = match self {
            Self::Ring => (from + 1) % islands..(from + 1) % islands + 1,
            Self::Star if from > 0 => 0..1,
            Self::Star | Self::All => 0..islands,
            Self::None => 0..0,
        };
        range.filter(move |&to| to != from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_topology_has_its_edges() {
        let edges = |topology: Topology| {
            (0..3).map(|from| topology.targets(from, 3).collect()).collect::<Vec<Vec<_>>>()
        };
        assert_eq!(edges(Topology::Ring), [[1], [2], [0]]);
        assert_eq!(edges(Topology::Star), [vec![1, 2], vec![0], vec![0]]);
        assert_eq!(edges(Topology::All), [[1, 2], [0, 2], [0, 1]]);
        assert!(edges(Topology::None).iter().all(Vec::is_empty));
        assert_eq!(Topology::Ring.targets(0, 1).count(), 0);
        assert!(Topology::Ring.living_targets(2, &[false, true, true, false]).eq([1]));
        assert_eq!(Topology::Ring.living_targets(0, &[true, false]).count(), 0);
    }
}
