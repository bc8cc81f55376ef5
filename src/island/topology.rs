//! Which islands send plans to which.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, unknown};

/// Who sends plans to whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
}

const TOPOLOGIES: [(&str, Topology); 4] =
    [("ring", Topology::Ring), ("star", Topology::Star), ("all", Topology::All), ("none", Topology::None)];

impl FromStr for Topology {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = TOPOLOGIES.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, topology)| topology)
            .ok_or_else(|| unknown("topology", name, TOPOLOGIES.map(|(name, _)| name)))
    }
}

impl Topology {
    /// Whether some islands can only get a plan through this one.
    pub(super) fn passes_on(self, island: usize) -> bool {
        self == Self::Ring || self == Self::Star && island == 0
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
