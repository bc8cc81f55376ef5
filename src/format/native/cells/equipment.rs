//! The equipment of each cell, and its priority.

use std::collections::HashMap;

use super::columns::{EQUIPMENT, PRIORITY};
use crate::error::{Error, Result, quoted, unknown};
use crate::format::table::{Row, Table, letters};
use crate::model::{Cell, ChannelSet, Cost, Equipment};

pub struct EquipmentTypes {
    /// Each name, with its tuning range.
    types: Vec<(String, Option<ChannelSet>)>,
    /// What a range leaves of each list of allowed channels, which cells then share.
    narrowed: HashMap<(usize, ChannelSet), ChannelSet>,
    /// The error for the first cell that has none.
    pub blank: Option<Error>,
}

impl EquipmentTypes {
    pub fn new(table: &Table, types: &[Equipment], ranges: &[Option<ChannelSet>]) -> Result<Self> {
        if !types.is_empty() && !table.has(EQUIPMENT) {
            return Err(table.header_error(
                "[equipment] needs to know the type of each cell: add a column \"equipment\", or name yours under [columns]",
            ));
        }
        let types = types.iter().map(|own| own.name.clone()).zip(ranges.iter().cloned()).collect();
        Ok(Self { types, narrowed: HashMap::new(), blank: None })
    }

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let Some(name) = row.label(EQUIPMENT) else {
            if self.blank.is_none() && !self.types.is_empty() {
                let cause =
                    "has no equipment, so no spacing or tuning range would hold for it: give it a type";
                self.blank = Some(row.error(EQUIPMENT, format!("cell {} {cause}", quoted(&cell.name))));
            }
            return Ok(());
        };
        let names = || self.types.iter().map(|(name, _)| name.as_str());
        let found = names()
            .position(|known| known == name)
            .or_else(|| names().position(|known| letters(known) == letters(name)));
        let missing = || unknown("equipment", name, names()).with_remedy("describe it under [equipment]");
        let place = found.ok_or_else(|| row.error(EQUIPMENT, missing()))?;
        cell.equipment = Some(place as u32);
        cell.allowed = match (cell.allowed.take(), &self.types[place].1) {
            (Some(own), Some(range)) => {
                let narrowed = self.narrowed.entry((place, own.clone()));
                Some(narrowed.or_insert_with(|| own.filtered(|channel| range.contains(channel))).clone())
            }
            (own, range) => own.or(range.clone()),
        };
        Ok(())
    }
}

/// `None` where it is blank.
pub fn priority(row: &Row) -> Result<Option<Cost>> {
    row.read(PRIORITY, |text| match text.strip_prefix('-').map(str::parse::<Cost>) {
        Some(Ok(size)) if size > Cost::ZERO => {
            Err(Error::input(format!("a priority cannot be negative, and this is {text}")))
        }
        _ => Cell::check_priority(text.parse()?),
    })
}
