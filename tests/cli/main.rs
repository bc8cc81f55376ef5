//! Tests of the `freqplan` command, as a user runs it.

mod bad_input;
mod browser;
mod compare;
mod data;
mod examples;
mod formats;
#[cfg(unix)]
mod long_runs;
#[cfg(feature = "mpi")]
mod mpi;
mod replan;
mod sandbox;
mod solve;
mod tables;
