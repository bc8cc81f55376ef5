//! PRACH root sequences. A cell takes a run of consecutive ones from its code on, and after the last comes the first.
//!
//! So two cells share a code if their runs overlap. That is the only difference from the other codes, whose runs have
//! one code each, and all rules on equal codes follow from [`Problem::shared_code`].

use serde::{Deserialize, Serialize};

use super::CodeKind;
use crate::model::{CellId, Channel, Distance, Problem};

/// The radius in metres up to which so many roots do, in the long format without the restricted sets. A cell needs 64
/// preambles, and a root gives 839 / Ncs of them. The cyclic shift Ncs has to cover the round trip, and a delay spread
/// of 5.2 µs. Beyond the largest shift each root gives one preamble, and no format reaches beyond 100 km.
const ROOTS_BY_RADIUS: [(f64, u32); 12] = [
    (790.0, 1),
    (2650.0, 2),
    (4370.0, 3),
    (5510.0, 4),
    (7370.0, 5),
    (9800.0, 6),
    (12_240.0, 8),
    (15_950.0, 10),
    (22_820.0, 13),
    (38_840.0, 22),
    (58_860.0, 32),
    (LARGEST_RADIUS, 64),
];
pub const LARGEST_RADIUS: f64 = 100_000.0;

/// The format of the PRACH's preambles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Preamble {
    Long,
    Short,
}

impl Preamble {
    pub fn roots(self) -> u32 {
        match self {
            Self::Long => 838,
            Self::Short => 138,
        }
    }

    /// The root that a code stands for. A live plan can hold any number.
    pub fn root(self, code: Channel) -> u32 {
        code.0.div_euclid(Distance::whole(1).0).rem_euclid(self.roots().into()) as u32
    }
}

/// The roots of the long format that a cell of this radius takes, unless it is too large for any.
pub fn roots_for_radius(metres: f64) -> Option<u32> {
    ROOTS_BY_RADIUS.iter().find(|&&(reach, _)| metres <= reach).map(|&(_, roots)| roots)
}

impl Problem {
    /// Present in a problem of roots.
    pub(crate) fn preamble(&self) -> Option<Preamble> {
        if let CodeKind::Rsi(preamble) = self.codes?.kind { Some(preamble) } else { None }
    }

    /// What a cell takes if it has this code: its run of roots, or just the code.
    pub(crate) fn codes_taken(&self, cell: CellId, code: Channel) -> impl Iterator<Item = Channel> + use<> {
        let (preamble, length) = (self.preamble(), self.cell(cell).roots);
        (0..length).map(move |place| {
            preamble.map_or(code, |ring| Channel::whole(((ring.root(code) + place) % ring.roots()) as i32))
        })
    }

    /// A code that two cells both take if they have these. Where runs overlap, one has the other's first root.
    pub(crate) fn shared_code(&self, [a, b]: [(CellId, Channel); 2]) -> Option<Channel> {
        let Some(ring) = self.preamble() else { return (a.1 == b.1).then_some(a.1) };
        let first_within = |[(cell, own), (_, theirs)]: [(CellId, Channel); 2]| {
            let place = (ring.root(theirs) + ring.roots() - ring.root(own)) % ring.roots();
            (place < self.cell(cell).roots).then(|| Channel::whole(ring.root(theirs) as i32))
        };
        first_within([a, b]).or_else(|| first_within([b, a]))
    }

    /// How far apart two transmitters are to the rules on pairs. Runs of roots either overlap, or are 1 apart.
    pub(crate) fn distance(&self, [a, b]: [(usize, Channel); 2]) -> Distance {
        if self.preamble().is_none() {
            return a.1.distance(b.1);
        }
        let runs = [a, b].map(|(trx, code)| (CellId(trx as u32), code));
        Distance::whole(self.shared_code(runs).is_none().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_radius_gets_the_roots_of_the_least_cyclic_shift_that_covers_it() {
        const METRES_PER_MICROSECOND: f64 = 150.0;
        for shift in [13, 15, 18, 22, 26, 32, 38, 46, 59, 76, 93, 119, 167, 279, 419] {
            // Two samples are kept as a guard.
            let reach = (f64::from(shift - 2) * 800.0 / 839.0 - 5.2) * METRES_PER_MICROSECOND;
            assert_eq!(roots_for_radius(0.995 * reach), Some(64_u32.div_ceil(839 / shift)), "{shift}");
        }
        let roots = [790.0, 791.0, 58_861.0, 100_001.0].map(roots_for_radius);
        assert_eq!(roots, [Some(1), Some(2), Some(64), None]);
    }
}
