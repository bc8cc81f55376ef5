//! The stored spectrum, cells and live channels of a problem.

use serde::{Deserialize, Serialize};

use super::units::{Channel, ChannelSet, Cost, Distance, Plan};
use crate::model;

#[derive(Serialize, Deserialize)]
pub enum Objective {
    Interference,
    Violations,
    Span,
    Highest,
    Order,
    Unserved,
}

impl From<model::Objective> for Objective {
    fn from(objective: model::Objective) -> Self {
        match objective {
            model::Objective::Interference => Self::Interference,
            model::Objective::Violations => Self::Violations,
            model::Objective::Span => Self::Span,
            model::Objective::Highest => Self::Highest,
            model::Objective::Order => Self::Order,
            model::Objective::Unserved => Self::Unserved,
        }
    }
}

impl From<Objective> for model::Objective {
    fn from(objective: Objective) -> Self {
        match objective {
            Objective::Interference => Self::Interference,
            Objective::Violations => Self::Violations,
            Objective::Span => Self::Span,
            Objective::Highest => Self::Highest,
            Objective::Order => Self::Order,
            Objective::Unserved => Self::Unserved,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Spectrum {
    listed: Option<ChannelSet>,
    step: Distance,
    numbering: Numbering,
}

impl From<model::Spectrum> for Spectrum {
    fn from(model::Spectrum { listed, step, numbering }: model::Spectrum) -> Self {
        Self { listed: listed.as_ref().map(Into::into), step: step.into(), numbering: numbering.into() }
    }
}

impl From<Spectrum> for model::Spectrum {
    fn from(Spectrum { listed, step, numbering }: Spectrum) -> Self {
        Self { listed: listed.map(Into::into), step: step.into(), numbering: numbering.into() }
    }
}

#[derive(Serialize, Deserialize)]
pub enum Numbering {
    Plain,
    Arfcn,
    ArfcnWith850,
    Octal,
}

impl From<model::Numbering> for Numbering {
    fn from(numbering: model::Numbering) -> Self {
        match numbering {
            model::Numbering::Plain => Self::Plain,
            model::Numbering::Arfcn => Self::Arfcn,
            model::Numbering::ArfcnWith850 => Self::ArfcnWith850,
            model::Numbering::Octal => Self::Octal,
        }
    }
}

impl From<Numbering> for model::Numbering {
    fn from(numbering: Numbering) -> Self {
        match numbering {
            Numbering::Plain => Self::Plain,
            Numbering::Arfcn => Self::Arfcn,
            Numbering::ArfcnWith850 => Self::ArfcnWith850,
            Numbering::Octal => Self::Octal,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Cell {
    name: String,
    site: Option<String>,
    demand: u32,
    location: Option<[f64; 2]>,
    co_cell: Option<Distance>,
    allowed: Option<ChannelSet>,
    blocked: ChannelSet,
}

impl From<model::Cell> for Cell {
    /// The rest of a cell is among the [`Additions`](super::Additions).
    fn from(cell: model::Cell) -> Self {
        let model::Cell { name, site, demand, location, geographic, co_cell, allowed, blocked, .. } = cell;
        Self {
            name,
            site,
            demand,
            location: geographic.or(location),
            co_cell: co_cell.map(Into::into),
            allowed: allowed.as_ref().map(Into::into),
            blocked: (&blocked).into(),
        }
    }
}

impl From<Cell> for model::Cell {
    fn from(Cell { name, site, demand, location, co_cell, allowed, blocked }: Cell) -> Self {
        Self {
            site,
            location,
            co_cell: co_cell.map(Into::into),
            allowed: allowed.map(Into::into),
            blocked: blocked.into(),
            ..Self::new(name, demand)
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Preset {
    trx: usize,
    channel: Channel,
    hold: Hold,
}

impl From<model::Preset> for Preset {
    fn from(model::Preset { trx, channel, hold }: model::Preset) -> Self {
        Self { trx, channel: channel.into(), hold: hold.into() }
    }
}

impl From<Preset> for model::Preset {
    fn from(Preset { trx, channel, hold }: Preset) -> Self {
        Self { trx, channel: channel.into(), hold: hold.into() }
    }
}

#[derive(Serialize, Deserialize)]
pub enum Hold {
    Free,
    MoveCost(Cost),
    Fixed,
}

impl From<model::Hold> for Hold {
    fn from(hold: model::Hold) -> Self {
        match hold {
            model::Hold::Free => Self::Free,
            model::Hold::MoveCost(cost) => Self::MoveCost(cost.into()),
            model::Hold::Fixed => Self::Fixed,
        }
    }
}

impl From<Hold> for model::Hold {
    fn from(hold: Hold) -> Self {
        match hold {
            Hold::Free => Self::Free,
            Hold::MoveCost(cost) => Self::MoveCost(cost.into()),
            Hold::Fixed => Self::Fixed,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    plan: Plan,
    change_cost: Cost,
    most_changes: Option<u64>,
}

impl From<&model::Baseline> for Baseline {
    fn from(model::Baseline { plan, terms, left_alone: _ }: &model::Baseline) -> Self {
        let model::ChangeTerms { cost, most } = *terms;
        Self { plan: plan.into(), change_cost: cost.into(), most_changes: most }
    }
}

impl From<Baseline> for model::Baseline {
    fn from(Baseline { plan, change_cost, most_changes }: Baseline) -> Self {
        Self {
            plan: (&plan).into(),
            terms: model::ChangeTerms { cost: change_cost.into(), most: most_changes },
            left_alone: Vec::new(),
        }
    }
}
