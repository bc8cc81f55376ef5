//! Whole runs on problems of cell codes.

mod groups;
mod roots;

use super::*;

#[test]
fn tiny_problems_reach_their_optimum_with_the_fewest_changes() {
    let (mut solved, mut proofs) = (0, 0);
    for seed in 0..160 {
        let problem = testing::codes::problem([[5, 6], [6, 4], [4, 9]][seed as usize % 3], seed);
        let figures = |score: crate::model::Score| (score.value, score.changes);
        let optimum = testing::optimum(&problem).map(figures);
        match solve(&problem, &RunConfig { bound: true, ..config(&[], 40_000_000) }, &Registry::default()) {
            Err(error) => assert_eq!((error.kind(), optimum), (ErrorKind::Impossible, None), "{seed}"),
            Ok(outcome) => {
                assert_eq!(outcome.score.feasible().then(|| figures(outcome.score)), optimum, "{seed}");
                assert!(outcome.proof.is_none() || optimum.is_none(), "{seed}");
                solved += usize::from(optimum.is_some());
                proofs += usize::from(outcome.optimal);
            }
        }
    }
    assert!(solved > 80 && proofs > 20, "{solved} {proofs}");
}

#[test]
fn every_algorithm_plans_codes() {
    let problem = (0..).step_by(2).map(|seed| testing::codes::problem([60, 60], seed)).find(|problem| {
        solve(problem, &config(&[], 40_000_000), &Registry::default()).is_ok_and(|run| run.score.feasible())
    });
    let problem = problem.unwrap();
    for name in names() {
        let outcome = solve(&problem, &config(&[name], 60_000_000), &Registry::default()).unwrap();
        assert!(outcome.islands.iter().all(|island| island.failure.is_none()), "{name}");
        assert_eq!(testing::codes::judge(&problem, &outcome.plan), (true, outcome.score.value), "{name}");
    }
}
