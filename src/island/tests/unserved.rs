//! Whole runs that place as many as fit.

use super::*;

#[test]
fn the_default_reaches_the_optimum_of_tiny_problems_and_breaks_ties_by_interference() {
    let mut short = 0;
    let flavours = testing::FLAVOURS.into_iter().filter(|&flavour| flavour != Flavour::WideCosts);
    for (flavour, seed) in flavours.flat_map(|flavour| (0..12).map(move |seed| (flavour, seed))) {
        let problem =
            testing::problem(flavour, Objective::Unserved, [[6, 3], [5, 5]][seed as usize % 2], seed);
        let figures = |score: crate::model::Score| (score.value, score.interference);
        let Some(optimum) = testing::optimum(&problem) else { continue };
        for algorithms in [&[][..], &["partial"]] {
            let run = RunConfig { bound: true, ..config(algorithms, 10_000_000) };
            let score = solve(&problem, &run, &Registry::default()).unwrap().score;
            assert!(score.feasible(), "{algorithms:?} on {flavour:?} {seed}");
            assert_eq!(score.value, optimum.value, "{algorithms:?} on {flavour:?} {seed}");
            assert!(
                !algorithms.is_empty() || figures(score) == figures(optimum),
                "{flavour:?} {seed}: {score:?}"
            );
        }
        short += usize::from(optimum.value > Cost::ZERO);
    }
    assert!(short > 20, "{short}");
}

#[test]
fn every_algorithm_gives_a_clean_plan_of_an_overfull_problem() {
    for flavour in [Flavour::Gsm, Flavour::Separations, Flavour::Equipment] {
        let problem = testing::problem(flavour, Objective::Unserved, [40, 4], 1);
        for name in names() {
            let score = solve(&problem, &config(&[name], 10_000_000), &Registry::default()).unwrap().score;
            assert!(
                score.feasible() && (1..40).contains(&score.unassigned),
                "{name} on {flavour:?}: {score:?}"
            );
        }
    }
}
