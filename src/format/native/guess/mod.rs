//! Writes the problem file for a user's own tables, by their headings and by what they hold.

mod cells;
mod clues;
mod codes;
mod draft;
mod relations;
mod rules;
mod separations;
mod spectrum;

use std::path::{Path, PathBuf};

use self::cells::CellTable;
use self::draft::{Draft, UserTable};
use self::relations::Content;
use self::rules::Coverage;
use self::spectrum::Live;
use super::cells::columns::{DEMAND, TRAFFIC};
use crate::error::{Error, Result};
use crate::format::plan::{Collector, UnknownCells};
use crate::format::table::{Grid, Workbook, channel_column};
use crate::format::{ReadOptions, Reading, Source, same_file};
use crate::model::{Plan, Problem, ProblemBuilder, Spectrum};

pub struct Guess {
    /// The TOML file.
    pub text: String,
    /// What was guessed.
    pub notes: Vec<String>,
    /// The file that holds a live plan.
    pub live: Option<PathBuf>,
}

/// The problem file that is to stand in `folder`.
pub fn guess_problem(files: &[PathBuf], folder: &Path) -> Result<Guess> {
    let mut tables = open(files)?;
    let mut cells =
        CellTable::find(&tables.iter().map(|table| &table.grid).collect::<Vec<_>>()).ok_or_else(|| {
            Error::input(
                "none of these tables lists the cells: add one that has a row for each, with its name",
            )
        })?;
    let cell_table = tables.remove(cells.index);
    let mut contents: Vec<Content> = (tables.iter_mut())
        .map(|table| {
            let label = table.label();
            Content::of(&mut table.grid, &label, &cells.names)
        })
        .collect();
    let pcis = codes::pci_column(&cell_table.grid);
    if pcis.is_some() {
        codes::recast(&cell_table, &mut cells, &mut contents);
    }
    let others: Vec<(&UserTable, Content)> = tables.iter().zip(contents).collect();

    let problem = cells_alone(&cell_table, &cells, pcis);
    let per_cell =
        others.iter().filter(|(_, content)| matches!(content, Content::PerCell)).map(|&(table, _)| table);
    let found =
        [&cell_table].into_iter().chain(per_cell).find_map(|table| Some((table, plan_in(table, &problem)?)));
    let (live_table, plan) = found.unzip();
    let live = Live { plan: plan.unwrap_or_else(|| Plan::empty(&problem)), problem };

    let (mut draft, mut coverage) = (Draft::default(), Coverage::new(&cells.names));
    draft.line("# freqplan guessed all this from your tables. Check each line, and change what is wrong.\n");
    match pcis {
        Some(pcis) => codes::write_range(&cell_table.grid, pcis, &mut draft),
        None => live.write_channels(&mut draft),
    }
    draft.line("");
    describe_cells(&cell_table, &cells, &mut draft);
    write_cells(&cell_table, &cells, folder, &mut draft);
    coverage.write_tables(&others, folder, &mut draft);
    for (table, content) in &others {
        let what = match content {
            _ if live_table.is_some_and(|live| std::ptr::eq(live, *table)) => "a live plan to start from",
            Content::PerCell => "left out, as it has only one column of cells",
            Content::Unrelated => "left out, as it names none of the cells",
            _ => continue,
        };
        draft.note(format!("{}: {what}", table.grid.name()));
    }
    if pcis.is_some() {
        codes::write_rules(&mut draft);
    } else {
        live.write_bands(&mut draft);
        live.write_separations(&mut draft);
    }
    coverage.write_estimate(&live.problem, &mut draft);
    write_columns(&cell_table, &cells, &mut draft);
    Ok(Guess { text: draft.text, notes: draft.notes, live: live_table.map(|table| table.path.clone()) })
}

/// Every table in the files. A pattern such as `exports/*` may name a problem file too, or one file twice.
fn open(files: &[PathBuf]) -> Result<Vec<UserTable>> {
    let mut tables: Vec<UserTable> = Vec::new();
    for path in files.iter().filter(|path| path.extension().is_none_or(|extension| extension != "toml")) {
        if !tables.iter().any(|table| same_file(&table.path, path)) {
            tables.extend(Grid::all_in(path)?.into_iter().map(|grid| UserTable { path: path.clone(), grid }));
        }
    }
    for UserTable { grid, .. } in &mut tables {
        grid.set_header(grid.has_header || cells::has_usual_heading(&grid.first));
    }
    Ok(tables)
}

fn describe_cells(table: &UserTable, cells: &CellTable, draft: &mut Draft) {
    let (grid, has) = (&table.grid, |name| cells.columns.place(name).is_some());
    let mut note = format!("{}: the cells, with {}", grid.name(), cells.columns.describe(grid));
    if !has(DEMAND.name)
        && codes::pci_column(grid).is_none()
        && !grid.headings.iter().any(|heading| channel_column(heading, "tch").is_some())
    {
        note += ". No column gives a demand, so each cell has one transmitter";
    }
    if has(TRAFFIC.name) {
        note += ". The traffic weighs each cell's interference: call it reported_traffic if the costs include it already";
    }
    draft.note(note);
}

fn write_cells(table: &UserTable, cells: &CellTable, folder: &Path, draft: &mut Draft) {
    let positions = table.columns_key(&cells.columns).filter(|_| table.grid.headings.is_empty());
    draft.line(format!("cells = {}", table.entry(folder, positions.as_slice())));
    if let Some(encoding) = table.grid.guessed_encoding() {
        draft.note(format!("encoding: {} is not UTF-8, and this is what it looks like", table.grid.name()));
        draft.setting("encoding", encoding);
    }
}

/// The headings of the cells go under `[columns]`, where they hold for plans too.
fn write_columns(table: &UserTable, cells: &CellTable, draft: &mut Draft) {
    let renames = cells.columns.renames(&table.grid);
    if !table.grid.headings.is_empty() && !renames.is_empty() {
        draft.line("\n[columns]");
        renames.into_iter().for_each(|(name, heading)| draft.setting(name, heading));
    }
}

/// The cells as the finished problem will have them. If they cannot be read there are none, and reading that problem
/// will say why.
fn cells_alone(table: &UserTable, cells: &CellTable, pcis: Option<usize>) -> Problem {
    let mut draft = Draft::default();
    match pcis {
        Some(pcis) => codes::write_range(&table.grid, pcis, &mut draft),
        None => draft.setting("channels", "1-"),
    }
    write_cells(table, cells, Path::new(""), &mut draft);
    write_columns(table, cells, &mut draft);
    let read = super::read(
        &Source::new(String::new(), draft.text),
        Path::new(""),
        &mut Reading::new(&ReadOptions::default()),
    );
    read.unwrap_or_else(|_| ProblemBuilder::on(Spectrum::unlimited())).draft
}

/// The plan in a table, if it has any channels.
fn plan_in(table: &UserTable, problem: &Problem) -> Option<Plan> {
    let source = match &table.grid.sheet {
        Some(sheet) => Workbook::open(&table.path).ok()?.named_sheet(sheet),
        None => Source::read(&table.path),
    };
    let plan = Collector::new(problem, UnknownCells::Warn).read(source.ok()?).ok()?.plan;
    plan.channels.iter().any(Option::is_some).then_some(plan)
}
