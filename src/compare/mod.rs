//! Experiments and their statistics.

mod analysis;
mod experiment;
mod friedman;
mod page;
mod record;
mod run_file;
mod runner;
mod settings;
mod statistics;
mod tables;
mod verdicts;

use std::path::Path;

use self::analysis::Analysis;
pub use self::experiment::{Contestant, Experiment};
pub use self::run_file::{Entry, ExperimentFile};
pub use self::runner::{Event, Runner, Shard};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::format::output::{Comment, write_output, write_sealed};

impl Experiment {
    /// Does the runs that `folder` does not have yet, writes the tables and `report.html` there, and
    /// returns the summary as text, with any warnings at its end.
    pub fn run(&self, folder: &Path, registry: &Registry) -> Result<String> {
        let runner = Runner::new(self, folder, registry)?;
        runner.run(Shard::WHOLE, &|_| ())?;
        let Published { text, warnings, .. } = runner.publish()?;
        Ok(warnings.iter().fold(text, |text, warning| format!("{text}warning: {warning}\n")))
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
            json: serde_json::json!({
                "summary": summary.json(),
                "pairs": pairs.json(),
                "targets": targets.json(),
                "ranks": analysis.ranks().json(),
                "verdicts": verdicts,
            }),
            failures: analysis.all_runs().iter().filter(|record| record.failed).count(),
            warnings,
        })
    }
}
