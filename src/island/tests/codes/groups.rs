//! Whole runs under `site_group`, held against enumeration by a judge that shares no code with the scorer.

use super::*;
use crate::bound::lower_bound_within;
use crate::guard::Deadline;
use crate::model::{Channel, Codes, Plan, Problem};
use crate::testing::codes::{in_groups, judge};

/// The least value of a feasible plan, and the fewest changes at that value. The scorer has to agree on some plans.
fn optimum(problem: &Problem) -> Option<(Cost, Option<u64>)> {
    const SCORED: usize = 97;
    let (codes, cells) = (problem.spectrum.channels().len(), problem.cells.len() as u32);
    let figures = |number: usize| {
        let code = |cell| Some(Channel::whole((number / codes.pow(cell) % codes) as i32));
        let plan = Plan::new((0..cells).map(code).collect());
        let (is_clean, cost) = judge(problem, &plan);
        if number.is_multiple_of(SCORED) {
            assert_eq!(problem.score(&plan).hard_violations == 0, is_clean, "{plan:?}");
        }
        let differences =
            |live: &Plan| live.channels.iter().zip(&plan.channels).filter(|(a, b)| a != b).count() as u64;
        let changes = problem.baseline.as_ref().map(|live| differences(&live.plan));
        let (charge, excess) = problem.change_terms().judge(changes.unwrap_or(0));
        (is_clean && excess == 0).then_some((cost + charge, changes))
    };
    (0..codes.pow(cells)).filter_map(figures).min()
}

#[test]
fn tiny_problems_reach_their_optimum_in_whole_groups() {
    let (mut solved, mut dearer) = (0, 0);
    for seed in 0..60 {
        let problem = in_groups([[5, 6], [4, 9], [5, 7]][seed as usize % 3], seed);
        let best = optimum(&problem);
        match solve(&problem, &RunConfig { bound: true, ..config(&[], 40_000_000) }, &Registry::default()) {
            Err(error) => assert_eq!((error.kind(), best), (ErrorKind::Impossible, None), "{seed}"),
            Ok(outcome) => {
                let score = outcome.score;
                assert_eq!(score.feasible().then_some((score.value, score.changes)), best, "{seed}");
                assert!(outcome.proof.is_none() || best.is_none(), "{seed}");
                let codes = problem.codes.map(|codes| Codes { site_group: false, ..codes });
                solved += usize::from(best.is_some());
                dearer += usize::from(best.is_some() && best != optimum(&Problem { codes, ..problem }));
            }
        }
    }
    assert!(solved > 40 && dearer > 5, "{solved} {dearer}");
}

#[test]
fn no_bound_is_above_the_optimum_and_no_proof_is_false() {
    let (mut bounds, mut proofs) = (0, 0);
    for seed in 0..600 {
        let problem = in_groups([[4, 4], [4, 5], [3, 8]][seed as usize % 3], seed);
        let best = optimum(&problem).map(|(value, _)| value);
        match lower_bound_within(&problem, 1_000_000, &Deadline::default()) {
            Ok(bound) => {
                assert!(best.is_none_or(|best| bound.value <= best), "{seed}");
                bounds += usize::from(bound.value > Cost::ZERO);
            }
            Err(error) => {
                assert_eq!((error.kind(), best), (ErrorKind::Impossible, None), "{seed}");
                proofs += usize::from(error.to_string().contains("site_group"));
            }
        }
    }
    assert!(bounds > 5 && proofs > 5, "{bounds} {proofs}");
}

#[test]
fn a_larger_network_keeps_its_groups_whatever_the_objective() {
    let (mut feasible, mut left_out) = (0, 0);
    for seed in (0..16).step_by(2) {
        let mut problem = in_groups([60, 90], seed);
        let outcome = solve(&problem, &config(&[], 30_000_000), &Registry::default()).unwrap();
        assert_eq!(judge(&problem, &outcome.plan), (outcome.score.feasible(), outcome.score.value), "{seed}");
        feasible += usize::from(outcome.score.feasible());

        problem.objective = Objective::Unserved;
        problem.spectrum.listed =
            problem.spectrum.listed.map(|all| all.filtered(|code| code < Channel::whole(5)));
        problem.presets.clear();
        let score = solve(&problem, &config(&[], 10_000_000), &Registry::default()).unwrap().score;
        assert!(score.feasible() && score.unassigned < 40, "{seed}: {score:?}");
        left_out += score.unassigned;
    }
    assert!(feasible > 4 && left_out > 0, "{feasible} {left_out}");
}
