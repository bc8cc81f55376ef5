//! Two-way radio links, which a problem states as two cells that are an exact distance apart in the spectrum.

use super::Point;
use super::masts::Masts;
use crate::model::{CellId, Distance, Problem, Requirement};
use crate::sorting::Sorting;

/// How far apart the middles of parallel links are, as a share of their length.
const LANE: f64 = 0.06;
/// Nor do they take more than this together.
const ALL_LANES: f64 = 0.5;

/// One direction of a link. It is drawn from its transmitter to the middle, where it meets the other.
#[derive(Clone, Copy)]
pub struct Link {
    pub partner: CellId,
    /// How far the middle is moved to the left, as a share of the length, to part links between the same masts.
    bend: f64,
}

impl Link {
    pub fn middle(self, [x, y]: Point, partner: Point) -> Point {
        let (east, north) = (partner[0] - x, partner[1] - y);
        [x + east / 2.0 - self.bend * north, y + north / 2.0 + self.bend * east]
    }
}

/// For each cell, the other of its duplex pair: the only cell that it is tied to, and which is tied to no third.
pub fn partners(problem: &Problem) -> Vec<Option<CellId>> {
    let mut tied: Vec<Vec<CellId>> = vec![Vec::new(); problem.cells.len()];
    for relation in problem.relations.iter().filter(|relation| relation.from != relation.to) {
        if matches!(relation.requirement, Requirement::Exact(distance, _) if distance > Distance::ZERO) {
            tied[relation.from.index()].push(relation.to);
            tied[relation.to.index()].push(relation.from);
        }
    }
    tied.iter_mut().for_each(Vec::dedup);
    let partner = |others: &Vec<CellId>| match others[..] {
        [other] if tied[other.index()].len() == 1 => Some(other),
        _ => None,
    };
    tied.iter().map(partner).collect()
}

/// For each cell, its link, if it has a partner on another mast. No link joins a real place to a made-up one.
pub fn links(partners: &[Option<CellId>], masts: &Masts, located_by: &[Option<CellId>]) -> Vec<Option<Link>> {
    let mut hops = Vec::new();
    for (cell, partner) in (0..).zip(partners).filter_map(|(cell, partner)| Some((CellId(cell), (*partner)?)))
    {
        let ends = [cell, partner].map(|end| masts.of_cell[end.index()]);
        if ends[0] < ends[1] && located_by[cell.index()].is_some() == located_by[partner.index()].is_some() {
            hops.push((ends, [cell, partner]));
        }
    }
    let mut links = vec![None; partners.len()];
    hops.order();
    for parallel in hops.chunk_by(|a, b| a.0 == b.0) {
        let count = parallel.len() as f64;
        for (lane, &(_, [near, far])) in parallel.iter().enumerate() {
            let bend = (lane as f64 - (count - 1.0) / 2.0) * LANE.min(ALL_LANES / count);
            links[near.index()] = Some(Link { partner: far, bend });
            links[far.index()] = Some(Link { partner: near, bend: -bend });
        }
    }
    links
}
