//! The table of cells.

mod antenna;
mod bands;
mod carriers;
pub mod columns;
mod doubts;
mod equipment;
mod hopping;
mod position;
mod repeats;
mod roots;
mod sites;

use std::collections::HashMap;

use self::antenna::Antennas;
pub use self::antenna::is_indoor_kind;
use self::bands::Bands;
use self::carriers::Carriers;
use self::columns::{
    ALLOWED, BLOCKED, CARRIER, CO_CELL, DEMAND, EQUIPMENT, ESTIMATED_NEIGHBOURS, NEIGHBOURS, OPTIONAL,
    PRIORITY, RADIUS, REPORTED_TRAFFIC, ROOTS, SITE, TECHNOLOGY, TRAFFIC,
};
use self::doubts::{Footers, SecondColumn};
use self::equipment::EquipmentTypes;
use self::position::Positions;
use self::repeats::Repeats;
use self::roots::Roots;
pub use self::sites::{loose_key, without_zone};
use super::manifest::Manifest;
use super::role::Role;
use super::spectrum::stray_channels;
use crate::error::{Error, Result, quoted};
use crate::format::channels::Selector;
use crate::format::plan::{CELL, code_columns};
use crate::format::table::{
    Column, Row, Table, Tally, channel_column, is_about_hopping, is_no, plain, rule_suggested_by,
};
use crate::format::{Reading, Source};
use crate::model::{Cell, ChannelSet, CodeKind, Codes, Cost, Objective, Problem, ProblemBuilder, Spectrum};

/// Adds the cells. Returns their table, and what the costs that each suffers are to be multiplied by.
pub fn read(
    source: Source,
    manifest: &Manifest,
    builder: &mut ProblemBuilder,
    reading: &mut Reading,
) -> Result<(Table, Vec<Cost>)> {
    let (codes, optional) = (builder.draft.codes, optional_columns(&builder.draft));
    let needs_priorities =
        reading.options.objective.unwrap_or(builder.draft.objective) == Objective::Unserved;
    let mut table = manifest.table(source, &[CELL], &optional)?.with_spectrum(&builder.draft.spectrum);
    let tch_columns =
        if table.has(DEMAND) || codes.is_some() { Vec::new() } else { table.claim_numbered("tch") };
    let plan_columns = plan_columns(&table, codes);
    let expected: Vec<String> = plan_columns.iter().map(|&place| table.heading(place).into()).collect();
    table.expect_ignored(|heading| {
        expected.iter().any(|other| other == heading)
            || NEIGHBOURS.is_named_by(heading)
            || is_about_hopping(heading)
    });
    let mut important = vec![SITE, DEMAND, ALLOWED, BLOCKED, CO_CELL, CARRIER, TECHNOLOGY, ROOTS];
    important.retain(|column| optional.contains(column));
    important.extend(needs_priorities.then_some(PRIORITY));
    table.refuse_misspelt(&important)?;
    doubts::refuse_unread_lists(&table, &builder.draft.spectrum)?;
    if tch_columns.is_empty() {
        table.refuse_stand_ins(&important)?;
    }
    if codes.is_none() {
        hopping::refuse(&table)?;
    }
    let mut reader = CellReader {
        table: &table,
        tch_columns,
        positions: Positions::new(&table, manifest.estimate.is_some(), codes)?,
        antennas: Antennas::new(&table, manifest.estimate.is_some()),
        bands: Bands::new(&table, &builder.draft.bands)?,
        carriers: Carriers::new(&builder.draft.spectrum),
        roots: builder.draft.preamble().map(|preamble| Roots::new(&table, preamble)).transpose()?,
        equipment: EquipmentTypes::new(&table, &builder.draft.equipment, &manifest.equipment.ranges)?,
        needs_priorities,
        spectrum: builder.draft.spectrum.clone(),
        selector: Selector::new(&builder.draft.spectrum),
        lists: HashMap::new(),
        faults: Vec::new(),
        perhaps_comments: Tally::default(),
    };
    let mut rivals = [
        SecondColumn::of_groups(&table, SITE),
        SecondColumn::of_values(&table, DEMAND),
        SecondColumn::of_groups(&table, CARRIER),
    ];
    let (mut footers, mut repeats) = (Footers::default(), Repeats::new(&table, &plan_columns));
    let (mut weights, mut lines) = (Vec::new(), Vec::new());
    table.for_each_row(|row| {
        footers.check(row, CELL, SITE)?;
        rivals.iter_mut().flatten().try_for_each(|rival| rival.check(row))?;
        let (cell, weight) = (reader.cell(row)?, row.share(TRAFFIC)?);
        let traffic = weight.or(row.share(REPORTED_TRAFFIC)?).map(Cost::to_f64);
        if repeats.add(row, Cell { traffic, ..cell }, builder)? {
            weights.push(weight.unwrap_or(Cost::whole(1)));
            lines.push(row.line());
        }
        Ok(())
    })?;
    let problem = &mut builder.draft;
    reader.positions.finish(&table, problem, reading)?;
    problem.dialect.familiar = table.header().map(String::from).collect();
    reading.warnings.extend(table.warnings());
    let as_cell = "read a cell whose name starts with #: a comment needs a space after it";
    reading.warnings.extend(table.warning_on(reader.perhaps_comments, as_cell));

    let faults = &mut reading.faults;
    faults.extend(lines.is_empty().then(|| table.header_error("the table has no cells: add a row for each")));
    faults.extend(table.absent_own_names(&optional));
    faults.append(&mut reader.faults);
    faults.extend(match codes {
        Some(codes) => reader.carriers.fault(&table, problem, codes.kind),
        None => bands::unlimited(&table, problem),
    });
    faults.extend(reader.bands.blank.into_iter().chain(reader.equipment.blank));
    faults.extend(reader.roots.and_then(|roots| roots.fault(&table)));
    faults.extend(reader.antennas.fault(&table, problem, &lines));
    faults.extend(sites::settle(&table, manifest, problem, &lines));
    Ok((table, weights))
}

fn optional_columns(problem: &Problem) -> Vec<Column> {
    let mut optional = [&OPTIONAL[..], &[PRIORITY, NEIGHBOURS]].concat();
    if let Some(codes) = problem.codes {
        optional.retain(|column| ![DEMAND, CO_CELL].contains(column));
        optional.extend([CARRIER, ESTIMATED_NEIGHBOURS]);
        optional.extend((codes.kind == CodeKind::Pci).then_some(TECHNOLOGY));
        optional.extend(problem.preamble().iter().flat_map(|_| [ROOTS, RADIUS]));
    }
    optional.extend((!problem.equipment.is_empty()).then_some(EQUIPMENT));
    optional
}

/// The places of the unread columns that are read when the table serves as a plan.
fn plan_columns(table: &Table, codes: Option<Codes>) -> Vec<usize> {
    let of_codes = codes.iter().flat_map(|codes| super::codes::headings(codes.kind)).copied();
    let names = Role::Initial.columns();
    let own = names.iter().filter_map(|name| table.own_name(name));
    let headings: Vec<String> = names.iter().copied().chain(own).chain(of_codes).map(plain).collect();
    let own_tch =
        table.own_name("tch").map(|own| plain(own).replace(|letter: char| letter.is_ascii_digit(), ""));
    let stems = || ["bcch", "tch", ""].into_iter().chain(own_tch.as_deref());
    let is_read = |heading: &str| {
        headings.contains(&plain(heading))
            || code_columns(codes.map(|codes| codes.kind)).iter().any(|column| column.is_called(heading))
            || rule_suggested_by(heading) == Some("fixed")
            || plain(heading).contains(char::is_alphabetic)
                && stems().any(|stem| channel_column(heading, stem).is_some())
    };
    table.unread().filter(|(_, heading)| is_read(heading)).map(|(place, _)| place).collect()
}

/// If the table seems to pin some cells, the error for pins that cannot be read from it.
pub fn pins(table: &Table) -> Option<Error> {
    let is_about_pins = |heading: &str| {
        rule_suggested_by(heading) == Some("fixed")
            || table.own_name("fixed").is_some_and(|own| plain(own) == plain(heading))
    };
    let mut columns = table.unread().filter(|(_, heading)| is_about_pins(heading));
    let heading = quoted(columns.find(|&(place, _)| table.values(place).any(|value| !is_no(&value)))?.1);
    Some(table.header_error(format!(
        "{heading} seems to pin cells, and a pin has to stand beside its channel: move the column to the live plan, \
         or if it is something else, state ignore = [{heading}]"
    )))
}

struct CellReader<'a> {
    table: &'a Table,
    /// The columns of live traffic channels, which give the demand where no column does.
    tch_columns: Vec<usize>,
    positions: Positions,
    antennas: Antennas,
    bands: Bands,
    carriers: Carriers,
    roots: Option<Roots>,
    equipment: EquipmentTypes,
    needs_priorities: bool,
    spectrum: Spectrum,
    selector: Selector,
    /// Cells tend to repeat a few lists, which are then read once and stored once.
    lists: HashMap<(&'static str, String), Option<ChannelSet>>,
    faults: Vec<Error>,
    perhaps_comments: Tally,
}

impl CellReader<'_> {
    fn cell(&mut self, row: &Row) -> Result<Cell> {
        let name = row.name(CELL)?;
        if name.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
            self.perhaps_comments.add(row.line());
        }
        let mut cell = Cell {
            site: row.label(SITE).map(String::from),
            has_estimated_neighbours: row.flag(ESTIMATED_NEIGHBOURS)?,
            co_cell: row.number(CO_CELL)?,
            allowed: self.list(row, ALLOWED)?,
            blocked: self.list(row, BLOCKED)?.unwrap_or_default(),
            ..Cell::new(name, self.demand(row)?)
        };
        self.positions.read(row, &mut cell)?;
        self.antennas.read(row, &mut cell)?;
        self.bands.read(row, &mut cell)?;
        self.carriers.read(self.table, row, &mut cell)?;
        self.roots.iter_mut().try_for_each(|roots| roots.read(row, &mut cell))?;
        self.equipment.read(row, &mut cell)?;
        match equipment::priority(row) {
            Ok(priority) => cell.priority = priority.unwrap_or(cell.priority),
            Err(error) if self.needs_priorities => return Err(error),
            Err(_) => {}
        }
        Ok(cell)
    }

    fn demand(&self, row: &Row) -> Result<u32> {
        let mut live = 1;
        for &place in &self.tch_columns {
            live +=
                row.channel_list(place, self.tch_columns.len() == 1)?.into_iter().flatten().count() as u32;
        }
        match (row.count(DEMAND)?, row.text(DEMAND)) {
            (None, Some(text)) => Err(row.error(
                DEMAND,
                format!(
                    "{} is no number of transmitters: write one, or 0 for a cell that is off the air",
                    quoted(text)
                ),
            )),
            (stated, _) => Ok(stated.unwrap_or(live)),
        }
    }

    fn list(&mut self, row: &Row, column: Column) -> Result<Option<ChannelSet>> {
        let Some(text) = row.text(column) else { return Ok(None) };
        let key = (column.name, text.to_string());
        if let Some(known) = self.lists.get(&key) {
            return Ok(known.clone());
        }
        let selection = row.channels(column, &self.selector)?;
        let stray =
            selection.as_ref().and_then(|all| stray_channels(column.name, text, all, &self.spectrum, None));
        self.faults.extend(stray.map(|cause| row.error(column, cause)));
        Ok(self.lists.entry(key).or_insert(selection.map(|selection| selection.channels)).clone())
    }
}
