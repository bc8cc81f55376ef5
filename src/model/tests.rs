//! The scorer against a second one, and what the builder refuses.

use super::*;
use crate::engine::Rng;
use crate::testing::{self, FLAVOURS, reference};

fn random_plan(problem: &Problem, rng: &mut Rng) -> Plan {
    let channels = problem.spectrum.channels();
    Plan::new((0..problem.transmitters()).map(|_| Some(rng.pick(channels))).collect())
}

#[track_caller]
fn assert_scorers_agree(problem: &Problem, plan: &Plan) -> Score {
    let (score, expected) = (problem.score(plan), reference::tally(problem, plan));
    let counted = Problem { objective: Objective::Violations, ..problem.clone() }.score(plan);
    assert_eq!(
        (score.hard_violations, score.value, counted.value),
        (expected.hard, expected.cost, Cost::whole(expected.soft))
    );
    score
}

#[test]
fn every_kind_of_rule_is_scored_as_the_manual_says() {
    let (mut hard, mut costly) = (0, 0);
    for (flavour, seed) in FLAVOURS.into_iter().flat_map(|flavour| (0..40).map(move |seed| (flavour, seed))) {
        let problem = testing::problem(flavour, Objective::Interference, [14, 12], seed);
        let score = assert_scorers_agree(&problem, &random_plan(&problem, &mut Rng::new(seed, 1)));
        hard += usize::from(score.hard_violations > 0);
        costly += usize::from(score.value > Cost::ZERO);
    }
    assert!(hard > 200 && costly > 200, "{hard} {costly}");
}

#[test]
fn codes_are_scored_as_the_manual_says() {
    let mut clean = 0;
    for seed in (0..4000).step_by(2) {
        let problem = testing::codes::problem([7, 12], seed);
        let plan = random_plan(&problem, &mut Rng::new(seed, 1));
        let score = problem.score(&plan);
        assert_eq!((score.feasible(), score.interference), testing::codes::judge(&problem, &plan), "{seed}");
        clean += usize::from(score.feasible());
    }
    assert!((100..1900).contains(&clean), "{clean}");
}

#[test]
fn those_that_are_left_out_cost_their_priority_and_break_no_rule() {
    for seed in 0..200 {
        let rng = &mut Rng::new(seed, 1);
        let problem = testing::problem(testing::Flavour::Equipment, Objective::Unserved, [14, 12], seed);
        let (mut plan, mut lost) = (random_plan(&problem, rng), Cost::ZERO);
        for cell in problem.cell_ids() {
            for trx in problem.trxs(cell).skip(rng.below(3)) {
                plan.channels[trx] = None;
                lost += problem.cell(cell).priority;
            }
        }
        let (score, expected) = (problem.score(&plan), reference::tally(&problem, &plan));
        assert_eq!(
            (score.value, score.hard_violations, score.interference),
            (lost, expected.hard, expected.cost)
        );
    }
}

#[test]
fn large_sites_and_large_cells_are_scored_exactly_whether_or_not_crowds_share_channels() {
    for channels in [5, 30, 2000] {
        let problem = testing::large_sites(channels, 100);
        let score = assert_scorers_agree(&problem, &random_plan(&problem, &mut Rng::new(1, 1)));
        assert!(score.hard_violations > 100 && score.value > Cost::ZERO);
    }
}

#[test]
fn products_are_counted_without_being_listed() {
    for seed in 0..20 {
        let mut problem =
            testing::problem(testing::Flavour::Products, Objective::Interference, [12, 12], seed);
        let repeated = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [1, 0, 0]].map(|cells| cells.map(CellId));
        problem.triples.extend(repeated.map(|cells| Triple {
            cells,
            separation: Distance::whole(1),
            penalty: None,
        }));
        let (mut visits, mut distinct) = (0, std::collections::BTreeSet::new());
        problem.for_each_product(&mut |product| {
            distinct.insert(product);
            visits += 1;
        });
        assert_eq!([visits, distinct.len() as u128], [problem.product_count(); 2]);
    }
}

#[test]
fn the_builder_refuses_negative_costs() {
    let mut builder = ProblemBuilder::new((1..=3).map(Channel::whole));
    let [a, b, c] = ["a", "b", "c"].map(|name| builder.cell(Cell::new(name, 1)).unwrap());
    let (one, negative) = (Distance::whole(1), Cost::ZERO - Cost::whole(2));
    let requirements = [
        Requirement::Interference { co: negative, adjacent: Cost::ZERO },
        Requirement::Interference { co: Cost::whole(5), adjacent: negative },
        Requirement::Separation(one, Price::Penalty(negative)),
        Requirement::Exact(one, Price::Shortfall(negative)),
    ];
    let outcomes = requirements.map(|requirement| builder.relate(a, b, requirement));
    for outcome in outcomes.into_iter().chain([builder.triple([a, b, c], one, Some(negative))]) {
        assert_eq!(outcome.unwrap_err().to_string(), "a cost cannot be negative, and this is -2");
    }
}

#[test]
fn intermodulation_can_be_set_in_code() {
    let violations = |rule: Intermodulation, channels: [i32; 4]| {
        let mut builder = ProblemBuilder::new((1..=20).map(Channel::whole));
        builder.intermodulation(rule).cell(Cell::new("stage", 3)).unwrap();
        builder.cell(Cell::new("foyer", 1)).unwrap();
        let plan = Plan::new(channels.map(|number| Some(Channel::whole(number))).into());
        builder.build().unwrap().score(&plan).hard_violations
    };
    let rule = Intermodulation::new(Distance::whole(1));
    assert_eq!([[1, 3, 5, 20], [1, 3, 20, 5]].map(|channels| violations(rule, channels)), [1, 0]);
    assert_eq!(violations(rule.across_sites(), [1, 3, 20, 5]), 1);
    // 1 + 12 = 2 + 11
    let rules = [rule.across_sites(), rule.across_sites().with_three_signals()];
    assert_eq!(rules.map(|rule| violations(rule, [1, 2, 11, 12])), [0, 1]);
    // 3 × 3 - 2 × 1 = 7
    let rules = [rule, rule.with_fifth_order(Distance::whole(1))];
    assert_eq!(rules.map(|rule| violations(rule, [1, 3, 7, 20])), [0, 1]);
}

fn hits(problem: &Problem, plan: &Plan) -> usize {
    let mut count = 0;
    for group in problem.mixing_groups() {
        super::intermodulation::for_each_hit(&problem.signals(&group, plan), &mut |_, _| count += 1);
    }
    count
}

/// Exact models list the products in this way.
#[test]
fn on_one_channel_every_product_that_is_counted_hits() {
    for seed in 0..60 {
        let mut problem = testing::problem(testing::Flavour::Mixing, Objective::Interference, [9, 12], seed);
        let crowd = Plan::new(vec![Some(Channel::whole(1)); 9]);
        assert!(hits(&problem, &crowd) as u128 <= problem.count_all_products() - problem.product_count());
        // The count takes no notice of third-order margins that are 0.
        let one = Some(Distance::whole(1));
        problem.equipment.iter_mut().for_each(|own| (own.margin, own.three_signal_margin) = (one, one));
        problem.intermodulation.iter_mut().for_each(|rule| rule.three_signal_margin = one);
        assert_eq!(hits(&problem, &crowd) as u128, problem.count_all_products() - problem.product_count());
    }
}

#[test]
fn a_channel_is_barred_once_for_each_product_that_it_would_add() {
    let mut barred = 0;
    for seed in 0..60 {
        let problem = testing::problem(testing::Flavour::Mixing, Objective::Interference, [9, 20], seed);
        let mut plan = random_plan(&problem, &mut Rng::new(seed, 1));
        let Some(group) = problem.mixing_groups().pop() else { continue };
        plan.channels[group[0] as usize] = None;
        let (before, mut stretches) = (hits(&problem, &plan), Vec::new());
        let signals = problem.signals(&group, &plan);
        problem.margins_of_trx(group[0]).for_each_barred(&signals, &mut |stretch| stretches.push(stretch));
        for &channel in problem.spectrum.channels() {
            plan.channels[group[0] as usize] = Some(channel);
            let covers = |own: &&BarredStretch| (own.factor * channel.0 - own.centre).abs() < own.gap.0;
            let count = stretches.iter().filter(covers).count();
            assert_eq!(before + count, hits(&problem, &plan), "{seed} {channel}");
            barred += count;
        }
    }
    assert!(barred > 1000, "{barred}");
}

#[test]
fn a_huge_cell_keeps_its_rows_and_gives_up_the_carriers_that_it_does_not_keep() {
    const HALF: i32 = 50_000;
    let mut builder = ProblemBuilder::new([Channel::whole(1)]);
    let cell = builder.cell(Cell::new("huge", 1 + HALF as u32)).unwrap();
    let problem = builder.build().unwrap();
    let plan =
        |tch: Vec<i32>| Plan::new([0].into_iter().chain(tch).map(|at| Some(Channel::whole(at))).collect());
    let surplus = (HALF + 1..=2 * HALF).map(|at| (cell, Channel::whole(at))).collect();
    let old = Plan { surplus, ..plan((1..=HALF).collect()) };
    let new = plan((1..=HALF).rev().map(|at| 2 * at).collect());

    let matched = problem.keep_rows(&old, &new);
    assert!((2..=HALF as usize).step_by(2).all(|trx| matched.channels[trx] == old.channels[trx]));
    let gone: Vec<_> =
        problem.switch_off(&old, &matched).1.iter().map(|off| off.channel.as_whole().unwrap() % 2).collect();
    assert_eq!(gone, [1; HALF as usize]);
    assert_eq!(problem.count_changes(&old, &new), 0);
}
