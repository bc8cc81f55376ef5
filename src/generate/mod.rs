//! Synthetic and built-in problems.

mod gsm;
mod hex;
mod lattice;
mod links;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, option, unknown};
use crate::format::{Loaded, ReadOptions, Reading, read_problem};
use crate::guard::memory;
use crate::model::{Problem, ProblemBuilder, limits};

const PREFIX: &str = "builtin:";
const CITY_CELLS: usize = 300;

/// A family of synthetic problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Gsm,
    Links,
    Lattice,
    Hex,
}

/// What a generator is asked for. Each kind has its own defaults.
#[derive(Clone, Copy, Default)]
pub struct Recipe {
    pub cells: Option<usize>,
    pub channels: Option<usize>,
    /// For `links`.
    pub rules: Option<usize>,
    pub seed: u64,
    /// Whether to leave out every rule that a hidden plan would break, so that a plan of cost 0 exists.
    pub plant: bool,
}

pub fn generate(kind: Kind, recipe: Recipe) -> Result<Problem> {
    limits::check(recipe.cells.unwrap_or(0) as u128, limits::TRANSMITTERS, "cells")?;
    limits::check(recipe.channels.unwrap_or(0) as u128, limits::CHANNELS, "channels")?;
    limits::check(recipe.rules.unwrap_or(0) as u128, limits::RULES, "rules")?;
    if recipe.cells == Some(0) || recipe.channels == Some(0) {
        return Err(Error::input(format!(
            "{} and {} have to be at least 1",
            option("cells"),
            option("channels")
        )));
    }
    if recipe.rules.is_some() && kind != Kind::Links {
        return Err(Error::input(format!("{} is for links only", option("rules"))));
    }
    check_memory(kind, recipe)?;
    let mut builder = match kind {
        Kind::Gsm => gsm::generate(recipe),
        Kind::Links => links::generate(recipe),
        Kind::Lattice => lattice::generate(recipe),
        Kind::Hex => hex::generate(recipe),
    }?;
    builder.draft.name =
        format!("{kind:?}-{}-seed-{}", builder.draft.cells.len(), recipe.seed).to_lowercase();
    builder.build()
}

/// By measurement, with room for lists that double as they grow and for the text that is written.
fn check_memory(kind: Kind, recipe: Recipe) -> Result<()> {
    const BYTES_PER_RULE: u64 = 220;
    let cells = recipe.cells.unwrap_or(0) as u64;
    let rules = match kind {
        Kind::Gsm => 56 * cells,
        Kind::Links => recipe.rules.map_or(8 * cells, |rules| (rules as u64).min(cells.max(200).pow(2) / 2)),
        Kind::Lattice => 15 * cells,
        Kind::Hex => 19 * cells,
    };
    memory::check(
        BYTES_PER_RULE * (rules + 2 * cells),
        "generating this problem",
        &format!("lower {}", option("cells")),
    )
}

fn too_few_to_plant() -> Error {
    Error::input(format!("too few channels to plant a plan: raise {}", option("channels")))
}

pub fn is_builtin(name: &Path) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(PREFIX))
}

/// What a file in `folder` means when it names a problem.
pub fn beside(folder: &Path, name: &str) -> PathBuf {
    if is_builtin(Path::new(name)) { name.into() } else { folder.join(name) }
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
