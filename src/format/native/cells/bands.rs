//! The band of each cell, which keeps it to the channels that `[bands]` states.

use std::collections::{BTreeSet, HashMap};

use super::columns::{ALLOWED, BAND};
use crate::error::{Error, Result, joined, quoted, unknown};
use crate::format::table::{Row, Table, letters};
use crate::model::{Cell, Channel, ChannelSet, Problem, Spectrum};

/// A message names at most this many bands.
const SHOWN: usize = 4;
/// The ARFCNs of GSM 900 and 850, those that no band in use has, and those of GSM 1800 and 1900.
const LOWER_BANDS: [i32; 2] = [0, 251];
const BETWEEN_BANDS: [i32; 2] = [252, 511];
const UPPER_BANDS: [i32; 2] = [512, 885];

pub struct Bands {
    stated: Vec<(String, ChannelSet)>,
    /// What a band leaves of each list of allowed channels, which cells then share.
    narrowed: HashMap<(usize, String), ChannelSet>,
    /// The error for the first cell that nothing keeps to a band.
    pub blank: Option<Error>,
}

impl Bands {
    pub fn new(table: &Table, stated: &[(String, ChannelSet)]) -> Result<Self> {
        if !stated.is_empty() && !table.has(BAND) {
            return Err(table.header_error(
                "[bands] needs to know the band of each cell: add a column \"band\", or name yours under [columns]",
            ));
        }
        Ok(Self { stated: stated.into(), narrowed: HashMap::new(), blank: None })
    }

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let Some(name) = row.value(BAND) else {
            if self.blank.is_none() && !self.stated.is_empty() && cell.allowed.is_none() && cell.demand > 0 {
                let cause = "has no band, so it could use the channels of every band: give it one, or a list under allowed";
                self.blank = Some(row.error(BAND, format!("cell {} {cause}", quoted(&cell.name))));
            }
            return Ok(());
        };
        if self.stated.is_empty() {
            cell.band = Some(name.into());
            return Ok(());
        }
        let index = self.find(name).map_err(|error| row.error(BAND, error))?;
        let (name, channels) = &self.stated[index];
        cell.band = Some(name.clone());
        cell.allowed = Some(match &cell.allowed {
            None => channels.clone(),
            Some(allowed) => (self.narrowed)
                .entry((index, row.text(ALLOWED).unwrap_or_default().into()))
                .or_insert_with(|| allowed.filtered(|channel| channels.contains(channel)))
                .clone(),
        });
        Ok(())
    }

    /// `GSM 900` is the band `gsm900`, unless another has that very name. A script may have made 900.0 of 900.
    fn find(&self, name: &str) -> Result<usize> {
        let names = || self.stated.iter().map(|(name, _)| name.as_str());
        let is_alike = |known: &str| {
            let has_point = |text: &str| text.contains(['.', ',']);
            let name = if has_point(known) { name } else { name.strip_suffix(".0").unwrap_or(name) };
            letters(known) == letters(name) && has_point(known) == has_point(name)
        };
        let found = names().position(|known| known == name).or_else(|| names().position(is_alike));
        found.ok_or_else(|| unknown("band", name, names()).with_remedy("list it under [bands]"))
    }
}

/// An error if the cells' bands should limit their channels, and nothing says how.
pub fn unlimited(table: &Table, problem: &Problem) -> Option<Error> {
    let names: BTreeSet<&str> = problem.cells.iter().filter_map(|cell| cell.band.as_deref()).collect();
    let different: BTreeSet<String> = names.iter().map(|name| letters(name)).collect();
    let is_free = problem.cells.iter().any(|cell| cell.allowed.is_none());
    let needs_limits = different.len() > 1 || !names.is_empty() && has_two_gsm_bands(&problem.spectrum);
    (problem.bands.is_empty() && is_free && needs_limits).then(|| {
        let lines = names.iter().take(SHOWN).map(|name| format!("{} = \"…\"", quoted(name)));
        table.header_error(format!(
            "the band limits no cell's channels: add [bands] to the problem, with the channels of each, as in {}, or \
             if any cell may use any channel, state ignore = [{}]",
            joined(lines, " and "),
            quoted(table.place(BAND).map_or("", |place| table.heading(place)))
        ))
    })
}

fn has_two_gsm_bands(spectrum: &Spectrum) -> bool {
    let has = |[low, high]: [i32; 2]| {
        let range = Channel::whole(low)..=Channel::whole(high);
        spectrum.channels().iter().any(|&channel| range.contains(&spectrum.numbering.number(channel)))
    };
    !spectrum.has_decimals() && has(LOWER_BANDS) && !has(BETWEEN_BANDS) && has(UPPER_BANDS)
}
