//! Problems and plans.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use freqplan::problem::{BoundSummary, PairTerms};
use freqplan::{Budget, Cost, ReadOptions, SolveOptions};
use pyo3::prelude::*;

use crate::background::wait_for;
use crate::{InputError, Settings, adjusted, exception};

type Arrays = (Vec<String>, Vec<i64>, i64, Vec<u8>, Vec<u8>);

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

    /// The channels, their positions, the step, a byte for each entry of `allowed`, and the pairs as rows of seven
    /// floats: the two transmitters and their terms.
    fn arrays(&self, py: Python) -> PyResult<Arrays> {
        let problem = self.0.clone();
        let arrays = wait_for(py, move || problem.arrays())?.map_err(exception)?;
        let row = |(&[a, b], terms): (&[usize; 2], &PairTerms)| {
            let [co, adjacent, penalty] = [terms.co, terms.adjacent, terms.penalty].map(Cost::to_f64);
            [a as f64, b as f64, terms.separation as f64, terms.soft_separation as f64, co, adjacent, penalty]
        };
        Ok((
            arrays.channels.iter().map(ToString::to_string).collect(),
            arrays.positions,
            arrays.step,
            arrays.allowed.into_iter().map(u8::from).collect(),
            arrays.pairs.iter().flat_map(row).flat_map(f64::to_ne_bytes).collect(),
        ))
    }

    fn cells(&self) -> Vec<(String, usize)> {
        freqplan::Plan::empty(&self.0).rows(&self.0).map(|(cell, trx, _)| (cell.into(), trx)).collect()
    }

    /// As JSON.
    fn bound(&self, py: Python, settings: Settings) -> PyResult<String> {
        let stated = adjusted(SolveOptions::default(), &settings)?;
        let budget = stated.time.map(Budget::Time).or(stated.work.map(Budget::Work));
        let (problem, stop) = (self.0.clone(), Arc::new(AtomicBool::new(false)));
        let heeded = stop.clone();
        let json =
            wait_for(py, move || BoundSummary::new(&problem, budget, &heeded).map(|found| found.to_json()));
        stop.store(true, Ordering::SeqCst);
        json?.map_err(exception)
    }

    fn audit(&self, py: Python, plan: &Plan, top: usize) -> PyResult<String> {
        py.detach(|| self.0.audit_json(&plan.plan, top)).map_err(exception)
    }

    /// As JSON.
    fn explain(&self, py: Python, plan: &Plan, cell: &str, trx: usize) -> PyResult<String> {
        py.detach(|| self.0.explain(&plan.plan, cell, trx).map(|found| found.to_json(&self.0)))
            .map_err(exception)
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
