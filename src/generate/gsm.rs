//! A GSM network: three-sector sites that crowd towards town centres, where demand is highest.
//!
//! Each cell's area is sampled at a few points. At each, another cell interferes as far as its signal
//! comes within the protection ratio of the serving cell's, under log-normal shadowing.

use std::f64::consts::TAU;

use libm::{atan2, cos, exp, log10, sin};

use super::Recipe;
use super::recipe::too_few_to_plant;
use crate::engine::Rng;
use crate::error::Result;
use crate::model::{Cell, CellId, Cost, Distance, ProblemBuilder, Requirement, Spectrum};
use crate::sorting::Sorting;

const CHANNELS: usize = 48;
/// Metres between sites, on average.
const SPACING: f64 = 900.0;
/// Sites from one town centre to the next.
const TOWN: f64 = 10.0;
/// Sites up to this many rows and columns away can interfere.
const HORIZON: usize = 4;
const INTERFERERS: usize = 56;
const HANDOVERS: usize = 5;
/// Decibels: the protection ratios on the same and the adjacent channel, and the spread of shadowing.
const PROTECTION: [f64; 2] = [9.0, -9.0];
const SHADOWING: f64 = 4.0;

struct Sector {
    site: usize,
    at: [f64; 2],
    /// Radians anticlockwise from east.
    azimuth: f64,
    radius: f64,
    /// Decibels, lower in town, where antennas are tilted down.
    power: f64,
    demand: u32,
}

impl Sector {
    /// The received level in decibels, with a path-loss exponent of 3.5 and a 65-degree antenna.
    fn level(&self, [x, y]: [f64; 2]) -> f64 {
        let (dx, dy) = (x - self.at[0], y - self.at[1]);
        let off_axis = ((atan2(dy, dx) - self.azimuth + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0).to_degrees();
        self.power - 17.5 * log10(dx * dx + dy * dy + 2500.0) - (12.0 * (off_axis / 65.0).powi(2)).min(20.0)
    }

    fn samples(&self) -> [[f64; 2]; 4] {
        [(0.5, 0.0), (1.0, 0.0), (0.75, -0.7), (0.75, 0.7)].map(|(reach, turn)| {
            let (reach, angle) = (reach * self.radius, self.azimuth + turn);
            [self.at[0] + reach * cos(angle), self.at[1] + reach * sin(angle)]
        })
    }
}

pub fn generate(recipe: Recipe) -> Result<ProblemBuilder> {
    let (count, channels) = (recipe.cells.unwrap_or(300), recipe.channels.unwrap_or(CHANNELS));
    let mut rng = Rng::new(recipe.seed, 0);
    let columns = (count.div_ceil(3) as f64).sqrt().ceil() as usize;
    let sectors = lay_out(count, columns, &mut rng);

    let mut builder = ProblemBuilder::on(Spectrum::first(channels)?);
    builder.separations(Distance::whole(3), Distance::whole(2)).handover([2, 1, 2, 1].map(Distance::whole));
    for (index, sector) in sectors.iter().enumerate() {
        let site = format!("S{:03}", sector.site + 1);
        let cell = Cell::new(format!("{site}-{}", index % 3 + 1), sector.demand).on_site(site);
        let azimuth = Some((450.0 - sector.azimuth.to_degrees()).round() % 360.0);
        builder.cell(Cell { location: Some(sector.at.map(f64::round)), azimuth, ..cell })?;
    }
    let hidden = recipe.plant.then(|| hidden_plan(&sectors, channels, &mut rng)).transpose()?;
    for (index, sector) in sectors.iter().enumerate() {
        for (rank, (other, costs)) in interferers(&sectors, index, columns).into_iter().enumerate() {
            let apart = hidden.as_ref().map_or(2, |plan| least_distance(&plan[index], &plan[other]));
            let [co, adjacent] = costs.map(|share| {
                Cost((share * f64::from(sector.demand) * 1e5).round() as i128 * Cost::whole(1).0 / 100_000)
            });
            let (from, to) = (CellId(index as u32), CellId(other as u32));
            if apart >= 2 && (rank < HANDOVERS || sectors[other].site == sector.site) {
                builder.relate(from, to, Requirement::Handover)?;
            }
            if apart >= 1 {
                let adjacent = if apart >= 2 && adjacent > Cost(Cost::whole(1).0 / 1000) {
                    adjacent
                } else {
                    Cost::ZERO
                };
                builder.relate(
                    from,
                    to,
                    Requirement::Interference { co: co.max(Cost(Cost::whole(1).0 / 100_000)), adjacent },
                )?;
            }
        }
    }
    Ok(builder)
}

/// A jittered hexagonal grid, drawn together around each town centre.
fn lay_out(count: usize, columns: usize, rng: &mut Rng) -> Vec<Sector> {
    let mut sectors = Vec::new();
    for site in 0..count.div_ceil(3) {
        let (row, column) = (site / columns, site % columns);
        let grid =
            [column as f64 + (row % 2) as f64 / 2.0, row as f64].map(|at| at + rng.between(-0.25, 0.25));
        let phases = grid.map(|at| TAU * at / TOWN);
        let urban = (2.0 - cos(phases[0]) - cos(phases[1])) / 4.0;
        let [x, y] = [0, 1].map(|axis| SPACING * (grid[axis] + 0.35 * sin(phases[axis]) * TOWN / TAU));
        let (radius, turn) = (SPACING * (0.75 - 0.4 * urban), rng.between(-0.3, 0.3));
        for sector in 0..3.min(count - sectors.len()) {
            let demand = (1.4 + 2.6 * urban + rng.between(-0.4, 1.4)) as u32;
            let (azimuth, power) =
                (TAU / 4.0 - TAU * sector as f64 / 3.0 + turn, 20.0 * log10(radius) + rng.between(-2.0, 2.0));
            sectors.push(Sector { site, at: [x, 0.87 * y], azimuth, radius, power, demand });
        }
    }
    sectors
}

/// The cells that disturb one most, worst first, with the share of its area that they spoil on the
/// same and the adjacent channel.
fn interferers(sectors: &[Sector], index: usize, columns: usize) -> Vec<(usize, [f64; 2])> {
    let victim = &sectors[index];
    let samples = victim.samples().map(|point| (point, victim.level(point)));
    let (row, column) = (victim.site / columns, victim.site % columns);
    let near = |at: usize| at.saturating_sub(HORIZON)..=at + HORIZON;
    let sites = near(row).flat_map(|row| {
        near(column).filter(|&column| column < columns).map(move |column| row * columns + column)
    });
    let others = sites
        .flat_map(|site| 3 * site..3 * site + 3)
        .filter(|&other| other != index && other < sectors.len());
    let spoilt = |other: usize| {
        let ratios = samples.map(|(point, level)| level - sectors[other].level(point));
        let share = |needed: f64| {
            ratios.iter().map(|ratio| 1.0 / (1.0 + exp((ratio - needed) * 1.7 / SHADOWING))).sum::<f64>()
                / 16.0
        };
        (other, PROTECTION.map(share))
    };
    let mut found: Vec<_> = others.map(spoilt).collect();
    found.order_by(|a, b| b.1[0].total_cmp(&a.1[0]));
    found.truncate(INTERFERERS);
    found
}

/// Channels for each cell that keep the co-cell and co-site separations.
fn hidden_plan(sectors: &[Sector], channels: usize, rng: &mut Rng) -> Result<Vec<Vec<usize>>> {
    let mut plan = Vec::new();
    for site in sectors.chunk_by(|a, b| a.site == b.site) {
        let mut free: Vec<usize> = (rng.below(3)..channels).step_by(3).collect();
        rng.shuffle(&mut free);
        for sector in site {
            let kept = free.len().checked_sub(sector.demand as usize);
            plan.push(free.split_off(kept.ok_or_else(too_few_to_plant)?));
        }
    }
    Ok(plan)
}

fn least_distance(a: &[usize], b: &[usize]) -> usize {
    a.iter().flat_map(|x| b.iter().map(|y| x.abs_diff(*y))).min().unwrap_or(usize::MAX)
}
