//! `generate` and `convert`.

use std::path::{Path, PathBuf};

use super::DONE;
use super::args::{Convert, Generate, Kind};
use super::output::Console;
use crate::error::{Error, Result};
use crate::format::output::{Comment, write_sealed};
use crate::format::{scenario_text, write_native};
use crate::generate::{self, Recipe};
use crate::model::Problem;

pub fn generate(args: &Generate, console: Console) -> Result<u8> {
    let recipe = Recipe {
        cells: args.cells,
        channels: args.channels,
        rules: args.rules,
        seed: args.seed,
        plant: args.plant,
    };
    let kind = match args.kind {
        Kind::Gsm => generate::Kind::Gsm,
        Kind::Links => generate::Kind::Links,
        Kind::Lattice => generate::Kind::Lattice,
        Kind::Hex => generate::Kind::Hex,
    };
    let problem = generate::generate(kind, recipe)?;
    let purpose = format!("generate {kind:?}");
    if args.out.extension().is_none_or(|extension| extension != "scen") {
        return write_tables(&problem, &args.out, &[], &purpose, console);
    }
    console.warn_of(write_sealed(&[(args.out.clone(), scenario_text(&problem)?)], &purpose, Comment::HASH)?);
    announce(&problem, &args.out, console)
}

pub fn convert(args: &Convert, console: Console) -> Result<u8> {
    let loaded = args.problem.load(console)?;
    let purpose = format!("convert {}", loaded.problem.name);
    write_tables(&loaded.problem, &args.out, &loaded.files, &purpose, console)
}

fn write_tables(
    problem: &Problem,
    out: &Path,
    sources: &[PathBuf],
    purpose: &str,
    console: Console,
) -> Result<u8> {
    let extension = out.extension().unwrap_or_default().to_string_lossy();
    if ["scen", "ctr", "col", "cap", "csv", "xlsx", "gz"].contains(&&*extension) {
        return Err(Error::file(
            out,
            format!("this cannot be written as .{extension}: name a folder or a .toml file"),
        ));
    }
    let (manifest, warnings) = write_native(problem, out, sources, purpose)?;
    console.warn_of(warnings);
    announce(problem, &manifest, console)
}

fn announce(problem: &Problem, path: &Path, console: Console) -> Result<u8> {
    console.note(format_args!(
        "wrote {}: {} cells, {} transmitters",
        path.display(),
        problem.cells.len(),
        problem.transmitters()
    ));
    Ok(DONE)
}
