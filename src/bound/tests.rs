//! The bounds against enumeration and against known optima.

use super::*;
use crate::engine::{Instance, Isa, Rng, Search};
use crate::format::ReadOptions;
use crate::model::{Cost, Hold, Preset};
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
    assert!(100 * met > 43 * nonzero && proven == infeasible);
}

#[test]
fn pins_that_clash_are_set_aside_by_the_bound_and_by_the_tables() {
    let mut clashing = 0;
    for ((flavour, objective), seed) in testing::grid().flat_map(|cell| (0..8).map(move |seed| (cell, seed)))
    {
        let mut problem = testing::problem(flavour, objective, [5, 4], seed);
        let (channels, rng) = (problem.spectrum.listed.clone().unwrap(), &mut Rng::new(seed, 1));
        let pin = |trx| Preset { trx, channel: rng.pick(channels.as_slice()), hold: Hold::Fixed };
        problem.presets = (0..3).map(pin).collect();
        let Ok(instance) = Instance::new(&problem, Isa::PORTABLE, &Deadline::default()) else { continue };
        let mut search = Search::new(instance.into(), Rng::new(seed, 0), None, &Deadline::default()).unwrap();
        let bound = lower_bound_within(&problem, THOROUGH, &Deadline::default());
        for _ in 0..30 {
            search.scatter();
            let score = problem.score(&search.instance().plan(search.state.slots()));
            assert_eq!(
                search.state.violations() == 0,
                score.breaks_nothing_new(),
                "{flavour:?} {objective} {seed}"
            );
            if score.breaks_nothing_new() && score.already_broken > 0 {
                let holds = bound.as_ref().is_ok_and(|bound| bound.value <= score.value);
                assert!(holds && lower_bound(&problem).is_err(), "{flavour:?} {objective} {seed}: {bound:?}");
                clashing += 1;
            }
        }
    }
    assert!(clashing > 200, "{clashing}");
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

#[test]
fn a_large_site_is_bounded_as_a_whole() {
    use crate::model::{Cell, Channel, Distance, ProblemBuilder};
    let bound = |channels: i32| {
        let mut builder = ProblemBuilder::new((1..=channels).map(Channel::whole));
        builder.objective(Objective::Span).separations(Distance::whole(1), Distance::whole(2));
        (0..2000)
            .for_each(|index| _ = builder.cell(Cell::new(index.to_string(), 1).on_site("mast")).unwrap());
        lower_bound(&builder.build().unwrap())
    };
    assert_eq!(bound(3999).unwrap().value, Cost::whole(3998));
    assert!(bound(3998).unwrap_err().to_string().starts_with("site mast needs 3999 channels"));
}

#[test]
fn a_bound_that_is_told_to_stop_is_weaker_and_still_true() {
    let (problem, _) = Problem::read("builtin:philadelphia-1", &ReadOptions::default()).unwrap();
    let stop = true.into();
    let bound = lower_bound_within(&problem, THOROUGH, &Deadline::new(None, &stop)).unwrap();
    // The busiest cell has 77 transmitters that are 5 apart.
    assert_eq!(bound.value, Cost::whole(76 * 5));
}
