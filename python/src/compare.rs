//! A comparison.

use std::path::PathBuf;

use freqplan::solving::{CompareOptions, Comparison};
use freqplan::{Control, Registry};
use pyo3::prelude::*;

use crate::background::{Background, panicked, wait_for};
use crate::exception;
use crate::model::Problem;

/// `keys` is the text of a run file, which overrides `config`. The results go to the folder `spare` unless one of those
/// names another. Returns the tables as JSON, the summary as text, the runs in which an island panicked, and the warnings.
#[pyfunction]
pub fn compare(
    py: Python,
    config: Option<PathBuf>,
    keys: &str,
    problems: Vec<(Option<String>, PyRef<Problem>)>,
    spare: PathBuf,
    report_only: bool,
) -> PyResult<(String, String, usize, Vec<String>)> {
    let registry = Registry::default();
    let from_file =
        config.map(|path| CompareOptions::read(path, &registry)).transpose().map_err(exception)?;
    let stated = CompareOptions::parse("keywords", keys, &registry).map_err(exception)?;
    let stated =
        problems.into_iter().fold(stated, |stated, (name, problem)| stated.problem(name, problem.0.clone()));
    let options = from_file.unwrap_or_default().overridden_by(stated);
    let folder = options.out.clone().unwrap_or(spare);
    let (experiment, mut warnings) = wait_for(py, || options.load())?.map_err(exception)?;

    let control = Control::default();
    let heeded = control.clone();
    let work = Background::<freqplan::Result<Comparison>>::start(move |sender| {
        _ = sender.send(match report_only {
            true => experiment.report(&folder),
            false => experiment.run_controlled(&folder, &registry, &heeded),
        })
    })?;
    // Ctrl-C is raised only once the runs have stopped, so that no outside command outlives the call.
    let ended = work.next(py).inspect_err(|_| {
        control.cancel();
        _ = work.next(py);
    })?;
    let comparison = ended.ok_or_else(panicked)?.map_err(exception)?;
    let json = comparison.to_json();
    warnings.extend(comparison.warnings);
    Ok((json, comparison.text, comparison.failures, warnings))
}
