//! What the analysis has to know beside the records. A folder keeps it, so that its runs can be analysed without
//! their problems or their run file.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, option, unknown};
use crate::model::{Cost, Notation, Objective, Problem};

/// The problems and contestants are in the order of the tables.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    pub contestants: Vec<String>,
    pub baseline: Option<String>,
    pub problems: Vec<ProblemOutline>,
}

impl Outline {
    /// The baseline's place among the contestants. Any letter case will do.
    pub fn baseline_index(&self) -> Result<Option<usize>> {
        let Some(wanted) = &self.baseline else { return Ok(None) };
        let names = || self.contestants.iter().map(String::as_str);
        let place = names().position(|name| name == wanted);
        let place = place.or_else(|| names().position(|name| name.eq_ignore_ascii_case(wanted)));
        place.map(Some).ok_or_else(|| unknown("contestant", wanted, names()).at(option("baseline")))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ProblemOutline {
    pub name: String,
    pub objective: Objective,
    pub notation: Notation,
    pub estimated: bool,
    /// This and the next two say how it was read, by which a table of best-known values knows it.
    pub path: Option<String>,
    pub channels: Option<usize>,
    pub single: bool,
    /// In its notation.
    pub best_known: Option<f64>,
    pub analysis_target: Option<AnalysisTarget>,
}

impl ProblemOutline {
    pub fn new(name: String, problem: &Problem) -> Self {
        let Problem { objective, estimated, .. } = *problem;
        Self { name, objective, estimated, notation: problem.notation(), ..Self::default() }
    }

    pub fn usual_name(stem: &str, channels: Option<usize>) -> String {
        channels.map_or(stem.into(), |channels| format!("{stem} ({channels} channels)"))
    }

    /// How far a merit is above the best known value, in percent. It is not finite where there is no such figure.
    pub fn gap(&self, merit: f64) -> f64 {
        let Some(known) = self.best_known else { return f64::NAN };
        let excess = merit - self.notation.meant_f64(known);
        if excess == 0.0 { 0.0 } else { 100.0 * excess / known }
    }
}

/// The value that runs are timed to.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AnalysisTarget {
    /// In the problem's notation.
    Value(f64),
    /// So many percent above the best known value, or else the best run.
    Percent(f64),
}

impl FromStr for AnalysisTarget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse().map(Cost::to_f64);
        match text.strip_suffix('%') {
            Some(percent) => number(percent).map(Self::Percent),
            None => number(text).map(Self::Value),
        }
    }
}
