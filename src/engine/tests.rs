//! Seeded property tests of the tables against rebuilds, the portable kernels and the model.

use std::sync::Arc;

use super::moves::{Repair, RepairParams, Sweeper};
use super::*;
use crate::guard::Deadline;
use crate::model::{Baseline, ChangeTerms, Cost, Problem};
use crate::testing;

pub fn start(problem: &Problem, isa: Isa, seed: u64) -> Option<Search> {
    let instance = Instance::new(problem, isa, &Deadline::default()).ok()?;
    Search::new(Arc::new(instance), Rng::new(seed, 0), None, &Deadline::default()).ok()
}

/// Does one of everything that can change a state.
fn disturb(search: &mut Search) {
    let (instance, trx) = (search.state.instance.clone(), search.rng.below(search.transmitters()));
    let (slot, state, rng) = (search.random_slot(trx), &mut search.state, &mut search.rng);
    let temperature = instance.scale.largest as f64 / 4.0 + 20.0;
    match rng.below(10) {
        0 if state.weighted() > 0 => state.set_weight(rng.below(state.weighted()), rng.below(1 << 20) as i64),
        1 => {
            state.assign(trx, Slot::NONE);
            state.assign(trx, slot);
        }
        2 => {
            Sweeper::new(state).sweep(search, &instance.trxs.movable, temperature, 30_000);
            search.state.recount();
        }
        3 => Repair::new(state, RepairParams::SHORT_MEMORY, rng).step(state, rng),
        4 => {
            let width = instance.grid.width();
            let bands = SubBand::split(state, &[0..width / 2, width / 2..width]);
            search.in_bands(&bands, &mut [(), ()], |search, band, ()| {
                Sweeper::new(&search.state).sweep(search, &band.trxs, 1000.0, 20_000);
            });
        }
        5 => _ = search.settle(),
        6 => {
            let before = state.slot(trx);
            state.slide(trx, slot);
            state.take_back(&[trx as u32], &[before]);
        }
        7 => {
            search.choose_table(temperature, temperature);
            search.on_tiles(|tiles, rng| tiles.sweep(temperature, 30_000, 0.0..1.0, rng));
            search.catch_up();
        }
        _ => _ = state.assign(trx, slot),
    }
}

#[test]
fn after_any_moves_the_tables_equal_a_rebuild_and_the_model_agrees() {
    let mut checked = 0;
    for ((flavour, objective), seed) in testing::grid().flat_map(|cell| (0..10).map(move |seed| (cell, seed)))
    {
        let mut problem =
            testing::problem(flavour, objective, [24, [12, 21, 70, 130, 300][seed as usize % 5]], seed);
        let Some(first) = start(&problem, Isa::PORTABLE, seed) else { continue };
        if seed >= 7 {
            let terms = ChangeTerms { cost: Cost::whole(1), most: Some(100) };
            problem.baseline = Some(Baseline::new(first.instance().plan(&first.best().slots), terms));
        }
        let [mut vector, mut portable] =
            [Isa::detect(), Isa::PORTABLE].map(|isa| start(&problem, isa, seed).unwrap());
        for search in [&mut vector, &mut portable].into_iter().filter(|_| seed == 3 || seed == 6) {
            search.state.weigh_soft_rules();
        }
        for _ in 0..60 {
            disturb(&mut vector);
            disturb(&mut portable);
            assert_eq!(vector.state.slots(), portable.state.slots(), "{flavour:?} {objective} {seed}");
            vector.state.assert_equals_rebuild(portable.state.instance.clone());

            let (fitness, score) =
                (goal::fitness(&vector.state), problem.score(&vector.instance().plan(vector.state.slots())));
            assert_eq!(fitness.violations == 0, score.breaks_nothing_new(), "{flavour:?} {objective} {seed}");
            if score.feasible() && vector.instance().scale.exact {
                assert_eq!(fitness.value, score.value, "{flavour:?} {objective} {seed}");
                checked += 1;
            }
        }
    }
    assert!(checked > 2000, "only {checked} states were feasible");
}

#[test]
fn a_separation_reaches_across_spacers() {
    use crate::model::{Cell, Channel, Distance, ProblemBuilder};
    let mut builder = ProblemBuilder::new([1, 3, 6, 8].map(Channel::whole));
    builder.draft.spectrum.step = Distance::whole(1);
    builder.separations(Distance::whole(1), Distance::whole(4));
    builder.cell(Cell::new("A", 1).on_site("S")).unwrap();
    builder.cell(Cell::new("B", 1).on_site("S").allowing([1, 3, 6].map(Channel::whole))).unwrap();
    let problem = builder.build().unwrap();
    let mut search = start(&problem, Isa::PORTABLE, 1).unwrap();
    for _ in 0..50 {
        search.scatter();
        let score = problem.score(&search.instance().plan(search.state.slots()));
        assert_eq!(search.state.violations(), score.hard_violations);
    }
}

#[test]
fn twins_are_found_in_a_flat_list_of_rules() {
    use crate::model::{Cell, Channel, Distance, Price, ProblemBuilder, Requirement};
    let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
    let cells: Vec<_> = (0..6).map(|index| builder.cell(Cell::new(index.to_string(), 1)).unwrap()).collect();
    for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let distance = Distance::whole(if a / 3 == b / 3 { 3 } else { 1 });
        builder
            .relate(cells[a], cells[b], Requirement::Separation(distance, Price::Penalty(Cost::whole(5))))
            .unwrap();
    }
    let instance = Instance::new(&builder.build().unwrap(), Isa::PORTABLE, &Deadline::default()).unwrap();
    assert_eq!(instance.trxs.class_of, [0, 0, 0, 1, 1, 1]);
}

#[test]
fn like_cells_of_a_large_site_share_a_row_and_their_crowd_is_counted_exactly() {
    let problem = testing::large_sites(12, 1500);
    let mut search = start(&problem, Isa::detect(), 1).unwrap();
    assert!(search.instance().classes.len() < 20);
    assert!(search.instance().has_large_classes());
    for _ in 0..40 {
        disturb(&mut search);
        search.state.assert_equals_rebuild(search.state.instance.clone());
        let score = problem.score(&search.instance().plan(search.state.slots()));
        assert_eq!(search.state.violations(), score.hard_violations);
    }
}

#[test]
fn a_network_too_large_for_co_channel_arcs_is_counted_exactly() {
    use crate::generate::{Family, Recipe, generate};
    let problem = generate(Family::Gsm, Recipe { cells: Some(5000), seed: 1, ..Recipe::default() }).unwrap();
    let mut search = start(&problem, Isa::detect(), 1).unwrap();
    assert!(search.instance().arcs.has_co_in_edges);
    search.scatter();
    let (state, instance) = (&search.state, search.instance());
    for trx in 0..instance.transmitters() {
        let others =
            instance.pair_costs(instance.class(trx)).flat_map(|(class, _)| instance.classes[class].members());
        let pay = |other| state.pairs().between(trx, state.slot(trx), other, state.slot(other));
        assert_eq!(
            Energy::from(state.current_cost(trx)),
            others.filter(|&other| other != trx).map(pay).sum::<Energy>()
        );
    }
}

#[test]
fn compiling_and_the_first_plan_give_up_when_the_time_is_over() {
    let problem = testing::large_sites(12, 100);
    let error = Instance::new(&problem, Isa::detect(), &Deadline::expired()).err().unwrap();
    assert!(error.to_string().contains("time ran out"));
    let instance = Arc::new(Instance::new(&problem, Isa::detect(), &Deadline::default()).unwrap());
    let error = Search::new(instance, Rng::new(1, 0), None, &Deadline::expired()).err().unwrap();
    assert!(error.to_string().contains("time ran out"));
}
