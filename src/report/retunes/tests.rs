//! Every figure is held against the plain scorer, on random problems with every kind of rule.

use std::collections::BTreeSet;

use super::{Retune, WorkOrder};
use crate::engine::Rng;
use crate::model::{
    Breach, Cell, Channel, Cost, Distance, Objective, Plan, Price, Problem, ProblemBuilder, Requirement,
};
use crate::testing;

fn problems() -> impl Iterator<Item = (Problem, Rng)> {
    let of_channels = testing::grid().flat_map(|(flavour, objective)| {
        (0..2).map(move |seed| testing::problem(flavour, objective, [10, 7], seed))
    });
    let of_codes = (0..60).map(|seed| {
        let objective = if seed % 5 == 0 { Objective::Unserved } else { Objective::Interference };
        Problem { objective, ..testing::codes::problem([12, 6], seed) }
    });
    let in_groups = (0..30).map(|seed| testing::codes::in_groups([12, 9], seed));
    let of_roots = (0..30).map(|seed| testing::roots::problem([12, 9], seed));
    of_channels
        .chain(of_codes)
        .chain(in_groups)
        .chain(of_roots)
        .zip(0..)
        .map(|(problem, seed)| (problem, Rng::new(seed, 1)))
}

/// Each transmitter in turn tries some channels, and takes the first that breaks nothing new. If there is none, a `rough`
/// plan may keep the last.
fn random_plan(problem: &Problem, rng: &mut Rng, rough: bool) -> Plan {
    let mut plan = problem.pinned_plan();
    for trx in (0..problem.transmitters()).filter(|&trx| problem.pin(trx).is_none()) {
        let before = problem.score(&plan).hard_violations;
        let fits = (0..8).any(|_| {
            plan.channels[trx] = Some(rng.pick(problem.spectrum.channels()));
            problem.score(&plan).hard_violations <= before
        });
        plan.channels[trx].take_if(|_| !fits && (!rough || rng.below(2) == 0));
    }
    plan
}

/// Each as its description without the channels, and its transmitters. An uneven or scattered site is given by all its cells.
fn hard_rules(problem: &Problem, plan: &Plan) -> BTreeSet<(String, Vec<usize>)> {
    let mut rules = BTreeSet::new();
    let mut note = |breach: Breach| {
        let mut trxs = breach.trxs();
        if let Breach::Uneven { .. } | Breach::Scattered { .. } = breach {
            let sites = problem
                .sites_by_carrier()
                .into_iter()
                .map(|site| site.iter().map(|cell| cell.index()).collect());
            trxs = sites.into_iter().find(|site: &Vec<usize>| site.contains(&trxs[0])).unwrap();
        }
        let terms = match breach {
            Breach::Pair { requirement, .. } => format!("{requirement:?}"),
            Breach::Product { product, .. } => format!("{product:?}"),
            _ => String::new(),
        };
        rules.insert((format!("{} {terms}", breach.kind()), trxs));
    };
    problem.rules().breaches(plan, |breach, cost| {
        if cost.is_none() {
            note(breach);
        }
    });
    problem.for_each_service_breach(plan, &mut note);
    rules
}

/// Does the retunes, and checks each gain and the state after each step. Returns the plan that they lead to.
fn carry_out(problem: &Problem, old: &Plan, retunes: &[Retune]) -> Plan {
    let (mut plan, mut passed) = (old.clone(), BTreeSet::new());
    for (step, rows) in (1..).zip(retunes.chunk_by(|a, b| a.step == b.step)) {
        for row in rows {
            assert_eq!((row.step, row.old), (step, plan.channel(problem, &row.cell, row.trx).unwrap()));
            let before = problem.score(&plan).value;
            plan.set(problem, &row.cell, row.trx, row.new).unwrap();
            assert_eq!(row.gain, before - problem.score(&plan).value, "{row:?}");
        }
        passed.extend(hard_rules(problem, &plan));
    }
    let anyway = &hard_rules(problem, old) | &hard_rules(problem, &plan);
    assert_eq!(&passed - &anyway, BTreeSet::new(), "{retunes:#?}");
    plan
}

/// Returns the length of the way in, if there is one.
fn check_explanation(problem: &Problem, plan: &Plan, trx: usize) -> Option<usize> {
    let (cell, index) = problem.locate(trx);
    let explanation = problem.explain(plan, &problem.cell(cell).name, index).unwrap();
    let with = |channel| {
        let mut changed = plan.clone();
        changed.channels[trx] = channel;
        changed
    };
    let usable = problem.spectrum.channels().iter().filter(|&&channel| problem.allows(cell, index, channel));
    assert_eq!(explanation.options.len(), usable.count());
    assert!(explanation.options.is_sorted_by_key(|option| (option.hard_violations, option.change)));
    let (value, without_it) = (problem.score(plan).value, hard_rules(problem, &with(None)));
    for option in &explanation.options {
        let changed = with(Some(option.channel));
        assert_eq!(option.change, problem.score(&changed).value - value);
        let mut rules = hard_rules(problem, &changed);
        rules.retain(|rule| !without_it.contains(rule) || rule.1 == [trx]);
        assert_eq!(
            (option.hard_violations == 0, option.blocked_by.is_empty()),
            (rules.is_empty(), rules.is_empty())
        );
        if !option.rules.iter().any(|rule| rule.starts_with("site ")) {
            let others = rules
                .iter()
                .flat_map(|(_, trxs)| trxs.iter().filter(|&&other| other != trx || trxs.len() == 1));
            let names: BTreeSet<_> =
                others.map(|&other| &problem.cell(problem.locate(other).0).name).collect();
            assert_eq!(
                (BTreeSet::from_iter(&option.blocked_by), option.hard_violations),
                (names, rules.len())
            );
        }
    }
    let retunes = explanation.way_in?;
    let new = carry_out(problem, plan, &retunes);
    let (before, after) = (hard_rules(problem, plan), hard_rules(problem, &new));
    assert!(after.is_subset(&before) && after.iter().all(|(_, trxs)| !trxs.contains(&trx)), "{retunes:#?}");
    assert!(new.channels[trx].is_some() && retunes.iter().all(|row| row.new.is_some()));
    assert!(problem.score(&new).excess <= problem.score(plan).excess);
    Some(retunes.len())
}

#[test]
fn each_option_equals_a_fresh_score_and_each_way_in_is_feasible() {
    let mut lengths = Vec::new();
    for (problem, mut rng) in problems() {
        let rough = rng.below(2) == 0;
        let plan = random_plan(&problem, &mut rng, rough);
        lengths.extend((0..problem.transmitters()).filter_map(|trx| check_explanation(&problem, &plan, trx)));
    }
    assert!(lengths.len() > 100 && lengths.iter().any(|&length| length > 3), "{lengths:?}");
}

#[test]
fn a_large_site_is_explained_too() {
    let (problem, rng) = (testing::large_sites(400, 3), &mut Rng::new(1, 1));
    let channel = |trx: usize| trx.is_multiple_of(5).then(|| Channel::whole(1 + rng.below(400) as i32));
    let plan = Plan::new((0..problem.transmitters()).map(channel).collect());
    let explanation = problem.explain(&plan, "0", 1).unwrap();
    for option in explanation.options.iter().step_by(40) {
        let mut changed = plan.clone();
        changed.channels[1] = Some(option.channel);
        let more = problem.score(&changed).hard_violations - problem.score(&plan).hard_violations;
        assert_eq!(option.hard_violations as u64, more);
    }
    assert_eq!(explanation.options.last().unwrap().rules.last(), Some(&"co-site"));
}

#[test]
fn no_step_breaks_a_rule_that_holds_before_and_after_and_the_gains_add_up() {
    let (mut shared, mut alone) = (0, 0);
    for (problem, mut rng) in problems() {
        for rough in [[false, false], [true, false], [true, true]] {
            let [old, new] = rough.map(|rough| random_plan(&problem, &mut rng, rough));
            let WorkOrder(retunes) = WorkOrder::new(&problem, &old, &new);
            assert_eq!(carry_out(&problem, &old, &retunes), problem.match_rows(&old, &new, |_| true));
            for rows in retunes.chunk_by(|a, b| a.step == b.step) {
                *(if rows.len() > 1 { &mut shared } else { &mut alone }) += 1;
            }
        }
    }
    assert!(shared > 100 && alone > shared, "{shared} {alone}");
}

#[test]
fn a_row_does_not_claim_to_escape_what_its_own_step_has_caused() {
    let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
    let [a, b, c] = ["a", "b", "c"].map(|name| builder.cell(Cell::new(name, 1)).unwrap());
    builder.relate(a, b, Requirement::Separation(Distance::whole(1), Price::Hard)).unwrap();
    builder.relate(a, b, Requirement::Interference { co: Cost::whole(9), adjacent: Cost::ZERO }).unwrap();
    builder.relate(b, c, Requirement::Interference { co: Cost::whole(1), adjacent: Cost::ZERO }).unwrap();
    let plan = |channels: [i32; 3]| Plan::new(channels.map(|number| Some(Channel::whole(number))).into());
    let WorkOrder(retunes) = WorkOrder::new(&builder.build().unwrap(), &plan([1, 5, 5]), &plan([5, 1, 5]));
    assert_eq!(retunes[1].reason, "escapes interference with cell \"c\"");
}

#[test]
fn swaps_and_cycles_share_a_step_and_a_chain_starts_from_its_end() {
    let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
    let cells: Vec<_> = "abcdefgh".chars().map(|name| builder.cell(Cell::new(name, 1)).unwrap()).collect();
    for (a, b) in (0..8).flat_map(|a| (0..a).map(move |b| (a, b))) {
        builder.relate(cells[a], cells[b], Requirement::Separation(Distance::whole(1), Price::Hard)).unwrap();
    }
    let problem = builder.build().unwrap();
    let plan = |channels: [i32; 8]| Plan::new(channels.map(|number| Some(Channel::whole(number))).into());
    let WorkOrder(retunes) =
        WorkOrder::new(&problem, &plan([1, 2, 3, 4, 5, 6, 7, 8]), &plan([2, 1, 4, 5, 3, 7, 8, 9]));
    let steps: Vec<String> = retunes.iter().map(|row| format!("{}{}", row.step, row.cell)).collect();
    assert_eq!(steps, ["1a", "1b", "2c", "2d", "2e", "3h", "4g", "5f"]);
    assert_eq!((&*retunes[5].reason, retunes[5].gain), ("makes room for cell \"g\"", Cost::ZERO));
}
