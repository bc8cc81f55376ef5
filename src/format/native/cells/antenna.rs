//! A cell's antenna. Site databases hold all sorts of remarks in these columns, so a value that cannot be read is
//! refused only where an estimate would be wrong without it.

use std::collections::{HashMap, HashSet};

use super::columns::{AZIMUTH, BEAMWIDTH, HEIGHT, INDOOR};
use crate::error::{Error, Result, quoted};
use crate::format::table::{Column, Row, Table, decimal};
use crate::model::{Cell, CodeKind, Problem};

const FULL_CIRCLE: f64 = 360.0;
/// In metres. No mast is as tall.
const TALLEST: f64 = 1000.0;
const DEGREES: [&str; 4] = ["°", "º", "deg", "degrees"];
const METRES: [&str; 1] = ["m"];
/// What exports write for a cell's kind, besides yes and no.
const INDOORS: [&str; 7] = ["indoor", "indoors", "ibs", "das", "inbuilding", "室分", "室内"];
const OUTDOORS: [&str; 6] = ["outdoor", "outdoors", "macro", "micro", "宏站", "室外"];

pub struct Antennas {
    are_needed: bool,
    /// What turns the azimuth, the beamwidth and the height into degrees and metres.
    factors: [f64; 3],
    /// Where they are needed, the outdoor cells that have no azimuth and do not say that they need none.
    undirected: HashSet<String>,
}

impl Antennas {
    pub fn new(table: &Table, are_needed: bool) -> Self {
        let factors = [AZIMUTH, BEAMWIDTH, HEIGHT].map(|column| table.factor(column).unwrap_or(1.0));
        Self { are_needed, factors, undirected: HashSet::new() }
    }

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let [of_azimuth, of_beamwidth, of_height] = self.factors;
        let is_omni = |column| row.text(column).is_some_and(|text| text.to_lowercase().starts_with("omni"));
        let says_indoor = row.text(AZIMUTH).is_some_and(|text| is_among(text, &INDOORS));
        cell.indoor = says_indoor || excuse(self.are_needed, indoor(row))?;
        cell.beamwidth = match is_omni(BEAMWIDTH) {
            true => Some(FULL_CIRCLE),
            false => {
                let width = measure(row, BEAMWIDTH, &DEGREES, of_beamwidth);
                excuse(
                    self.are_needed,
                    width.and_then(|width| up_to(FULL_CIRCLE, "degrees", width, row, BEAMWIDTH)),
                )?
            }
        };
        if !is_omni(AZIMUTH) && !says_indoor {
            let azimuth = excuse(self.are_needed, measure(row, AZIMUTH, &DEGREES, of_azimuth))?;
            if let Some(wrong) = azimuth.filter(|degrees| degrees.abs() > FULL_CIRCLE) {
                return Err(
                    row.error(AZIMUTH, format!("an azimuth is from 0 to 360 degrees, and this is {wrong}"))
                );
            }
            cell.azimuth = azimuth.map(|degrees| degrees.rem_euclid(FULL_CIRCLE).abs() % FULL_CIRCLE);
            if self.are_needed && azimuth.is_none() && !cell.indoor && cell.beamwidth != Some(FULL_CIRCLE) {
                self.undirected.insert(cell.name.clone());
            }
        }
        // An estimate is little worse for a missing height, and an indoor cell may be below the ground.
        let height = excuse(false, measure(row, HEIGHT, &METRES, of_height))?;
        cell.height = excuse(self.are_needed && !cell.indoor, up_to(TALLEST, "metres", height, row, HEIGHT))?;
        Ok(())
    }

    /// An error for the first cell without an azimuth that shares its site or spot with another on its channels, and
    /// is therefore likely to be a sector. `lines` are those of the cells.
    pub fn fault(&self, table: &Table, problem: &Problem, lines: &[usize]) -> Option<Error> {
        self.undirected.iter().next()?;
        let (is_per_carrier, mut firsts) =
            (problem.codes.is_some_and(|codes| codes.kind != CodeKind::Bsic), HashMap::new());
        let mut outdoors =
            problem.cells.iter().zip(lines).filter(|(cell, _)| !cell.indoor && cell.demand > 0);
        let [(cell, &line), (other, _)] = outdoors.find_map(|entry @ (cell, _)| {
            let spot = cell.location.filter(|_| cell.site.is_none()).map(|at| at.map(f64::to_bits));
            let layer = (&cell.band, &cell.allowed, cell.carrier.as_ref().filter(|_| is_per_carrier));
            let first = *firsts.entry((&cell.site, spot, layer)).or_insert(entry);
            let mut orders = [[first, entry], [entry, first]].into_iter();
            orders.find(|[(cell, _), (other, _)]| {
                cell.name != other.name && self.undirected.contains(&cell.name)
            })
        })?;
        let [name, other] = [cell, other].map(|cell| quoted(&cell.name));
        Some(table.error_on(
            line,
            format!(
                "cell {name} stands with {other} and has no azimuth, which [estimate] needs for sectors: give degrees \
                 or \"omni\" in a column \"azimuth\", or name yours under [columns]"
            ),
        ))
    }
}

/// Takes a value that cannot be read as blank, unless it is needed.
fn excuse<T: Default>(is_needed: bool, read: Result<T>) -> Result<T> {
    if is_needed { read } else { Ok(read.unwrap_or_default()) }
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether a word for a kind of cell means an indoor one, if it is such a word.
pub fn is_indoor_kind(word: &str) -> Option<bool> {
    (is_among(word, &INDOORS) || is_among(word, &OUTDOORS)).then(|| is_among(word, &INDOORS))
}

fn indoor(row: &Row) -> Result<bool> {
    row.text(INDOOR).and_then(is_indoor_kind).map_or_else(|| row.flag(INDOOR), Ok)
}

/// A number that one of `units` may follow, times the `factor` of its heading.
fn measure(row: &Row, column: Column, units: &[&str], factor: f64) -> Result<Option<f64>> {
    let Some(text) = row.value(column) else { return Ok(None) };
    let lower = text.to_lowercase();
    let digits = units.iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower);
    decimal(digits.trim_end())
        .map(|number| Some(number * factor))
        .ok_or_else(|| row.error(column, format!("{} is not a number", quoted(text))))
}

/// Checks a size. Exports write 0 where they know none.
fn up_to(most: f64, unit: &str, size: Option<f64>, row: &Row, column: Column) -> Result<Option<f64>> {
    match size.filter(|&size| size != 0.0) {
        Some(wrong) if !(0.0..=most).contains(&wrong) => {
            Err(row
                .error(column, format!("a {} is from 0 to {most} {unit}, and this is {wrong}", column.name)))
        }
        size => Ok(size),
    }
}
