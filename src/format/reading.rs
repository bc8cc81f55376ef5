//! What is asked of a reading, and what it has found.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::ties::missing_ties;
use super::{Format, Source};
use crate::error::{Error, Result, option};
use crate::model::{Baseline, ChangeTerms, Objective, Problem, ProblemBuilder, Spectrum};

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
    pub(super) files: Vec<PathBuf>,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, reason: "it is the default", warnings: Vec::new(), files: Vec::new() }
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
        if problem.codes.is_some() {
            // Fewer changes break ties, so the codes that it comes with are a live plan without being named as one.
            problem.baseline = problem.preset_plan().map(|live| Baseline::new(live, ChangeTerms::default()));
        }
        self.warnings.extend(missing_ties(&problem));
        Ok(Loaded { problem, reason: self.reason, warnings: self.warnings, files: self.files })
    }
}
