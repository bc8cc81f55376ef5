//! The parts of the page for wireless microphones and the like: a list of frequencies to hand to each zone, and the
//! spectrum with everything that is on it.

mod lanes;

use maud::{Markup, html};

use crate::model::{CellId, Problem};
use crate::report::Audit;
use crate::report::sheet::{Field, Sheet};

/// A problem with more sites than this is a network, and not an event.
const MOST_ZONES: usize = 40;
/// Frequencies are given to a kilohertz at least.
const DECIMALS: usize = 3;

/// The cells of one site, or all those that have none.
struct Zone<'a> {
    name: &'a str,
    cells: Vec<CellId>,
}

pub fn suit(problem: &Problem) -> bool {
    let is_such_work = problem.intermodulation.is_some()
        || !problem.equipment.is_empty()
        || !problem.scanned.as_slice().is_empty();
    is_such_work && !problem.cells.is_empty() && zones(problem).len() <= MOST_ZONES
}

fn zones(problem: &Problem) -> Vec<Zone<'_>> {
    let (named, loose): (Vec<_>, Vec<_>) =
        problem.sites().into_iter().partition(|cells| problem.cell(cells[0]).site.is_some());
    let zone = |cells: Vec<CellId>| {
        Some(Zone { name: problem.cell(*cells.first()?).site.as_deref().unwrap_or("No zone"), cells })
    };
    named.into_iter().chain([loose.concat()]).filter_map(zone).collect()
}

pub fn render(audit: &Audit) -> Markup {
    let zones = zones(audit.problem);
    html! {
        (lanes::render(audit, &zones))
        section #frequency-list {
            h2 { "Frequency list" }
            div.zones { @for zone in &zones { div.zone { h3 { (zone.name) } (list(audit, zone).html()) } } }
        }
    }
}

/// In the order of the user's own table, which is how the equipment is racked.
fn list(Audit { problem, plan, .. }: &Audit, zone: &Zone) -> Sheet {
    let row = |(id, (index, trx)): (CellId, (usize, usize))| {
        let cell = problem.cell(id);
        let name = if cell.demand > 1 { format!("{} trx {index}", cell.name) } else { cell.name.clone() };
        let frequency =
            plan.channels[trx].map(|at| problem.channel_text(at)).map(|text| match text.split_once('.') {
                _ if !problem.spectrum.has_decimals() => text,
                Some((whole, decimals)) => format!("{whole}.{decimals:0<DECIMALS$}"),
                None => format!("{text}.{:0<DECIMALS$}", ""),
            });
        vec![
            Field::Text(name),
            problem.equipment_of(id).map_or(Field::Blank, |own| Field::text(&own.name)),
            frequency.map_or(Field::text("none"), Field::Number),
        ]
    };
    let trxs = zone.cells.iter().flat_map(|&cell| problem.trxs(cell).enumerate().map(move |trx| (cell, trx)));
    Sheet::new(&["name", "equipment", "frequency"], trxs.map(row)).without_blank_columns()
}
