//! One file per format, to and from the model.

mod assignment;
mod atomic;
mod cap;
mod celar;
pub mod channels;
mod col;
mod ctr;
mod detect;
pub mod keys;
mod native;
mod plan;
mod replan;
mod scanner;
mod scenario;
mod separations;
mod source;
pub mod table;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use self::atomic::{check_writable, make_folder, same_file, write_atomically};
pub use self::detect::Format;
pub use self::native::write_native;
pub use self::plan::{Strangers, plan_text, read_plan};
pub use self::replan::Replan;
pub use self::scenario::scenario_text;
pub use self::separations::Separations;
pub use self::source::{Source, count};
use crate::error::{Error, Result};
use crate::model::{Objective, Problem, ProblemBuilder, Spectrum};

/// What a problem's files may leave open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrules the format that the content suggests.
    pub format: Option<Format>,
    /// Overrules the problem's own objective.
    pub objective: Option<Objective>,
    /// Channels 1 to this, for formats that state no spectrum.
    pub channels: Option<usize>,
    /// Gives each vertex of a `.col` file one channel, whatever its demand.
    pub single: bool,
}

/// A problem, and what there is to say about how it was read.
pub struct Loaded {
    pub problem: Problem,
    /// Why it has its objective.
    pub reason: &'static str,
    pub warnings: Vec<String>,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
}

/// What one reading has found so far.
pub struct Reading<'a> {
    options: &'a ReadOptions,
    reason: &'static str,
    warnings: Vec<String>,
    files: Vec<PathBuf>,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, reason: "it is the default", warnings: Vec::new(), files: Vec::new() }
    }

    fn open(&mut self, path: &Path) -> Result<Source> {
        self.files.push(path.into());
        Source::read(path)
    }

    /// Applies the options to a problem that has been read.
    pub fn finish(mut self, mut builder: ProblemBuilder) -> Result<Loaded> {
        match (self.options.channels, &builder.draft.spectrum.listed) {
            (Some(0), _) => return Err(Error::input("--channels has to be at least 1")),
            (Some(count), None) => builder.draft.spectrum = Spectrum::first(count)?,
            (Some(_), Some(_)) => {
                return Err(Error::input("it states its own spectrum, so --channels does not apply"));
            }
            (None, _) => {}
        }
        if let Some(objective) = self.options.objective {
            builder.objective(objective);
            self.reason = "it was asked for";
        }
        Ok(Loaded {
            problem: builder.build()?,
            reason: self.reason,
            warnings: self.warnings,
            files: self.files,
        })
    }
}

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
        let source = reading.open(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        read_source(
            &source,
            options.format.map_or_else(|| Format::of_file(path, &source), Ok)?,
            folder,
            &mut reading,
        )?
    };
    let mut loaded = reading.finish(builder).map_err(|error| error.at(path.display()))?;
    if loaded.problem.name.is_empty() {
        loaded.problem.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(loaded)
}

/// Reads a problem from text. Other files that it names are looked for in `folder`.
pub fn read_source(
    source: &Source,
    format: Format,
    folder: &Path,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    if reading.options.single && format != Format::Col {
        return Err(source.error("--single is for .col files only"));
    }
    match format {
        Format::Scen => scenario::read(source, reading),
        Format::Ctr => ctr::read(source, reading),
        Format::Col => col::read(source, reading),
        Format::Cap => cap::read(source, reading),
        Format::Native => native::read(source, folder, reading),
        Format::Celar => {
            celar::read(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }, reading)
        }
    }
}
