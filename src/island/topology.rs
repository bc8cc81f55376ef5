//! Which islands send plans to which.

use std::collections::BTreeSet;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, Result, quoted, unknown};

/// A sender and a receiver, by their places among the islands.
type Edge = [usize; 2];

/// Who sends plans to whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topology {
    /// Each island to the next.
    #[default]
    Ring,
    /// The first island to and from every other.
    Star,
    /// Each island to every other.
    All,
    /// Nobody.
    None,
    /// From the first island of each pair to the second. They count from 0, in the order in which they are listed.
    #[serde(untagged)]
    Edges(&'static [Edge]),
}

const TOPOLOGIES: [(&str, Topology); 4] =
    [("ring", Topology::Ring), ("star", Topology::Star), ("all", Topology::All), ("none", Topology::None)];

impl FromStr for Topology {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if name.trim_start().starts_with('[') {
            let fault = |_| {
                Error::input(format!("{} is not a list of edges, such as [[0, 1], [1, 2]]", quoted(name)))
            };
            return serde_json::from_str(name).map(Self::of_edges).map_err(fault);
        }
        let found = TOPOLOGIES.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, topology)| topology)
            .ok_or_else(|| unknown("topology", name, TOPOLOGIES.map(|(name, _)| name)))
    }
}

impl<'de> Deserialize<'de> for Topology {
    fn deserialize<D: Deserializer<'de>>(format: D) -> Result<Self, D::Error> {
        let stored = serde_json::Value::deserialize(format)?;
        stored.as_str().unwrap_or(&stored.to_string()).parse().map_err(serde::de::Error::custom)
    }
}

impl Topology {
    /// The topology of these edges. Each distinct list stays in memory until the program ends, so that settings can
    /// be `Copy`.
    pub fn of_edges(edges: Vec<Edge>) -> Self {
        static LISTS: Mutex<BTreeSet<&[Edge]>> = Mutex::new(BTreeSet::new());
        let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = lists.get(&edges[..]).copied().unwrap_or_else(|| edges.leak());
        lists.insert(kept);
        Self::Edges(kept)
    }

    /// Refuses edges that do not fit so many listed islands.
    pub(super) fn check(self, islands: usize) -> Result<()> {
        let (Self::Edges(edges), mut seen) = (self, BTreeSet::new()) else { return Ok(()) };
        for edge @ &[from, to] in edges {
            let cause = match from.max(to) {
                _ if islands == 0 => "needs islands that are listed, and not the default mix".into(),
                last if last >= islands => {
                    format!("names island {last}, but they count from 0 to {}", islands - 1)
                }
                _ if from == to => "leads from an island to itself".into(),
                _ if !seen.insert(edge) => "is listed twice".into(),
                _ => continue,
            };
            return Err(Error::input(format!("the topology's edge {edge:?} {cause}")));
        }
        Ok(())
    }

    /// Extends edges to the copies of their ends, which are paired off in turn. `originals` has that of each island.
    pub(super) fn among_copies(self, originals: &[usize]) -> Self {
        let Self::Edges(edges) = self else { return self };
        let mut copies = vec![Vec::new(); originals.len()];
        originals.iter().enumerate().for_each(|(island, &original)| copies[original].push(island));
        let pairs = |edge: &Edge| {
            let ends = edge.map(|end| &copies[end]);
            (0..ends[0].len().max(ends[1].len())).map(move |turn| ends.map(|all| all[turn % all.len()]))
        };
        Self::of_edges(edges.iter().flat_map(pairs).collect())
    }

    /// Renumbers edges for islands that have been put between the listed ones. Each of those gets an edge from the
    /// listed island before it.
    pub(super) fn around_insertions(self, is_inserted: &[bool]) -> Self {
        let Self::Edges(edges) = self else { return self };
        let (inserted, listed): (Vec<usize>, Vec<usize>) =
            (0..is_inserted.len()).partition(|&at| is_inserted[at]);
        let feeder = |to| listed[listed.partition_point(|&at| at < to).saturating_sub(1)];
        let renumbered = edges.iter().map(|edge| edge.map(|end| listed[end]));
        Self::of_edges(renumbered.chain(inserted.iter().map(|&to| [feeder(to), to])).collect())
    }

    /// Whether plans can get from any island to any other, which islands that share a population need.
    pub(super) fn links_all(self) -> bool {
        !matches!(self, Self::None | Self::Edges(_))
    }

    /// Whether some islands can only get a plan through this one.
    pub(super) fn passes_on(self, island: usize) -> bool {
        self == Self::Ring || self.is_relay(island)
    }

    /// Whether there is no way round an island, so that it has to pass plans on even after its active window.
    pub(super) fn is_relay(self, island: usize) -> bool {
        match self {
            Self::Edges(edges) => edges.iter().any(|&[from, _]| from == island),
            _ => self == Self::Star && island == 0,
        }
    }

    /// A ring closes round an island that has failed, or whose active window is over.
    pub(super) fn living_targets(self, from: usize, is_alive: &[bool]) -> impl Iterator<Item = usize> {
        let count = is_alive.len();
        let gone = (1..count).take_while(|step| !is_alive[(from + step) % count]).count();
        let sender = if self == Self::Ring { (from + gone) % count } else { from };
        self.targets(sender, count).filter(move |&to| is_alive[to] && to != from)
    }

    /// The islands that `from` sends to.
    fn targets(self, from: usize, islands: usize) -> impl Iterator<Item = usize> {
        let range = match self {
            Self::Ring => (from + 1) % islands..(from + 1) % islands + 1,
            Self::Star if from > 0 => 0..1,
            Self::Star | Self::All => 0..islands,
            Self::None | Self::Edges(_) => 0..0,
        };
        let edges = if let Self::Edges(edges) = self { edges } else { &[] };
        range
            .filter(move |&to| to != from)
            .chain(edges.iter().filter(move |edge| edge[0] == from).map(|edge| edge[1]))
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
        assert_eq!(edges(Topology::Edges(&[[2, 0], [0, 1], [2, 1]])), [vec![1], vec![], vec![0, 1]]);
        assert_eq!(Topology::Ring.targets(0, 1).count(), 0);
        assert!(Topology::Ring.living_targets(2, &[false, true, true, false]).eq([1]));
        assert_eq!(Topology::Ring.living_targets(0, &[true, false]).count(), 0);
    }

    #[test]
    fn edges_follow_their_islands_when_more_are_added() {
        let chain = Topology::Edges(&[[0, 1]]);
        assert_eq!(chain.among_copies(&[0, 1, 0, 1, 0]), Topology::Edges(&[[0, 1], [2, 3], [4, 1]]));
        assert_eq!(
            chain.around_insertions(&[false, true, false, true]),
            Topology::Edges(&[[0, 2], [0, 1], [2, 3]])
        );
    }
}
