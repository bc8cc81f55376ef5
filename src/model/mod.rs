//! Problems, plans, exact costs and the plain scorer. No search and no I/O.
//!
//! The parts of a problem are plain data, and know nothing of the whole. `problem.rs` puts them together, `rules.rs`
//! walks through the rules that they imply, `check.rs` finds those that a plan breaks, and `score.rs` sums them up.

mod arrays;
mod barred_pins;
mod baseline;
mod breach;
mod builder;
mod cell;
mod changes;
mod check;
mod close_pairs;
mod codes;
mod decimal;
mod dialect;
mod equipment;
mod forced_changes;
mod geography;
mod intermodulation;
mod large_sites;
pub mod limits;
mod live_bands;
mod live_nccs;
mod margins;
mod mixing;
mod objective;
mod plan;
mod problem;
mod product;
mod relation;
mod rows;
mod rules;
mod score;
mod service;
mod spectrum;
mod units;

pub use self::arrays::{Arrays, PairTerms};
pub use self::baseline::{Baseline, ChangeTerms, InitialNotes};
pub use self::breach::Breach;
pub use self::builder::ProblemBuilder;
pub use self::cell::{Cell, CellId, Hold, Preset, name_key};
pub use self::changes::Holders;
pub use self::codes::{
    COLOURS, CodeKind, CodeScore, Codes, Confusion, GROUP_SIZE, LARGEST_RADIUS, Nccs, Place, Preamble, Reuse,
    even_shares, group_of, roots_for_radius,
};
pub use self::dialect::{Dialect, Mark};
pub use self::equipment::Equipment;
pub use self::forced_changes::ForcedChanges;
pub use self::geography::is_on_earth;
pub use self::intermodulation::Intermodulation;
pub use self::live_bands::LiveBands;
pub use self::margins::{BarredStretch, Margins, Signal};
pub use self::objective::{Notation, Objective};
pub use self::plan::Plan;
pub use self::problem::{Problem, SiteIndex};
pub use self::product::{Product, Triple};
pub use self::relation::{Price, Relation, Requirement};

pub use self::large_sites::LargeSite;
pub use self::rules::{Origin, Rules};
pub use self::score::Score;
pub use self::service::Dependence;
pub use self::spectrum::{ChannelSet, Numbering, Spectrum};
pub use self::units::{Channel, Cost, Distance};

#[cfg(test)]
mod tests;
