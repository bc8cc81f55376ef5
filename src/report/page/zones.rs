//! The parts of the page for wireless microphones and the like: a list of frequencies to hand to each zone, and the
//! spectrum with everything that is on it.

use std::fmt::Write;

use maud::{Markup, html};

use crate::model::{CellId, Channel, ChannelSet, Distance, Problem, Signal};
use crate::report::Audit;
use crate::report::sheet::{Field, Sheet};

/// A problem with more sites than this is a network, and not an event.
const MOST_ZONES: usize = 40;
/// Frequencies are given to a kilohertz at least.
const DECIMALS: usize = 3;
/// No microphone works below this, so lower numbers may be GHz.
const LOWEST_MEGAHERTZ: Channel = Channel::whole(25);
const WIDTH: f64 = 1120.0;
/// Left, right and bottom.
const MARGINS: [f64; 3] = [32.0, 32.0, 26.0];
/// The heights of a lane, of its name, and of the tallest pile of products.
const LANE: f64 = 86.0;
const NAME: f64 = 20.0;
const PRODUCTS: f64 = 34.0;
/// Among more signals than this, the products of three are everywhere, and are not drawn.
const MOST_SIGNALS: usize = 150;
const MOST_TICKS: f64 = 14.0;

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

/// A problem states no unit. A scan needs MHz, and channel numbers and kHz have no decimals.
fn is_in_megahertz(problem: &Problem) -> bool {
    let has_such_numbers =
        problem.spectrum.has_decimals() && problem.spectrum.channels()[0] >= LOWEST_MEGAHERTZ;
    has_such_numbers || !problem.scanned.as_slice().is_empty()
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
        (lanes(audit, &zones))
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
    let heading = if is_in_megahertz(problem) { "MHz" } else { "frequency" };
    Sheet::new(&["name", "equipment", heading], trxs.map(row)).without_blank_columns()
}

/// From the lowest channel to the highest.
#[derive(Clone, Copy)]
struct Axis([i64; 2]);

impl Axis {
    fn x(self, position: i64) -> f64 {
        let along = (position - self.0[0]) as f64 / (self.0[1] - self.0[0]).max(1) as f64;
        (10.0 * (MARGINS[0] + along * (WIDTH - MARGINS[0] - MARGINS[1]))).round() / 10.0
    }

    /// Round numbers along it.
    fn ticks(self) -> impl Iterator<Item = i64> {
        let steps = (0..18).flat_map(|power| [1, 2, 5].map(|factor| factor * 10_i64.pow(power)));
        let step = steps
            .into_iter()
            .find(|&step| (self.0[1] - self.0[0]) as f64 <= MOST_TICKS * step as f64)
            .unwrap_or(i64::MAX);
        ((self.0[0] - 1).div_euclid(step) + 1..=self.0[1].div_euclid(step)).map(move |count| count * step)
    }
}

/// The spectrum with a lane for each zone: its carriers, their products, and what may not be used.
fn lanes(Audit { problem, plan, .. }: &Audit, zones: &[Zone]) -> Markup {
    let open = problem.spectrum.listed.clone().unwrap_or_default();
    let all = open.union(&problem.scanned).union(&plan.channels.iter().flatten().copied().collect());
    let (Some(lowest), Some(highest)) = (all.as_slice().first(), all.as_slice().last()) else {
        return html! {};
    };
    let (axis, bottom) = (Axis([lowest.0, highest.0]), LANE * zones.len() as f64);
    let everyone: Vec<u32> = (0..problem.transmitters() as u32).collect();
    let unit = if is_in_megahertz(problem) { " MHz" } else { "" };
    let has_fifth_order = problem.cell_ids().any(|cell| problem.margins(cell).fifth_order > Distance::ZERO);
    let title = "Carriers, products and exclusions in each zone";
    html! {
        section #spectrum {
            h2 { "Spectrum" }
            figure {
                figcaption { (title) }
                div.scroll.wide { svg viewBox={ "0 0 " (WIDTH) " " (bottom + MARGINS[2]) } role="img" aria-label=(title) {
                    rect.excluded x=(MARGINS[0]) y="0" width=(WIDTH - MARGINS[0] - MARGINS[1]) height=(bottom) {}
                    path.open d=(stretches(&open, &all, axis, bottom)) {}
                    path.scanned d=(stretches(&problem.scanned, &all, axis, bottom)) {}
                    @for (lane, zone) in (1..).zip(zones) {
                        @let floor = LANE * f64::from(lane);
                        @let trxs: Vec<u32> = zone.cells.iter().flat_map(|&cell| problem.trxs(cell)).map(|trx| trx as u32).collect();
                        @let mixing = if problem.intermodulation.is_some_and(|rule| !rule.within_site) { &everyone } else { &trxs };
                        @for (class, piles) in ["three-signal", "two-signal"].into_iter().zip(products(problem, &problem.signals(mixing, plan), axis)) {
                            path class=(class) d=(pile_path(&piles, floor)) {}
                        }
                        @for signal in problem.signals(&trxs, plan) {
                            @let x = axis.x(signal.channel.0);
                            line.carrier x1=(x) x2=(x) y1=(floor) y2=(floor - LANE + NAME) {
                                title { (problem.describe(signal.trx as usize)) " on " (problem.channel_text(signal.channel)) (unit) }
                            }
                        }
                        line.grid x1=(MARGINS[0]) x2=(WIDTH - MARGINS[1]) y1=(floor) y2=(floor) {}
                        text x=(MARGINS[0] + 4.0) y=(floor - LANE + NAME - 5.0) { (zone.name) }
                    }
                    @for tick in axis.ticks() {
                        text x=(axis.x(tick)) y=(bottom + 19.0) text-anchor="middle" { (problem.channel_text(Channel(tick))) (unit) }
                    }
                } }
                div.legend {
                    span { i.carrier {} "carrier" }
                    @if let Some(rule) = problem.intermodulation {
                        span { i.two-signal {} "products 2a − b" @if has_fifth_order { " and 3a − 2b" } }
                        @if rule.three_signal { span { i.three-signal {} "products a + b − c" } }
                    }
                    span { i.excluded {} "not among the channels" }
                    @if !problem.scanned.as_slice().is_empty() { span { i.scanned {} "loud in the scan" } }
                }
            }
        }
    }
}

/// A rectangle for each run of `channels` that has no hole in it.
fn stretches(channels: &ChannelSet, all: &ChannelSet, axis: Axis, height: f64) -> String {
    let step = all.least_gap().map_or(0, |gap| gap.0);
    let runs = channels.as_slice().chunk_by(|low, high| high.0 - low.0 < 2 * step);
    runs.fold(String::new(), |mut path, run| {
        let [left, right] = [run[0].0 - step / 2, run[run.len() - 1].0 + step / 2]
            .map(|at| axis.x(at.clamp(axis.0[0], axis.0[1])));
        let _ = write!(path, "M{left} 0H{}V{height}H{left}z", right.max(left + 1.0));
        path
    })
}

/// The products on each column of pixels: of three signals, and of two.
fn products(problem: &Problem, signals: &[Signal], axis: Axis) -> [Vec<u32>; 2] {
    let mut piles = [(); 2].map(|()| vec![0; WIDTH as usize]);
    let mut add = |pile: usize, position: i64| {
        if (axis.0[0]..=axis.0[1]).contains(&position) {
            piles[pile][axis.x(position) as usize] += 1;
        }
    };
    let sources =
        signals.iter().filter(|signal| problem.intermodulation.is_some() && signal.margins.causes_products);
    let at: Vec<i64> = sources.map(|signal| signal.channel.0).collect();
    let has_fifth_order = signals.iter().any(|signal| signal.margins.fifth_order > Distance::ZERO);
    let has_three_signals =
        problem.intermodulation.is_some_and(|rule| rule.three_signal) && at.len() <= MOST_SIGNALS;
    for (a, b) in (0..at.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        add(1, 2 * at[a] - at[b]);
        add(1, 2 * at[b] - at[a]);
        if has_fifth_order {
            add(1, 3 * at[a] - 2 * at[b]);
            add(1, 3 * at[b] - 2 * at[a]);
        }
        for c in (0..at.len()).take_while(|_| has_three_signals).filter(|&c| c != a && c != b) {
            add(0, at[a] + at[b] - at[c]);
        }
    }
    piles
}

/// A stroke for each pile, whose height grows with the logarithm of its count.
fn pile_path(piles: &[u32], floor: f64) -> String {
    const STEP: f64 = 7.0;
    piles.iter().enumerate().filter(|(_, count)| **count > 0).fold(String::new(), |mut path, (x, &count)| {
        let _ = write!(path, "M{x}.5 {floor}v-{:.0}", (STEP * (1.0 + f64::from(count).log2())).min(PRODUCTS));
        path
    })
}
