//! What is asked of a reading, and what it has found.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Source;
use super::ties::missing_ties;
use crate::error::{Error, Result, option, unknown};
use crate::model::{Objective, Plan, Problem, ProblemBuilder, Spectrum};

/// A problem format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A TOML file with CSV tables, or a workbook.
    Native,
    /// A COST 259 scenario.
    Scen,
    /// A folder of CELAR or GRAPH files.
    Celar,
    /// A fixed-spectrum constraint list.
    Ctr,
    /// A DIMACS or bandwidth colouring graph.
    Col,
    /// A demand vector and a separation matrix.
    Cap,
    /// One of AT&T's PCI problems, by Andrade, Pessoa and Stawiarski (2022), DOI 10.1109/TEVC.2022.3185927.
    Pci,
    /// One of AT&T's RSI problems, by Londe, Andrade and Pessoa (2022), DOI 10.1016/j.asoc.2022.109634.
    Rsi,
}

const NAMES: [(&str, Format); 11] = [
    ("native", Format::Native),
    ("scen", Format::Scen),
    ("celar", Format::Celar),
    ("ctr", Format::Ctr),
    ("col", Format::Col),
    ("cap", Format::Cap),
    ("pci", Format::Pci),
    ("rsi", Format::Rsi),
    ("toml", Format::Native),
    ("cost259", Format::Scen),
    ("dimacs", Format::Col),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| unknown("format", name, NAMES.map(|(name, _)| name)))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(NAMES.iter().find(|(_, format)| format == self).map_or("", |(name, _)| name))
    }
}

/// What a problem's files may leave open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrules the format that the content suggests.
    pub format: Option<Format>,
    /// Overrules the problem's own objective.
    pub objective: Option<Objective>,
    /// Channels 1 to this, for formats that state no spectrum.
    pub channels: Option<usize>,
    /// Gives each vertex of a `.col` file one channel, whatever its demand.
    pub single: bool,
    /// The encoding of tables that are not UTF-8 or UTF-16. It overrules the problem's key `encoding`.
    #[serde(default)]
    pub encoding: Option<String>,
}

/// A problem, and what there is to say about how it was read.
pub struct Loaded {
    pub problem: Problem,
    /// Why it has its objective.
    pub reason: &'static str,
    pub warnings: Vec<String>,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
}

/// What one reading has found so far.
pub struct Reading<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) reason: &'static str,
    pub(super) warnings: Vec<String>,
    /// Rules that can have no effect, and blanks that would exempt a cell from one. They are refused together.
    pub(super) faults: Vec<Error>,
    pub(super) files: Vec<PathBuf>,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            reason: "it is the default",
            warnings: Vec::new(),
            faults: Vec::new(),
            files: Vec::new(),
        }
    }

    pub(super) fn open(&mut self, path: &Path) -> Result<Source> {
        self.decode(path, Source::content(path)?)
    }

    pub(super) fn decode(&mut self, path: &Path, content: Vec<u8>) -> Result<Source> {
        self.files.push(path.into());
        let source = Source::decode(path.display().to_string(), content)?;
        self.warnings.extend_from_slice(&source.warnings);
        Ok(source)
    }

    /// Applies the options to a problem that has been read.
    pub fn finish(mut self, mut builder: ProblemBuilder) -> Result<Loaded> {
        match (self.options.channels, &builder.draft.spectrum.listed) {
            (Some(0), _) => return Err(Error::input(format!("{} has to be at least 1", option("channels")))),
            (Some(count), None) => builder.draft.spectrum = Spectrum::first(count)?,
            (Some(_), Some(_)) => {
                return Err(Error::input(format!(
                    "it states its own spectrum, so {} does not apply",
                    option("channels")
                )));
            }
            (None, _) => {}
        }
        if let Some(objective) = self.options.objective {
            builder.objective(objective);
            self.reason = "it was asked for";
        }
        let mut problem = builder.build()?;
        // Changes count or break ties, so what it comes with is a live plan without being named as one.
        let counts_changes = problem.codes.is_some() || problem.objective == Objective::Changes;
        if let Some(live) = problem.preset_plan().filter(|_| counts_changes) {
            problem.keep_nccs(&live);
            problem.count_changes_from(Plan { surplus: problem.initial_notes.surplus.clone(), ..live });
        }
        self.warnings.extend(missing_ties(&problem));
        Ok(Loaded { problem, reason: self.reason, warnings: self.warnings, files: self.files })
    }
}
