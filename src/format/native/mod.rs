//! The native format: a TOML file that names CSV tables, or a workbook with the same tables as sheets.

mod cells;
mod codes;
mod entry;
mod equipment;
mod guess;
mod manifest;
mod role;
mod rules;
mod scan;
mod settings;
mod spectrum;
mod write;

use std::path::Path;

pub use self::entry::encoding_named;
use self::entry::{Entry, Opened};
pub use self::guess::guess_problem;
use self::manifest::Manifest;
use self::role::Role;
use self::rules::RuleReader;
pub use self::spectrum::block;
pub use self::write::write_native;
use super::output::is_sealed;
use super::plan::{Collector, UnknownCells};
use super::table::Workbook;
use super::{Reading, Source};
use crate::error::{Error, Result, joined, option_as, quoted};
use crate::estimate;
use crate::guard::in_parallel;
use crate::model::{Dialect, Hold, InitialNotes, ProblemBuilder};
use crate::sorting::Sorting;

/// What the TOML file is called in a problem's folder.
pub const MANIFEST: &str = "problem.toml";

/// Reading stops with this many of its faults.
const MOST_FAULTS: usize = 20;

pub fn read(source: &Source, folder: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let first_table = reading.files.len();
    let builder = read_draft(source, folder, reading)?;
    // A conversion is exact, and a benchmark may well block a channel that its spectrum lacks.
    let purpose = format!("convert {}", builder.draft.name);
    if !reading.faults.is_empty() && is_sealed(&source.text, &reading.files[first_table..], &purpose) {
        reading.faults.clear();
    }
    refuse_faults(reading).map(|()| builder)
}

fn refuse_faults(reading: &Reading) -> Result<()> {
    let faults = reading.faults.iter().take(MOST_FAULTS);
    if reading.faults.is_empty() { Ok(()) } else { Err(Error::input(joined(faults, "\n"))) }
}

/// Reads a problem that may be unfinished, and leaves its faults in `reading`.
fn read_draft(source: &Source, folder: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let (manifest, builder) = Manifest::read(source, reading)?;
    if manifest.entry(Role::Cells).is_none() {
        return Err(source.error("there is no table of cells: add cells = \"cells.csv\""));
    }
    let mut tables = Vec::new();
    for entry in &manifest.tables {
        let lacking = || {
            entry.form.error(format!("{} needs a file, as in {{ file = \"table.csv\" }}", entry.role.key()))
        };
        let path = folder.join(entry.file.as_ref().ok_or_else(lacking)?);
        // The plan to start from may be on the very sheet of the cells.
        let in_same_file = |other: &&Entry| {
            other.file == entry.file && !(entry.role == Role::Initial && other.role == Role::Cells)
        };
        let taken: Vec<&str> =
            manifest.tables.iter().filter(in_same_file).filter_map(|other| other.sheet.as_deref()).collect();
        tables.push(Opened::new(entry, entry.open(&path, &taken, &manifest.dialect)?));
        reading.files.push(path);
    }
    read_tables(manifest, builder, (tables, folder), reading)
}

/// The sheet `problem` or `settings` has what the TOML file would: a key and a value on each row.
pub fn read_workbook(path: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let mut book = Workbook::open(path)?;
    reading.files.push(path.into());
    let settings = match book.first_of(&["problem", "settings"])? {
        Some(sheet) => {
            reading.warnings.extend_from_slice(&sheet.warnings);
            settings::as_toml(&sheet)?
        }
        None if reading.options.channels.is_some() => {
            Source::new(path.display().to_string(), "channels = \"1-\"".into())
        }
        None => {
            return Err(Error::file(
                path,
                format!(
                    "has no sheet \"problem\" with a row for channels: add one, or give {}",
                    option_as("channels", "N")
                ),
            ));
        }
    };
    let (manifest, builder) = Manifest::read(&settings, reading)?;
    let mut tables = Vec::new();
    for entry in &manifest.tables {
        let key = entry.role.key();
        let source = match (&entry.sheet, entry.file.as_deref().unwrap_or(key)) {
            (Some(sheet), _) => book.named_sheet(sheet).map_err(|error| entry.form.error(error))?,
            (None, name) => book.first_of(&[name, key])?.ok_or_else(|| {
                entry.form.error(format!("{key}: there is no sheet {} with anything in it", quoted(name)))
            })?,
        };
        tables.push(Opened::new(entry, entry.shaped(source)));
    }
    for role in Role::ALL.into_iter().filter(|&role| manifest.entry(role).is_none()) {
        tables.extend(book.sheet(role.key())?.map(|source| Opened { role, source, ci_threshold: None }));
    }
    if tables.iter().all(|table| table.role != Role::Cells) {
        tables.push(Opened { role: Role::Cells, source: book.main_sheet(&["cells"])?, ci_threshold: None });
    }
    tables.order_by_key(|table| table.role as usize);
    let ignored = manifest.dialect.renames.iter().filter(|(name, _)| name == Dialect::IGNORED);
    book.set_aside(&ignored.map(|(_, sheet)| sheet.as_str()).chain(["plan"]).collect::<Vec<_>>());
    let builder = read_tables(manifest, builder, (tables, path.parent().unwrap_or(Path::new(""))), reading)?;
    // Every table names cells, so a sheet that names none has no rule to lose.
    if let Some(sheet) = book.unread_sheet_with(&|name| builder.lookup(name).is_some())? {
        let remedy = "name it in the sheet \"problem\", on a row for its table such as relations, or on the row ignore";
        reading.faults.push(Error::file(
            path,
            format!("the sheet {} names cells, and is not read: {remedy}", quoted(&sheet)),
        ));
    }
    refuse_faults(reading).map(|()| builder)
}

/// `tables` are in the order of their roles. Scans are looked for in `folder`.
fn read_tables(
    manifest: Manifest,
    mut builder: ProblemBuilder,
    (mut tables, folder): (Vec<Opened>, &Path),
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    let initial = tables.pop_if(|table| table.role == Role::Initial);
    let cell_table = tables.remove(0).source;
    let holds_live_plan = initial.as_ref().is_some_and(|initial| initial.source.name == cell_table.name);
    let (cell_table, weights) = cells::read(cell_table, &manifest, &mut builder, reading)?;
    let familiar = std::mem::take(&mut builder.draft.dialect.familiar);
    builder.draft.dialect = Dialect { familiar, ..manifest.plan_dialect(builder.draft.codes) };

    RuleReader::new(&manifest, &mut builder, weights).read(&cell_table, tables, reading)?;
    reading.faults.extend(cells::without_zone(&cell_table, &builder.draft));
    if let Some(request) = manifest.estimate {
        in_parallel(|| estimate::add(&mut builder, request)).map_err(|error| error.at(&manifest.name))?;
    }
    if !manifest.states_step {
        let objective = reading.options.objective.unwrap_or(builder.draft.objective);
        let fault = spectrum::settle_step(&mut builder.draft, objective);
        reading.faults.extend(fault.map(|fault| fault.at(&manifest.name)));
    }
    match (initial, cells::pins(&cell_table).filter(|_| !holds_live_plan)) {
        (Some(_), Some(unread)) => return Err(unread),
        (Some(table), None) => read_initial(table.source, &mut builder, reading)?,
        (None, Some(unread)) => read_pins(cell_table.into_source(), &mut builder, unread)?,
        (None, None) => {}
    }
    manifest.blocked.iter().for_each(|blocked| block(&mut builder.draft, blocked));
    scan::block(&manifest.scans, &mut builder.draft, folder, reading)?;
    reading.reason = manifest.reason;
    Ok(builder)
}

fn read_initial(source: Source, builder: &mut ProblemBuilder, reading: &mut Reading) -> Result<()> {
    let file = Collector::new(&builder.draft, UnknownCells::Warn).read(source)?;
    let mut holds = vec![Hold::Free; file.plan.channels.len()];
    file.held.iter().for_each(|preset| holds[preset.trx] = preset.hold);
    for (trx, channel) in file.plan.channels.into_iter().enumerate() {
        channel.into_iter().for_each(|channel| builder.preset(trx, channel, holds[trx]));
    }
    builder.draft.initial_notes = InitialNotes { surplus: file.plan.surplus };
    reading.warnings.extend(file.warnings);
    Ok(())
}

/// Takes the pins from a table of cells that has their channels too. `unread` is the error for one that has not.
fn read_pins(source: Source, builder: &mut ProblemBuilder, unread: Error) -> Result<()> {
    let file = Collector::new(&builder.draft, UnknownCells::Warn).read(source);
    let file = file.map_err(|error| Error::input(format!("{unread}\n{error}")))?;
    file.held.iter().for_each(|pin| builder.preset(pin.trx, pin.channel, pin.hold));
    Ok(())
}
