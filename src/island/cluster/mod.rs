//! The processes that share a run: one, or several ranks under MPI.

mod launcher;
#[cfg_attr(feature = "mpi", path = "mpi.rs")]
#[cfg_attr(not(feature = "mpi"), path = "alone.rs")]
mod ranks;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::launcher::Launch;
use crate::error::Result;

const LEADER: usize = 0;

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
        self.rank == LEADER
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Islands are dealt out in turn, so that each rank gets some of each kind.
    pub fn owner(&self, island: usize) -> usize {
        island % self.size
    }

    /// Where an island is among those of its owner.
    pub fn place(&self, island: usize) -> usize {
        island / self.size
    }

    pub fn owns(&self, island: usize) -> bool {
        self.owner(island) == self.rank
    }

    /// Every rank's `item`, in order of rank.
    pub fn exchange<T: Serialize + DeserializeOwned>(&self, item: T) -> Vec<T> {
        if self.size == 1 {
            return vec![item];
        }
        ranks::exchange(&pack(&item)).iter().map(|bytes| unpack(bytes)).collect()
    }

    /// Sends each item to the rank beside it, and to no other. Returns those for this rank in order of the sending
    /// rank, and each rank's in the order in which it gave them.
    pub fn route<T: Serialize + DeserializeOwned>(&self, items: Vec<(usize, T)>) -> Vec<T> {
        let mut piles: Vec<Vec<T>> = (0..self.size).map(|_| Vec::new()).collect();
        items.into_iter().for_each(|(rank, item)| piles[rank].push(item));
        if self.size == 1 {
            return piles.swap_remove(0);
        }
        let parcels = piles.into_iter().map(|pile| pack(&pile)).collect();
        ranks::route(parcels).iter().flat_map(|bytes| unpack::<Vec<T>>(bytes)).collect()
    }

    /// Every rank's items on the leading rank, in order of rank, and none on the others.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        self.route(items.into_iter().map(|item| (LEADER, item)).collect())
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

fn pack(item: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(item).expect("what ranks exchange has a known length")
}

fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same build")
}
