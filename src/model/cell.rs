//! Cells, and the channels that their transmitters already have.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::{Channel, ChannelSet, Cost, Distance, limits};
use crate::error::{Error, Result};

/// A cell of one problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CellId(pub(crate) u32);

impl CellId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Transmitters that stand together. A radio link is a cell with one transmitter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub(crate) name: String,
    pub(crate) site: Option<String>,
    pub(crate) demand: u32,
    /// East and north on a plane, in any one unit. It is in metres where it follows from `geographic`.
    pub(crate) location: Option<[f64; 2]>,
    /// The separation of its own transmitters, where it differs from the problem's.
    pub(crate) co_cell: Option<Distance>,
    pub(crate) allowed: Option<ChannelSet>,
    pub(crate) blocked: ChannelSet,
    /// Only a label: `allowed` already keeps the cell within the band's channels.
    pub(crate) band: Option<String>,
    /// In a problem of codes, only cells on the same carrier can clash.
    #[serde(default)]
    pub(crate) carrier: Option<String>,
    /// The consecutive codes that it takes, which is 1 unless they are PRACH roots.
    #[serde(default = "one_code")]
    pub(crate) roots: u32,
    /// The place of its type among the problem's equipment.
    #[serde(default)]
    pub(crate) equipment: Option<u32>,
    /// What leaving one of its transmitters without a channel costs under the objective `unserved`.
    #[serde(default = "usual_priority")]
    pub(crate) priority: Cost,
    /// In erlangs. The costs that the cell suffers are already multiplied by it.
    pub(crate) traffic: Option<f64>,
    /// Degrees clockwise from north, from 0 to under 360. An omnidirectional cell has none.
    pub(crate) azimuth: Option<f64>,
    /// Degrees between the two directions in which the antenna has half its power.
    pub(crate) beamwidth: Option<f64>,
    /// Of the antenna above the ground, in metres.
    pub(crate) height: Option<f64>,
    #[serde(default)]
    pub(crate) indoor: bool,
    /// Longitude and latitude in degrees, where the table gave those.
    pub(crate) geographic: Option<[f64; 2]>,
    /// In a problem of codes, whether its neighbours follow from the geometry, and not from a table.
    #[serde(default)]
    pub(crate) has_estimated_neighbours: bool,
}

impl Cell {
    /// A cell with `demand` transmitters that may use any channel.
    pub fn new(name: impl Into<String>, demand: u32) -> Self {
        Self {
            name: name.into(),
            site: None,
            demand,
            location: None,
            co_cell: None,
            allowed: None,
            blocked: ChannelSet::default(),
            band: None,
            carrier: None,
            roots: one_code(),
            equipment: None,
            priority: usual_priority(),
            traffic: None,
            azimuth: None,
            beamwidth: None,
            height: None,
            indoor: false,
            geographic: None,
            has_estimated_neighbours: false,
        }
    }

    /// Puts the cell on a site, to which the co-site separation applies.
    pub fn on_site(self, site: impl Into<String>) -> Self {
        Self { site: Some(site.into()), ..self }
    }

    /// Limits the cell to these channels.
    pub fn allowing(self, channels: impl IntoIterator<Item = Channel>) -> Self {
        Self { allowed: Some(channels.into_iter().collect()), ..self }
    }

    /// Sets what leaving one of its transmitters without a channel costs under
    /// [`Objective::Unserved`](super::Objective). The default is 1.
    pub fn with_priority(self, priority: Cost) -> Self {
        Self { priority, ..self }
    }

    pub(crate) fn has_usual_priority(&self) -> bool {
        self.priority == usual_priority()
    }

    pub(crate) fn check_priority(priority: Cost) -> Result<Cost> {
        let fault = || {
            Error::input(format!(
                "a priority has to be from 0 to {:e}, and this is {priority}",
                limits::PRIORITY
            ))
        };
        (Cost::ZERO..=Cost::whole(limits::PRIORITY)).contains(&priority).then_some(priority).ok_or_else(fault)
    }
}

fn one_code() -> u32 {
    1
}

fn usual_priority() -> Cost {
    Cost::whole(1)
}

/// What names are matched by. Two that look the same, but for line breaks or how accents and spaces are encoded, are one.
pub fn name_key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() && !name.contains('\n') {
        name.into()
    } else {
        name.nfc().map(|letter| if matches!(letter, '\u{a0}' | '\n') { ' ' } else { letter }).collect()
    }
}

/// How firmly a transmitter is tied to the channel that it already has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Hold {
    /// The channel is only a place to start.
    Free,
    /// Leaving it has this cost.
    MoveCost(Cost),
    /// Leaving it breaks a hard rule.
    Fixed,
}

/// A channel that a transmitter already has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Preset {
    pub trx: usize,
    pub channel: Channel,
    pub hold: Hold,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_as_the_first_release_wrote_it_still_loads() {
        let json = r#"{"name":"A","site":"Hill","demand":2,"location":null,"co_cell":null,"allowed":null,"blocked":[]}"#;
        assert_eq!(serde_json::from_str::<Cell>(json).unwrap(), Cell::new("A", 2).on_site("Hill"));
    }
}
