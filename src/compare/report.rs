//! Picks the runs to analyse from a folder, and writes their tables, figures and page there.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use super::analysis::Analysis;
use super::figures::curves;
use super::folder::Folder;
use super::outline::Outline;
use super::record::Record;
use super::settings::{self, FILLING, THREADS};
use super::{Event, Experiment, Runner, Shard, page};
use crate::algorithm::Registry;
use crate::error::{Error, Result, quoted, some_of};
use crate::format::make_folder;
use crate::format::output::{Comment, write_output, write_sealed};
use crate::report::figures::counted;
use crate::report::markdown_text;
use crate::run::Control;
use crate::sorting::Sorting;

/// What a comparison has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The summary and the verdicts, as `compare` prints them.
    pub text: String,
    /// The runs in which an island panicked.
    pub failures: usize,
    /// What there is to warn of.
    pub warnings: Vec<String>,
    pub(crate) json: serde_json::Value,
}

impl Comparison {
    /// The tables and the verdicts as one JSON object, as `compare` prints it.
    pub fn to_json(&self) -> String {
        self.json.to_string()
    }
}

impl Experiment {
    /// Does the runs that `folder` does not have yet, writes the tables, the figures and `report.html` there, and
    /// returns the summary as text, with any warnings at its end.
    pub fn run(&self, folder: &Path, registry: &Registry) -> Result<String> {
        let Comparison { text, warnings, .. } = self.run_controlled(folder, registry, &Control::default())?;
        Ok(warnings.iter().fold(text, |text, warning| format!("{text}warning: {warning}\n")))
    }

    /// Does what [`run`](Self::run) does, and fails if `control` cancels it. The runs that have ended stay saved.
    pub fn run_controlled(
        &self,
        folder: &Path,
        registry: &Registry,
        control: &Control,
    ) -> Result<Comparison> {
        let heard = Mutex::new(Vec::new());
        Runner::new(self, folder, registry)?.run(Shard::WHOLE, control, &|event| {
            if let (Event::Warning(text), Ok(mut heard)) = (event, heard.lock()) {
                heard.push(text.to_string());
            }
        })?;
        let mut comparison = self.report_on(folder, self.seed_range())?;
        comparison.warnings.splice(..0, heard.into_inner().unwrap_or_default());
        Ok(comparison)
    }

    /// Writes the tables and figures from the runs that are in `folder`, and runs nothing. Where the experiment names
    /// no problems, contestants or seeds, it takes all that are there.
    pub fn report(&self, folder: &Path) -> Result<Comparison> {
        let seeds =
            if self.seeds.is_some() { self.seed_range() } else { self.first_seed.unwrap_or(0)..u64::MAX };
        self.report_on(folder, seeds)
    }

    pub(crate) fn report_on(&self, folder: &Path, seeds: Range<u64>) -> Result<Comparison> {
        self.check_names()?;
        let folder = Folder::open(folder)?;
        let (analysis, mut warnings) = select(&folder, self.outline_in(&folder)?, &seeds)?;
        if let Some(table) = &self.best_known {
            let unknown = analysis.problems.iter().filter(|results| results.problem.best_known.is_none());
            let names = some_of(unknown.map(|results| quoted(&results.problem.name)));
            warnings.extend((!names.is_empty()).then(|| {
                format!(
                    "{} has no row with the name, objective and channels of {names}",
                    table.path.display()
                )
            }));
        }
        analysis.write(&folder.path, warnings)
    }

    /// The folder fills in what the experiment does not name.
    fn outline_in(&self, folder: &Folder) -> Result<Outline> {
        let (mut outline, saved) = (self.outline(), folder.outline()?);
        if outline.problems.is_empty() {
            outline.problems = saved.problems;
            for problem in &mut outline.problems {
                let listed = self.best_known.as_ref().and_then(|table| table.of(problem));
                problem.best_known = listed.or(problem.best_known);
                problem.analysis_target = self.analysis_target.or(problem.analysis_target);
            }
        }
        if outline.contestants.is_empty() {
            (outline.contestants, outline.baseline) =
                (saved.contestants, outline.baseline.or(saved.baseline));
        }
        Ok(outline)
    }
}

/// Analyses the runs that the outline names, and leaves out what has none. Also returns a warning if runs are missing.
fn select(folder: &Folder, mut outline: Outline, seeds: &Range<u64>) -> Result<(Analysis, Vec<String>)> {
    outline.baseline_index()?;
    let mut found: HashMap<[&str; 2], Vec<&Record>> = HashMap::new();
    let is_named = |run: &&Record| {
        outline.contestants.contains(&run.contestant)
            && outline.problems.iter().any(|problem| problem.name == run.problem)
    };
    for run in folder.records().filter(|run| seeds.contains(&run.seed)).filter(is_named) {
        found.entry([&run.problem, &run.contestant]).or_default().push(run);
    }
    let Some(most) = found.values().map(Vec::len).max() else {
        return Err(Error::file(&folder.path, "holds no runs of these problems, contestants and seeds"));
    };
    let seeds = if seeds.end == u64::MAX { most } else { (seeds.end - seeds.start) as usize };
    let expected = seeds.saturating_mul(outline.problems.len() * outline.contestants.len());
    let there: usize = found.values().map(Vec::len).sum();
    let warning = (there < expected)
        .then(|| format!("the comparison is unfinished: it has {there} of {}", counted(expected, "run")));

    outline.problems.retain(|problem| found.keys().any(|names| names[0] == problem.name));
    outline.contestants.retain(|contestant| found.keys().any(|names| names[1] == contestant));
    outline.baseline = outline.baseline_index().ok().and(outline.baseline.take());
    let mut runs = Vec::new();
    for problem in &outline.problems {
        let of_contestant = |contestant: &String| {
            let own = found.get(&[&*problem.name, contestant]).into_iter().flatten();
            let mut own: Vec<Record> = own.map(|&run| run.clone().in_notation(problem.notation)).collect();
            own.order_by_key(|run| run.seed);
            own
        };
        let on_problem: Vec<Vec<Record>> = outline.contestants.iter().map(of_contestant).collect();
        if let Some(difference) = inconsistency(&on_problem) {
            return Err(Error::file(&folder.path, format!("mixes runs of different settings: {difference}")));
        }
        runs.push(on_problem);
    }
    Ok((Analysis::new(outline, runs)?, warning.into_iter().collect()))
}

/// How the runs on a problem disagree, as they can in a folder that was merged by hand.
fn inconsistency(contestants: &[Vec<Record>]) -> Option<String> {
    let first = contestants.iter().flatten().next()?;
    let of_problem =
        |run: &Record| settings::difference(&run.problem, &first.settings[0], &run.settings[0], &[]);
    let of_contestant = |runs: &Vec<Record>| {
        let mut counted = runs.iter().filter(|run| run.loss.is_none());
        let first = counted.next()?;
        counted.find_map(|run| {
            let are_known = first.threads().and(run.threads()).is_some();
            let ignored: &[&str] = if are_known { &[FILLING] } else { &[FILLING, THREADS] };
            settings::difference(&run.contestant, &first.settings[1], &run.settings[1], ignored)
        })
    };
    contestants.iter().flatten().find_map(of_problem).or_else(|| contestants.iter().find_map(of_contestant))
}

impl Analysis {
    fn write(&self, folder: &Path, mut warnings: Vec<String>) -> Result<Comparison> {
        let (runs, summary, pairs, targets) = (self.runs(), self.summary(), self.pairs(), self.targets());
        let (verdicts, figures, brief) =
            (self.verdicts(), self.figures(), self.summary().without_blank_columns());
        for (name, text) in [
            ("runs.csv", runs.csv()),
            ("run-details.csv", self.run_details().csv()),
            ("targets.csv", targets.csv()),
            ("summary.csv", summary.csv()),
            ("pairs.csv", pairs.csv()),
            ("curves.csv", curves(figures.all()).csv()),
            ("report.html", page::render(self, &figures)),
        ] {
            warnings.extend(write_output(&folder.join(name), text.as_bytes())?);
        }
        // People edit these, and an edited one is kept.
        let prose: String = verdicts.iter().map(|line| format!("{}\n\n", markdown_text(line))).collect();
        let documents = [
            (
                "summary.md".into(),
                format!("{}\n{prose}{}", brief.markdown(), pairs.markdown()),
                Comment::MARKDOWN,
            ),
            ("summary.tex".into(), self.latex(), Comment::LATEX),
        ];
        let drawings = figures.all().map(|figure| {
            (format!("figures/{}.svg", figure.name), figure.drawing.file(&figure.caption), Comment::MARKDOWN)
        });
        make_folder(&folder.join("figures"))?;
        for (name, text, comment) in documents.into_iter().chain(drawings) {
            warnings.extend(write_sealed(&[(folder.join(name), text)], "compare", comment)?);
        }
        Ok(Comparison {
            text: format!("{}\n{}\n", brief.text(), verdicts.join("\n")),
            json: serde_json::json!({
                "summary": summary.json(),
                "pairs": pairs.json(),
                "targets": targets.json(),
                "ranks": self.ranks().json(),
                "verdicts": verdicts,
                "runs": runs.json(),
            }),
            failures: self.all_runs().iter().filter(|record| record.failed).count(),
            warnings,
        })
    }
}
