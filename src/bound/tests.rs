//! The bounds against enumeration and against known optima.

use super::*;
use crate::format::ReadOptions;
use crate::testing;

#[test]
fn no_bound_exceeds_the_optimum_and_many_meet_it() {
    let (mut nonzero, mut met, mut infeasible, mut proven) = (0, 0, 0, 0);
    for ((flavour, objective), seed) in
        testing::grid().flat_map(|cell| (0..100).map(move |seed| (cell, seed)))
    {
        let problem = testing::problem(flavour, objective, [[4, 6], [5, 4], [4, 4]][seed as usize % 3], seed);
        match (testing::optimum(&problem), lower_bound(&problem)) {
            (Some(optimum), bound) => {
                let bound = bound.unwrap_or_else(|proof| {
                    panic!("{flavour:?} {objective} {seed} is feasible, and yet: {proof}")
                });
                assert!(
                    bound.value <= optimum.value,
                    "{flavour:?} {objective} {seed}: {bound:?} exceeds {}",
                    optimum.value
                );
                nonzero += usize::from(optimum.value > Cost::ZERO);
                met += usize::from(optimum.value > Cost::ZERO && bound.value == optimum.value);
            }
            (None, bound) => (infeasible, proven) = (infeasible + 1, proven + usize::from(bound.is_err())),
        }
    }
    println!(
        "{met} of {nonzero} non-zero optima met, and {proven} of {infeasible} infeasible problems proven so"
    );
    assert!(100 * met > 43 * nonzero && 100 * proven > 56 * infeasible);
}

#[test]
fn philadelphia_has_its_known_bounds() {
    let bound = |number: usize| {
        let (problem, _) =
            Problem::read(format!("builtin:philadelphia-{number}"), &ReadOptions::default()).unwrap();
        lower_bound(&problem).unwrap().value
    };
    assert_eq!(
        [1, 2, 3, 4, 5, 7, 8, 9].map(bound),
        [426, 426, 257, 252, 239, 855, 524, 1713].map(Cost::whole)
    );
    assert!((Cost::whole(177)..=Cost::whole(179)).contains(&bound(6)));
}
