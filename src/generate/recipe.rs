//! What a generator is asked for, and whether that can be made.

use crate::error::{Error, Result, option};
use crate::guard::memory;
use crate::model::limits;

/// A family of synthetic problems. The variants' comments are the command line's help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Family {
    /// A GSM network of three-sector sites
    Gsm,
    /// Radio links on irregular frequencies in MHz, with shortfall costs
    Links,
    /// Five antennas to a site on a lattice, with a plan of cost 0
    Lattice,
    /// Hexagonal cells with uneven demand, to be planned in the least span
    Hex,
}

/// What a generator is asked for. Each family has its own defaults.
#[derive(Clone, Copy, Default)]
pub struct Recipe {
    pub cells: Option<usize>,
    pub channels: Option<usize>,
    /// For `links`.
    pub rules: Option<usize>,
    pub seed: u64,
    /// Whether to leave out every rule that a hidden plan would break, so that a plan of cost 0 exists.
    pub plant: bool,
}

pub fn too_few_to_plant() -> Error {
    Error::input(format!("too few channels to plant a plan: raise {}", option("channels")))
}

impl Recipe {
    pub(super) fn check(self, family: Family) -> Result<()> {
        limits::check(self.cells.unwrap_or(0) as u128, limits::TRANSMITTERS, "cells")?;
        limits::check(self.channels.unwrap_or(0) as u128, limits::CHANNELS, "channels")?;
        limits::check(self.rules.unwrap_or(0) as u128, limits::RULES, "rules")?;
        if self.cells == Some(0) || self.channels == Some(0) {
            return Err(Error::input(format!(
                "{} and {} have to be at least 1",
                option("cells"),
                option("channels")
            )));
        }
        if self.rules.is_some() && family != Family::Links {
            return Err(Error::input(format!("{} is for links only", option("rules"))));
        }
        self.check_memory(family)
    }

    /// By measurement, with room for lists that double as they grow and for the text that is written.
    fn check_memory(self, family: Family) -> Result<()> {
        const BYTES_PER_RULE: u64 = 220;
        let cells = self.cells.unwrap_or(0) as u64;
        let rules = match family {
            Family::Gsm => 56 * cells,
            Family::Links => {
                self.rules.map_or(8 * cells, |rules| (rules as u64).min(cells.max(200).pow(2) / 2))
            }
            Family::Lattice => 15 * cells,
            Family::Hex => 19 * cells,
        };
        memory::check(
            BYTES_PER_RULE * (rules + 2 * cells),
            "generating this problem",
            &format!("lower {}", option("cells")),
        )
    }
}
