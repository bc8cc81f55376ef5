//! The format of the checkpoint, in types of its own, so that no change elsewhere can alter a stored file.
//!
//! The body is postcard, which knows fields and variants by their order alone: no field may be added there, and
//! a variant only at the end. The head is JSON, where a new field needs a default, as those of [`Additions`] have.
//! The conversions name every
//! field and variant, so that whoever adds one to the model has to say how it is stored.

mod additions;
mod config;
mod destinations;
mod extensions;
mod ledger;
mod parts;
mod problem;
mod rules;
mod traffic;
mod units;

use serde::{Deserialize, Serialize};

pub use self::additions::Additions;
use self::config::Config;
use self::destinations::Destinations;
use self::ledger::Ledger;
use self::problem::Problem;
pub use self::problem::fingerprint;
use self::traffic::Traffic;
use self::units::Cost;
pub use self::units::Plan;
use crate::island;

#[derive(Serialize, Deserialize)]
pub struct Head {
    pub config: Config,
    pub ledger: Ledger,
    pub destinations: Destinations,
    #[serde(default, skip_serializing_if = "Additions::is_empty")]
    pub additions: Additions,
    #[serde(default, skip_serializing_if = "Traffic::is_empty")]
    pub traffic: Traffic,
}

#[derive(Serialize, Deserialize)]
pub struct Body {
    pub problem: Problem,
    pub inherited: Option<Plan>,
    pub trace: Vec<Point>,
    pub islands: Vec<Island>,
}

#[derive(Serialize, Deserialize)]
pub struct Island {
    pub index: usize,
    pub best: Plan,
    pub current: Plan,
    /// Of the engine, and of the algorithm's state.
    pub versions: [u32; 2],
    /// Of no use unless both versions match.
    pub private: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct Point {
    seconds: f64,
    work: u64,
    island: usize,
    value: Cost,
    violations: u64,
    stage: String,
}

impl From<&island::Point> for Point {
    fn from(point: &island::Point) -> Self {
        let island::Point { seconds, work, island, value, violations, stage } = point.clone();
        Self { seconds, work, island, value: value.into(), violations, stage }
    }
}

impl From<Point> for island::Point {
    fn from(Point { seconds, work, island, value, violations, stage }: Point) -> Self {
        Self { seconds, work, island, value: value.into(), violations, stage }
    }
}

/// Converts each of some items.
fn each<A, B: From<A>>(items: impl IntoIterator<Item = A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}
