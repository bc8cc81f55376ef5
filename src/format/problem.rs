//! Hands a problem's files to the reader of their format.

use std::path::Path;

use super::benchmark::col::binary::BinaryGraph;
use super::benchmark::{cap, celar, col, ctr, pci, scenario};
use super::{Format, Loaded, ReadOptions, Reading, Source, native, table};
use crate::error::{Error, Result, option};
use crate::model::ProblemBuilder;

/// Reads a problem from a file or a folder.
pub fn read_problem(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let mut reading = Reading::new(options);
    let builder = if path.is_dir() {
        match options.format.map_or_else(|| Format::of_folder(path), Ok)? {
            Format::Celar => celar::read(path, &mut reading)?,
            Format::Native => native::read(&reading.open(&path.join(native::MANIFEST))?, path, &mut reading)?,
            other => return Err(Error::file(path, format!("is a folder, and a {other} problem is a file"))),
        }
    } else if table::is_workbook(path) {
        native::read_workbook(path, &mut reading)?
    } else {
        read_file(path, &mut reading)?
    };
    let mut loaded = reading.finish(builder).map_err(|error| error.at(path.display()))?;
    if loaded.problem.name.is_empty() {
        loaded.problem.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(loaded)
}

fn read_file(path: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let content = Source::content(path)?;
    if let Some(graph) = BinaryGraph::of(&content) {
        return graph.read(path, reading);
    }
    let source = reading.decode(path, content)?;
    let format = reading.options.format.map_or_else(|| Format::of_file(path, &source), Ok)?;
    read_source(&source, format, path, reading)
}

/// Reads a problem from the text of `path`. Its other files are looked for beside it.
fn read_source(
    source: &Source,
    format: Format,
    path: &Path,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    if reading.options.single && format != Format::Col {
        return Err(source.error(format!("{} is for .col files only", option("single"))));
    }
    match format {
        Format::Scen => scenario::read(source, reading),
        Format::Ctr => ctr::read(source, reading),
        Format::Col => col::read(source, reading),
        Format::Cap => cap::read(source, reading),
        Format::Pci => pci::read(source, reading),
        Format::Native => native::read(source, path.parent().unwrap_or(Path::new("")), reading),
        Format::Celar => celar::read(path, reading),
    }
}
