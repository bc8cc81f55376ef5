//! Cell codes: one PCI or BSIC for each cell, in place of channels.
//!
//! The codes are the problem's spectrum, and each cell has one transmitter. Collisions and modulo rules are rules on
//! pairs like any other. The rest is here: confusion, the spread on a site, and the distance between equal codes.

mod breaches;
mod neighbours;
mod residues;
mod reuse;
mod sites;

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

pub use self::neighbours::Confusion;
pub use self::reuse::{Place, Reuse};
pub use self::sites::even_shares;
use super::{CellId, Channel, Distance, Problem, Requirement};
use crate::error::{Error, Result, quoted};

/// What kind of code is planned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    Pci,
    Bsic,
}

impl CodeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pci => "pci",
            Self::Bsic => "bsic",
        }
    }

    /// As people write it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Pci => "PCI",
            Self::Bsic => "BSIC",
        }
    }

    /// How many codes there are. LTE has the first 504 of the PCIs.
    pub fn count(self) -> i32 {
        match self {
            Self::Pci => 1008,
            Self::Bsic => 64,
        }
    }

    /// Cells whose codes are equal modulo this disturb each other most: they share the primary synchronisation
    /// signal, or in GSM the training sequence.
    pub fn main_modulus(self) -> u32 {
        match self {
            Self::Pci => 3,
            Self::Bsic => 8,
        }
    }
}

/// The rules of a problem of codes that no relation states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Codes {
    pub kind: CodeKind,
    /// The cells of a site on one carrier have to be spread evenly over the residues modulo this.
    pub site_modulo: Option<u32>,
    /// The least distance between two cells of one carrier with the same code, in metres.
    pub reuse_distance: Option<Distance>,
    /// Whether shuffles break ties before changes do.
    pub counts_shuffles: bool,
}

impl Codes {
    pub fn new(kind: CodeKind) -> Self {
        Self { kind, site_modulo: None, reuse_distance: None, counts_shuffles: false }
    }
}

/// What a plan of cell codes is judged by, beside its cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeScore {
    /// The pairs of neighbours that have the same code on one carrier.
    pub collisions: u64,
    /// The pairs of cells that have the same code on one carrier, and are both neighbours of some cell.
    pub confusions: u64,
    /// Where the problem counts them: how often a cell has the live code of one that it has to differ from.
    pub shuffles: Option<u64>,
    /// In metres, between the closest two cells that have the same code on one carrier, if any two with a position do.
    pub least_reuse_distance: Option<Distance>,
}

impl Problem {
    /// Whether two cells can clash at all.
    pub(crate) fn share_carrier(&self, a: CellId, b: CellId) -> bool {
        self.codes.is_none() || self.cell(a).carrier == self.cell(b).carrier
    }

    /// For each cell, a number from 0 that it shares with the others on its carrier.
    pub(crate) fn carrier_numbers(&self) -> Vec<u32> {
        let mut numbers = HashMap::new();
        let number = |cell: CellId| {
            let next = numbers.len() as u32;
            *numbers.entry(&self.cell(cell).carrier).or_insert(next)
        };
        self.cell_ids().map(number).collect()
    }

    /// Refuses what means nothing for codes.
    pub(super) fn check_codes(&self) -> Result<()> {
        let Some(codes) = self.codes else { return Ok(()) };
        let (label, last) = (codes.kind.label(), Channel::whole(codes.kind.count() - 1));
        let is_code = |code: &Channel| code.as_whole().is_some() && (Channel::whole(0)..=last).contains(code);
        if !self.spectrum.listed.as_ref().is_some_and(|listed| listed.as_slice().iter().all(is_code)) {
            let [first, last] = [Channel::whole(0), last].map(|code| self.channel_text(code));
            return Err(Error::input(format!(
                "a {label} is a whole number from {first} to {last}: state channels so"
            )));
        }
        let without_place =
            self.cell_ids().find(|&cell| codes.reuse_distance.is_some() && self.place(cell).is_none());
        let faults = [
            (self.objective.saves_spectrum(), format!("the objective {}", self.objective)),
            (self.cells.iter().any(|cell| cell.demand != 1), "a demand other than 1".into()),
            (self.intermodulation.is_some() || !self.triples.is_empty(), "intermodulation".into()),
            (!self.equipment.is_empty(), "equipment".into()),
            (self.pools.iter().any(Option::is_some), "a list of BCCH or TCH channels".into()),
            (self.co_site > Distance::whole(1), "a co-site separation above 1".into()),
            (self.relations.iter().any(|rule| !rule.requirement.suits_codes()), "a rule on distances".into()),
            (
                codes
                    .site_modulo
                    .is_some_and(|modulus| !(2..=Requirement::LARGEST_MODULUS).contains(&modulus)),
                "that site_modulo".into(),
            ),
        ];
        match (faults.into_iter().find(|(is_there, _)| *is_there), without_place) {
            (Some((_, what)), _) => Err(Error::input(format!("{what} means nothing for a plan of {label}s"))),
            (None, Some(cell)) => Err(Error::input(format!(
                "cell {} has no coordinates, and reuse_distance needs them",
                quoted(&self.cell(cell).name)
            ))),
            (None, None) => Ok(()),
        }
    }
}
