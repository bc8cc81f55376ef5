//! Problems, plans, exact costs and the plain scorer. No search and no I/O.

mod baseline;
mod breach;
mod builder;
mod cell;
mod close_pairs;
mod codes;
mod decimal;
mod describe;
mod dialect;
mod equipment;
mod geography;
mod holders;
mod intermodulation;
pub mod limits;
mod notation;
mod objective;
mod pins;
mod plan;
mod problem;
mod product;
mod relation;

mod rules;
mod score;
mod service;
mod site;
mod spectrum;
mod units;

pub use baseline::{Baseline, ChangeTerms, InitialNotes};
pub use breach::Breach;
pub use builder::ProblemBuilder;
pub use cell::{Cell, CellId, Hold, Preset, name_key};
pub use codes::{CodeKind, CodeScore, Codes, Confusion, Place, Reuse, even_shares};
pub use dialect::{Dialect, Mark};
pub use equipment::Equipment;
pub use geography::is_on_earth;
pub use holders::Holders;
pub use intermodulation::{Intermodulation, Margins, Signal};
pub use notation::Notation;
pub use objective::Objective;
pub use plan::Plan;
pub use problem::Problem;
pub use product::{Product, Triple};
pub use relation::{Price, Relation, Requirement};

pub use rules::{Origin, Rules};
pub use score::Score;
pub use service::Dependence;
pub use site::{LargeSite, SiteIndex};
pub use spectrum::{ChannelSet, Numbering, Spectrum};
pub use units::{Channel, Cost, Distance};

#[cfg(test)]
mod tests;
