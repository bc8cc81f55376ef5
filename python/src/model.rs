//! Problems and plans.

use std::path::PathBuf;
use std::sync::Arc;

use freqplan::{ReadOptions, SolveOptions};
use pyo3::prelude::*;

use crate::background::wait_for;
use crate::{InputError, Settings, adjusted, exception};

#[pyclass(frozen, module = "freqplan._native")]
pub struct Problem(pub Arc<freqplan::Problem>);

#[pymethods]
impl Problem {
    /// Also returns the warnings.
    #[staticmethod]
    fn read(py: Python, name: PathBuf, settings: Settings) -> PyResult<(Self, Vec<String>)> {
        let (stated, mut options) = (adjusted(SolveOptions::default(), &settings)?, ReadOptions::default());
        options.format = stated.format;
        options.objective = stated.objective;
        options.channels = stated.channels;
        options.single = stated.single.unwrap_or(false);
        options.encoding = stated.encoding;
        let (problem, warnings) =
            wait_for(py, move || freqplan::Problem::read(name, &options))?.map_err(exception)?;
        Ok((Self(problem.into()), warnings))
    }

    fn to_bytes(&self, py: Python) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        Ok(Self(py.detach(|| freqplan::Problem::from_bytes(bytes)).map_err(exception)?.into()))
    }

    fn transmitters(&self) -> usize {
        self.0.transmitters()
    }

    fn objective(&self) -> String {
        self.0.objective().to_string()
    }

    fn read_plan(&self, py: Python, path: PathBuf) -> PyResult<(Plan, Vec<String>)> {
        let (plan, warnings) = py.detach(|| freqplan::Plan::read(path, &self.0)).map_err(exception)?;
        Ok((Plan { plan, problem: self.0.clone() }, warnings))
    }

    fn audit(&self, py: Python, plan: &Plan, top: usize) -> PyResult<String> {
        py.detach(|| self.0.audit_json(&plan.plan, top)).map_err(exception)
    }
}

#[pyclass(frozen, module = "freqplan._native")]
pub struct Plan {
    pub plan: freqplan::Plan,
    pub problem: Arc<freqplan::Problem>,
}

#[pymethods]
impl Plan {
    fn problem(&self) -> Problem {
        Problem(self.problem.clone())
    }

    fn to_json(&self) -> String {
        serde_json::json!(self.plan).to_string()
    }

    #[staticmethod]
    fn from_json(problem: &Problem, json: &str) -> PyResult<Self> {
        let plan = serde_json::from_str(json).map_err(|error| InputError::new_err(error.to_string()))?;
        Ok(Self { plan, problem: problem.0.clone() })
    }

    /// Channels are exact decimals, so they go as text.
    fn rows(&self) -> Vec<(&str, usize, Option<String>)> {
        let rows = self.plan.rows(&self.problem);
        rows.map(|(cell, trx, channel)| (cell, trx, channel.map(|channel| channel.to_string()))).collect()
    }

    fn write(&self, py: Python, path: PathBuf, like: Option<PathBuf>) -> PyResult<Option<String>> {
        let write = || match like {
            Some(like) => self.plan.write_like(path, like, &self.problem),
            None => self.plan.write(path, &self.problem),
        };
        py.detach(write).map_err(exception)
    }
}
