//! A line of demands, and then a square or triangular matrix of separations.

use super::separations::Separations;
use crate::error::Result;
use crate::format::{Reading, Source, count};
use crate::model::{Objective, ProblemBuilder, limits};

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let mut rows: Vec<(usize, Vec<u32>)> = Vec::new();
    for (line, words) in source.rows() {
        let what = if rows.is_empty() { "demand" } else { "separation" };
        let words = words.iter().flat_map(|word| word.split([',', ';'])).filter(|word| !word.is_empty());
        let numbers = words.map(|word| count(word, what)).collect::<Result<_>>();
        rows.push((line, numbers.map_err(|error| source.error_on(line, error))?));
    }
    let Some(((line, demands), matrix)) = rows.split_first() else {
        return Err(source.error("there are no demands"));
    };
    let total = demands.iter().map(|&demand| u128::from(demand)).sum();
    limits::check(total, limits::TRANSMITTERS, "transmitters")
        .map_err(|error| source.error_on(*line, error))?;
    let size = demands.len();
    if matrix.len() != size {
        let last = rows[rows.len() - 1].0;
        return Err(source.error_on(
            last,
            format!("{size} demands need {size} rows of separations, and there are {}", matrix.len()),
        ));
    }

    let mut cells = Separations::default();
    demands.iter().for_each(|&demand| cells.add_cell(demand));
    let length = |row: usize| matrix.get(row).map(|(_, values)| values.len());
    let (lower, upper) =
        (length(0) == Some(1), length(0) == Some(size) && length(1) == Some(size.saturating_sub(1)));
    for (row, (line, values)) in matrix.iter().enumerate() {
        let columns = if upper { row..size } else { 0..if lower { row + 1 } else { size } };
        if values.len() != columns.len() {
            return Err(source.error_on(
                *line,
                format!("expected {} separations, and found {}", columns.len(), values.len()),
            ));
        }
        columns
            .zip(values)
            .filter(|&(column, &gap)| gap > 0 || column == row)
            .for_each(|(column, &gap)| cells.separate(row, column, gap));
    }

    if !lower && !upper {
        let mirrored = (0..size).flat_map(|a| (0..a).map(move |b| (matrix[a].1[b], matrix[b].1[a])));
        let half_filled =
            mirrored.clone().all(|pair| pair.0 == 0) || mirrored.clone().all(|pair| pair.1 == 0);
        if !half_filled && mirrored.clone().any(|(below, above)| below != above) {
            reading.warnings.push(format!(
                "{}: the matrix is not symmetric, so the larger of each two values counts",
                source.name
            ));
        }
    }
    cells.into_builder(reading, Objective::Highest)
}
