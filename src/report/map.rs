//! The map of the sites: its data, its controls and its script.

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use super::Audit;
use super::figures::{brief, number};
use super::html::data;
use crate::model::{CellId, Problem};

/// The pairs that a page carries, worst first.
const MOST_PAIRS: usize = 30_000;

pub fn render(audit: &Audit) -> Markup {
    let (problem, sites) = (audit.problem, audit.problem.sites());
    let (positions, unplaced) = positions(problem, &sites);
    let channel = |position| number(problem.spectrum.numbering.number(position));
    let mut cells = vec![Value::Null; problem.cells.len()];
    for (site, [x, y]) in sites.iter().zip(positions) {
        for (sector, &id) in site.iter().enumerate() {
            let (cell, burden) = (problem.cell(id), audit.burdens[id.index()]);
            cells[id.index()] = json!({
                "name": cell.name, "site": cell.site, "x": x, "y": y, "sector": sector, "sectors": site.len(),
                "channels": problem.trxs(id).map(|trx| audit.plan.channels[trx].map(channel)).collect::<Vec<_>>(),
                "cost": number(brief(burden.cost)), "violations": burden.violations,
            });
        }
    }
    let pairs =
        audit.pairs.iter().take(MOST_PAIRS).map(|([a, b], burden)| {
            json!([a.index(), b.index(), burden.violations, number(brief(burden.cost))])
        });
    let network = json!({ "cells": cells, "pairs": pairs.collect::<Value>(), "channels": audit.usage.keys().copied().map(channel).collect::<Value>() });
    html! {
        div.controls {
            label { "Colour by " select #colouring { option value="channel" { "first channel" } option value="cost" { "interference" } } }
            label { input #show-pairs type="checkbox" checked; " Worst pairs" }
            label { "Find a cell " input #finder type="search"; }
        }
        div.map { canvas #map {} aside #details {} }
        p.note {
            "Channels run from red (lowest) to violet. Interference runs from grey to red, and magenta marks a hard violation. "
            "Sectors are drawn in the order of their site's cells, not by azimuth."
            @if unplaced > 0 { " " (unplaced) " sites have no coordinates, and are laid out in rows." }
        }
        (data("network", &network))
        script { (PreEscaped(include_str!("map.js"))) }
    }
}

/// Where to draw each site, and how many have no coordinates. Those go in rows below the others.
fn positions(problem: &Problem, sites: &[Vec<CellId>]) -> (Vec<[f64; 2]>, usize) {
    let mut known: Vec<Option<[f64; 2]>> =
        sites.iter().map(|site| site.iter().find_map(|&cell| problem.cell(cell).location)).collect();
    let placed = known.iter().flatten().count();
    if problem.geographic {
        let latitude = known.iter().flatten().map(|at| at[1]).sum::<f64>() / placed.max(1) as f64;
        known.iter_mut().flatten().for_each(|at| at[0] *= latitude.to_radians().cos());
    }
    let end = |axis: usize, pick: fn(f64, f64) -> f64| {
        known.iter().flatten().map(|at| at[axis]).reduce(pick).unwrap_or(0.0)
    };
    let (west, width, south) = (end(0, f64::min), end(0, f64::max) - end(0, f64::min), end(1, f64::min));
    let columns = (1.5 * sites.len() as f64).sqrt().ceil() as usize;
    let (step, mut unplaced) = (if width > 0.0 { width / columns as f64 } else { 1.0 }, 0);
    let mut next = || {
        let (row, column) = (unplaced / columns, unplaced % columns);
        unplaced += 1;
        [west + step * column as f64, south - step * (row + 2) as f64]
    };
    (known.iter().map(|at| at.unwrap_or_else(&mut next)).collect(), sites.len() - placed)
}
