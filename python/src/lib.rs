//! The native part of the Python package. It passes text and JSON through, and the Python files give it its shape.

mod background;
mod compare;
mod model;
mod run;

use freqplan::{ErrorKind, Registry, SolveOptions};
use pyo3::prelude::*;

pyo3::import_exception!(freqplan.errors, InputError);
pyo3::import_exception!(freqplan.errors, ImpossibleError);
pyo3::import_exception!(freqplan.errors, RunError);

/// Options of a run, each by its name and the text that `--set` would take.
type Settings = Vec<(String, String)>;

fn exception(error: freqplan::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        ErrorKind::Impossible => ImpossibleError::new_err(error.to_string()),
        _ => RunError::new_err(error.to_string()),
    }
}

fn adjusted(mut options: SolveOptions, settings: &Settings) -> PyResult<SolveOptions> {
    let registry = Registry::default();
    settings.iter().try_for_each(|(key, text)| options.adjust(key, text, &registry)).map_err(exception)?;
    Ok(options)
}

#[pyfunction]
fn algorithms() -> String {
    Registry::default().to_json()
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Problem>()?;
    module.add_class::<model::Plan>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<run::Solution>()?;
    module.add_function(wrap_pyfunction!(compare::compare, module)?)?;
    module.add_function(wrap_pyfunction!(run::status, module)?)?;
    module.add_function(wrap_pyfunction!(algorithms, module)?)
}
