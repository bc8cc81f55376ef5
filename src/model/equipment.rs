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
    // Fingerprints are taken of the JSON, so these two appear in it only where they are used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fifth_order_margin: Option<Distance>,
    /// As with a digital transmitter. The products of others still hurt it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub causes_no_products: bool,
}
