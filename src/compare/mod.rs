//! Experiments and their statistics.

mod analysis;
mod effort;
mod experiment;
mod friedman;
mod page;
mod run_file;
mod runner;
mod settings;
mod statistics;
mod store;
mod tables;
mod verdicts;

use std::path::Path;
use std::time::Duration;

use self::analysis::Analysis;
pub use self::experiment::{Contestant, Experiment, Instance};
pub use self::run_file::{Entry, ExperimentFile};
pub use self::runner::{Event, Runner, Shard};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::format::output::{Comment, write_output, write_sealed};
use crate::island::Budget;
use crate::model::Problem;

impl Experiment {
    /// An experiment with no problems or contestants yet, on seeds 1 to `seeds`, with this budget for each run.
    pub fn new(budget: Budget, seeds: u64) -> Self {
        Self { budget, seeds, ..Self::default() }
    }

    /// Adds a problem.
    pub fn problem(mut self, name: impl Into<String>, problem: Problem) -> Self {
        self.problems.push(Instance {
            name: name.into(),
            problem: problem.into(),
            budget: None,
            target: None,
            best_known: None,
        });
        self
    }

    /// Adds a contestant. Of `config`, only the islands and how they cooperate count.
    pub fn contestant(mut self, name: impl Into<String>, config: crate::island::RunConfig) -> Self {
        self.contestants.push(Contestant { name: name.into(), options: config.into() });
        self
    }

    /// Counts the seeds up from this one, and not from 1.
    pub fn first_seed(self, first_seed: u64) -> Self {
        Self { first_seed, ..self }
    }

    /// Tests every other contestant against the one of this name, and not each against each.
    pub fn baseline(self, name: impl Into<String>) -> Self {
        Self { baseline: Some(name.into()), ..self }
    }

    /// Does the runs that `folder` does not have yet, writes the tables and `report.html` there, and
    /// returns the summary as text, with any warnings at its end.
    pub fn run(&self, folder: &Path, registry: &Registry) -> Result<String> {
        let runner = Runner::new(self, folder, registry)?;
        runner.run(Shard::WHOLE, &|_| ())?;
        let Published { text, warnings, .. } = runner.publish()?;
        Ok(warnings.iter().fold(text, |text, warning| format!("{text}warning: {warning}\n")))
    }
}

impl Default for Experiment {
    fn default() -> Self {
        let budget = Budget::Time(Duration::from_secs(10));
        Self {
            problems: Vec::new(),
            contestants: Vec::new(),
            seeds: 10,
            first_seed: 1,
            baseline: None,
            budget,
            threads: None,
            threads_per_run: None,
        }
    }
}

/// The summary of a finished experiment.
pub struct Published {
    pub text: String,
    pub json: serde_json::Value,
    /// The runs in which an island panicked.
    pub failures: usize,
    pub warnings: Vec<String>,
}

impl Runner<'_> {
    /// Writes the tables and the page from the saved runs.
    pub fn publish(&self) -> Result<Published> {
        let analysis = Analysis::new(self.experiment, self.records()?);
        let (summary, pairs, targets) = (analysis.summary(), analysis.pairs(), analysis.targets());
        let verdicts = analysis.verdicts();
        let prose: String =
            verdicts.iter().map(|line| format!("{}\n\n", crate::report::markdown_text(line))).collect();
        let mut warnings = Vec::new();
        for (name, text) in [
            ("runs.csv", analysis.runs().csv()),
            ("run-details.csv", analysis.run_details().csv()),
            ("targets.csv", targets.csv()),
            ("summary.csv", summary.csv()),
            ("pairs.csv", pairs.csv()),
            ("report.html", page::render(&analysis, self.threads_per_run)),
        ] {
            warnings.extend(write_output(&self.folder.join(name), text.as_bytes())?);
        }
        for (name, text, comment) in [
            ("summary.md", format!("{}\n{prose}{}", summary.markdown(), pairs.markdown()), Comment::MARKDOWN),
            ("summary.tex", summary.latex(), Comment::LATEX),
        ] {
            warnings.extend(write_sealed(&[(self.folder.join(name), text)], "compare", comment)?);
        }
        Ok(Published {
            text: format!("{}\n{}\n", summary.text(), verdicts.join("\n")),
            json: serde_json::json!({ "summary": summary.json(), "pairs": pairs.json(), "targets": targets.json(), "ranks": analysis.ranks().json(), "verdicts": verdicts }),
            failures: analysis.records.iter().flatten().flatten().filter(|record| record.failed).count(),
            warnings,
        })
    }
}
