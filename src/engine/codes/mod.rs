//! The search that gives each cell its code.
//!
//! Every method can search the residues of a problem of codes, as an instance of a few channels. What it finds is made
//! into codes here. These moves then see all rules at once, and may change a residue where codes are scarce.

mod chain;
mod cluster;
mod coding;
mod cycle;
mod finish;
mod repair;
mod reuse;
mod scales;
mod seating;
mod start;

pub use self::coding::{Coding, Merit};
pub use self::cycle::RegionCycle;
pub use self::finish::CodedPlan;
pub use self::repair::CodeRepair;
pub use self::reuse::ReuseWidening;
pub use self::scales::Scales;
