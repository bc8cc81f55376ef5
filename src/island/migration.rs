//! Carries migrants between islands.

use std::collections::BTreeSet;

use super::island::Condition;
use super::{Run, Topology};

impl Run {
    /// Posts each island's emigrants to its targets. Plans go only to the ranks that own one of those, and the
    /// others learn just their number.
    pub(super) fn migrate(&mut self) {
        let (migration, cluster) = (self.config.migration, &self.host.cluster);
        let standings = &mut self.ledger.standings;
        let targets = |from| migration.topology.targets(from, self.config.islands.len());
        let is_alive: Vec<bool> =
            standings.iter().map(|standing| !matches!(standing.condition, Condition::Panicked(_))).collect();
        let living_targets = |from| targets(from).filter(|&to| is_alive[to]);

        let (mut counts, mut parcels) = (Vec::new(), Vec::new());
        for island in self.islands.iter_mut().filter(|island| targets(island.index).next().is_some()) {
            let (from, migrants) = (island.index, island.emigrants(migration.migrants));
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
        arrivals.sort_by_key(|(from, _)| *from);
        for (from, migrants) in arrivals {
            for to in living_targets(from).filter(|&to| cluster.owns(to)) {
                let mailbox = &self.islands[to / cluster.size()].mailbox;
                migrants.iter().for_each(|migrant| mailbox.post(migrant.clone()));
            }
        }
    }
}

impl Topology {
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
    }
}
