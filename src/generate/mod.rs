//! Synthetic and built-in problems.
//!
//! A generator can plant a plan. It first draws a hidden plan, and then leaves out or weakens every rule that this plan
//! would break. The optimum is then known to be 0, so a method can be judged by how close it comes.

mod gsm;
mod hex;
mod lattice;
mod links;
mod recipe;

use std::path::Path;

pub use self::recipe::{Family, Recipe};
use crate::error::{Result, unknown};
use crate::format::{Loaded, ReadOptions, Reading, read_problem};
use crate::model::{Problem, ProblemBuilder};

const PREFIX: &str = "builtin:";
const CITY_CELLS: usize = 300;

pub fn generate(family: Family, recipe: Recipe) -> Result<Problem> {
    recipe.check(family)?;
    let mut builder = match family {
        Family::Gsm => gsm::generate(recipe),
        Family::Links => links::generate(recipe),
        Family::Lattice => lattice::generate(recipe),
        Family::Hex => hex::generate(recipe),
    }?;
    builder.draft.name =
        format!("{family:?}-{}-seed-{}", builder.draft.cells.len(), recipe.seed).to_lowercase();
    builder.build()
}

pub fn is_builtin(name: &Path) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(PREFIX))
}

pub fn builtins() -> impl Iterator<Item = String> {
    let philadelphia = (1..=9).map(|number| format!("{PREFIX}philadelphia-{number}"));
    [format!("{PREFIX}city")].into_iter().chain(philadelphia)
}

/// Reads a file or a folder, or makes a built-in problem.
pub fn load(name: &Path, options: &ReadOptions) -> Result<Loaded> {
    let Some(builtin) = name.to_str().and_then(|name| name.strip_prefix(PREFIX)) else {
        return read_problem(name, options);
    };
    let mut reading = Reading::new(options);
    let number = builtin.strip_prefix("philadelphia-").and_then(|number| number.parse().ok());
    let mut builder: ProblemBuilder = match (builtin, number) {
        ("city", _) => gsm::generate(Recipe { cells: Some(CITY_CELLS), seed: 1, ..Recipe::default() })?,
        (_, Some(number @ 1..=9)) => hex::philadelphia(number, &mut reading)?,
        _ => return Err(unknown("built-in problem", builtin, ["city", "philadelphia-1", "philadelphia-9"])),
    };
    builder.draft.name = builtin.into();
    reading.finish(builder).map_err(|error| error.at(name.display()))
}

impl Problem {
    /// Reads a file or a folder in any format, or makes `builtin:city` or `builtin:philadelphia-1` to `-9`.
    /// Also returns what there is to warn of.
    pub fn read(name: impl AsRef<Path>, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        load(name.as_ref(), options).map(|loaded| (loaded.problem, loaded.warnings))
    }
}
