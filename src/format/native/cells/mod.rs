//! The table of cells.

mod antenna;
mod bands;
mod carriers;
pub mod columns;
mod doubts;
mod equipment;
mod position;
mod sites;

use std::collections::HashMap;

use self::antenna::Antennas;
pub use self::antenna::is_indoor_kind;
use self::bands::Bands;
use self::columns::{
    ALLOWED, BLOCKED, CARRIER, CO_CELL, DEMAND, EQUIPMENT, OPTIONAL, PRIORITY, REPORTED_TRAFFIC, SITE,
    TRAFFIC,
};
use self::doubts::{Footers, SecondColumn};
use self::equipment::EquipmentTypes;
use self::position::Positions;
use super::manifest::Manifest;
use crate::error::Result;
use crate::format::channels::{Selection, Selector};
use crate::format::plan::CELL;
use crate::format::table::{Column, Row, Table, Tally, channel_column, plain};
use crate::format::{Reading, Source};
use crate::model::{Cell, ChannelSet, Cost, Objective, ProblemBuilder};

/// Adds the cells, and returns what the costs that each suffers are to be multiplied by.
pub fn read(
    source: Source,
    manifest: &Manifest,
    builder: &mut ProblemBuilder,
    reading: &mut Reading,
) -> Result<Vec<Cost>> {
    let (codes, mut optional) = (builder.draft.codes, OPTIONAL.to_vec());
    if codes.is_some() {
        optional.retain(|column| ![DEMAND, CO_CELL].contains(column));
        optional.push(CARRIER);
    }
    optional.extend([PRIORITY].into_iter().chain((!builder.draft.equipment.is_empty()).then_some(EQUIPMENT)));
    let needs_priorities =
        reading.options.objective.unwrap_or(builder.draft.objective) == Objective::Unserved;
    let mut table = manifest.table(source, &[CELL], &optional)?.with_spectrum(&builder.draft.spectrum);
    let tch_columns =
        if table.has(DEMAND) || codes.is_some() { Vec::new() } else { table.claim_numbered("tch") };
    // These are read when the table serves as a plan.
    table
        .expect_ignored(|heading| ["bcch", "tch"].iter().any(|stem| channel_column(heading, stem).is_some()));
    let plan_headings = codes.iter().flat_map(|codes| super::codes::headings(codes.kind));
    table.expect_ignored(|heading| plan_headings.clone().any(|usual| plain(usual) == plain(heading)));
    let mut important = vec![SITE, DEMAND, ALLOWED, BLOCKED, CO_CELL, CARRIER];
    important.retain(|column| optional.contains(column));
    important.extend(needs_priorities.then_some(PRIORITY));
    table.refuse_misspelt(&important)?;
    let is_estimated = manifest.estimate.is_some();
    let has_reuse_distance = codes.is_some_and(|codes| codes.reuse_distance.is_some());
    let needs_positions =
        is_estimated.then_some("[estimate]").or(has_reuse_distance.then_some("reuse_distance"));
    let mut reader = CellReader {
        table: &table,
        tch_columns,
        positions: Positions::new(&table, needs_positions)?,
        antennas: Antennas::new(is_estimated),
        bands: Bands::new(&table, &builder.draft.bands)?,
        equipment: EquipmentTypes::new(&table, &builder.draft.equipment, &manifest.equipment.ranges)?,
        needs_priorities,
        selector: Selector::new(&builder.draft.spectrum),
        lists: HashMap::new(),
        odd: OddRows::default(),
    };
    let mut rivals = [
        SecondColumn::of_groups(&table, SITE),
        SecondColumn::of_values(&table, DEMAND),
        SecondColumn::of_groups(&table, CARRIER),
    ];
    let (mut footers, mut weights) = (Footers::default(), Vec::new());
    table.for_each_row(|row| {
        footers.check(row, CELL, SITE)?;
        rivals.iter_mut().flatten().try_for_each(|rival| rival.check(row))?;
        let (cell, weight) = (reader.cell(row)?, row.cost(TRAFFIC)?);
        let traffic = weight.or(row.cost(REPORTED_TRAFFIC)?).map(Cost::to_f64);
        builder.cell(Cell { traffic, ..cell }).map_err(|error| row.error(CELL, error))?;
        weights.push(weight.unwrap_or(Cost::whole(1)));
        Ok(())
    })?;
    reader.positions.finish(&mut builder.draft)?;
    builder.draft.dialect.familiar = table.header().map(String::from).collect();
    reading.warnings.extend(table.warnings());
    reading.warnings.extend(table.absent_own_names(&optional));
    reading.warnings.extend(match codes {
        Some(codes) => carriers::warning(&table, codes.kind),
        None => reader.bands.warning(&table),
    });
    reading.warnings.extend(weights.is_empty().then(|| table.warning("the table has no cells")));
    reading.warnings.extend(reader.warnings());
    reading.warnings.extend(sites::lookalikes(&table, &builder.draft));
    reading.warnings.extend(sites::settle(&table, manifest, &mut builder.draft));
    Ok(weights)
}

struct CellReader<'a> {
    table: &'a Table,
    /// The columns of live traffic channels, which give the demand where no column does.
    tch_columns: Vec<usize>,
    positions: Positions,
    antennas: Antennas,
    bands: Bands,
    equipment: EquipmentTypes,
    needs_priorities: bool,
    selector: Selector,
    /// Cells tend to repeat a few lists, which are then read once and stored once.
    lists: HashMap<String, Option<Selection>>,
    odd: OddRows,
}

#[derive(Default)]
struct OddRows {
    missing_channels: Tally,
    unknown_demand: Tally,
    odd_priority: Tally,
    perhaps_comments: Tally,
}

impl CellReader<'_> {
    fn cell(&mut self, row: &Row) -> Result<Cell> {
        let name = row.name(CELL)?;
        if name.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
            self.odd.perhaps_comments.add(row.line());
        }
        let mut cell = Cell {
            site: row.label(SITE).map(String::from),
            carrier: carriers::read(self.table, row, name)?,
            co_cell: row.number(CO_CELL)?,
            allowed: self.list(row, ALLOWED)?,
            blocked: self.list(row, BLOCKED)?.unwrap_or_default(),
            ..Cell::new(name, self.demand(row)?)
        };
        self.positions.read(row, &mut cell)?;
        self.antennas.read(row, &mut cell)?;
        self.bands.read(row, &mut cell)?;
        self.equipment.read(row, &mut cell)?;
        match equipment::priority(row) {
            Ok(priority) => cell.priority = priority.unwrap_or(cell.priority),
            Err(error) if self.needs_priorities => return Err(error),
            Err(_) => self.odd.odd_priority.add(row.line()),
        }
        Ok(cell)
    }

    fn demand(&mut self, row: &Row) -> Result<u32> {
        let mut live = 1;
        for &place in &self.tch_columns {
            live +=
                row.channel_list(place, self.tch_columns.len() == 1)?.into_iter().flatten().count() as u32;
        }
        let stated = row.count(DEMAND)?;
        if stated.is_none() && row.text(DEMAND).is_some() {
            self.odd.unknown_demand.add(row.line());
        }
        Ok(stated.unwrap_or(live))
    }

    fn list(&mut self, row: &Row, column: Column) -> Result<Option<ChannelSet>> {
        let Some(text) = row.text(column) else { return Ok(None) };
        if !self.lists.contains_key(text) {
            self.lists.insert(text.into(), row.channels(column, &self.selector)?);
        }
        let Some(selection) = &self.lists[text] else { return Ok(None) };
        if selection.misses {
            self.odd.missing_channels.add(row.line());
        }
        Ok(Some(selection.channels.clone()))
    }

    fn warnings(&self) -> Vec<String> {
        let about_rows = [
            (self.odd.missing_channels, "allowed or blocked names channels that the spectrum does not have"),
            (self.odd.odd_priority, "ignored a priority that is no number from 0 up"),
            (self.odd.unknown_demand, "a demand that is no number counts as 1"),
            (
                self.odd.perhaps_comments,
                "read a cell whose name starts with #: a comment needs a space after it",
            ),
        ];
        let counted = (!self.tch_columns.is_empty()).then(|| {
            self.table.warning(
                "there is no demand column, so each cell has a BCCH and as many TCHs as its row has channels",
            )
        });
        about_rows
            .into_iter()
            .filter_map(|(rows, what)| self.table.warning_on(rows, what))
            .chain(counted)
            .chain(self.positions.warnings(self.table))
            .chain(self.antennas.warnings(self.table))
            .chain(self.equipment.warning(self.table))
            .collect()
    }
}
