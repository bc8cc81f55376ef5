//! The exported models against enumeration, and the random problems that the tests of `sat` share.

use std::collections::HashMap;

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection};

use super::solver::Solver;
use super::*;
use crate::engine::Rng;
use crate::error::{ErrorKind, joined};
use crate::format::Source;
use crate::model::{
    Baseline, CellId, ChangeTerms, Channel, ChannelSet, Cost, Distance, Hold, Objective, Plan, Preset, Price,
    Problem, Relation, Requirement,
};
use crate::sorting::Sorting;
use crate::testing::{self, Flavour};

/// A tiny problem of a flavour. Most also have pools, lists, further hard rules or a live plan.
pub fn varied(flavour: Flavour, objective: Objective, seed: u64) -> Problem {
    let mut problem = testing::problem(flavour, objective, [[4, 5], [5, 3], [4, 4]][seed as usize % 3], seed);
    let (rng, spectrum) = (&mut Rng::new(seed, 99), problem.spectrum.channels().to_vec());
    let some = |rng: &mut Rng| spectrum.iter().copied().filter(|_| rng.below(4) > 0).collect::<ChannelSet>();
    if rng.below(5) == 0 {
        problem.pools = [Some(some(rng)), Some(some(rng))];
    }
    if rng.below(5) == 0 {
        problem.cells[0].allowed = Some(some(rng));
    }
    if rng.below(3) == 0 {
        let [from, to] = [(); 2].map(|()| CellId(rng.below(problem.cells.len()) as u32));
        let modulo = Requirement::Modulo(2 + rng.below(2) as u32, Price::Hard);
        let requirement = rng.pick(&[modulo, Requirement::Override(Distance::ZERO), Requirement::Handover]);
        problem.relations.push(Relation { from, to, requirement });
        problem.relations.order_by_key(Relation::pair);
    }
    if rng.below(2) == 0 {
        let channel = |_| (rng.below(6) > 0).then(|| rng.pick(&spectrum));
        let mut plan = Plan::new((0..problem.transmitters()).map(channel).collect());
        let is_whole = plan.channels[problem.trxs(CellId(0))].iter().all(Option::is_some);
        plan.surplus.extend((is_whole && rng.below(3) == 0).then(|| (CellId(0), rng.pick(&spectrum))));
        let stays =
            |&trx: &usize| plan.channels[trx].is_some() && problem.pin(trx).is_none() && rng.below(5) == 0;
        let left_alone: Vec<usize> = (0..problem.transmitters()).filter(stays).collect();
        problem.hold(left_alone.iter().map(|&trx| Preset {
            trx,
            channel: plan.channels[trx].unwrap(),
            hold: Hold::Fixed,
        }));
        let most = rng.pick(&[None, Some(0), Some(1), Some(2), Some(3)]);
        let terms = ChangeTerms { cost: Cost::whole(rng.pick(&[0, 0, 0, 2])), most };
        problem.baseline = Some(Baseline { plan, terms, left_alone });
    }
    problem
}

fn solve_cnf(text: &str) -> Option<(String, Option<f64>)> {
    let (head, clauses) = text.split_once('\n').unwrap();
    let [variables, count] = [2, 3].map(|place| head.split(' ').nth(place).unwrap().parse::<i32>().unwrap());
    assert_eq!(clauses.lines().count(), count as usize);
    let mut solver = Solver::new(Vec::new());
    for line in clauses.lines() {
        let clause: Vec<i32> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        assert!(clause.iter().all(|literal| literal.abs() <= variables));
        solver.add(clause.strip_suffix(&[0]).unwrap());
    }
    let literal = |solver: &Solver, variable| if solver.is_true(variable) { variable } else { -variable };
    (0..).find_map(|_| solver.call(&[])).unwrap().then(|| {
        (
            format!("s SATISFIABLE\nv {} 0\n", joined((1..=variables).map(|own| literal(&solver, own)), " ")),
            None,
        )
    })
}

fn solve_wcsp(text: &str, unit: f64) -> Option<(String, Option<f64>)> {
    let mut numbers = text.split_whitespace().skip(1).map(|word| word.parse::<usize>().unwrap());
    let mut take = |count: usize| numbers.by_ref().take(count).collect::<Vec<_>>();
    let head = take(4);
    let sizes = take(head[0]);
    let table = |_| {
        let arity = take(1)[0];
        let (scope, counts) = (take(arity), take(2));
        let entries: HashMap<_, _> = (0..counts[1]).map(|_| (take(arity), take(1)[0])).collect();
        (scope, counts[0], entries)
    };
    let tables: Vec<_> = (0..head[2]).map(table).collect();
    assert!(take(1).is_empty());
    // Depth first, with each table paid for as soon as its last variable has a value.
    let (mut open, mut best) = (vec![(Vec::new(), 0)], (head[3], None));
    while let Some((values, paid)) = open.pop() {
        let due = tables.iter().filter(|(scope, ..)| scope.iter().max().unwrap() + 1 == values.len());
        let cost = due.map(|(scope, usual, entries)| {
            entries.get(&scope.iter().map(|&variable| values[variable]).collect::<Vec<_>>()).unwrap_or(usual)
        });
        match (paid + cost.sum::<usize>(), sizes.get(values.len())) {
            (paid, _) if paid >= best.0 => {}
            (paid, None) => best = (paid, Some(values)),
            (paid, Some(&size)) => open.extend((0..size).map(|next| ([&values[..], &[next]].concat(), paid))),
        }
    }
    Some((joined(best.1?, " "), Some(best.0 as f64 * unit)))
}

fn solve_lp(text: &str) -> Option<(String, Option<f64>)> {
    let section = |from: &str, to: &str| text.split_once(from).unwrap().1.split_once(to).unwrap().0;
    let terms = |sum: &str| {
        let (mut terms, mut factor) = (Vec::new(), 1.0);
        for word in sum.split_whitespace() {
            match (word, word.parse::<f64>()) {
                ("+" | "-", _) => factor = if word == "+" { 1.0 } else { -1.0 },
                (_, Ok(number)) => factor *= number,
                (name, _) => terms.push((name.to_string(), factor)),
            }
        }
        terms
    };
    let costs: HashMap<_, _> = terms(section("value:", "Subject To")).into_iter().collect();
    let (binaries, bounds) = (section("Binaries", "End"), section("Bounds", "Binaries"));
    let (mut program, mut variables) =
        (microlp::Problem::new(OptimizationDirection::Minimize), HashMap::new());
    let limits = bounds.lines().filter(|line| line.contains('='));
    for row in section("Subject To\n", "Bounds").replace("\n  ", " ").lines().chain(limits) {
        let (row, limit) = row.rsplit_once(' ').unwrap();
        let (sum, sense) = row.rsplit_once(' ').unwrap();
        let mut expression = LinearExpr::empty();
        for (name, factor) in terms(sum) {
            let cost = costs.get(&name).copied().unwrap_or(0.0);
            let lowest = if bounds.contains(&format!(" {name} free")) { -1000.0 } else { 0.0 };
            let new = || match binaries.split_whitespace().any(|binary| binary == name) {
                true => program.add_binary_var(cost),
                false => program.add_var(cost, (lowest, 1000.0)),
            };
            expression.add(*variables.entry(name.clone()).or_insert_with(new), factor);
        }
        let senses = [("=", ComparisonOp::Eq), ("<=", ComparisonOp::Le), (">=", ComparisonOp::Ge)];
        program.add_constraint(
            expression,
            senses.iter().find(|own| own.0 == sense).unwrap().1,
            limit.parse().unwrap(),
        );
    }
    let solution = match program.solve() {
        Err(microlp::Error::Infeasible) => return None,
        solution => solution.unwrap().into_solution().unwrap(),
    };
    let lines = variables.iter().map(|(name, &variable)| format!("{name} {}", solution.var_value(variable)));
    Some((joined(lines, "\n"), Some(solution.objective())))
}

/// Says whether the format holds the problem.
fn round_trip(problem: &Problem, format: ModelFormat, context: &str) -> bool {
    let model = match format.model(problem) {
        Err(error) if error.kind() == ErrorKind::Input => {
            assert!(error.to_string().contains("file cannot hold"), "{context}: {error}");
            return false;
        }
        model => model.ok(),
    };
    let solved = model.and_then(|model| match format {
        ModelFormat::Cnf => solve_cnf(&model.text),
        ModelFormat::Wcsp => solve_wcsp(
            &model.text,
            model.note.map_or(1.0, |note| note.rsplit(' ').next().unwrap().parse().unwrap()),
        ),
        ModelFormat::Lp => solve_lp(&model.text),
    });
    let optimum = testing::optimum(problem).map(|score| score.value);
    assert_eq!(solved.is_some(), optimum.is_some(), "{format:?} {context}");
    if let Some(((answer, value), optimum)) = solved.zip(optimum) {
        let plan = read_answer(&Source::new("answer".into(), answer), problem).unwrap();
        let score = problem.score(&plan.unwrap_or_else(|error| panic!("{format:?} {context}: {error}")));
        let agrees = |value: f64| score.value == optimum && (value - optimum.to_f64()).abs() < 1e-6;
        assert!(
            score.feasible() && value.is_none_or(agrees),
            "{format:?} {context}: {value:?} for {optimum}"
        );
    }
    true
}

#[test]
fn each_format_has_the_optimum_of_enumeration_or_refuses_a_rule() {
    let mut held = [0; 3];
    for ((flavour, objective), seed) in testing::grid().flat_map(|cell| (0..12).map(move |seed| (cell, seed)))
    {
        let (problem, context) =
            (varied(flavour, objective, seed), format!("{flavour:?} {objective} {seed}"));
        // Floats cannot tell such costs apart.
        let formats = [ModelFormat::Cnf, ModelFormat::Wcsp, ModelFormat::Lp];
        for (format, held) in
            formats.into_iter().zip(&mut held).take(if flavour == Flavour::WideCosts { 1 } else { 3 })
        {
            *held += usize::from(round_trip(&problem, format, &context));
        }
    }
    assert!(held.iter().all(|&held| held > 250), "{held:?}");
}

#[test]
fn cell_codes_are_exported_with_their_confusions_reuse_and_spread() {
    let holds =
        |&seed: &u64| round_trip(&testing::codes::problem([4, 4], seed), ModelFormat::Lp, &seed.to_string());
    assert!((0..60).filter(holds).count() > 40);
}

#[test]
fn a_part_has_the_rules_that_the_whole_has_among_its_cells() {
    for ((flavour, objective), seed) in testing::grid().flat_map(|cell| (0..20).map(move |seed| (cell, seed)))
    {
        let (problem, rng) = (varied(flavour, objective, seed), &mut Rng::new(seed, 7));
        let cells: Vec<CellId> = problem.cell_ids().filter(|_| rng.below(3) > 0).collect();
        let (mut partial, mut channels) = (Plan::empty(&problem), Vec::<Option<Channel>>::new());
        for trx in cells.iter().flat_map(|&cell| problem.trxs(cell)) {
            partial.channels[trx] = Some(rng.pick(problem.spectrum.channels()));
            channels.push(partial.channels[trx]);
        }
        let figures = |problem: &Problem, plan: &Plan| {
            let mut breaches = Vec::new();
            problem
                .rules()
                .breaches(plan, |breach, cost| breaches.push((breach.describe(problem, plan), cost)));
            (breaches, problem.already_there(plan, usize::MAX))
        };
        let of_part = figures(&problem.part(&cells), &Plan::new(channels));
        assert_eq!(of_part, figures(&problem, &partial), "{flavour:?} {objective} {seed}");
    }
}
