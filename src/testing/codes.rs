//! Seeded random problems of cell codes, and a second count of their hard rules, written from the manual.

use std::collections::BTreeSet;

use crate::engine::Rng;
use crate::model::{
    Baseline, Cell, CellId, ChangeTerms, Channel, CodeKind, Codes, Cost, Distance, Hold, Plan, Preset, Price,
    Problem, ProblemBuilder, Requirement, SiteIndex,
};

/// Cells stand this many metres apart, three to a site.
const SITE_DISTANCE: f64 = 1000.0;

/// A problem of this many cells and codes. Every other one has a live plan.
pub fn problem([cells, codes]: [usize; 2], seed: u64) -> Problem {
    let rng = &mut Rng::new(seed, 0);
    let code = |rng: &mut Rng| Channel::whole(rng.below(codes) as i32);
    let mut builder = ProblemBuilder::new((0..codes as i32).map(Channel::whole));
    builder.draft.codes = Some(Codes {
        site_modulo: rng.pick(&[None, Some(2), Some(3)]),
        reuse_distance: rng.pick(&[None, None, Some(Distance::whole(1500))]),
        ..Codes::new(CodeKind::Pci)
    });
    for index in 0..cells {
        let cell = Cell {
            carrier: Some(rng.pick(&["low", "low", "low", "high"]).into()),
            location: Some([SITE_DISTANCE * (index / 3) as f64, 0.0]),
            blocked: (rng.below(4) == 0).then(|| code(rng)).into_iter().collect(),
            ..Cell::new(format!("c{index}"), 1).on_site(format!("s{}", index / 3))
        };
        builder.cell(cell).unwrap();
    }
    for _ in 0..3 * cells {
        let [from, to] = [(); 2].map(|()| CellId(rng.below(cells) as u32));
        let price = Price::Penalty(Cost::whole(1 + rng.below(9) as u64));
        let requirement = match rng.below(12) {
            0..3 => Requirement::Handover,
            3 => Requirement::Modulo(rng.pick(&[2, 3]), Price::Hard),
            4 => Requirement::Interference { co: Cost::whole(4), adjacent: Cost::ZERO },
            _ => Requirement::Modulo(rng.pick(&[2, 3, 3, 3]), price),
        };
        if from != to {
            builder.relate(from, to, requirement).unwrap();
        }
    }
    let live = Plan::new((0..cells).map(|_| Some(code(rng))).collect());
    with_live_plan(builder, live, seed, rng)
}

/// Builds the problem. An odd seed gives it the `live` plan, and every other one of those a pin.
pub fn with_live_plan(mut builder: ProblemBuilder, live: Plan, seed: u64, rng: &mut Rng) -> Problem {
    if seed % 4 == 1 {
        builder.preset(0, live.channels[0].unwrap(), Hold::Fixed);
    }
    let mut problem = builder.build().unwrap();
    let terms =
        ChangeTerms { cost: Cost::whole(rng.pick(&[0, 0, 2])), most: rng.pick(&[None, None, Some(3)]) };
    problem.baseline = (seed % 2 == 1).then(|| Baseline::new(live, terms));
    problem
}

/// The same under `site_group`, with sites of two to five cells, and up to three pins.
pub fn in_groups([cells, codes]: [usize; 2], seed: u64) -> Problem {
    let (mut problem, rng) = (problem([cells, codes], seed), &mut Rng::new(seed, 2));
    let on_site = 2 + rng.below(4);
    for (index, cell) in problem.cells.iter_mut().enumerate() {
        cell.site = Some(format!("s{}", index / on_site));
        cell.location = Some([SITE_DISTANCE * (index / on_site) as f64, 0.0]);
    }
    problem.codes = problem.codes.map(|codes| Codes { site_group: true, ..codes });
    problem.site_index = SiteIndex::new(&problem);
    for _ in 0..rng.pick(&[0, 0, 1, 2]) {
        let (trx, channel) = (rng.below(cells), Channel::whole(rng.below(codes) as i32));
        let is_allowed = problem.allows(CellId(trx as u32), 0, channel);
        problem.hold(is_allowed.then_some(Preset { trx, channel, hold: Hold::Fixed }));
    }
    problem
}

/// Whether a complete plan keeps every hard rule, and what it pays.
pub fn judge(problem: &Problem, plan: &Plan) -> (bool, Cost) {
    let rules = problem.codes.unwrap();
    let code = |cell: CellId| plan.channels[cell.index()].unwrap().as_whole().unwrap();
    let is_one_carrier = |a: CellId, b: CellId| problem.cell(a).carrier == problem.cell(b).carrier;
    let is_equal = |a: CellId, b: CellId| a != b && is_one_carrier(a, b) && code(a) == code(b);
    let is_allowed = |cell: CellId| {
        let channel = plan.channels[cell.index()].unwrap();
        problem.allows(cell, 0, channel) && problem.pin(cell.index()).is_none_or(|pin| pin == channel)
    };
    let (mut is_clean, mut cost) = (problem.cell_ids().all(is_allowed), Cost::ZERO);

    for rule in problem.relations.iter().filter(|rule| is_one_carrier(rule.from, rule.to)) {
        let apart = (code(rule.from) - code(rule.to)).unsigned_abs() as u32;
        match rule.requirement {
            Requirement::Modulo(modulus, Price::Hard) => is_clean &= !apart.is_multiple_of(modulus),
            Requirement::Modulo(modulus, Price::Penalty(price)) if apart.is_multiple_of(modulus) => {
                cost += price
            }
            Requirement::Interference { co, .. } if apart == 0 => cost += co,
            _ => {}
        }
    }
    for cell in problem.cell_ids() {
        let own = problem.relations.iter().filter(|rule| rule.from == cell);
        let neighbours = own.filter(|rule| rule.requirement == Requirement::Handover).map(|rule| rule.to);
        let heard: Vec<CellId> = neighbours.chain([cell]).collect();
        is_clean &= !heard.iter().any(|&a| heard.iter().any(|&b| is_equal(a, b)));

        let east = |cell: CellId| problem.cell(cell).location.unwrap()[0];
        let is_near = |other| {
            rules.reuse_distance.is_some_and(|least| {
                (east(cell) - east(other)).abs() < least.0 as f64 / Distance::whole(1).0 as f64
            })
        };
        is_clean &= !problem
            .cell_ids()
            .any(|other| is_equal(cell, other) && (is_near(other) || east(other) == east(cell)));

        let mut counts = vec![0; rules.site_modulo.unwrap_or(1) as usize];
        let mut groups = BTreeSet::new();
        for other in
            problem.cell_ids().filter(|&other| east(other) == east(cell) && is_one_carrier(cell, other))
        {
            let residue = code(other) as usize % counts.len();
            counts[residue] += 1;
            groups.insert(code(other) / 3);
        }
        is_clean &= !rules.site_group || 3 * (groups.len() - 1) < counts.iter().sum();
        is_clean &= counts.iter().max().unwrap() - counts.iter().min().unwrap() <= 1;
    }
    (is_clean, cost)
}
