//! Writes the table of cells.

use super::list;
use crate::format::native::cells::columns::{
    AZIMUTH, BAND, BEAMWIDTH, CARRIER, EQUIPMENT, HEIGHT, INDOOR, PRIORITY, REPORTED_TRAFFIC,
};
use crate::format::table::{Column, Writer};
use crate::model::{Cell, ChannelSet, Problem};

type Detail = (Column, fn(&Cell) -> Option<f64>);

/// These are written if some cell has them. The costs are written as they count, so the traffic must not weigh again.
const DETAILS: [Detail; 5] = [
    (REPORTED_TRAFFIC, |cell| cell.traffic),
    (AZIMUTH, |cell| cell.azimuth),
    (BEAMWIDTH, |cell| cell.beamwidth),
    (HEIGHT, |cell| cell.height),
    (INDOOR, |cell| cell.indoor.then_some(1.0)),
];

pub fn text(problem: &Problem) -> String {
    let [x, y] = if problem.geographic { ["lon", "lat"] } else { ["x", "y"] };
    let has_bands = !problem.bands.is_empty() || problem.cells.iter().any(|cell| cell.band.is_some());
    let mut details = Vec::from(DETAILS);
    details.retain(|(_, of)| problem.cells.iter().any(|cell| of(cell).is_some()));
    let (has_channels, has_carriers) =
        (problem.codes.is_none(), problem.cells.iter().any(|cell| cell.carrier.is_some()));
    let mut header = vec!["cell", "site", "demand", x, y, "co_cell", "allowed", "blocked"];
    header.retain(|heading| has_channels || !["demand", "co_cell"].contains(heading));
    header.extend(has_carriers.then_some(CARRIER.name));
    let (has_equipment, has_priorities) =
        (!problem.equipment.is_empty(), !problem.cells.iter().all(Cell::has_usual_priority));
    header.extend(
        has_equipment.then_some(EQUIPMENT.name).into_iter().chain(has_priorities.then_some(PRIORITY.name)),
    );
    header.extend(has_bands.then_some(BAND.name));
    header.extend(details.iter().map(|(column, _)| column.name));

    let mut writer = Writer::new(&header);
    for (id, cell) in problem.cell_ids().zip(&problem.cells) {
        let at = cell.geographic.or(cell.location);
        writer.text(&cell.name).text(cell.site.as_deref().unwrap_or_default());
        if has_channels {
            writer.number(cell.demand);
        }
        writer.optional(at.map(|at| at[0])).optional(at.map(|at| at[1]));
        if has_channels {
            writer.optional(cell.co_cell);
        }
        writer.optional(allowed(problem, cell)).number(list(problem, &cell.blocked));
        if has_carriers {
            writer.text(cell.carrier.as_deref().unwrap_or_default());
        }
        if has_equipment {
            writer.text(problem.equipment_of(id).map_or("", |own| &own.name));
        }
        if has_priorities {
            writer.number(cell.priority);
        }
        if has_bands {
            writer.text(cell.band.as_deref().unwrap_or_default());
        }
        details.iter().fold(&mut writer, |writer, (_, of)| writer.optional(of(cell))).end_row();
    }
    writer.finish()
}

/// The cell's own list, unless its band says as much.
fn allowed(problem: &Problem, cell: &Cell) -> Option<String> {
    let is_its_band = |set: &ChannelSet| {
        problem.bands.iter().any(|(name, channels)| Some(name) == cell.band.as_ref() && channels == set)
    };
    let set = cell.allowed.as_ref().filter(|set| !is_its_band(set))?;
    Some(if set.as_slice().is_empty() { "none".into() } else { list(problem, set) })
}
