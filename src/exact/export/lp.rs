//! The LP format of CPLEX, which HiGHS, Gurobi, SCIP and CBC read too.
//!
//! The binary `x_T_V` is 1 if transmitter T has its value V. A table of costs has a variable `broken_N` for each of
//! its different costs. Its entries that differ only in the last value share a row, as at most one of those can hold.
//! Users' names stay out of the file.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use super::Model;
use super::tables::{Entry, Tables, Text};
use crate::error::Result;
use crate::model::{Cost, Objective};

/// Readers limit the length of a line.
const TERMS_PER_LINE: usize = 8;

#[derive(Default)]
struct Program {
    objective: Vec<String>,
    rows: Text,
    bounds: String,
    binaries: Vec<String>,
}

fn choice(trx: usize, value: usize) -> String {
    format!("x_{trx}_{value}")
}

/// The transmitter and the value that a variable's name stands for.
pub fn choice_of(name: &str) -> Option<(usize, usize)> {
    let (trx, value) = name.strip_prefix("x_")?.split_once('_')?;
    trx.parse().ok().zip(value.parse().ok())
}

fn term(factor: Cost, variable: impl Display) -> String {
    match factor < Cost::ZERO {
        true => format!("- {} {variable}", Cost::ZERO - factor),
        false => format!("+ {factor} {variable}"),
    }
}

fn plus(variable: impl Display) -> String {
    format!("+ {variable}")
}

fn lines(terms: &[String]) -> String {
    terms.chunks(TERMS_PER_LINE).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n  ")
}

pub fn model(tables: &Tables) -> Result<Model> {
    let mut program = Program::default();
    for trx in 0..tables.problem.transmitters() {
        let choices: Vec<String> = (0..tables.values(trx)).map(|value| choice(trx, value)).collect();
        program.row(choices.iter().map(plus).collect(), "=", 1)?;
        program.binaries.extend(choices);
    }
    tables.for_each(&mut |scope, entries| program.add_table(scope, entries))?;
    program.add_spectrum(tables)?;
    program.add_changes(tables)?;
    let Program { objective, rows: Text(mut text), bounds, binaries } = program;
    text.insert_str(0, &format!("Minimize\n value: {}\nSubject To\n", lines(&objective)));
    let _ = write!(text, "Bounds\n{bounds}Binaries\n  {}\nEnd\n", lines(&binaries));
    Ok(Model { text, note: None })
}

impl Program {
    fn row(&mut self, terms: Vec<String>, sense: &str, limit: impl Display) -> Result<()> {
        let _ = writeln!(self.rows.0, " {} {sense} {limit}", lines(&terms));
        self.rows.make_room()
    }

    /// A new binary with a cost.
    fn priced(&mut self, kind: &str, cost: Cost) -> String {
        let name = format!("{kind}_{}", self.objective.len());
        self.objective.push(term(cost, &name));
        self.binaries.push(name.clone());
        name
    }

    fn add_table(&mut self, scope: &[usize], entries: &[Entry]) -> Result<()> {
        let (last, mut prices) = (scope.len() - 1, BTreeMap::new());
        for alike in entries.chunk_by(|a, b| a.0[..last] == b.0[..last]) {
            let mut rows: BTreeMap<Option<Cost>, Vec<String>> = BTreeMap::new();
            for (values, cost) in alike {
                let shared = || (0..last).map(|place| plus(choice(scope[place], values[place]))).collect();
                rows.entry(*cost).or_insert_with(shared).push(plus(choice(scope[last], values[last])));
            }
            for (cost, mut terms) in rows {
                if let Some(cost) = cost {
                    terms.push(format!(
                        "- {}",
                        prices.entry(cost).or_insert_with(|| self.priced("broken", cost))
                    ));
                }
                self.row(terms, "<=", last)?;
            }
        }
        Ok(())
    }

    fn add_spectrum(&mut self, tables: &Tables) -> Result<()> {
        let trxs = 0..tables.problem.transmitters();
        let ends: &[_] = match tables.problem.objective {
            _ if trxs.is_empty() => &[],
            Objective::Highest => &[("highest", "+", "<=")],
            Objective::Span => &[("highest", "+", "<="), ("lowest", "-", ">=")],
            Objective::Order => {
                let mut used = BTreeMap::new();
                for (trx, (value, at)) in trxs.flat_map(|trx| tables.channels(trx).map(move |own| (trx, own)))
                {
                    let used = used.entry(at).or_insert_with(|| self.priced("used", Cost::whole(1)));
                    self.row(vec![plus(choice(trx, value)), format!("- {used}")], "<=", 0)?;
                }
                return Ok(());
            }
            Objective::Interference | Objective::Violations | Objective::Unserved | Objective::Changes => &[],
        };
        for (end, sign, sense) in ends {
            self.objective.push(format!("{sign} {end}"));
            let _ = writeln!(self.bounds, " {end} free");
            for trx in trxs.clone() {
                let channel = tables.channels(trx).map(|(value, at)| term(at.into(), choice(trx, value)));
                self.row(channel.chain([format!("- {end}")]).collect(), sense, 0)?;
            }
        }
        Ok(())
    }

    fn add_changes(&mut self, tables: &Tables) -> Result<()> {
        let (formulation, terms) = (tables.formulation, tables.problem.change_terms());
        if formulation.carriers.is_empty() {
            return Ok(());
        }
        let mut losses = vec!["- changes".to_string()];
        for (number, carrier) in formulation.carriers.iter().enumerate() {
            let keeps = |&trx: &usize| {
                Some(plus(choice(trx, formulation.domain(trx).binary_search(&carrier.channel).ok()?)))
            };
            let lost = plus(format_args!("lost_{number}"));
            self.row(carrier.trxs.iter().filter_map(keeps).chain([lost.clone()]).collect(), ">=", 1)?;
            losses.push(lost);
        }
        self.objective.push(term(terms.cost, "changes"));
        terms.most.into_iter().for_each(|most| _ = writeln!(self.bounds, " changes <= {most}"));
        self.row(losses, "<=", formulation.surplus)
    }
}
