//! The shared moves against enumeration.

use std::collections::HashMap;

use super::*;
use crate::engine::tests::start;
use crate::engine::{Energy, Isa, Search, Slot, weights};
use crate::model::Objective;
use crate::testing::{self, Flavour};

/// The chance of each plan at a temperature, with twins taken as alike.
type Distribution = HashMap<Vec<Slot>, f64>;

fn plan_of(search: &Search) -> Vec<Slot> {
    let mut slots = search.state.slots().to_vec();
    search.instance().classes.iter().for_each(|class| slots[class.members()].sort_unstable());
    slots
}

/// The Boltzmann distribution over the plans that `can_reach`.
fn boltzmann(search: &mut Search, temperature: f64, can_reach: impl Fn(&[Slot]) -> bool) -> Distribution {
    let domains: Vec<Vec<Slot>> = (0..search.transmitters()).map(|trx| search.slots(trx).collect()).collect();
    let (before, mut weights) = (search.state.slots().to_vec(), Distribution::new());
    for mut number in 0..domains.iter().map(Vec::len).product() {
        for (trx, slots) in domains.iter().enumerate() {
            search.state.slide(trx, slots[number % slots.len()]);
            number /= slots.len();
        }
        if can_reach(search.state.slots()) {
            *weights.entry(plan_of(search)).or_default() += (-search.energy() as f64 / temperature).exp();
        }
    }
    search.state.adopt(&before);
    let total: f64 = weights.values().sum();
    weights.into_iter().map(|(plan, weight)| (plan, weight / total)).collect()
}

/// The share of the probability that lies elsewhere in one than in the other.
fn distance(a: &Distribution, b: &Distribution) -> f64 {
    a.iter().map(|(plan, chance)| (chance - b.get(plan).unwrap_or(&0.0)).max(0.0)).sum()
}

/// Checks that many calls of `step`, each for a random transmitter, visit plans as often as they should.
#[track_caller]
fn assert_samples_boltzmann(keeps_usage: bool, step: impl Fn(&mut HeatBath, &mut Search, usize, f64)) {
    const BATHS: usize = 300;
    const STEPS: usize = 1000;
    for (flavour, seed) in [(Flavour::Gsm, 1), (Flavour::Penalties, 2), (Flavour::Shortfall, 3)] {
        let mut search = start(&testing::dense_problem(flavour, seed), Isa::detect(), seed).unwrap();
        let temperature = search.instance().scale.largest as f64 / 2.0;
        weights::level(&mut search.state, temperature as Energy);
        let instance = search.state.instance.clone();
        let usage = instance.usage(search.state.slots());
        let can_reach = |slots: &[Slot]| !keeps_usage || instance.usage(slots) == usage;
        let mut seen = Distribution::new();
        for _ in 0..BATHS {
            let mut bath = HeatBath::new(&mut search.state, temperature, &mut search.rng);
            bath.enable_clusters(&mut search.state);
            for _ in 0..STEPS {
                let trx = search.random_transmitter();
                step(&mut bath, &mut search, trx, temperature);
                *seen.entry(plan_of(&search)).or_default() += 1.0 / (BATHS * STEPS) as f64;
            }
        }
        let [right, too_hot, too_cold] = [1.0, 1.5, 1.0 / 1.5]
            .map(|factor| distance(&seen, &boltzmann(&mut search, factor * temperature, can_reach)));
        assert!(
            right < 0.025 && 2.0 * right < too_hot.min(too_cold),
            "{flavour:?}: {right} {too_hot} {too_cold}"
        );
    }
}

#[test]
fn the_heat_bath_samples_the_boltzmann_distribution() {
    assert_samples_boltzmann(false, |bath, search, trx, _| {
        _ = bath.draw(&mut search.state, trx, &mut search.rng)
    });
}

#[test]
fn the_public_draw_samples_the_boltzmann_distribution() {
    assert_samples_boltzmann(false, |_, search, trx, temperature| {
        let slot = search.draw_slot(trx, temperature).unwrap();
        search.assign(trx, slot);
    });
}

#[test]
fn swaps_alone_sample_the_boltzmann_distribution_over_the_plans_with_the_same_channels() {
    assert_samples_boltzmann(true, |bath, search, trx, _| {
        _ = bath.swap(&mut search.state, trx, &mut search.rng)
    });
}

/// Clusters have two members at least, so a rare draw has to connect what they cannot.
#[test]
fn clusters_sample_the_boltzmann_distribution() {
    assert_samples_boltzmann(false, |bath, search, trx, _| {
        bath.draw(&mut search.state, trx, &mut search.rng);
        for _ in 0..20 {
            let trx = search.random_transmitter();
            bath.flip_cluster(&mut search.state, trx, &mut search.rng);
        }
    });
}

#[test]
fn cell_reoptimisation_equals_enumeration() {
    let mut improved = 0;
    let flavours = [Flavour::Gsm, Flavour::Penalties, Flavour::Shortfall];
    for (flavour, seed) in flavours.into_iter().flat_map(|flavour| (0..10).map(move |seed| (flavour, seed))) {
        let problem = testing::problem(flavour, Objective::Interference, [16, 9], seed);
        let mut search = start(&problem, Isa::detect(), seed).unwrap();
        search.scatter();
        let instance = search.state.instance.clone();
        for trxs in (0..instance.trxs.of_cell.len()).map(|cell| &instance.trxs.of_cell[cell]) {
            let (mut trial, mut least) = (search.state.clone(), Energy::MAX);
            for number in 0..9_usize.pow(trxs.len() as u32) {
                for (digit, &trx) in trxs.iter().enumerate() {
                    let slots = &instance.domain(instance.class(trx as usize)).slots;
                    trial.assign(trx as usize, slots[number / 9_usize.pow(digit as u32) % 9 % slots.len()]);
                }
                least = least.min(trial.energy());
            }
            if let Some(slots) = best_for_cell(&mut search.state, trxs) {
                trxs.iter().zip(slots).for_each(|(&trx, slot)| _ = search.state.assign(trx as usize, slot));
                improved += 1;
            }
            assert_eq!(search.state.energy(), least);
        }
    }
    assert!(improved > 100);
}

#[test]
fn fusing_two_plans_is_no_worse_than_either_and_often_better() {
    let mut better = 0;
    for seed in 0..40 {
        let problem = testing::problem(Flavour::Penalties, Objective::Interference, [40, 30], seed);
        let mut search = start(&problem, Isa::detect(), seed).unwrap();
        search.scatter();
        let (other, its_energy) = (search.state.slots().to_vec(), search.state.energy());
        search.scatter();
        let least = its_energy.min(search.state.energy());
        fuse(&mut search.state, &other);
        assert!(search.state.energy() <= least);
        better += usize::from(search.state.energy() < least);
    }
    assert!(better > 10, "{better}");
}

#[test]
fn the_best_move_of_a_neighbourhood_is_the_best_of_all_that_are_not_tabu() {
    let mut moves_made = 0;
    for (flavour, seed) in
        testing::FLAVOURS.into_iter().flat_map(|flavour| (0..6).map(move |seed| (flavour, seed)))
    {
        let problem = testing::problem(flavour, Objective::Interference, [90, 5 + 6 * seed as usize], seed);
        let Some(mut search) = start(&problem, [Isa::detect(), Isa::PORTABLE][seed as usize % 2], seed)
        else {
            continue;
        };
        search.scatter();
        let (mut moves, mut tabu) = (Neighbourhood::new(&mut search), Vec::new());
        for _ in 0..300 {
            let paying = search.movable().filter(|&trx| search.cost(trx, search.slot(trx)) > 0);
            let all = paying.flat_map(|trx| search.slots(trx).map(move |slot| (trx, slot)));
            let free = all.filter(|&(trx, slot)| slot != search.slot(trx) && !tabu.contains(&(trx, slot)));
            let least =
                free.map(|(trx, slot)| search.cost(trx, slot) - search.cost(trx, search.slot(trx))).min();
            let best = moves.best(&mut search);
            assert_eq!(best.map(|best| best.change), least, "{flavour:?} {seed}");
            let Some(BestMove { trx, slot, change }) = best else { break };
            assert!(!tabu.contains(&(trx, slot)));
            let left = search.slot(trx);
            assert_eq!(search.assign(trx, slot), change);
            moves.forbid(trx, slot);
            moves.follow(&mut search, trx, left);
            tabu.push((trx, slot));
            if tabu.len() > 40 {
                let (trx, slot) = tabu.remove(0);
                moves.allow(&mut search, trx, slot);
            }
            moves_made += 1;
        }
    }
    assert!(moves_made > 5000, "{moves_made}");
}
