//! The plain methods that others are measured against.
//!
//! They use nothing but the public API, so any of them can be copied out as the start of a method of your own.
//! `tests/outside` compiles this folder as part of another crate to keep it so.

pub mod classic;
pub mod descent;
pub mod greedy;
pub mod staleness;
pub mod ts;
