//! Carries bytes between ranks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use mpi::datatype::{Partition, PartitionMut};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use super::Cluster;
use super::launcher::{ALONE, Launch};
use crate::error::{Error, Result};

pub fn join<T>(launch: Launch, body: impl FnOnce(Cluster) -> Result<T>) -> Result<T> {
    let started = mpi::initialize_with_threading(Threading::Funneled);
    let (universe, _) = started.ok_or_else(|| Error::failed("MPI was already started"))?;
    let world = universe.world();
    if world.size() == 1 && launch != Launch::Rank(0) {
        return Err(Error::input(format!(
            "started as {launch}, but MPI sees no others: use its own mpirun, or set {ALONE}=1 to run alone"
        )));
    }
    let cluster = Cluster { rank: world.rank() as usize, size: world.size() as usize };
    // The other ranks would wait for ever on one that has unwound.
    catch_unwind(AssertUnwindSafe(|| body(cluster))).unwrap_or_else(|_| world.abort(3))
}

/// Every rank's bytes, on every rank.
pub fn exchange(own: &[u8]) -> Vec<Vec<u8>> {
    let world = meet();
    let mut lengths = vec![0; world.size() as usize];
    world.all_gather_into(&count(own.len()), &mut lengths[..]);
    receive(&lengths, |all| world.all_gather_varcount_into(own, all))
}

/// Takes one parcel for each rank, and returns one from each.
pub fn route(parcels: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let world = meet();
    let sent: Vec<Count> = parcels.iter().map(|parcel| count(parcel.len())).collect();
    let mut lengths = vec![0; sent.len()];
    world.all_to_all_into(&sent[..], &mut lengths[..]);
    let (own, starts) = (parcels.concat(), starts(&sent));
    let own = Partition::new(&own[..], &sent[..], &starts[..]);
    receive(&lengths, |all| world.all_to_all_varcount_into(&own, all))
}

/// Waits for all ranks. A blocking collective spins, which would take a core from those that are still searching.
fn meet() -> SimpleCommunicator {
    let world = SimpleCommunicator::world();
    let mut barrier = world.immediate_barrier();
    while let Err(waiting) = barrier.test() {
        barrier = waiting;
        std::thread::sleep(Duration::from_micros(100));
    }
    world
}

/// The pieces of these lengths that `fill` writes.
fn receive(
    lengths: &[Count],
    fill: impl FnOnce(&mut PartitionMut<[u8], &[Count], &[Count]>),
) -> Vec<Vec<u8>> {
    let starts = starts(lengths);
    let mut all = vec![0; lengths.iter().map(|&length| length as usize).sum()];
    fill(&mut PartitionMut::new(&mut all[..], lengths, &starts[..]));
    let piece = |(&start, &length): (&Count, &Count)| all[start as usize..][..length as usize].to_vec();
    starts.iter().zip(lengths).map(piece).collect()
}

fn starts(lengths: &[Count]) -> Vec<Count> {
    let after = |next: Count, length: Count| count(next as usize + length as usize);
    lengths.iter().scan(0, |next, &length| Some(std::mem::replace(next, after(*next, length)))).collect()
}

fn count(length: usize) -> Count {
    Count::try_from(length).expect("one exchange is under 2 GB")
}
