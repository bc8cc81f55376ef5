//! The table of cells.

use std::collections::HashMap;

use super::doubts::{Footers, Rival};
use super::{Manifest, sites};
use crate::error::Result;
use crate::format::benchmark::scenario::coordinate;
use crate::format::channels::{Selection, Selector};
use crate::format::plan::CELL;
use crate::format::table::{Column, LATITUDE, LONGITUDE, Row, Table, Tally};
use crate::format::{Reading, Source};
use crate::model::{Cell, ChannelSet, Cost, ProblemBuilder};

pub const SITE: Column = Column::new("site", &["sitename", "siteid", "sitecode"]);
const DEMAND: Column = Column::new("demand", &DEMAND_ALIASES);
const X: Column = Column::new("x", &["easting"]);
const Y: Column = Column::new("y", &["northing"]);
const LON: Column = Column::new("lon", &["longitude", "long", "lng"]);
const LAT: Column = Column::new("lat", &["latitude"]);
const ALLOWED: Column =
    Column::new("allowed", &["allowedchannels", "allowedarfcn", "allowedarfcns", "allowedfrequencies"]);
const BLOCKED: Column = Column::new("blocked", &BLOCKED_ALIASES);
const CO_CELL: Column = Column::new("co_cell", &["cocellseparation"]);
const TRAFFIC: Column = Column::new("traffic", &[]);

const BLOCKED_ALIASES: [&str; 12] = [
    "blockedchannels",
    "forbidden",
    "forbiddenchannels",
    "excludedchannels",
    "blockedarfcn",
    "blockedarfcns",
    "forbiddenarfcn",
    "forbiddenarfcns",
    "excludedarfcns",
    "blockedfrequencies",
    "forbiddenfrequencies",
    "excludedfrequencies",
];
const DEMAND_ALIASES: [&str; 19] = [
    "trx",
    "trxs",
    "trxcount",
    "numtrx",
    "transmitters",
    "numtrxs",
    "ntrx",
    "nbtrx",
    "nooftrx",
    "nooftrxs",
    "numberoftrx",
    "numberoftrxs",
    "numberoftransmitters",
    "numberofcarriers",
    "requiredtrx",
    "requiredtrxs",
    "numberofrequiredtrxs",
    "trxnum",
    "trxdemand",
];

/// Adds the cells, and returns the traffic of each.
pub fn read(
    source: Source,
    manifest: &Manifest,
    builder: &mut ProblemBuilder,
    reading: &mut Reading,
) -> Result<Vec<Cost>> {
    let optional = [SITE, DEMAND, X, Y, LON, LAT, ALLOWED, BLOCKED, CO_CELL, TRAFFIC];
    let mut table = manifest.table(source, &[CELL], &optional)?.with_spectrum(&builder.draft.spectrum);
    let tch_columns = if table.has(DEMAND) { Vec::new() } else { table.claim_numbered("tch") };
    table.refuse_misspelt(&[SITE, DEMAND, ALLOWED, BLOCKED, CO_CELL])?;
    builder.draft.geographic = !table.has(X) && table.has(LON);
    let mut reader = CellReader {
        table: &table,
        tch_columns,
        is_geographic: builder.draft.geographic,
        selector: Selector::new(&builder.draft.spectrum),
        lists: HashMap::new(),
        odd: OddRows::default(),
    };
    let mut rivals = [Rival::of_groups(&table, SITE), Rival::of_values(&table, DEMAND)];
    let (mut footers, mut traffic) = (Footers::default(), Vec::new());
    table.for_each_row(|row| {
        footers.check(row, CELL, SITE)?;
        rivals.iter_mut().flatten().try_for_each(|rival| rival.check(row))?;
        let (cell, weight) = (reader.cell(row)?, row.cost(TRAFFIC)?.unwrap_or(Cost::whole(1)));
        builder.cell(cell).map_err(|error| row.error(CELL, error))?;
        traffic.push(weight);
        Ok(())
    })?;
    reading.warnings.extend(table.warnings());
    reading.warnings.extend(table.absent_own_names(&optional));
    reading.warnings.extend(traffic.is_empty().then(|| table.warning("the table has no cells")));
    reading.warnings.extend(reader.warnings());
    reading.warnings.extend(sites::lookalikes(&table, &builder.draft));
    reading.warnings.extend(sites::settle(&table, manifest, &mut builder.draft));
    Ok(traffic)
}

struct CellReader<'a> {
    table: &'a Table,
    /// The columns of live traffic channels, which give the demand where no column does.
    tch_columns: Vec<usize>,
    is_geographic: bool,
    selector: Selector,
    /// Cells tend to repeat a few lists, which are then read once and stored once.
    lists: HashMap<String, Option<Selection>>,
    odd: OddRows,
}

#[derive(Default)]
struct OddRows {
    missing_channels: Tally,
    half_located: Tally,
    unknown_demand: Tally,
    perhaps_comments: Tally,
}

impl CellReader<'_> {
    fn cell(&mut self, row: &Row) -> Result<Cell> {
        let name = row.name(CELL)?;
        if name.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
            self.odd.perhaps_comments.add(row.line());
        }
        Ok(Cell {
            name: name.into(),
            site: row.label(SITE).map(String::from),
            demand: self.demand(row)?,
            location: self.location(row)?,
            co_cell: row.number(CO_CELL)?,
            allowed: self.list(row, ALLOWED)?,
            blocked: self.list(row, BLOCKED)?.unwrap_or_default(),
        })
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

    fn location(&mut self, row: &Row) -> Result<Option<[f64; 2]>> {
        let (east, north) = match self.is_geographic {
            true => (row.angle(LON, LONGITUDE)?, row.angle(LAT, LATITUDE)?),
            false => (row.read(X, coordinate)?, row.read(Y, coordinate)?),
        };
        if east.is_some() != north.is_some() {
            self.odd.half_located.add(row.line());
        }
        Ok(east.zip(north).map(Into::into))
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
            (self.odd.unknown_demand, "a demand that is no number counts as 1"),
            (self.odd.half_located, "ignored a position that has only one coordinate"),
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
            .collect()
    }
}
