//! Writes the table of cells.

use crate::format::channels::selection_text;
use crate::format::native::cells::columns::{
    ALLOWED, AZIMUTH, BAND, BEAMWIDTH, BLOCKED, CARRIER, CO_CELL, DEMAND, EQUIPMENT, ESTIMATED_NEIGHBOURS,
    HEIGHT, INDOOR, LAT, LON, PRIORITY, REPORTED_TRAFFIC, ROOTS, SITE, X, Y,
};
use crate::format::plan::CELL;
use crate::format::table::{Column, Writer};
use crate::model::{Cell, ChannelSet, Problem};

/// Writes one field of a cell's row.
type Field<'a> = &'a dyn for<'w> Fn(&'w mut Writer, &Cell) -> &'w mut Writer;

pub fn text(problem: &Problem) -> String {
    let [x, y] = if problem.geographic { [LON, LAT] } else { [X, Y] };
    let (has_channels, any) =
        (problem.codes.is_none(), |has: fn(&Cell) -> bool| problem.cells.iter().any(has));
    let along = |cell: &Cell, axis: usize| problem.stated_position(cell).map(|at| at[axis]);
    let has_both = !problem.geographic && any(|cell| cell.geographic.is_some());
    let equipment = |cell: &Cell| cell.equipment.map_or("", |place| &problem.equipment[place as usize].name);
    let all: [(Column, bool, Field); 21] = [
        (CELL, true, &|row, cell| row.text(&cell.name)),
        (SITE, true, &|row, cell| row.text(cell.site.as_deref().unwrap_or_default())),
        (DEMAND, has_channels, &|row, cell| row.number(cell.demand)),
        (x, true, &|row, cell| row.optional(along(cell, 0))),
        (y, true, &|row, cell| row.optional(along(cell, 1))),
        (LON, has_both, &|row, cell| row.optional(cell.geographic.map(|at| at[0]))),
        (LAT, has_both, &|row, cell| row.optional(cell.geographic.map(|at| at[1]))),
        (CO_CELL, has_channels, &|row, cell| row.optional(cell.co_cell)),
        (ALLOWED, true, &|row, cell| row.optional(allowed(problem, cell))),
        (BLOCKED, true, &|row, cell| row.number(selection_text(&cell.blocked, &problem.spectrum))),
        (CARRIER, any(|cell| cell.carrier.is_some()), &|row, cell| {
            row.text(cell.carrier.as_deref().unwrap_or_default())
        }),
        (ROOTS, problem.preamble().is_some(), &|row, cell| row.number(cell.roots)),
        (EQUIPMENT, !problem.equipment.is_empty(), &|row, cell| row.text(equipment(cell))),
        (PRIORITY, any(|cell| !cell.has_usual_priority()), &|row, cell| row.number(cell.priority)),
        (BAND, !problem.bands.is_empty() || any(|cell| cell.band.is_some()), &|row, cell| {
            row.text(cell.band.as_deref().unwrap_or_default())
        }),
        // The costs are written as they count, so the traffic must not weigh again.
        (REPORTED_TRAFFIC, any(|cell| cell.traffic.is_some()), &|row, cell| row.optional(cell.traffic)),
        (AZIMUTH, any(|cell| cell.azimuth.is_some()), &|row, cell| row.optional(cell.azimuth)),
        (BEAMWIDTH, any(|cell| cell.beamwidth.is_some()), &|row, cell| row.optional(cell.beamwidth)),
        (HEIGHT, any(|cell| cell.height.is_some()), &|row, cell| row.optional(cell.height)),
        (INDOOR, any(|cell| cell.indoor), &|row, cell| row.optional(cell.indoor.then_some(1))),
        (ESTIMATED_NEIGHBOURS, any(|cell| cell.has_estimated_neighbours), &|row, cell| {
            row.optional(cell.has_estimated_neighbours.then_some(1))
        }),
    ];
    let written = all.iter().filter(|(_, is_written, _)| *is_written);
    let mut writer = Writer::new(&Vec::from_iter(written.clone().map(|(column, ..)| column.name)));
    for cell in &problem.cells {
        written.clone().fold(&mut writer, |row, (.., field)| field(row, cell)).end_row();
    }
    writer.finish()
}

/// The cell's own list, unless its band says as much.
fn allowed(problem: &Problem, cell: &Cell) -> Option<String> {
    let is_its_band = |set: &ChannelSet| {
        problem.bands.iter().any(|(name, channels)| Some(name) == cell.band.as_ref() && channels == set)
    };
    let set = cell.allowed.as_ref().filter(|set| !is_its_band(set))?;
    Some(if set.as_slice().is_empty() { "none".into() } else { selection_text(set, &problem.spectrum) })
}
