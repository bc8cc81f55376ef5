//! The stored rules of a problem. Cells go by their place in its list.

use serde::{Deserialize, Serialize};

use super::units::{Cost, Distance};
use crate::model::{self, CellId};

#[derive(Serialize, Deserialize)]
pub struct Relation {
    from: u32,
    to: u32,
    requirement: Requirement,
}

#[derive(Serialize, Deserialize)]
enum Requirement {
    Separation(Distance, Price),
    Exact(Distance, Price),
    Interference { co: Cost, adjacent: Cost },
    Handover,
    Override(Distance),
    Modulo(u32, Price),
}

impl Relation {
    pub fn of(&model::Relation { from, to, requirement }: &model::Relation) -> Self {
        let requirement = match requirement {
            model::Requirement::Separation(distance, price) => {
                Requirement::Separation(distance.into(), price.into())
            }
            model::Requirement::Exact(distance, price) => Requirement::Exact(distance.into(), price.into()),
            model::Requirement::Interference { co, adjacent } => {
                Requirement::Interference { co: co.into(), adjacent: adjacent.into() }
            }
            model::Requirement::Handover => Requirement::Handover,
            model::Requirement::Override(distance) => Requirement::Override(distance.into()),
            model::Requirement::Modulo(modulus, price) => Requirement::Modulo(modulus, price.into()),
        };
        Self { from: from.0, to: to.0, requirement }
    }
}

impl From<Relation> for model::Relation {
    fn from(Relation { from, to, requirement }: Relation) -> Self {
        let requirement = match requirement {
            Requirement::Separation(distance, price) => {
                model::Requirement::Separation(distance.into(), price.into())
            }
            Requirement::Exact(distance, price) => model::Requirement::Exact(distance.into(), price.into()),
            Requirement::Interference { co, adjacent } => {
                model::Requirement::Interference { co: co.into(), adjacent: adjacent.into() }
            }
            Requirement::Handover => model::Requirement::Handover,
            Requirement::Override(distance) => model::Requirement::Override(distance.into()),
            Requirement::Modulo(modulus, price) => model::Requirement::Modulo(modulus, price.into()),
        };
        Self { from: CellId(from), to: CellId(to), requirement }
    }
}

#[derive(Serialize, Deserialize)]
pub enum Price {
    Hard,
    Penalty(Cost),
    Shortfall(Cost),
}

impl From<model::Price> for Price {
    fn from(price: model::Price) -> Self {
        match price {
            model::Price::Hard => Self::Hard,
            model::Price::Penalty(cost) => Self::Penalty(cost.into()),
            model::Price::Shortfall(cost) => Self::Shortfall(cost.into()),
        }
    }
}

impl From<Price> for model::Price {
    fn from(price: Price) -> Self {
        match price {
            Price::Hard => Self::Hard,
            Price::Penalty(cost) => Self::Penalty(cost.into()),
            Price::Shortfall(cost) => Self::Shortfall(cost.into()),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Triple {
    cells: [u32; 3],
    separation: Distance,
    penalty: Option<Cost>,
}

impl From<model::Triple> for Triple {
    fn from(model::Triple { cells, separation, penalty }: model::Triple) -> Self {
        Self {
            cells: cells.map(|cell| cell.0),
            separation: separation.into(),
            penalty: penalty.map(Into::into),
        }
    }
}

impl From<Triple> for model::Triple {
    fn from(Triple { cells, separation, penalty }: Triple) -> Self {
        Self { cells: cells.map(CellId), separation: separation.into(), penalty: penalty.map(Into::into) }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Intermodulation {
    margin: Distance,
    within_site: bool,
    three_signal: bool,
}

impl From<model::Intermodulation> for Intermodulation {
    /// The margin for three signals is among the extensions.
    fn from(rule: model::Intermodulation) -> Self {
        let model::Intermodulation { margin, within_site, three_signal, three_signal_margin: _ } = rule;
        Self { margin: margin.into(), within_site, three_signal }
    }
}

impl From<Intermodulation> for model::Intermodulation {
    fn from(Intermodulation { margin, within_site, three_signal }: Intermodulation) -> Self {
        Self { margin: margin.into(), within_site, three_signal, three_signal_margin: None }
    }
}
