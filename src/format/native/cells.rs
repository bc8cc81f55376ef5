//! The table of cells.

use std::collections::HashMap;

use super::Manifest;
use crate::error::Result;
use crate::format::benchmark::scenario::coordinate;
use crate::format::plan::CELL;
use crate::format::table::{Column, Row};
use crate::format::{Reading, Source};
use crate::model::{Cell, ChannelSet, Cost, ProblemBuilder};

const SITE: Column = Column::new("site", &["sitename", "siteid"]);
const DEMAND: Column = Column::new("demand", &["trx", "trxs", "trxcount", "numtrx", "transmitters"]);
const X: Column = Column::new("x", &["easting"]);
const Y: Column = Column::new("y", &["northing"]);
const LON: Column = Column::new("lon", &["longitude", "long", "lng"]);
const LAT: Column = Column::new("lat", &["latitude"]);
const ALLOWED: Column = Column::new("allowed", &["allowedchannels"]);
const BLOCKED: Column = Column::new("blocked", &["blockedchannels", "forbidden"]);
const CO_CELL: Column = Column::new("co_cell", &["cocellseparation"]);
const TRAFFIC: Column = Column::new("traffic", &[]);

const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

/// Adds the cells, and returns the traffic of each.
pub fn read(
    source: Source,
    manifest: &Manifest,
    builder: &mut ProblemBuilder,
    reading: &mut Reading,
) -> Result<Vec<Cost>> {
    let table = manifest.table(
        source,
        &[CELL],
        &[SITE, DEMAND, X, Y, LON, LAT, ALLOWED, BLOCKED, CO_CELL, TRAFFIC],
    )?;
    builder.draft.geographic = !table.has(X) && table.has(LON);
    let axes = if builder.draft.geographic { [LON, LAT] } else { [X, Y] };
    let spectrum = builder.draft.spectrum.clone();
    // Cells tend to repeat a few lists, which are then read once and stored once.
    let mut lists: HashMap<String, Option<ChannelSet>> = HashMap::new();
    let mut list = |row: &Row, column| -> Result<Option<ChannelSet>> {
        let text = row.text(column).unwrap_or_default();
        if !lists.contains_key(text) {
            lists.insert(text.into(), row.channels(column, &spectrum)?);
        }
        Ok(lists[text].clone())
    };

    let (mut traffic, mut lone_fields) = (Vec::new(), None);
    table.for_each_row(|row| {
        // Any text would pass for a cell's name, so a footer or a remark has to be told by its look.
        let (name, is_lone) = (row.name(CELL)?.to_lowercase(), row.is_lone_field());
        let stands_out = is_lone && (name.starts_with('#') || lone_fields == Some(false));
        if stands_out || TOTALS.contains(&name.trim_end_matches(':')) && row.text(SITE).is_none() {
            return Err(row.error(
                CELL,
                "this looks like a total or a remark: remove the row, or if it is a cell, give it a site",
            ));
        }
        lone_fields.get_or_insert(is_lone);
        let cell = Cell {
            name: row.name(CELL)?.into(),
            site: row.text(SITE).map(String::from),
            demand: row.count(DEMAND)?.unwrap_or(1),
            location: row.read(axes[0], coordinate)?.zip(row.read(axes[1], coordinate)?).map(Into::into),
            co_cell: row.number(CO_CELL)?,
            allowed: list(row, ALLOWED)?,
            blocked: list(row, BLOCKED)?.unwrap_or_default(),
        };
        let weight = row.number(TRAFFIC)?.unwrap_or(Cost::whole(1));
        builder.cell(cell).map_err(|error| row.error(CELL, error))?;
        traffic.push(weight);
        Ok(())
    })?;
    reading.warnings.extend(table.unknown_columns());
    Ok(traffic)
}
