//! The processes that share a run: one, or several ranks under MPI.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::launcher::{ALONE, Launch};
use crate::error::{Error, Result};

/// Every rank has to make the same calls in the same order.
#[derive(Clone)]
pub struct Cluster {
    rank: usize,
    size: usize,
}

impl Cluster {
    pub const ALONE: Self = Self { rank: 0, size: 1 };

    /// Runs `body` as one of the ranks that a launcher has started, or alone.
    pub fn join<T>(body: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        match Launch::of(|name| std::env::var(name).ok(), std::process::id()) {
            Launch::Alone => body(Self::ALONE),
            launch => ranks::join(launch, body),
        }
    }

    /// Whether this is the rank that reads the clock and writes the results.
    pub fn leads(&self) -> bool {
        self.rank == 0
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Islands are dealt out in turn, so that each rank gets some of each kind.
    pub fn owns(&self, island: usize) -> bool {
        island % self.size == self.rank
    }

    /// Every rank's `item`, in order of rank.
    pub fn exchange<T: Serialize + DeserializeOwned>(&self, item: T) -> Vec<T> {
        if self.size == 1 {
            return vec![item];
        }
        let own = postcard::to_stdvec(&item).expect("what ranks exchange has a known length");
        let read = |bytes: &Vec<u8>| postcard::from_bytes(bytes).expect("all ranks run the same build");
        ranks::exchange(&own).iter().map(read).collect()
    }

    /// Fails on every rank if `outcome` is an error on any, so that none is left waiting for the others.
    pub fn agree<T>(&self, outcome: Result<T>) -> Result<T> {
        let errors = self.exchange(outcome.as_ref().err().cloned());
        match (errors.into_iter().enumerate().find_map(|(rank, error)| Some((rank, error?))), outcome) {
            (Some((rank, error)), Ok(_)) => Err(error.at(format_args!("rank {rank}"))),
            (_, outcome) => outcome,
        }
    }

    /// Does `work` on the leading rank alone, and fails on all if that fails.
    pub fn on_leader<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        self.agree(self.leads().then(work).transpose())
    }
}

#[cfg(not(feature = "mpi"))]
mod ranks {
    use super::{ALONE, Cluster, Error, Launch, Result};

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
}

#[cfg(feature = "mpi")]
mod ranks {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::time::Duration;

    use mpi::datatype::PartitionMut;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, CommunicatorCollectives};
    use mpi::{Count, Threading};

    use super::{ALONE, Cluster, Error, Launch, Result};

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

    pub fn exchange(own: &[u8]) -> Vec<Vec<u8>> {
        let world = SimpleCommunicator::world();
        // A blocking collective spins, which would take a core from the ranks that are still searching.
        let mut barrier = world.immediate_barrier();
        while let Err(waiting) = barrier.test() {
            barrier = waiting;
            std::thread::sleep(Duration::from_micros(100));
        }
        let fits = |length: usize| Count::try_from(length).expect("one exchange is under 2 GB");
        let mut lengths: Vec<Count> = vec![0; world.size() as usize];
        world.all_gather_into(&fits(own.len()), &mut lengths[..]);
        let mut all = vec![0_u8; lengths.iter().map(|&length| length as usize).sum()];
        fits(all.len());
        let starts: Vec<Count> =
            lengths.iter().scan(0, |next, length| Some(std::mem::replace(next, *next + length))).collect();
        world.all_gather_varcount_into(own, &mut PartitionMut::new(&mut all[..], &lengths[..], &starts[..]));
        starts
            .iter()
            .zip(&lengths)
            .map(|(&start, &length)| all[start as usize..][..length as usize].to_vec())
            .collect()
    }
}
