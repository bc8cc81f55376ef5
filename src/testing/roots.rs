//! Seeded random problems of PRACH roots, and a second count of their rules, written from the manual.

use std::collections::BTreeSet;

use crate::engine::Rng;
use crate::model::{
    Cell, CellId, Channel, CodeKind, Codes, Cost, Distance, Plan, Preamble, Problem, ProblemBuilder,
    Requirement,
};

const SITE_DISTANCE: f64 = 1000.0;
const REUSE_DISTANCE: u32 = 1500;

/// A problem of this many cells, two to a site. It has so many roots, which lie on both sides of the end of the ring.
/// Every other one has a live plan.
pub fn problem([cells, roots]: [usize; 2], seed: u64) -> Problem {
    let rng = &mut Rng::new(seed, 0);
    let preamble = rng.pick(&[Preamble::Long, Preamble::Short]);
    let (ring, before_end) = (preamble.roots() as usize, 1 + rng.below(roots - 1));
    let codes: Vec<Channel> =
        (0..roots).map(|place| Channel::whole(((ring - before_end + place) % ring) as i32)).collect();
    let mut builder = ProblemBuilder::new(codes.iter().copied());
    let reuse_distance = (rng.below(3) == 0).then_some(Distance::whole(REUSE_DISTANCE));
    builder.draft.codes = Some(Codes { reuse_distance, ..Codes::new(CodeKind::Rsi(preamble)) });
    for index in 0..cells {
        let cell = Cell {
            roots: rng.pick(&[1, 2, 2, 3]),
            carrier: Some(rng.pick(&["low", "low", "low", "high"]).into()),
            location: Some([SITE_DISTANCE * (index / 2) as f64, 0.0]),
            blocked: (rng.below(4) == 0).then(|| rng.pick(&codes)).into_iter().collect(),
            ..Cell::new(format!("c{index}"), 1).on_site(format!("s{}", index / 2))
        };
        builder.cell(cell).unwrap();
    }
    for _ in 0..2 * cells {
        let [from, to] = [(); 2].map(|()| CellId(rng.below(cells) as u32));
        let cost =
            Requirement::Interference { co: Cost::whole(1 + rng.below(9) as u64), adjacent: Cost::ZERO };
        if from != to {
            builder.relate(from, to, rng.pick(&[Requirement::Handover, cost])).unwrap();
        }
    }
    let live = Plan::new((0..cells).map(|_| Some(rng.pick(&codes))).collect());
    super::codes::with_live_plan(builder, live, seed, rng)
}

/// The roots that a cell takes.
pub fn run(problem: &Problem, plan: &Plan, cell: usize) -> BTreeSet<i64> {
    let ring = if problem.codes.unwrap().kind == CodeKind::Rsi(Preamble::Long) { 838 } else { 138 };
    let first = plan.channels[cell].unwrap().as_whole().unwrap();
    (first..first + i64::from(problem.cells[cell].roots)).map(|root| root % ring).collect()
}

/// The hard rules that a complete plan breaks, and what it pays.
pub fn judge(problem: &Problem, plan: &Plan) -> (u64, Cost) {
    let runs: Vec<_> = (0..problem.cells.len()).map(|cell| run(problem, plan, cell)).collect();
    let (mut broken, mut cost) = (0, Cost::ZERO);
    for (a, own) in problem.cells.iter().enumerate() {
        let is_usable = |&root: &i64| {
            let root = Channel::whole(root as i32);
            problem.spectrum.channels().contains(&root) && !own.blocked.contains(root)
        };
        broken += u64::from(!runs[a].iter().all(is_usable));
        broken += u64::from(problem.pin(a).is_some_and(|pin| plan.channels[a] != Some(pin)));
        for (b, other) in problem.cells[..a].iter().enumerate() {
            if own.carrier != other.carrier || runs[a].is_disjoint(&runs[b]) {
                continue;
            }
            let mut collides = own.site == other.site;
            for rule in
                problem.relations.iter().filter(|rule| rule.pair() == (CellId(b as u32), CellId(a as u32)))
            {
                match rule.requirement {
                    Requirement::Interference { co, .. } => cost += co,
                    _ => collides = true,
                }
            }
            let metres = own.location.unwrap()[0] - other.location.unwrap()[0];
            let is_near = problem.codes.unwrap().reuse_distance.is_some() && metres < REUSE_DISTANCE.into();
            broken += u64::from(collides) + u64::from(is_near);
        }
    }
    (broken, cost)
}
