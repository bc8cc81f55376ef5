//! Cell codes: one PCI, BSIC or RSI for each cell, in place of channels.
//!
//! The codes are the problem's spectrum, and each cell has one transmitter. Collisions and modulo rules are rules on
//! pairs like any other. The rest is here: confusion, the spread and the groups of a site, the NCCs, and the distance
//! between equal codes.

mod groups;
mod nccs;
mod neighbours;
mod residues;
mod reuse;
mod roots;

use serde::{Deserialize, Serialize};

pub use self::groups::{GROUP_SIZE, group_of};
pub use self::nccs::{COLOURS, Nccs};
pub use self::neighbours::Confusion;
pub use self::residues::even_shares;
pub use self::reuse::{Place, Reuse};
pub use self::roots::{LARGEST_RADIUS, Preamble, roots_for_radius};
use super::Distance;

/// What kind of code is planned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CodeKind {
    Pci,
    Bsic,
    /// The first of a run of PRACH root sequences.
    Rsi(Preamble),
}

impl CodeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pci => "pci",
            Self::Bsic => "bsic",
            Self::Rsi(_) => "rsi",
        }
    }

    /// As people write it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Pci => "PCI",
            Self::Bsic => "BSIC",
            Self::Rsi(_) => "RSI",
        }
    }

    /// How many codes there are. LTE has the first 504 of the PCIs.
    pub fn count(self) -> i32 {
        match self {
            Self::Pci => 1008,
            Self::Bsic => 64,
            Self::Rsi(preamble) => preamble.roots() as i32,
        }
    }

    /// Cells whose codes are equal modulo this disturb each other most: they share the primary synchronisation
    /// signal, or in GSM the training sequence.
    pub fn main_modulus(self) -> Option<u32> {
        match self {
            Self::Pci => Some(3),
            Self::Bsic => Some(8),
            Self::Rsi(_) => None,
        }
    }
}

/// The rules of a problem of codes that no relation states.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Codes {
    pub kind: CodeKind,
    /// The cells of a site on one carrier have to be spread evenly over the residues modulo this.
    pub site_modulo: Option<u32>,
    /// Whether they have to keep to as few groups of PCIs as hold them.
    #[serde(default)]
    pub site_group: bool,
    /// The NCCs of the live plan, where the problem states none.
    #[serde(default)]
    pub live_nccs: Option<Nccs>,
    /// The least distance between two cells of one carrier with the same code, in metres.
    pub reuse_distance: Option<Distance>,
    /// Whether shuffles break ties before changes do.
    pub counts_shuffles: bool,
}

impl Codes {
    pub fn new(kind: CodeKind) -> Self {
        Self {
            kind,
            site_modulo: None,
            site_group: false,
            live_nccs: None,
            reuse_distance: None,
            counts_shuffles: false,
        }
    }
}

/// What a plan of cell codes is judged by, beside its cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeScore {
    /// The pairs of neighbours, or of cells on one site, that have the same code on one carrier.
    pub collisions: u64,
    /// The pairs of cells that have the same code on one carrier, and are both neighbours of some cell.
    pub confusions: u64,
    /// Where the problem counts them: how often a cell has the live code of one that it has to differ from.
    pub shuffles: Option<u64>,
    /// In metres, between the closest two cells that have the same code on one carrier, if any two with a position do.
    pub least_reuse_distance: Option<Distance>,
}
