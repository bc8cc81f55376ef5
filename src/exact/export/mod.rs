//! The model as a file for another solver, and that solver's answer as a plan.

mod answer;
mod lp;
mod tables;
mod wcsp;

use std::fmt::Write;
use std::path::Path;

pub use self::answer::read_answer;
use self::tables::{Tables, Text};
use super::clauses::{Encoder, Variables};
use super::formulation::Formulation;
use crate::error::{Error, Result, option, option_as};
use crate::format::output::{Comment, check_writable, write_output, write_sealed};
use crate::model::{Cost, Hold, Objective, Problem};

/// No solver would get through a model of more clauses.
const LARGEST_SIZE: u64 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelFormat {
    Cnf,
    Wcsp,
    Lp,
}

/// A model's text, and what its reader has to know.
pub struct Model {
    pub text: String,
    pub note: Option<String>,
}

impl ModelFormat {
    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let ending = path.extension()?;
        [Self::Cnf, Self::Wcsp, Self::Lp]
            .into_iter()
            .find(|format| ending.eq_ignore_ascii_case(format.ending()))
    }

    fn ending(self) -> &'static str {
        match self {
            Self::Cnf => "cnf",
            Self::Wcsp => "wcsp",
            Self::Lp => "lp",
        }
    }

    /// Returns what the reader has to know, and any warnings.
    pub fn write(
        self,
        problem: &Problem,
        path: &Path,
        purpose: &str,
    ) -> Result<(Option<String>, Vec<String>)> {
        check_writable(path)?;
        let Model { text, note } = self.model(problem).map_err(|error| error.at(path.display()))?;
        let warnings = match self {
            Self::Cnf => write_sealed(&[(path.into(), text)], purpose, Comment::DIMACS)?,
            Self::Lp => write_sealed(&[(path.into(), text)], purpose, Comment::LP)?,
            // The format has no comment to hold a checksum.
            Self::Wcsp => write_output(path, text.as_bytes())?.into_iter().collect(),
        };
        Ok((note, warnings))
    }

    pub fn model(self, problem: &Problem) -> Result<Model> {
        let formulation = self.formulation(problem)?;
        match self {
            Self::Cnf => cnf(problem, formulation),
            Self::Wcsp => wcsp::model(&Tables::new(problem, &formulation)?),
            Self::Lp => lp::model(&Tables::new(problem, &formulation)?),
        }
    }

    /// Refuses a problem with a rule that the format cannot hold.
    fn formulation(self, problem: &Problem) -> Result<Formulation> {
        problem.refuse_barred_pins()?;
        if let Some(clash) = problem.already_there(&problem.pinned_plan(), 1).pop() {
            return Err(Error::impossible(format!("pinned channels clash: {clash}")));
        }
        let formulation = Formulation::of_all_rules(problem, LARGEST_SIZE)?;
        let (terms, soft) = (problem.change_terms(), soft_rule(problem, &formulation));
        let refuse = |rule: &str| Error::input(format!("a .{} file cannot hold {rule}", self.ending()));
        let use_lp = |key| refuse(&option(key)).with_remedy("write an .lp file");
        Err(match (self, soft) {
            _ if let Some(omitted) = &formulation.omitted => refuse(omitted),
            (Self::Cnf | Self::Wcsp, _) if problem.objective == Objective::Changes => {
                refuse("the objective changes").with_remedy("write an .lp file")
            }
            (Self::Cnf, _) if problem.may_leave_out() => {
                refuse("the objective unserved").with_remedy("write a .wcsp or an .lp file")
            }
            (Self::Cnf, Some(soft)) => refuse(&format!("soft rules, and the problem has {soft}"))
                .with_remedy(format!(
                    "write a .wcsp or an .lp file, or make every rule hard with {}",
                    option_as("objective", Objective::Highest)
                )),
            (_, Some(soft)) if problem.may_leave_out() => {
                refuse(&format!("{soft} beside the objective unserved, under which it only breaks ties"))
            }
            (Self::Cnf | Self::Wcsp, _) if terms.cost > Cost::ZERO => use_lp("change_cost"),
            (Self::Wcsp, _) if terms.most.is_some() => use_lp("max_changes"),
            _ => return Ok(formulation),
        })
    }
}

/// What one of the soft rules is called, if there are any.
fn soft_rule(problem: &Problem, formulation: &Formulation) -> Option<String> {
    let pair = formulation.pairs.iter().map(|pair| pair.requirement).find(|rule| !rule.is_hard());
    let has_price = |hold| matches!(problem.objective.hold(hold), Hold::MoveCost(cost) if cost > Cost::ZERO);
    match pair {
        Some(rule) if rule.distance().is_none() && rule.modulus().is_none() => Some(rule.names().1.into()),
        Some(rule) => Some(format!("{} with a penalty", rule.names().1)),
        None if formulation.products.iter().any(|product| product.penalty.is_some()) => {
            Some("a triple with a penalty".into())
        }
        None => problem.presets.iter().any(|preset| has_price(preset.hold)).then(|| "a move cost".into()),
    }
}

fn cnf(problem: &Problem, formulation: Formulation) -> Result<Model> {
    let note = match (&problem.spectrum.listed, formulation.channels().as_slice().last()) {
        (None, Some(last)) => Some(format!(
            "it only asks whether a plan fits in the channels 1 to {last}: ask for fewer with {} and {}",
            option_as("channels", "N"),
            option_as("objective", problem.objective)
        )),
        _ => problem.objective.saves_spectrum().then(|| {
            format!("it only asks whether a plan exists, and does not minimise {}", problem.objective)
        }),
    };
    let (mut encoder, mut body, mut count) =
        (Encoder::new(Variables::new(formulation, false)), Text::default(), 0);
    while encoder.encode_next(&mut |clause| {
        clause.iter().for_each(|literal| _ = write!(body.0, "{literal} "));
        body.0.push_str("0\n");
        count += 1;
    }) {
        body.make_room()?;
    }
    body.0.insert_str(0, &format!("p cnf {} {count}\n", encoder.variable_count));
    Ok(Model { text: body.0, note })
}
