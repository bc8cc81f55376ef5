//! What a run file or the flags state about a comparison.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::best_known::BestKnown;
use super::problems::{self, Entry};
use super::{Contestant, Experiment};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::format::keys::{Item, Keys};
use crate::format::{Source, count};
use crate::model::Problem;
use crate::run::options::{Count, RunFile, Syntax, Threads};

/// A comparison as a run file states it, before its problems have been read.
///
/// ```
/// use freqplan::{Registry, solving::CompareOptions};
///
/// let text = "problem = 'builtin:philadelphia-[46]'\nalgorithm = ['greedy', 'pattern']\nseeds = 2\nwork = 1e6";
/// let registry = Registry::default();
/// let (experiment, _warnings) = CompareOptions::parse("example", text, &registry)?.load()?;
/// # let folder = tempfile::tempdir().unwrap();
/// # let results = folder.path();
/// assert!(experiment.run(results, &registry)?.contains("Over all problems"));
/// # Ok::<(), freqplan::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct CompareOptions {
    /// What holds for every problem that does not state its own.
    pub(crate) common: Entry,
    pub(crate) entries: Vec<Entry>,
    pub(crate) contestants: Vec<Contestant>,
    pub(crate) seeds: Option<u64>,
    pub(crate) first_seed: Option<u64>,
    pub(crate) baseline: Option<String>,
    pub(crate) threads: Option<usize>,
    pub(crate) threads_per_run: Option<usize>,
    pub(crate) best_known: Option<PathBuf>,
    /// The folder for the results, if one is named.
    pub out: Option<PathBuf>,
}

impl CompareOptions {
    /// Reads a run file. Its paths are relative to it, and its algorithms have to be in `registry`.
    pub fn read(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        Self::from_source(&Source::read(path.as_ref())?, RunFile::at(path.as_ref(), registry))
    }

    /// Reads the text of a run file, which errors call by `name`. Its paths are relative to the current folder.
    pub fn parse(name: &str, text: &str, registry: &Registry) -> Result<Self> {
        Self::from_source(&Source::new(name.into(), text.into()), RunFile::at(Path::new(""), registry))
    }

    fn from_source(source: &Source, file: RunFile) -> Result<Self> {
        let mut keys = Keys::parse(source)?;
        let problems = [keys.take("problem"), keys.take("problems")].into_iter().flatten();
        let mut options = Self {
            common: Entry::read_terms(&mut keys, file)?,
            entries: problems
                .flat_map(Item::into_list)
                .map(|item| Entry::read(item, file))
                .collect::<Result<_>>()?,
            contestants: Vec::new(),
            seeds: keys.read("seeds", |text| count(text, "number of seeds").map(u64::from))?,
            first_seed: keys.read("first_seed", <Count as Syntax<u64>>::parse)?,
            baseline: keys.read("baseline", |name| Ok(name.to_string()))?,
            threads: keys.read("threads", Threads::parse)?,
            threads_per_run: keys.read("threads_per_run", Threads::parse)?,
            best_known: keys.path("best_known", file.folder)?,
            out: keys.path("out", file.folder)?,
        };
        for item in keys.take("algorithm").into_iter().flat_map(Item::into_list) {
            options.contestants.push(item.read(|name| Contestant::named(name, file.registry))?);
        }
        for table in keys.tables("contestant")? {
            options.contestants.extend(Contestant::read(table, file)?);
        }
        keys.finish().map(|()| options)
    }

    /// Adds a problem that has been read or built, under `name` or else its own.
    pub fn problem(mut self, name: Option<String>, problem: impl Into<Arc<Problem>>) -> Self {
        self.entries.push(Entry { name, given: Some(problem.into()), ..Entry::default() });
        self
    }

    /// These options, with those of `other` wherever it states any, as flags override a run file. Its problems or
    /// contestants replace all of these.
    pub fn overridden_by(self, other: Self) -> Self {
        let own = self.entries.into_iter().map(|entry| entry.under(&other.common));
        Self {
            entries: if other.entries.is_empty() { own.collect() } else { other.entries },
            common: self.common.under(&other.common),
            contestants: if other.contestants.is_empty() { self.contestants } else { other.contestants },
            seeds: other.seeds.or(self.seeds),
            first_seed: other.first_seed.or(self.first_seed),
            baseline: other.baseline.or(self.baseline),
            threads: other.threads.or(self.threads),
            threads_per_run: other.threads_per_run.or(self.threads_per_run),
            best_known: other.best_known.or(self.best_known),
            out: other.out.or(self.out),
        }
    }

    /// Reads the problems and the best-known values. Also returns what there is to warn of.
    pub fn load(self) -> Result<(Experiment, Vec<String>)> {
        let Self {
            mut common,
            entries,
            contestants,
            seeds,
            first_seed,
            baseline,
            threads,
            threads_per_run,
            ..
        } = self;
        let best_known = self.best_known.as_deref().map(BestKnown::read).transpose()?;
        common.options.threads = threads;
        let (problems, warnings) = problems::load(&entries, &common)?;
        let experiment = Experiment {
            problems,
            contestants,
            seeds,
            first_seed,
            baseline,
            budget: common.options.budget().unwrap_or(Experiment::default().budget),
            threads,
            threads_per_run,
            best_known,
            analysis_target: common.analysis_target,
        };
        Ok((experiment, warnings))
    }
}
