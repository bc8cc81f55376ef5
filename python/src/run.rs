//! A run, with its events passed on to Python.

use std::path::PathBuf;
use std::sync::mpsc::SyncSender;

use freqplan::{Control, Cost, Event, Progress, Registry, RunStatus, SolveOptions, Solver};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use serde_json::json;

use crate::background::{Background, panicked};
use crate::model::{Plan, Problem};
use crate::{Settings, adjusted, exception};

enum Message {
    /// The inputs have been read, and from here on the run heeds its control.
    Read,
    /// As JSON.
    Progress(String),
    Warning(String),
    Done(Box<freqplan::Result<freqplan::Solution>>),
}

/// Who hears of a run's warnings, and who of its progress.
#[pyclass(frozen, module = "freqplan._native")]
pub struct Run {
    on_warning: Py<PyAny>,
    on_progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Run {
    #[new]
    fn new(on_warning: Py<PyAny>, on_progress: Option<Py<PyAny>>) -> Self {
        Self { on_warning, on_progress }
    }

    /// Without a `problem`, the settings or the run file `config` name one.
    fn solve(
        &self,
        py: Python,
        problem: Option<&Problem>,
        config: Option<PathBuf>,
        settings: Settings,
    ) -> PyResult<Solution> {
        let from_file = config.as_ref().map(|path| SolveOptions::read(path, &Registry::default()));
        let mut options = adjusted(from_file.transpose().map_err(exception)?.unwrap_or_default(), &settings)?;
        let solver = match problem {
            Some(problem) => {
                // As on the command line, the problem that is named replaces that of the run file.
                options.problem = None;
                Solver::new(problem.0.clone(), options)
            }
            None => Solver::read(options),
        };
        self.follow(py, config.into_iter().fold(solver, Solver::protect))
    }

    fn resume(&self, py: Python, checkpoint: PathBuf, settings: Settings) -> PyResult<Solution> {
        self.follow(py, Solver::resume(checkpoint, adjusted(SolveOptions::default(), &settings)?))
    }
}

impl Run {
    /// Any exception stops the run, which still writes its files. Ctrl-C then gives its best plan, if it has one, and
    /// any other is raised.
    fn follow(&self, py: Python, solver: Solver) -> PyResult<Solution> {
        let (control, tells_progress) = (Control::default(), self.on_progress.is_some());
        let solver = solver.controlled_by(&control);
        let run = Background::start(move |sender| search(solver, tells_progress, &sender))?;
        let (mut has_read, mut raised) = (false, None::<PyErr>);
        let ended = loop {
            let heard = match run.next(py) {
                Ok(None) => return Err(panicked()),
                Ok(Some(Message::Done(ended))) => break *ended,
                Ok(Some(Message::Read)) => {
                    has_read = true;
                    Ok(())
                }
                Ok(Some(Message::Progress(json))) => match &self.on_progress {
                    Some(listener) if raised.is_none() => listener.call1(py, (json,)).map(drop),
                    _ => Ok(()),
                },
                Ok(Some(Message::Warning(text))) => self.on_warning.call1(py, (text,)).map(drop),
                Err(signal) => Err(signal),
            };
            match heard {
                Ok(()) => {}
                Err(error) if !has_read => return Err(error),
                Err(error) => {
                    control.cancel();
                    raised.get_or_insert(error);
                }
            }
        };
        match raised {
            Some(error) if ended.is_err() || !error.is_instance_of::<PyKeyboardInterrupt>(py) => Err(error),
            _ => ended.map(Solution).map_err(exception),
        }
    }
}

fn search(solver: Solver, tells_progress: bool, sender: &SyncSender<Message>) {
    let ended = solver.run_observed(|event| match event {
        // Reading cannot be cut short, so Python may have given up. The run then ends before it writes anything.
        Event::Read if sender.send(Message::Read).is_err() => std::panic::resume_unwind(Box::new(())),
        Event::Started(progress) | Event::Progress(progress) if tells_progress => {
            _ = sender.send(Message::Progress(describe(progress)))
        }
        Event::Warning(text) => _ = sender.send(Message::Warning(text.into())),
        _ => {}
    });
    _ = sender.send(Message::Done(ended.into()));
}

fn describe(progress: Progress) -> String {
    let written = |value: Cost| progress.problem().written_value(value).to_f64();
    let fields = json!({
        "fraction": progress.fraction(),
        "seconds": progress.seconds(),
        "work": progress.work(),
        "best": progress.best().map(written),
        "lower_bound": progress.lower_bound().map(written),
        "phase": progress.phase(),
    });
    fields.to_string()
}

/// A checkpoint's status as JSON, its best plan, and any warning.
#[pyfunction]
pub fn status(py: Python, checkpoint: PathBuf) -> PyResult<(String, Plan, Option<String>)> {
    let status = py.detach(|| RunStatus::read(checkpoint)).map_err(exception)?;
    Ok((status.to_json(), Plan { plan: status.plan, problem: status.problem.into() }, status.warning))
}

#[pyclass(frozen, module = "freqplan._native")]
pub struct Solution(freqplan::Solution);

#[pymethods]
impl Solution {
    fn summary(&self, py: Python) -> String {
        py.detach(|| self.0.to_json())
    }

    fn plan(&self) -> Plan {
        Plan { plan: self.0.outcome.plan.clone(), problem: self.0.problem.clone() }
    }

    fn diagnosis(&self) -> Option<String> {
        self.0.diagnosis()
    }

    fn write_errors(&self) -> Vec<String> {
        self.0.write_errors.iter().map(ToString::to_string).collect()
    }

    /// The rows of the file that `trace` writes.
    fn trace(&self) -> Vec<(f64, u64, usize, f64, u64, &str)> {
        let written = |value: Cost| self.0.problem.written_value(value).to_f64();
        let points = self.0.outcome.trace().iter();
        points
            .map(|at| (at.seconds, at.work, at.island, written(at.value), at.violations, &*at.stage))
            .collect()
    }
}
