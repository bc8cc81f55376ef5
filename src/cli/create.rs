//! `generate` and `convert`.

use std::path::{Path, PathBuf};

use super::args::{Convert, Generate};
use super::output::{Console, DONE};
use crate::checkpoint::read_plan;
use crate::error::{Error, Result};
use crate::exact::{ModelFormat, read_answer};
use crate::format::output::{Comment, check_not_input, check_writable, same_file, write_sealed};
use crate::format::plan::{rehearse_plan, render_plan, write_plan};
use crate::format::{Loaded, Source, UnknownCells, scenario_text, write_native};
use crate::generate::{self, Recipe};
use crate::model::Problem;
use crate::report::figures::counted;

pub fn generate(args: &Generate, console: Console) -> Result<u8> {
    let recipe = Recipe {
        cells: args.cells,
        channels: args.channels,
        rules: args.rules,
        seed: args.seed,
        plant: args.plant,
    };

    let problem = generate::generate(args.family, recipe)?;
    let purpose = format!("generate {:?}", args.family);
    if args.out.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("scen")) {
        return write_tables(&problem, &args.out, &[], &purpose, console);
    }
    console.warn_of(write_sealed(&[(args.out.clone(), scenario_text(&problem)?)], &purpose, Comment::HASH)?);
    announce(&problem, &args.out, console)
}

pub fn convert(args: &Convert, console: Console) -> Result<u8> {
    if let Some(plan) = &args.plan {
        return convert_plan(args, plan, console);
    }
    let loaded = args.problem.load(console)?;
    let purpose = format!("convert {}", loaded.problem.name);
    let Some(format) = ModelFormat::of(&args.out) else {
        return write_tables(&loaded.problem, &args.out, &loaded.files, &purpose, console);
    };
    check_not_input(&args.out, &loaded.files)?;
    let (note, warnings) = format.write(&loaded.problem, &args.out, &purpose)?;
    console.warn_of(warnings);
    announce(&loaded.problem, &args.out, console)?;
    note.into_iter().for_each(|note| console.note(note));
    Ok(DONE)
}

fn write_tables(
    problem: &Problem,
    out: &Path,
    sources: &[PathBuf],
    purpose: &str,
    console: Console,
) -> Result<u8> {
    let extension = out.extension().unwrap_or_default().to_string_lossy();
    // The last part of a folder's name such as `net.v2` or `DSJC125.5` names no format.
    let names_format = !extension.is_empty() && extension.chars().all(char::is_alphabetic);
    let is_folder = out.is_dir() || out.to_string_lossy().ends_with(std::path::is_separator);
    if names_format && extension != "toml" && !is_folder {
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

fn convert_plan(args: &Convert, path: &Path, console: Console) -> Result<u8> {
    let (Loaded { problem, mut files, .. }, out, like) =
        (args.problem.load(console)?, &args.out, args.like.as_deref());
    let plan = match read_plan(path, &problem, UnknownCells::Refuse) {
        Ok(read) => {
            console.warn_of(&read.warnings);
            read.plan
        }
        Err(error) => {
            Source::read(path).ok().and_then(|text| read_answer(&text, &problem)).ok_or(error)??
        }
    };
    console.warn_of(rehearse_plan(&problem, out, like)?);
    let score = problem.score(&plan);
    if !score.feasible() {
        console.warn(format_args!(
            "{} is not feasible: it breaks {}, and leaves {} without a channel",
            path.display(),
            counted(score.hard_violations, "hard rule"),
            counted(score.unassigned, "transmitter")
        ));
    }
    if out == Path::new("-") {
        let (bytes, of_bsics) = render_plan(&problem, &plan, out, like)?;
        console.warn_of(of_bsics);
        return console.print_file(bytes).map(|()| DONE);
    }
    if !like.is_some_and(|like| same_file(like, out)) {
        files.push(path.into());
        check_not_input(out, &files)?;
    }
    check_writable(out)?;
    console.warn_of(write_plan(&problem, &plan, out, like)?);
    console.note(format_args!("wrote {}", out.display()));
    Ok(DONE)
}
