//! Demands, and a square or triangular matrix of separations.

mod parts;

use self::parts::Parts;
pub use self::parts::is_labelled;
use super::separations::Separations;
use crate::error::Result;
use crate::format::{Reading, Source};
use crate::model::{Objective, ProblemBuilder};

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let Parts { name, demands, ref matrix, .. } = Parts::read(source)?;
    let size = demands.len();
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
                "{}: the matrix is not symmetric, so the larger of each two values counts (if the demands \
                 come last, put Separations: and Demands: above the two parts)",
                source.name
            ));
        }
    }
    let mut builder = cells.into_builder(reading, Objective::Highest)?;
    builder.draft.name = name;
    Ok(builder)
}
