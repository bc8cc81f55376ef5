//! Tests of the `freqplan` command, as a user runs it.

mod bad_input;
mod browser;
mod codes;
mod compare;
mod data;
mod docs;
mod examples;
mod fewest_changes;
mod formats;
mod islands;
mod layout;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod long_runs;
mod max_separation;
#[cfg(feature = "mpi")]
mod mpi;
mod new_user;
#[cfg(unix)]
mod nothing_lost;
mod proofs;
mod quality;
mod replacing;
mod replan;
mod reports;
mod roots;
mod sandbox;
mod scans;
#[cfg(unix)]
mod signals;
#[cfg(target_os = "linux")]
mod slurm;
mod solve;
#[cfg(unix)]
mod status;
mod stored;
mod tables;
mod tuning;
mod unserved;
mod wrapped_numbers;
