//! Stands in for MPI in a build without it.

use super::Cluster;
use super::launcher::{ALONE, Launch};
use crate::error::{Error, Result};

pub fn join<T>(launch: Launch, body: impl FnOnce(Cluster) -> Result<T>) -> Result<T> {
    if launch == Launch::Rank(0) {
        return body(Cluster::ALONE);
    }
    Err(Error::input(format!(
        "started as {launch}, but this build has no MPI, so each would run alone and write the same files: \
         install with the feature mpi, start one process, or set {ALONE}=1 if each is meant to run alone"
    )))
}

pub fn exchange(own: &[u8]) -> Vec<Vec<u8>> {
    vec![own.to_vec()]
}

pub fn route(parcels: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    parcels
}
