//! The tiles against a rebuild, against the exact table, and against enumeration.

use super::*;
use crate::engine::tests::start;
use crate::engine::{Isa, Search};
use crate::model::{
    Baseline, Cell, ChangeTerms, Channel, Cost, Distance, Objective, Price, Problem, ProblemBuilder,
    Requirement,
};
use crate::testing::{self, Flavour};

/// Random problems that suit the tiles, some with a live plan.
fn problems() -> Vec<Problem> {
    let mut problems = Vec::new();
    for (flavour, seed) in
        testing::FLAVOURS.into_iter().flat_map(|flavour| (0..8).map(move |seed| (flavour, seed)))
    {
        let mut problem =
            testing::problem(flavour, Objective::Interference, [150, [9, 30, 90][seed as usize % 3]], seed);
        let Some(first) =
            start(&problem, Isa::PORTABLE, seed).filter(|search| search.instance().tiling.is_some())
        else {
            continue;
        };
        if seed >= 6 {
            let terms = ChangeTerms { cost: Cost::whole(1), most: Some(100) };
            problem.baseline = Some(Baseline::new(first.instance().plan(&first.best().slots), terms));
        }
        problems.push(problem);
    }
    assert!(problems.len() >= 16, "only {} suit", problems.len());
    problems
}

/// Does one of everything that can change the tiles.
fn disturb(tiles: &mut Tiles, rng: &mut Rng) {
    let (instance, temperature) = (tiles.instance.clone(), 100.0 * tiles.unit.0);
    let (hard, width) = (instance.rules.hard, instance.grid.width());
    match rng.below(6) {
        0 if hard > 0 => tiles.set_weight(rng.below(hard), (rng.unit() * 1e4 * tiles.unit.0) as Energy),
        1 => tiles.set_change_penalty((rng.unit() * temperature) as Energy),
        2 => {
            let noise = tiles.prepare_shaking(temperature, rng);
            tiles.shake_culprits(&noise, rng);
        }
        3 => tiles.sweep_bands(&[0..width / 2, width / 2 + 1..width], temperature, 5000, rng),
        4 => Team::new(&instance, 2 + rng.below(4)).unwrap().sweep(tiles, temperature, 9000, 0.0..1.0, rng),
        _ => tiles.sweep(temperature, 9000, 0.0..1.0, rng),
    }
}

#[track_caller]
fn assert_equals_rebuild(tiles: &Tiles) {
    let fresh = Tiles::restore(tiles.snapshot(), &tiles.instance).expect("everyone is on a usable slot");
    let freed = |tiles: &Tiles| Vec::from_iter(tiles.trxs.iter().map(|&trx| Trx { is_free: true, ..trx }));
    assert!(
        tiles.table == fresh.table && tiles.couplings == fresh.couplings && freed(tiles) == freed(&fresh)
    );
}

#[test]
fn after_any_moves_the_tiles_equal_a_rebuild_and_the_portable_ones() {
    let mut moved = 0;
    for (problem, seed) in problems().iter().zip(0..) {
        let [mut vector, mut portable] = [Isa::detect(), Isa::PORTABLE].map(|isa| {
            let search = start(problem, isa, seed).unwrap();
            // In the finer unit, most costs are at their limit.
            let unit = Unit(search.instance().scale.largest as f64 / [500.0, 1e5][seed as usize % 2]);
            (Tiles::take_over(None, &search.state, unit).unwrap(), search)
        });
        let first = vector.0.slots();
        for _ in 0..40 {
            disturb(&mut vector.0, &mut vector.1.rng);
            disturb(&mut portable.0, &mut portable.1.rng);
            let (tiles, Search { state, .. }) = &mut vector;
            assert!(tiles.table == portable.0.table && tiles.trxs == portable.0.trxs);
            assert_equals_rebuild(tiles);
            tiles.hand_back(state);
            let mut broken = state.broken_rules();
            broken.sort_unstable();
            assert_eq!(tiles.broken_rules(), broken);
        }
        moved += vector.0.slots().iter().zip(first).filter(|&(&now, then)| now != then).count();
    }
    assert!(moved > 1000, "only {moved} transmitters have moved");
}

#[test]
fn an_entry_is_the_exact_one_where_the_unit_divides_every_cost() {
    let mut compared = 0;
    for problem in problems() {
        let mut state = start(&problem, Isa::detect(), 1).unwrap().state;
        let (instance, divisor) = (state.instance.clone(), Cost(Cost::whole(1).0 / 80));
        let unit = Energy::from(instance.scale.energy(divisor));
        if !instance.scale.exact
            || instance.scale.largest > 2000 * unit
            || instance.scale.cost(unit) != divisor
        {
            continue;
        }
        weights::level(&mut state, 64 * unit);
        state.set_change_penalty(3 * unit);
        let tiles = Tiles::take_over(None, &state, Unit(unit as f64)).unwrap();
        let (lanes, rows): (&[u16], _) =
            (bytemuck::cast_slice(&tiles.table), &instance.tiling.as_ref().unwrap().row_of);
        for class in 0..instance.classes.len() {
            for &slot in &instance.domain(class).slots {
                let entry = lanes[tiles.couplings.entry(class, rows[slot.index()].into())];
                assert_eq!(Energy::from(entry) * unit, Energy::from(state.entry(class, slot)));
                compared += 1;
            }
        }
    }
    assert!(compared > 10_000, "only {compared} entries");
}

/// So many cells on six channels, of which every other cell may use five. Each two pay `co` on one channel.
fn clique(cells: usize, co: impl Fn(usize, usize) -> Cost) -> Problem {
    let mut builder = ProblemBuilder::new((1..=6).map(Channel::whole));
    let cell = |index: usize| Cell {
        blocked: [Channel::whole(6)].into_iter().take(index % 2).collect(),
        ..Cell::new(index.to_string(), 1)
    };
    let cells: Vec<_> = (0..cells).map(|index| builder.cell(cell(index)).unwrap()).collect();
    for (a, b) in (0..cells.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let requirement = Requirement::Separation(Distance::whole(1), Price::Penalty(co(a, b)));
        builder.relate(cells[a], cells[b], requirement).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn an_overflow_neither_corrupts_the_table_nor_opens_a_barred_channel() {
    let problem = clique(100, |a, b| Cost::whole(100 + (a * b % 50) as u64));
    let Search { mut state, mut rng, .. } = start(&problem, Isa::detect(), 1).unwrap();
    state.adopt(&[Slot::new(0); 100]);
    let mut tiles =
        Tiles::take_over(None, &state, Unit(state.instance.scale.largest as f64 / 4000.0)).unwrap();
    assert!(f64::from(state.current_cost(0)) / tiles.unit.0 > f64::from(u16::MAX));
    assert!(!tiles.unit.can_count(&state));
    for _ in 0..50 {
        disturb(&mut tiles, &mut rng);
        assert_equals_rebuild(&tiles);
    }
}

#[test]
fn sweeps_hold_a_plan_near_the_mean_cost_of_their_temperature() {
    const SWEEPS: usize = 30_000;
    let problem = clique(5, |a, b| Cost::whole((1 + a + 2 * b) as u64));
    let Search { mut state, mut rng, .. } = start(&problem, Isa::detect(), 1).unwrap();
    let (instance, mut energies) = (state.instance.clone(), Vec::new());
    for mut number in 0..(0..5).map(|trx| instance.domain(instance.class(trx)).slots.len()).product::<usize>()
    {
        for trx in 0..5 {
            let slots = &instance.domain(instance.class(trx)).slots;
            state.slide(trx, slots[number % slots.len()]);
            number /= slots.len();
        }
        energies.push(state.energy());
    }
    let temperature = instance.scale.largest as f64 / 3.0;
    let (mut tiles, mut seen) = (Tiles::take_over(None, &state, Unit(temperature / 100.0)).unwrap(), 0.0);
    for _ in 0..SWEEPS {
        // With equal chances, nobody's pace follows its moves.
        tiles.trxs.iter_mut().for_each(|trx| trx.chance = u16::MAX);
        tiles.sweep(temperature, 1, 0.0..1.0, &mut rng);
        tiles.hand_back(&mut state);
        seen += state.energy() as f64 / SWEEPS as f64;
    }
    let boltzmann_mean = |temperature: f64| {
        let chance = |&energy: &Energy| (-energy as f64 / temperature).exp();
        let weighted = energies.iter().map(|energy| *energy as f64 * chance(energy));
        weighted.sum::<f64>() / energies.iter().map(chance).sum::<f64>()
    };
    let [colder, hotter] = [temperature / 1.5, temperature * 1.5].map(boltzmann_mean);
    assert!(colder < seen && seen < hotter, "{colder} {seen} {hotter}");
}

#[test]
fn a_team_breaks_no_rule_that_one_worker_would_keep() {
    let city = Problem::read("builtin:city", &Default::default()).unwrap().0;
    let Search { mut state, mut rng, .. } = start(&city, Isa::detect(), 1).unwrap();
    weights::make_rigid(&mut state);
    let unit = Unit(state.instance.scale.largest as f64 / 1000.0);
    let (mut tiles, mut team) =
        (Tiles::take_over(None, &state, unit).unwrap(), Team::new(&state.instance, 4).unwrap());
    tiles.sweep(100.0 * unit.0, 10_000_000, 0.0..1.0, &mut rng);
    for _ in 0..100 {
        assert_eq!(tiles.broken_rules(), [0; 0]);
        team.sweep(&mut tiles, 100.0 * unit.0, 100_000, 0.0..1.0, &mut rng);
    }
    let moved = tiles.slots().iter().zip(state.slots()).filter(|(now, then)| now != then).count();
    assert!(2 * moved > state.slots().len(), "{moved}");
}

#[test]
fn memory_grows_in_step_with_the_network() {
    let arcs_per_class = |cells: usize| {
        let problem = testing::problem(Flavour::Gsm, Objective::Interference, [cells, 24], 1);
        let state = start(&problem, Isa::detect(), 1).unwrap().state;
        let tiles =
            Tiles::take_over(None, &state, Unit(state.instance.scale.largest as f64 / 1000.0)).unwrap();
        tiles.couplings.costs.len() as f64 / state.instance.classes.len() as f64
    };
    let [small, large] = [2000, 16_000].map(arcs_per_class);
    assert!(large < 1.5 * small, "{small} and {large}");
}
