//! Writes the problem file for a user's own tables, by their headings and by what they hold.
//!
//! It may guess, since the user reads what it writes. But it invents no spectrum, and it neither turns a check off nor
//! a rule down to make the tables pass.

mod cells;
mod clues;
mod codes;
mod coverage;
mod draft;
mod event;
mod ignore;
mod key;
mod relations;
mod rules;
mod spectrum;

use std::path::{Path, PathBuf};

use self::cells::{CellTable, Network};
use self::clues::{Found, mentions};
use self::coverage::Coverage;
use self::draft::{Draft, UserTable};
use self::ignore::Unread;
use self::relations::Content;
use self::spectrum::Live;
use super::cells::columns::{DEMAND, EQUIPMENT, SITE, TRAFFIC};
use super::entry::encoding_named;
use super::scan;
use crate::error::{Error, Result, option, quoted};
use crate::format::plan::{CELL, Collector, UnknownCells};
use crate::format::table::{Grid, Workbook, channel_column, is_workbook, plain};
use crate::format::{ReadOptions, Reading, Source, same_file};
use crate::model::{Plan, Problem, ProblemBuilder, Spectrum};

pub struct Guess {
    network: Network,
    /// The TOML file.
    pub text: String,
    /// What was guessed.
    pub notes: Vec<String>,
    /// What the user still has to state there.
    open: Vec<String>,
    /// Why the live channels could not be read.
    fault: Option<Error>,
    /// The file that holds a live plan.
    pub live: Option<PathBuf>,
}

impl Guess {
    /// Refuses a problem file, written at `path`, that still needs the user.
    pub fn check(&self, path: &Path) -> Result<()> {
        if self.open.is_empty() {
            return self.fault.clone().map_or(Ok(()), Err);
        }
        let mut errors: Vec<String> =
            self.open.iter().map(|key| format!("{}: {key}", path.display())).collect();
        if self.open.len() == 1 && self.network == Network::Channels {
            // Any spectrum serves to show what else is wrong with the tables.
            let text = self.text.replacen("\n# channels = ", "\nchannels = \"1-\" # ", 1);
            let (source, folder) =
                (Source::new(path.display().to_string(), text), path.parent().unwrap_or(path));
            let read = super::read_draft(&source, folder, &mut Reading::new(&ReadOptions::default()));
            errors.extend(read.err().map(|error| error.to_string()));
        }
        Err(Error::input(errors.join("\n")))
    }
}

/// The problem file that is to stand in `folder`.
pub fn guess_problem(files: &[PathBuf], folder: &Path, options: &ReadOptions) -> Result<Guess> {
    let (mut tables, scans) = open(files, options)?;
    let grids: Vec<&Grid> = tables.iter().map(|table| &table.grid).collect();
    let cells = CellTable::find(&grids, !scans.is_empty()).ok_or_else(|| {
        Error::input("none of these tables lists the cells: add one that has a row for each, with its name")
    })?;
    let table = tables.remove(cells.index);
    let content = |other: &mut UserTable| {
        let label = other.label();
        Content::of(&mut other.grid, &label, &cells)
    };
    let contents: Vec<Content> = tables.iter_mut().map(content).collect::<Result<_>>()?;
    let others: Vec<(&UserTable, Content)> = tables.iter().zip(contents).collect();

    let mut draft = Draft::default();
    draft.line("# freqplan guessed all this from your tables. Check each line, and change what is wrong.\n");
    write_encoding(options, &mut draft);
    let (live, live_table, fault) = match find_live(&table, &cells, &others, options) {
        Ok((live, live_table)) => (live, live_table, None),
        Err(fault) => {
            (Live::without_plan(ProblemBuilder::on(Spectrum::unlimited()).draft), None, Some(fault))
        }
    };
    match cells.network {
        Network::Channels if fault.is_some() => {
            draft.note(
                "channels: the live ones cannot be read. State yours, or correct the table and run init anew",
            );
        }
        Network::Channels => codes::refuse_umts(&table.grid).map(|()| live.write_channels(&mut draft))?,
        Network::Pcis => codes::write_range(&table.grid, &cells.columns, &mut draft)?,
        Network::Microphones => event::write_channels(&mut draft),
    }
    draft.line("");
    describe_cells(&table, &cells, &mut draft);
    write_cells(&table, &cells, folder, &mut draft);
    let (mut coverage, mut unread) = (Coverage::new(&table.grid, &cells), Unread::default());
    let has_codes = cells.network == Network::Pcis;
    unread.add_cells(&table.grid, &cells.columns, has_codes);
    rules::write_tables(&others, folder, (&mut coverage, &mut unread), &mut draft)?;
    event::write_scans(&scans, folder, &mut draft);
    for (other, content) in &others {
        let grid = &other.grid;
        if live_table.is_some_and(|live| std::ptr::eq(live, *other)) {
            let names = (0..grid.width()).filter(|&place| cells.names.are_in(grid, &[place]));
            unread.add_cells(grid, &Found(names.map(|place| (CELL.name, place)).collect()), has_codes);
            draft.note(format!("{}: a live plan to start from", grid.name()));
        } else if matches!(content, Content::PerCell | Content::Unrelated) && fault.is_none() {
            leave_out(grid, content, &mut draft)?;
        }
    }
    unread.write(&mut draft);
    let has_neighbours = coverage.write_estimate(&cells, &mut draft);
    match cells.network {
        Network::Channels => {
            live.write_bands(&mut draft);
            live.write_separations(cells.has(SITE), has_neighbours, &mut draft);
        }
        Network::Pcis => codes::write_rules(&cells.columns, &live, &mut draft),
        Network::Microphones => event::write_rules(&table.grid, &cells.columns, &mut draft),
    }
    write_columns(&table, &cells, &mut draft);
    let Draft { text, notes, open } = draft;
    let fault = fault.filter(|_| cells.network == Network::Channels);
    Ok(Guess {
        network: cells.network,
        text,
        notes,
        open,
        fault,
        live: live_table.map(|table| table.path.clone()),
    })
}

/// Every table in the files, and the scans. A pattern such as `exports/*` may name a problem file too, or one file twice.
fn open<'a>(files: &'a [PathBuf], options: &ReadOptions) -> Result<(Vec<UserTable>, Vec<&'a Path>)> {
    let encoding = options.encoding.as_deref().map(encoding_named).transpose();
    let encoding = encoding.map_err(|error| error.at(option("encoding")))?;
    let (mut tables, mut scans) = (Vec::new(), Vec::new());
    for (index, path) in files.iter().enumerate() {
        let is_repeat = files[..index].iter().any(|earlier| same_file(earlier, path));
        if is_repeat || path.extension().is_some_and(|extension| extension == "toml") {
            continue;
        }
        if !is_workbook(path) && scan::is_scan(&Source::read_in(path, encoding)?) {
            scans.push(path.as_path());
        } else {
            tables.extend(
                Grid::read_all(path, encoding)?
                    .into_iter()
                    .map(|grid| UserTable { path: path.clone(), grid }),
            );
        }
    }
    for UserTable { grid, .. } in &mut tables {
        grid.set_header(grid.has_header || cells::has_usual_heading(&grid.first));
    }
    Ok((tables, scans))
}

/// Refuses a table that the problem has no place for, if rules might be lost with it. A workbook has sheets of all sorts.
fn leave_out(grid: &Grid, content: &Content, draft: &mut Draft) -> Result<()> {
    let rule = grid.headings.iter().find(|heading| ignore::is_rule_for_cells(heading));
    let (why, remedy) = match content {
        Content::PerCell => (
            "it has only one column of cells",
            rule.map(|heading| format!("move its column {} into the table of cells", quoted(heading))),
        ),
        _ => (
            "it names none of the cells",
            (grid.sheet.is_none() && grid.width() > 1).then(|| "name them as the table of cells does".into()),
        ),
    };
    match remedy {
        Some(remedy) => Err(Error::input(format!("{}: {why}: {remedy}, or leave the file out", grid.name()))),
        None => {
            draft.note(format!("{}: left out, as {why}", grid.name()));
            Ok(())
        }
    }
}

fn describe_cells(table: &UserTable, cells: &CellTable, draft: &mut Draft) {
    let grid = &table.grid;
    let mut note = format!("{}: the cells, with {}", grid.name(), cells.columns.describe(grid));
    if !cells.has(DEMAND)
        && cells.network == Network::Channels
        && !grid.headings.iter().any(|heading| channel_column(heading, "tch").is_some())
    {
        note += ". No column gives a demand, so each cell has one transmitter";
    }
    if cells.has(TRAFFIC) {
        note += ". The traffic weighs each cell's interference: call it reported_traffic if the costs include it already";
    }
    draft.note(note);
}

fn write_encoding(options: &ReadOptions, draft: &mut Draft) {
    options.encoding.iter().for_each(|name| draft.setting("encoding", name));
}

fn write_cells(table: &UserTable, cells: &CellTable, folder: &Path, draft: &mut Draft) {
    let positions = table.columns_key(&cells.columns).filter(|_| table.grid.headings.is_empty());
    let equipment = (cells.network == Network::Microphones && !cells.has(EQUIPMENT))
        .then(|| format!("set = {{ equipment = \"{}\" }}", event::ANY_EQUIPMENT));
    let keys: Vec<String> = positions.into_iter().chain(equipment).collect();
    draft.line(format!("cells = {}", table.entry(folder, &keys)));
}

/// The headings of the cells go under `[columns]`, where they hold for plans too.
fn write_columns(table: &UserTable, cells: &CellTable, draft: &mut Draft) {
    let renames = cells.columns.renames(&table.grid);
    if !table.grid.headings.is_empty() && !renames.is_empty() {
        draft.line(format!("\n[columns]\n{}", renames.join("\n")));
    }
}

/// The cells as the finished problem will have them, and the first table that gives them channels.
fn find_live<'a>(
    table: &'a UserTable,
    cells: &CellTable,
    others: &[(&'a UserTable, Content)],
    options: &ReadOptions,
) -> Result<(Live, Option<&'a UserTable>)> {
    let mut draft = Draft::default();
    write_encoding(options, &mut draft);
    match cells.network {
        Network::Pcis => codes::write_range(&table.grid, &cells.columns, &mut draft)?,
        _ => draft.setting("channels", "1-"),
    }
    write_cells(table, cells, Path::new(""), &mut draft);
    let mut unread = Unread::default();
    unread.add_cells(&table.grid, &cells.columns, cells.network == Network::Pcis);
    unread.write(&mut draft);
    write_columns(table, cells, &mut draft);
    let source = Source::new("problem.toml".into(), draft.text);
    let problem = super::read_draft(&source, Path::new(""), &mut Reading::new(options))?.draft;

    let per_cell = others.iter().filter(|(_, content)| matches!(content, Content::PerCell));
    for candidate in [table].into_iter().chain(per_cell.map(|&(other, _)| other)) {
        match plan_in(candidate, &problem) {
            Ok(plan) if plan.channels.iter().any(Option::is_some) => {
                return Ok((Live { problem, plan }, Some(candidate)));
            }
            Err(fault) if candidate.grid.headings.iter().any(|heading| is_of_channels(heading)) => {
                return Err(fault);
            }
            _ => {}
        }
    }
    Ok((Live::without_plan(problem), None))
}

fn is_of_channels(heading: &str) -> bool {
    mentions(heading, &["bcch"]) || ["channel", "arfcn", "frequency"].contains(&plain(heading).as_str())
}

fn plan_in(table: &UserTable, problem: &Problem) -> Result<Plan> {
    let source = match &table.grid.sheet {
        Some(sheet) => Workbook::open(&table.path)?.named_sheet(sheet),
        None => Source::read_in(&table.path, problem.dialect.encoding),
    };
    Ok(Collector::new(problem, UnknownCells::Warn).read(source?)?.plan)
}
