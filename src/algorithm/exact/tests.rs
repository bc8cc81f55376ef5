//! Whole runs of `sat` against enumeration, and its state across checkpoints.

use super::*;
use crate::algorithm::Registry;
use crate::engine::{Instance, Isa, Rng};
use crate::error::ErrorKind;
use crate::exact::tests::varied;
use crate::exact::{Answer, Decision, Formulation};
use crate::island::{Budget, IslandConfig, RunConfig};
use crate::model::{
    Cell, CellId, Channel, Cost, Distance, Objective, Price, ProblemBuilder, Requirement, Spectrum,
};
use crate::run::solve;
use crate::testing::{self, Flavour};

fn config(bound: bool) -> RunConfig {
    let (islands, budget) = (vec![IslandConfig::new("sat")], Budget::Work(1_000_000_000));
    RunConfig { budget, islands, threads: Some(1), bound, ..RunConfig::default() }
}

/// The least value of a plan on these channels that breaks no rule but those that its pins do.
fn least_value(problem: &Problem, channels: &[Channel]) -> Option<Cost> {
    let plan = |number: usize| {
        let channel = |trx: usize| Some(channels[number / channels.len().pow(trx as u32) % channels.len()]);
        Plan::new((0..problem.transmitters()).map(channel).collect())
    };
    let scores =
        (0..channels.len().pow(problem.transmitters() as u32)).map(|number| problem.score(&plan(number)));
    scores.filter(|score| score.breaks_nothing_new()).map(|score| score.value).min()
}

#[test]
fn every_verdict_and_optimum_is_that_of_enumeration_and_the_blamed_cells_are_impossible_alone() {
    let (mut impossible, mut optimal, mut declined) = (0, 0, 0);
    for ((flavour, objective), seed) in
        testing::sparse_grid().flat_map(|cell| (0..120).map(move |seed| (cell, seed)))
    {
        if objective == Objective::Unserved {
            continue;
        }
        let (problem, context) =
            (varied(flavour, objective, seed), format!("{flavour:?} {objective} {seed}"));
        let channels = problem.spectrum.channels();
        let least = least_value(&problem, channels);
        // The counting bounds blame cells too.
        let outcome = match solve(&problem, &config(seed % 4 == 0), &Registry::default()) {
            Ok(outcome) => outcome,
            Err(error) => {
                assert_eq!((error.kind(), least), (ErrorKind::Impossible, None), "{context}");
                continue;
            }
        };
        let (score, island) = (outcome.score, &outcome.islands[0]);
        assert_eq!(island.failure, None, "{context}");
        if island.declined.is_some() && outcome.proof.is_none() {
            declined += 1;
        } else if least.is_none() {
            assert!(outcome.proof.is_some(), "{context}");
            let blamed =
                problem.cell_ids().filter(|&cell| outcome.conflict().contains(&problem.cell(cell).name));
            assert_eq!(least_value(&problem.part(&Vec::from_iter(blamed)), channels), None, "{context}");
            impossible += 1;
        } else {
            assert!(
                score.breaks_nothing_new() && (outcome.proof.is_none() || score.already_broken > 0),
                "{context}"
            );
            assert!(
                !Prover::can_tighten(&problem) || outcome.optimal || score.already_broken > 0,
                "{context}"
            );
            assert!(!Prover::can_tighten(&problem) || Some(score.value) == least, "{context}");
        }
        assert!(!outcome.optimal || Some(score.value) == least, "{context}");
        optimal += usize::from(outcome.optimal);
    }
    println!("{impossible} impossible, {optimal} optimal, {declined} declined");
    assert!(impossible > 1000 && optimal > 500 && declined < 100);
}

#[test]
fn an_unlimited_spectrum_hides_no_better_plan() {
    let channels: Vec<Channel> = (1..=12).map(Channel::whole).collect();
    for objective in [Objective::Span, Objective::Highest, Objective::Order] {
        for (flavour, seed) in (0..20).flat_map(|seed| [(Flavour::Gsm, seed), (Flavour::Presets, seed)]) {
            let problem = Problem {
                spectrum: Spectrum::unlimited(),
                ..testing::problem(flavour, objective, [3, 4], seed)
            };
            let Ok(outcome) = solve(&problem, &config(false), &Registry::default()) else { continue };
            let found = outcome.score.breaks_nothing_new().then_some(outcome.score.value);
            assert_eq!(found, least_value(&problem, &channels), "{flavour:?} {objective} {seed}");
        }
    }
}

#[test]
fn it_declines_codes_and_unserved_with_the_reason() {
    let unserved = testing::problem(Flavour::Gsm, Objective::Unserved, [40, 4], 1);
    for (problem, reason) in [(unserved, "unserved"), (testing::codes::problem([300, 60], 0), "codes")] {
        let short = RunConfig { budget: Budget::Work(20_000_000), ..config(false) };
        let outcome = solve(&problem, &short, &Registry::default()).unwrap();
        let declined = &outcome.islands[0].declined;
        assert!(declined.as_ref().is_some_and(|said| said.contains(reason)), "{reason}: {declined:?}");
    }
}

/// A random graph with separations of 1 to 3.
fn graph(cells: u32, channels: i32, objective: Objective) -> Problem {
    let (mut builder, rng) = (ProblemBuilder::new((1..=channels).map(Channel::whole)), &mut Rng::new(1, 0));
    builder.objective(objective);
    for b in 0..cells {
        builder.cell(Cell::new(b.to_string(), 1)).unwrap();
        for a in 0..b {
            let distance = Distance::whole(rng.pick(&[0, 0, 0, 1, 2, 3]));
            builder.relate(CellId(a), CellId(b), Requirement::Separation(distance, Price::Hard)).unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn a_state_that_is_saved_and_loaded_between_steps_ends_as_an_unbroken_one() {
    for problem in [graph(36, 30, Objective::Highest), graph(36, 12, Objective::Interference)].map(Arc::new) {
        let run = |is_saved: &dyn Fn(u32) -> bool| {
            let instance = Instance::new(&problem, Isa::PORTABLE, &Default::default()).unwrap();
            let search =
                &mut Search::new(instance.into(), Rng::new(1, 0), None, &Default::default()).unwrap();
            let (mut sat, mut replayed) = (Sat::start(&Options::default(), search), 0);
            for step in 0.. {
                if is_saved(step) {
                    sat = postcard::from_bytes(&postcard::to_stdvec(&sat).unwrap()).unwrap();
                }
                while sat.load(&problem) {
                    replayed += 1;
                }
                if sat.step(search) == Status::Exhausted {
                    break;
                }
            }
            (
                search.work(),
                search.best().clone(),
                sat.finding().map(|proof| proof.conflict().to_vec()),
                replayed,
            )
        };
        let (whole, broken) = (run(&|_| false), run(&|step| step.count_ones() <= 2));
        assert!(whole.3 == 0 && broken.3 > 10, "{}", broken.3);
        assert_eq!((whole.0, whole.1, whole.2), (broken.0, broken.1, broken.2));
    }
}

#[test]
fn the_clauses_that_one_solver_hands_on_cost_the_next_no_plan_and_shorten_its_proof() {
    let problem = graph(36, 30, Objective::Highest);
    let best = solve(&problem, &config(false), &Registry::default()).unwrap();
    assert!(best.optimal);
    for (slack, has_plan) in [(0, false), (1, true)] {
        let decide = |guess: i32, lessons| {
            let below = best.score.value + Cost::whole(slack);
            let formulation = Formulation::of_hard_rules(&problem, Some(below), u64::MAX).unwrap();
            let guess = Plan::new(vec![Some(Channel::whole(guess)); problem.transmitters()]);
            let mut decision = Decision::new(formulation, false, &guess, lessons).unwrap();
            let answer = (0..).map(|_| decision.step()).find(|answer| !matches!(answer, Answer::Open));
            assert_eq!(
                matches!(answer, Some(Answer::Plan(plan)) if problem.score(&plan).feasible()),
                has_plan
            );
            decision
        };
        let first = decide(9, Vec::new());
        let (work, lessons) = (first.work(), first.lessons());
        assert!(!lessons.is_empty());
        assert!(decide(4, lessons).work() < work || has_plan);
    }
}
