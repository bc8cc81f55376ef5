//! Whole runs on PRACH roots, held against enumeration by a judge that shares no code with the scorer.

use super::*;
use crate::model::{Channel, Plan, Problem};
use crate::testing::roots::{self, judge};

/// The least value of a feasible plan, and the fewest changes at that value. The scorer has to agree on some plans.
fn optimum(problem: &Problem) -> Option<(Cost, Option<u64>)> {
    const SCORED: usize = 41;
    let (codes, cells) = (problem.spectrum.channels(), problem.cells.len() as u32);
    let figures = |number: usize| {
        let code = |cell| Some(codes[number / codes.len().pow(cell) % codes.len()]);
        let plan = Plan::new((0..cells).map(code).collect());
        let (broken, cost) = judge(problem, &plan);
        if number.is_multiple_of(SCORED) {
            let score = problem.score(&plan);
            assert_eq!((score.hard_violations, score.interference), (broken, cost), "{plan:?}");
        }
        let differences =
            |live: &Plan| live.channels.iter().zip(&plan.channels).filter(|(a, b)| a != b).count() as u64;
        let changes = problem.baseline.as_ref().map(|live| differences(&live.plan));
        let (charge, excess) = problem.change_terms().judge(changes.unwrap_or(0));
        (broken + excess == 0).then_some((cost + charge, changes))
    };
    (0..codes.len().pow(cells)).filter_map(figures).min()
}

#[test]
fn tiny_problems_reach_their_optimum_with_runs_that_wrap_round() {
    let (mut solved, mut wrapped, mut proofs) = (0, 0, 0);
    for seed in 0..120 {
        let problem = roots::problem([[5, 5], [4, 7], [4, 6]][seed as usize % 3], seed);
        let best = optimum(&problem);
        match solve(&problem, &RunConfig { bound: true, ..config(&[], 20_000_000) }, &Registry::default()) {
            Err(error) => {
                assert_eq!((error.kind(), best), (ErrorKind::Impossible, None), "{seed}");
                proofs += 1;
            }
            Ok(Outcome { score, plan, proof, .. }) => {
                assert_eq!(score.feasible().then_some((score.value, score.changes)), best, "{seed}");
                assert!(proof.is_none() || best.is_none(), "{seed}");
                let wraps = |cell| {
                    roots::run(&problem, &plan, cell).contains(&0)
                        && plan.channels[cell] != Some(Channel::whole(0))
                };
                solved += usize::from(best.is_some());
                wrapped += usize::from(best.is_some() && (0..problem.cells.len()).any(wraps));
                proofs += usize::from(proof.is_some());
            }
        }
    }
    assert!(solved > 40 && wrapped > 15 && proofs > 20, "{solved} {wrapped} {proofs}");
}

#[test]
fn a_larger_network_of_roots_is_planned_and_one_that_is_too_full_leaves_cells_out() {
    for seed in (0..12).step_by(2) {
        let problem = roots::problem([80, 24], seed);
        let outcome = solve(&problem, &config(&[], 30_000_000), &Registry::default()).unwrap();
        assert_eq!(judge(&problem, &outcome.plan), (0, outcome.score.value), "{seed}");

        let problem = Problem { objective: Objective::Unserved, ..roots::problem([80, 4], seed) };
        let score = solve(&problem, &config(&[], 10_000_000), &Registry::default()).unwrap().score;
        assert!(score.feasible() && (1..60).contains(&score.unassigned), "{seed}: {score:?}");
    }
}
