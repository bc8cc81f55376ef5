//! Types of equipment, whose needs hold for every cell that has one.

use serde::{Deserialize, Serialize};

use super::Distance;

/// Its tuning range is no part of this: that has gone into the cells' allowed channels.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equipment {
    pub name: String,
    /// From every other transmitter, on any site.
    pub spacing: Distance,
    /// What it needs as the victim of a product, where that is not what the problem states for all.
    pub margin: Option<Distance>,
    pub three_signal_margin: Option<Distance>,
}
