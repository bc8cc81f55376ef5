//! Cells on a hexagonal grid, separated by distance: Anderson's Philadelphia problems, and random ones.
//!
//! On a regular grid the interference between two cells depends only on their distance, so two reuse distances state
//! the whole problem. Cells within the first need a separation of 2, and those within the second a separation of 1.

use super::Recipe;
use super::recipe::too_few_to_plant;
use crate::engine::Rng;
use crate::error::Result;
use crate::format::{ReadOptions, Reading, Separations};
use crate::model::{Objective, ProblemBuilder};

const CO_CELL: u32 = 5;
/// Philadelphia's rows: twice the x of the first cell, and the number of cells.
const ROWS: [(i64, i64); 4] = [(3, 5), (0, 7), (-1, 6), (4, 3)];
const PEAKED: [u32; 21] = [8, 25, 8, 8, 8, 15, 18, 52, 77, 28, 13, 15, 31, 15, 36, 57, 28, 8, 10, 13, 8];
const BROAD: [u32; 21] = [5, 5, 5, 8, 12, 25, 30, 25, 30, 40, 40, 45, 20, 30, 25, 15, 15, 30, 20, 20, 25];

/// A cell's centre: twice its x, and its row.
type Centre = (i64, i64);

/// The squared distances below which cells need a separation of 2, and of 1.
type Reuse = [i64; 2];

pub fn philadelphia(number: usize, reading: &mut Reading) -> Result<ProblemBuilder> {
    let demands = match number {
        3 | 4 => BROAD,
        5 | 6 => [20; 21],
        7 => PEAKED.map(|demand| 2 * demand),
        9 => PEAKED.map(|demand| 4 * demand),
        _ => PEAKED,
    };
    let reuse = match number {
        2 | 4 | 6 => [3, 7],
        8 => [4, 12],
        _ => [3, 12],
    };
    let centres =
        (0..).zip(ROWS).flat_map(|(row, (first, count))| (0..count).map(move |cell| (first + 2 * cell, row)));
    separate(&centres.collect::<Vec<_>>(), &demands, reuse, |_, _, needed| needed)
        .into_builder(reading, Objective::Span)
}

pub fn generate(recipe: Recipe) -> Result<ProblemBuilder> {
    let (count, mut rng) = (recipe.cells.unwrap_or(49), Rng::new(recipe.seed, 0));
    let columns = (count as f64).sqrt().ceil() as i64;
    let centres: Vec<Centre> =
        (0..count as i64).map(|cell| (2 * (cell % columns) + cell / columns % 2, cell / columns)).collect();
    let channels = recipe.channels.or(recipe.plant.then_some(120));
    let mut demands: Vec<u32> = centres.iter().map(|_| 2 + (18.0 * rng.unit() * rng.unit()) as u32).collect();

    // The hidden plan gives each cell every so many channels from its own offset, in the reuse pattern of 7.
    const PERIOD: usize = 14;
    let offset = |cell: usize| {
        2 * ((centres[cell].0 - centres[cell].1) / 2 + 3 * centres[cell].1).rem_euclid(7) as u32
    };
    if let Some(channels) = channels.filter(|_| recipe.plant) {
        if channels < PERIOD {
            return Err(too_few_to_plant());
        }
        demands.iter_mut().for_each(|demand| *demand = (*demand).min((channels / PERIOD) as u32));
    }
    let kept = |a, b, needed: u32| if recipe.plant && offset(a) == offset(b) { 0 } else { needed };
    let options = ReadOptions { channels, ..ReadOptions::default() };
    let mut builder = separate(&centres, &demands, [3, 12], kept)
        .into_builder(&mut Reading::new(&options), Objective::Span)?;
    if let Some(channels) = channels {
        builder.draft.spectrum = crate::model::Spectrum::first(channels)?;
    }
    Ok(builder)
}

/// `centres` go row by row. `kept` may lower the separation that two cells need.
fn separate(
    centres: &[Centre],
    demands: &[u32],
    reuse: Reuse,
    kept: impl Fn(usize, usize, u32) -> u32,
) -> Separations {
    let mut cells = Separations::default();
    for (a, &(x, row)) in centres.iter().enumerate() {
        cells.add_cell(demands[a]);
        cells.cells[a].location = Some([x as f64 / 2.0, (-866 * row) as f64 / 1000.0]);
        cells.separate(a, a, CO_CELL);
        for (b, &(other_x, other_row)) in
            centres[..a].iter().enumerate().rev().take_while(|(_, other)| row - other.1 <= 4)
        {
            let squared = ((x - other_x).pow(2) + 3 * (row - other_row).pow(2)) / 4;
            let needed = reuse.iter().filter(|&&limit| squared < limit).count() as u32;
            if kept(a, b, needed) > 0 {
                cells.separate(a, b, needed);
            }
        }
    }
    cells
}
