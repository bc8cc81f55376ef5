//! A plan's figures in a planner's terms: for each band, and as a share of the traffic.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::figures::{brief, estimate_row, fields, number, percent, rounded, score_json, score_rows};
use super::sheet::{Field, Sheet};
use super::traffic::Traffic;
use crate::model::{Breach, CellId, Channel, ChannelSet, Cost, Notation, Plan, Problem, Score};

/// What stands for the band of a cell that has none, beside cells that do.
pub const NO_BAND: &str = "(no band)";

#[derive(Clone)]
pub struct Results {
    pub score: Score,
    pub notation: Notation,
    pub estimated: bool,
    /// By cell, where the problem states traffic and interference.
    pub cell_traffic: Option<Vec<Traffic>>,
    /// In the order of [`Bands`], and empty unless some cell has a band.
    pub bands: Vec<BandResults>,
}

#[derive(Clone, Default)]
pub struct BandResults {
    pub name: Option<String>,
    pub cells: usize,
    pub transmitters: usize,
    /// How many are in use.
    pub channels: usize,
    pub unassigned: usize,
    /// A rule between two bands counts in both.
    pub hard_violations: u64,
    /// A cost between two bands is shared between them.
    pub interference: Cost,
    pub traffic: Option<Traffic>,
}

impl Results {
    /// `score` is that of the plan.
    pub fn new(problem: &Problem, plan: &Plan, score: Score) -> Self {
        let cell_traffic = Traffic::by_cell(problem, plan);
        let bands = by_band(problem, plan, cell_traffic.as_deref());
        Self { score, notation: problem.notation(), estimated: problem.estimated, cell_traffic, bands }
    }

    pub fn traffic(&self) -> Option<Traffic> {
        self.cell_traffic.as_ref().map(|cells| cells.iter().copied().sum())
    }

    /// Labels and values, for a terminal or a page.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let traffic = self.traffic().map(|traffic| {
            let [interfered, carried] = [traffic.interfered, traffic.carried].map(rounded);
            ("traffic", format!("{} interfered ({interfered} of {carried} Erl)", percent(traffic.share())))
        });
        let rows = score_rows(&self.score, self.notation).into_iter();
        rows.chain(traffic).chain(estimate_row(self.estimated)).collect()
    }

    /// A row for each band, for people to read.
    pub fn band_sheet(&self) -> Sheet {
        let row = |band: &BandResults| {
            let sizes = [band.cells, band.transmitters, band.channels].map(Field::number);
            [&[band.label()][..], &sizes, &band.fields()].concat()
        };
        let header = [&["band", "cells", "transmitters", "channels"][..], &BandResults::HEADER].concat();
        Sheet::new(&header, self.bands.iter().map(row)).without_blank_columns()
    }

    pub fn json(&self) -> Map<String, Value> {
        let mut all = score_json(&self.score, self.notation);
        all.extend(traffic_json(self.traffic()));
        all.insert("estimated".into(), self.estimated.into());
        all.insert("bands".into(), self.bands.iter().map(BandResults::json).collect());
        all
    }
}

impl BandResults {
    /// The headings of [`Self::fields`].
    pub const HEADER: [&str; 4] = ["interference", "traffic_interfered", "hard_violations", "unassigned"];

    pub fn label(&self) -> Field {
        Field::text(self.name.as_deref().unwrap_or(NO_BAND))
    }

    /// What one plan may do better than another.
    pub fn fields(&self) -> [Field; 4] {
        [
            Field::Number(brief(self.interference)),
            Field::optional(self.traffic.map(|traffic| percent(traffic.share()))),
            Field::number(self.hard_violations),
            Field::number(self.unassigned),
        ]
    }

    fn json(&self) -> Value {
        let mut all = fields(json!({
            "band": self.name,
            "cells": self.cells,
            "transmitters": self.transmitters,
            "channels_used": self.channels,
            "hard_violations": self.hard_violations,
            "unassigned": self.unassigned,
            "interference": number(self.interference),
        }));
        all.extend(traffic_json(self.traffic));
        all.into()
    }
}

fn traffic_json(traffic: Option<Traffic>) -> Map<String, Value> {
    let Some(traffic) = traffic else { return Map::new() };
    fields(json!({
        "traffic": traffic.carried,
        "interfered_traffic": traffic.interfered,
        "interfered_traffic_share": traffic.share(),
    }))
}

fn by_band(problem: &Problem, plan: &Plan, cell_traffic: Option<&[Traffic]>) -> Vec<BandResults> {
    let bands = Bands::new(problem);
    if !bands.are_named() {
        return Vec::new();
    }
    let named = |name: &Option<&str>| BandResults { name: name.map(String::from), ..BandResults::default() };
    let mut results: Vec<BandResults> = bands.names.iter().map(named).collect();
    let mut used: Vec<Vec<Channel>> = vec![Vec::new(); results.len()];
    for cell in problem.cell_ids() {
        let (band, channels) = (&mut results[bands.of(cell)], &plan.channels[problem.trxs(cell)]);
        band.cells += 1;
        band.transmitters += channels.len();
        used[bands.of(cell)].extend(channels.iter().flatten());
        band.unassigned += channels.iter().filter(|channel| channel.is_none()).count();
        band.traffic = cell_traffic.map(|cells| band.traffic.into_iter().chain([cells[cell.index()]]).sum());
    }
    for (band, used) in results.iter_mut().zip(used) {
        band.channels = ChannelSet::from(used).as_slice().len();
    }

    let involved = |breach: Breach| -> Vec<usize> {
        breach.trxs().into_iter().map(|trx| bands.of(problem.locate(trx).0)).collect()
    };
    problem.rules().breaches(plan, |breach, cost| {
        if cost.is_none() {
            let mut involved = involved(breach);
            involved.sort_unstable();
            involved.dedup();
            involved.into_iter().for_each(|band| results[band].hard_violations += breach.count());
        }
    });
    // As in the score, a soft rule has its cost even where the objective also makes it hard.
    problem.rules().as_stated().breaches(plan, |breach, cost| {
        let (cost, involved) = (cost.unwrap_or_default(), involved(breach));
        involved.iter().for_each(|&band| results[band].interference += Cost(cost.0 / involved.len() as i128));
    });
    results
}

/// The cells of a problem, grouped by frequency band.
pub struct Bands<'a> {
    /// Those that have cells: the problem's own in their order, and then the others as the cells name them.
    pub names: Vec<Option<&'a str>>,
    of_cell: Vec<usize>,
}

impl<'a> Bands<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let named = || problem.cells.iter().map(|cell| cell.band.as_deref());
        let mut places: HashMap<Option<&str>, Option<usize>> = named().map(|name| (name, None)).collect();
        let mut names = Vec::new();
        for name in problem.bands.iter().map(|(name, _)| Some(name.as_str())).chain(named()) {
            if let Some(place @ None) = places.get_mut(&name) {
                *place = Some(names.len());
                names.push(name);
            }
        }
        Self { names, of_cell: named().filter_map(|name| places[&name]).collect() }
    }

    /// The place of the cell's band among the names.
    pub fn of(&self, cell: CellId) -> usize {
        self.of_cell[cell.index()]
    }

    pub fn are_named(&self) -> bool {
        self.names.iter().any(Option::is_some)
    }
}
