//! The problems of a comparison: how they are named, by a path or a pattern, and read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glob::{MatchOptions, Pattern};

use super::outline::{AnalysisTarget, ProblemOutline};
use crate::error::{Error, Result};
use crate::format::keys::{Item, Keys};
use crate::format::output::absolute;
use crate::generate;
use crate::island::Budget;
use crate::model::{Cost, Problem};
use crate::run::SolveOptions;
use crate::run::options::{BUDGET, READING, RunFile};

/// A problem as it takes part.
#[derive(Clone, Debug)]
pub struct TestProblem {
    pub outline: ProblemOutline,
    pub problem: Arc<Problem>,
    /// The absolute path that it was read from, if any.
    pub file: Option<PathBuf>,
    pub budget: Option<Budget>,
    pub target: Option<Cost>,
}

impl TestProblem {
    pub fn new(name: String, problem: Arc<Problem>) -> Self {
        Self { outline: ProblemOutline::new(name, &problem), problem, file: None, budget: None, target: None }
    }

    pub fn name(&self) -> &str {
        &self.outline.name
    }
}

/// A problem that has been named, and not yet read.
#[derive(Clone, Default)]
pub struct Entry {
    /// What `path` is relative to.
    pub folder: PathBuf,
    /// It may be a pattern.
    pub path: PathBuf,
    /// In place of a path.
    pub given: Option<Arc<Problem>>,
    pub name: Option<String>,
    /// How to read it, its live plan, its target and its budget.
    pub options: SolveOptions,
    pub best_known: Option<Cost>,
    pub analysis_target: Option<AnalysisTarget>,
}

impl Entry {
    /// Reads the keys that may stand for one problem or for all.
    pub(super) fn read_terms(keys: &mut Keys, file: RunFile) -> Result<Self> {
        let options = SolveOptions::take(keys, &[&BUDGET[..], &READING, &["from", "target"]].concat(), file)?;
        Ok(Self { options, analysis_target: keys.read("analysis_target", str::parse)?, ..Self::default() })
    }

    /// Reads one entry of `problem` or `problems`: a path, or a table.
    pub(super) fn read(item: Item, file: RunFile) -> Result<Self> {
        let (folder, path) = (file.folder.into(), |path: &str| Ok(PathBuf::from(path)));
        if !item.is_table() {
            return Ok(Self { folder, path: item.read(path)?, ..Self::default() });
        }
        let mut keys = item.into_table()?;
        let (found, missing) = (keys.read("path", path)?, keys.error("a problem needs a path"));
        let name = keys.read("name", |name| Ok(name.into()))?;
        let best_known = keys.read("best_known", str::parse)?;
        let terms = Self::read_terms(&mut keys, file)?;
        keys.finish()?;
        Ok(Self { folder, path: found.ok_or(missing)?, name, best_known, ..terms })
    }

    /// This entry, with the terms of `other` wherever that states any.
    pub(super) fn under(self, other: &Self) -> Self {
        let options = self.options.overridden_by(other.options.clone());
        Self { options, analysis_target: other.analysis_target.or(self.analysis_target), ..self }
    }

    /// The path, or if it is a pattern and no file's name, the paths that match it.
    fn paths(&self) -> Result<Vec<PathBuf>> {
        let is_builtin = generate::is_builtin(&self.path);
        let whole = if is_builtin { self.path.clone() } else { self.folder.join(&self.path) };
        let Some(pattern) =
            self.path.to_str().filter(|path| path.contains(['*', '?', '[']) && !whole.exists())
        else {
            return Ok(vec![whole]);
        };
        let fault = |error: glob::PatternError| Error::file(&whole, format!("is no pattern: {}", error.msg));
        let paths: Vec<PathBuf> = if is_builtin {
            let pattern = Pattern::new(pattern).map_err(fault)?;
            generate::builtins().filter(|name| pattern.matches(name)).map(PathBuf::from).collect()
        } else {
            let pattern = Path::new(&Pattern::escape(&self.folder.to_string_lossy())).join(pattern);
            let unhidden = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
            let found = glob::glob_with(&pattern.to_string_lossy(), unhidden).map_err(fault)?;
            let unreadable = |error: glob::GlobError| {
                Error::file(error.path(), format!("cannot be read: {}", error.error()))
            };
            found.collect::<Result<_, _>>().map_err(unreadable)?
        };
        if paths.is_empty() { Err(Error::file(&whole, "this pattern matches nothing")) } else { Ok(paths) }
    }

    /// `path` is one of its paths, and `stem` what the problem is called unless it has a name.
    fn load(&self, path: &Path, stem: &str, warnings: &mut Vec<String>) -> Result<TestProblem> {
        let options = &self.options;
        let mut problem = match &self.given {
            Some(problem) => match options.stated().find(|key| READING.contains(key)) {
                Some(key) => {
                    return Err(Error::input(format!("{key} cannot apply to a problem that has been read")));
                }
                None => problem.clone(),
            },
            None => {
                let loaded = SolveOptions { problem: Some(path.into()), ..options.clone() }.load()?;
                warnings.extend(loaded.warnings);
                loaded.problem.into()
            }
        };
        if options.from.is_some() {
            warnings.extend(options.constrain(&mut problem, None)?);
        }
        let stem = if self.given.is_some() { &problem.name } else { stem };
        let name = self.name.clone().unwrap_or_else(|| ProblemOutline::usual_name(stem, options.channels));
        let tested = TestProblem::new(name, problem);
        let outline = ProblemOutline {
            path: self.given.is_none().then(|| path.to_string_lossy().into()),
            channels: options.channels,
            single: options.single == Some(true),
            best_known: self.best_known.map(Cost::to_f64),
            analysis_target: self.analysis_target,
            ..tested.outline
        };
        let file = (self.given.is_none() && !generate::is_builtin(path)).then(|| absolute(path));
        Ok(TestProblem { outline, file, budget: options.budget(), target: options.target, ..tested })
    }
}

/// Reads all that the entries name, with the terms of `common` where they state none. Also returns the warnings.
pub fn load(entries: &[Entry], common: &Entry) -> Result<(Vec<TestProblem>, Vec<String>)> {
    let mut named: Vec<(Entry, PathBuf)> = Vec::new();
    for entry in entries {
        let Entry { options, analysis_target, .. } = common.clone().under(entry);
        let entry = Entry { options, analysis_target, ..entry.clone() };
        named.extend(entry.paths()?.into_iter().map(|path| (entry.clone(), path)));
    }
    let (mut problems, mut warnings) = (Vec::new(), Vec::new());
    for (entry, path) in &named {
        let is_ambiguous =
            named.iter().any(|(_, other)| other != path && other.file_stem() == path.file_stem());
        let stem = path.file_stem().filter(|_| !is_ambiguous).unwrap_or(path.as_os_str());
        problems.push(entry.load(path, &stem.to_string_lossy(), &mut warnings)?);
    }
    Ok((problems, warnings))
}
