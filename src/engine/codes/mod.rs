//! The search that gives each cell its code.
//!
//! Every method can search the residues of a problem of codes, as an instance of a few channels. What it finds is made
//! into codes here. These moves then see all rules at once, and may change a residue where codes are scarce.

mod choice;
mod coding;
mod cycle;
mod ejection;
mod greedy;
mod groups;
mod kempe;
mod plan;
mod prices;
mod region;
mod repair;
mod reuse;

pub use self::coding::{Coding, Merit};
pub use self::cycle::RegionCycle;
pub use self::plan::CodedPlan;
pub use self::prices::CostScales;
pub use self::repair::CodeRepair;
pub use self::reuse::ReuseWidening;
