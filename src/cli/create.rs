//! `generate` and `convert`.

use std::path::{Path, PathBuf};

use super::DONE;
use super::args::{Convert, Generate};
use super::audit::write_output;
use super::output::Console;
use crate::error::{Error, Result};
use crate::format::{scenario_text, write_native};
use crate::generate::Recipe;
use crate::model::Problem;

pub fn generate(args: &Generate, console: Console) -> Result<u8> {
    let recipe = Recipe {
        cells: args.cells,
        channels: args.channels,
        rules: args.rules,
        seed: args.seed,
        plant: args.plant,
    };
    let problem = crate::generate::generate(args.kind, recipe)?;
    if args.out.extension().is_none_or(|extension| extension != "scen") {
        return write_tables(&problem, &args.out, &[], console);
    }
    write_output(&args.out, &scenario_text(&problem)?, &[])?;
    announce(&problem, &args.out, console)
}

pub fn convert(args: &Convert, console: Console) -> Result<u8> {
    let loaded = args.problem.load(console)?;
    write_tables(&loaded.problem, &args.out, &loaded.files, console)
}

fn write_tables(problem: &Problem, out: &Path, sources: &[PathBuf], console: Console) -> Result<u8> {
    let extension = out.extension().unwrap_or_default().to_string_lossy();
    if ["scen", "ctr", "col", "cap", "csv", "xlsx", "gz"].contains(&&*extension) {
        return Err(Error::file(
            out,
            format!("this cannot be written as .{extension}: name a folder or a .toml file"),
        ));
    }
    announce(problem, &write_native(problem, out, sources)?, console)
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
