//! Reads what another solver has found for an exported model.

use std::collections::{BTreeMap, HashSet};

use super::tables::Tables;
use super::{ModelFormat, lp, wcsp};
use crate::error::{Error, Result};
use crate::exact::clauses::{Encoder, Variables};
use crate::exact::counter::Literal;
use crate::exact::formulation::Formulation;
use crate::format::Source;
use crate::model::{Plan, Problem};

/// How the lines start in which SAT solvers, toulbar2, HiGHS and CBC say that the model has no solution, or that they have
/// not found one.
const NO_SOLUTION: [&str; 4] = ["s UNSATISFIABLE", "UNSAT", "No solution in", "Infeasible"];
const UNDECIDED: [&str; 5] = ["s UNKNOWN", "c UNKNOWN", "INDET", "No solution found", "Model status"];

/// The plan in a solver's answer. `None` if the text is no such answer.
pub fn read_answer(source: &Source, problem: &Problem) -> Option<Result<Plan>> {
    let lines: Vec<&str> = source.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let says = |starts: &[&str]| lines.iter().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let numbers = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<Vec<i64>, _>>().ok();
    let choices = choices(&lines);
    let plan = if says(&["s SATISFIABLE"]) || lines.first() == Some(&"SAT") {
        let values = lines.iter().filter_map(|line| numbers(line.strip_prefix("v ").unwrap_or(line)));
        ModelFormat::Cnf.formulation(problem).map(|model| of_literals(model, values.flatten().collect()))
    } else if !choices.is_empty() && !says(&NO_SOLUTION) {
        ModelFormat::Lp.formulation(problem).map(|model| of_choices(problem, &model, &choices))
    } else if let Some(values) = lines.iter().rev().find_map(|line| numbers(line))
        && (says(&["New solution:"]) || lines.iter().all(|line| numbers(line).is_some()))
    {
        ModelFormat::Wcsp.formulation(problem).map(|model| of_values(problem, &model, &values))
    } else if says(&NO_SOLUTION) {
        Err(Error::impossible("the solver says that no plan exists"))
    } else if says(&UNDECIDED) {
        Err(Error::input("the solver has stopped before it found a plan"))
    } else {
        return None;
    };
    let misfit = || {
        Error::input(
            "this is not a whole answer to the problem's model: give the same problem and options as for the export",
        )
    };
    let sound = |plan: Option<Plan>| {
        plan.map(|plan| problem.in_live_rows(plan))
            .filter(|plan| problem.score(plan).feasible())
            .ok_or_else(misfit)
    };
    Some(plan.and_then(sound).map_err(|error| error.at(&source.name)))
}

/// The first value that follows the name of each of an LP file's choices. Later ones are dual values.
fn choices(lines: &[&str]) -> BTreeMap<(usize, usize), bool> {
    let mut choices = BTreeMap::new();
    for line in lines {
        let mut words = line.split_whitespace();
        if let Some(choice) = words.find_map(lp::choice_of)
            && let Some(Ok(value)) = words.next().map(str::parse::<f64>)
        {
            choices.entry(choice).or_insert(value > 0.5);
        }
    }
    choices
}

fn of_literals(formulation: Formulation, literals: HashSet<i64>) -> Option<Plan> {
    let mut encoder = Encoder::new(Variables::new(formulation, false));
    let (is_true, mut holds) = (|literal: Literal| literals.contains(&literal.into()), true);
    while encoder.encode_next(&mut |clause| holds &= clause.iter().any(|&literal| is_true(literal))) {}
    let is_known = |literal: &i64| literal.unsigned_abs() <= encoder.variable_count as u64;
    (holds && literals.iter().all(is_known)).then(|| encoder.variables.plan(&is_true))
}

fn of_choices(
    problem: &Problem,
    formulation: &Formulation,
    choices: &BTreeMap<(usize, usize), bool>,
) -> Option<Plan> {
    let tables = Tables::new(problem, formulation).ok()?;
    let chosen = || choices.iter().filter(|(_, is_chosen)| **is_chosen).map(|(choice, _)| *choice);
    let is_known =
        |&(trx, value): &(usize, usize)| trx < problem.transmitters() && value < tables.values(trx);
    let fits = choices.keys().all(is_known) && chosen().map(|(trx, _)| trx).eq(0..problem.transmitters());
    fits.then(|| plan(formulation, &mut chosen().map(|(_, value)| value)))
}

fn of_values(problem: &Problem, formulation: &Formulation, values: &[i64]) -> Option<Plan> {
    let (tables, trxs) = (Tables::new(problem, formulation).ok()?, 0..problem.transmitters());
    let fits = values.len() == trxs.len() + wcsp::measures(&tables).len()
        && trxs.clone().all(|trx| (0..tables.values(trx) as i64).contains(&values[trx]));
    fits.then(|| plan(formulation, &mut values[trxs].iter().map(|&value| value as usize)))
}

fn plan(formulation: &Formulation, values: &mut dyn Iterator<Item = usize>) -> Plan {
    Plan::new(values.enumerate().map(|(trx, value)| formulation.domain(trx).get(value).copied()).collect())
}
