//! Seeded random problems with every kind of rule, and their optima by enumeration.

pub mod codes;
pub mod reference;
pub mod roots;

use crate::engine::Rng;
use crate::model::{
    Cell, CellId, Channel, Cost, Distance, Equipment, Hold, Intermodulation, Objective, Plan, Price, Problem,
    ProblemBuilder, Requirement, Score,
};

/// The kind of rule that a random problem is mostly made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flavour {
    Gsm,
    Separations,
    Penalties,
    Shortfall,
    Duplex,
    Presets,
    Products,
    /// Types with their own spacing and margins.
    Equipment,
    /// Costs from 1e-9 to 1e9.
    WideCosts,
    /// Equipment of which some causes no products, with fifth-order margins and a few pins.
    Mixing,
    /// Least and greatest separations.
    Windows,
}

pub const FLAVOURS: [Flavour; 11] = [
    Flavour::Gsm,
    Flavour::Separations,
    Flavour::Penalties,
    Flavour::Shortfall,
    Flavour::Duplex,
    Flavour::Presets,
    Flavour::Products,
    Flavour::Equipment,
    Flavour::WideCosts,
    Flavour::Mixing,
    Flavour::Windows,
];

/// A problem of about this many transmitters and channels.
pub fn problem(flavour: Flavour, objective: Objective, [trxs, channels]: [usize; 2], seed: u64) -> Problem {
    let rng = &mut Rng::new(seed, flavour as u64);
    let (uneven, unit) =
        (rng.below(2) == 0, if flavour == Flavour::Shortfall { 100_000 } else { Distance::whole(1).0 });
    let mut spectrum = vec![Channel::whole(1)];
    (1..channels).for_each(|last| {
        spectrum
            .push(spectrum[last - 1] + Distance(unit * if uneven { rng.pick(&[1, 1, 1, 2, 3]) } else { 1 }))
    });
    let mut builder = ProblemBuilder::new(spectrum.iter().copied());
    builder.objective(objective);
    if flavour == Flavour::Gsm {
        builder
            .separations(Distance::whole(2), Distance::whole(1))
            .handover([2, 1, 1, 0].map(Distance::whole));
    }
    while builder.draft.transmitters() < trxs {
        let (index, left) = (builder.draft.cells.len(), trxs - builder.draft.transmitters());
        let demand = if flavour == Flavour::Duplex { 1 } else { 1 + rng.below(left.min(3)) };
        let cell = Cell::new(format!("c{index}"), demand as u32).on_site(format!("s{}", index / 2));
        let blocked = (rng.below(4) == 0).then(|| rng.pick(&spectrum));
        builder.cell(Cell { blocked: blocked.into_iter().collect(), ..cell }).unwrap();
    }

    let count = builder.draft.cells.len();
    for _ in 0..count * 3 / 2 + rng.below(count * 2) {
        let (a, b) = (rng.below(count), rng.below(count));
        let distance = Distance(unit * (1 + rng.below(channels.min(14) / 2) as i64));
        let mut cost = || match flavour {
            Flavour::WideCosts => Cost(
                Cost::whole(1).0 / 1_000_000_000
                    * rng.pick(&[1, 3, 1_000_000_000, 1_000_000_000_000_000_000]),
            ),
            _ => Cost(Cost::whole(1).0 / 8 * (1 + rng.below(20) as i128)),
        };
        let (co, adjacent) = (cost(), cost());
        let requirement = match (flavour, rng.below(4)) {
            (Flavour::Gsm, 0) => Requirement::Handover,
            (Flavour::Gsm | Flavour::WideCosts, _) => Requirement::Interference { co, adjacent },
            (Flavour::Separations, _) | (Flavour::Duplex, 0) => {
                Requirement::Separation(Distance(distance.0.min(2 * unit)), Price::Hard)
            }
            (Flavour::Shortfall, _) => Requirement::Separation(distance, Price::Shortfall(co)),
            (Flavour::Windows, 0) => Requirement::Separation(Distance(unit), Price::Hard),
            // Some lie between two distances that channels can have.
            (Flavour::Windows, 1 | 2) => Requirement::MaxSeparation(
                Distance(distance.0 + unit * rng.below(channels) as i64 / 2),
                rng.pick(&[Price::Hard, Price::Hard, Price::Penalty(co)]),
            ),
            (Flavour::Duplex, 1) if a != b => {
                Requirement::Exact(distance, rng.pick(&[Price::Penalty(co), Price::Shortfall(co)]))
            }
            _ => Requirement::Separation(distance, Price::Penalty(co)),
        };
        if a != b || rng.below(2) == 0 {
            builder.relate(CellId(a as u32), CellId(b as u32), requirement).unwrap();
        }
    }
    for index in 0..count as u32 {
        let others = [1, 2].map(|step| CellId((index + step) % count as u32));
        match flavour {
            Flavour::Duplex if index % 2 == 1 && rng.below(4) > 0 => {
                let distance = Distance::whole((channels / 2 + rng.below(2)) as u32 - 1);
                builder
                    .relate(CellId(index - 1), CellId(index), Requirement::Exact(distance, Price::Hard))
                    .unwrap();
            }
            Flavour::Presets => {
                let hold = rng.pick(&[
                    Hold::Fixed,
                    Hold::Free,
                    Hold::MoveCost(Cost::whole(1)),
                    Hold::MoveCost(Cost::whole(3)),
                ]);
                builder.preset(builder.draft.trxs(CellId(index)).start, rng.pick(&spectrum), hold);
            }
            Flavour::Mixing if rng.below(6) == 0 => {
                builder.preset(builder.draft.trxs(CellId(index)).start, rng.pick(&spectrum), Hold::Fixed);
            }
            Flavour::Products | Flavour::Mixing
                if count > 2 && (flavour == Flavour::Products || index == 0) =>
            {
                let penalty = (rng.below(2) == 0).then_some(Cost::whole(2));
                builder
                    .triple(
                        [CellId(index), others[0], others[1]],
                        Distance::whole(1 + rng.below(2) as u32),
                        penalty,
                    )
                    .unwrap();
            }
            _ => {}
        }
    }
    if flavour == Flavour::Products && rng.below(2) == 0 {
        builder.draft.intermodulation = Some(Intermodulation::new(Distance::whole(1)).with_three_signals());
    }
    if matches!(flavour, Flavour::Equipment | Flavour::Mixing) {
        equip(&mut builder.draft, rng);
    }
    if flavour == Flavour::Mixing {
        vary_mixing(&mut builder.draft, rng);
    }
    if objective == Objective::Unserved && rng.below(3) > 0 {
        builder
            .draft
            .cells
            .iter_mut()
            .for_each(|cell| cell.priority = Cost::whole(rng.pick(&[0, 1, 1, 2, 5])));
    }
    let mut problem = builder.build().unwrap();
    if objective == Objective::Changes {
        // Some problems have a new cell.
        let new = if rng.below(3) == 0 { problem.trxs(CellId(0)) } else { 0..0 };
        let live = (0..problem.transmitters()).map(|trx| (!new.contains(&trx)).then(|| rng.pick(&spectrum)));
        problem.count_changes_from(Plan::new(live.collect()));
    }
    problem
}

/// Gives most cells one of two types of equipment.
fn equip(problem: &mut Problem, rng: &mut Rng) {
    let margin = |rng: &mut Rng| rng.pick(&[None, Some(0), Some(1), Some(2)]).map(Distance::whole);
    for name in ["handheld", "bodypack"] {
        let spacing = Distance::whole(rng.pick(&[0, 0, 1, 2]));
        let (margin, three_signal_margin) = (margin(rng), margin(rng));
        problem.equipment.push(Equipment {
            name: name.into(),
            spacing,
            margin,
            three_signal_margin,
            ..Equipment::default()
        });
    }
    problem.cells.iter_mut().for_each(|cell| cell.equipment = rng.pick(&[None, Some(0), Some(1)]));
    problem.intermodulation = Some(Intermodulation {
        margin: Distance::whole(1),
        within_site: rng.below(2) == 0,
        three_signal: rng.below(2) == 0,
        three_signal_margin: margin(rng),
        fifth_order_margin: Distance::ZERO,
    });
}

fn vary_mixing(problem: &mut Problem, rng: &mut Rng) {
    for own in &mut problem.equipment {
        own.causes_no_products = rng.below(2) == 0;
        own.fifth_order_margin = rng.pick(&[None, None, Some(0), Some(1), Some(3)]).map(Distance::whole);
    }
    let margin = Distance::whole(rng.pick(&[0, 1, 1, 2]));
    let rule = problem.intermodulation.unwrap().with_fifth_order(margin);
    // A larger group on a few channels would have more products on each than a table entry counts.
    let within_site = rule.within_site || problem.transmitters() > 24;
    problem.intermodulation = Some(Intermodulation { within_site, ..rule });
}

/// Four transmitters on three channels, each two of which have a rule of this flavour.
pub fn dense_problem(flavour: Flavour, seed: u64) -> Problem {
    let (mut builder, rng) = (ProblemBuilder::new((1..=3).map(Channel::whole)), &mut Rng::new(seed, 0));
    let cells: Vec<CellId> =
        (0..4).map(|index| builder.cell(Cell::new(index.to_string(), 1)).unwrap()).collect();
    for (a, b) in (0..4).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (cells[a], cells[b])) {
        let (cost, distance) =
            (Cost::whole(2 + rng.below(9) as u64), Distance::whole(1 + rng.below(3) as u32));
        let requirement = match flavour {
            Flavour::Gsm if b == cells[2] => Requirement::Separation(Distance::whole(2), Price::Hard),
            Flavour::Gsm => {
                Requirement::Interference { co: cost, adjacent: Cost::whole(rng.below(3) as u64) }
            }
            Flavour::Shortfall => Requirement::Separation(distance, Price::Shortfall(cost)),
            _ => Requirement::Separation(distance, Price::Penalty(cost)),
        };
        builder.relate(a, b, requirement).unwrap();
    }
    builder.build().unwrap()
}

/// Two sites of 600 cells each, listed in turn, with a few large cells, blocked channels and rules of their own.
pub fn large_sites(channels: i32, largest_demand: u32) -> Problem {
    let mut builder = ProblemBuilder::new((1..=channels).map(Channel::whole));
    builder.separations(Distance::whole(1), Distance::whole(2));
    for index in 0..1200 {
        let demand = *[largest_demand, 90, 80, 0, 2].get(index).unwrap_or(&1);
        let cell = Cell::new(index.to_string(), demand).on_site(["north", "south"][index % 2]);
        let blocked = (index % 7 == 0).then_some(Channel::whole(2));
        builder.cell(Cell { blocked: blocked.into_iter().collect(), ..cell }).unwrap();
    }
    let rules = [
        (0, 2, Requirement::Override(Distance::whole(1))),
        (0, 1, Requirement::Interference { co: Cost::whole(3), adjacent: Cost::whole(1) }),
        (1, 1, Requirement::Separation(Distance::whole(4), Price::Shortfall(Cost::whole(1)))),
        (10, 12, Requirement::Override(Distance::ZERO)),
        (16, 14, Requirement::Separation(Distance::whole(3), Price::Hard)),
    ];
    rules.into_iter().for_each(|(a, b, rule)| builder.relate(CellId(a), CellId(b), rule).unwrap());
    builder.preset(builder.draft.trxs(CellId(30)).start, Channel::whole(3), Hold::Fixed);
    builder.build().unwrap()
}

/// Every flavour with every objective.
pub fn grid() -> impl Iterator<Item = (Flavour, Objective)> {
    FLAVOURS.into_iter().flat_map(|flavour| Objective::ALL.map(|objective| (flavour, objective)))
}

/// The same for tests that are dear, with only a few cases of maximum separations and of the objective `changes`.
pub fn sparse_grid() -> impl Iterator<Item = (Flavour, Objective)> {
    grid().filter(|case| match case {
        (flavour, Objective::Changes) => matches!(flavour, Flavour::Gsm | Flavour::Duplex | Flavour::Windows),
        (Flavour::Windows, objective) => {
            matches!(objective, Objective::Interference | Objective::Span | Objective::Unserved)
        }
        _ => true,
    })
}

/// The score of the best feasible plan, if there is one.
pub fn optimum(problem: &Problem) -> Option<Score> {
    let listed = problem.spectrum.channels().iter().copied().map(Some);
    let channels: Vec<_> = listed.chain((problem.objective == Objective::Unserved).then_some(None)).collect();
    let plan = |number: usize| {
        let channel = |trx: usize| channels[number / channels.len().pow(trx as u32) % channels.len()];
        Plan::new((0..problem.transmitters()).map(channel).collect())
    };
    let scores =
        (0..channels.len().pow(problem.transmitters() as u32)).map(|number| problem.score(&plan(number)));
    scores.filter(Score::feasible).min_by_key(Score::rank)
}

/// Cells of one transmitter, of which every two interfere on the same channel.
pub fn dense_network(cells: usize, channels: i32) -> Problem {
    let (rng, mut builder) = (&mut Rng::new(1, 0), ProblemBuilder::new((1..=channels).map(Channel::whole)));
    let ids: Vec<CellId> =
        (0..cells).map(|index| builder.cell(Cell::new(format!("c{index}"), 1)).unwrap()).collect();
    for (a, b) in (0..cells).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let co = Cost(Cost::whole(1).0 / 100 * (1 + rng.below(100) as i128));
        builder.relate(ids[a], ids[b], Requirement::Interference { co, adjacent: Cost::ZERO }).unwrap();
    }
    builder.build().unwrap()
}
