//! One island as a checkpoint holds it: its plans, and the state of its search and its method.

use serde::{Deserialize, Serialize};

use crate::algorithm::ReplicaCopy;
use crate::engine::codes::CodedPlan;
use crate::engine::{Fitness, Instance, SearchSnapshot, TiledSnapshot};
use crate::error::Result;
use crate::guard::Deadline;
use crate::island::{Condition, Emigrants, Island, Migrant, Run};
use crate::model::Plan;

/// Raise these when compiling a problem, or anything in [`IslandState`], changes. They are for instances whose classes
/// are in the order of their cells, and for those that are lined up: each without intermodulation, and with it.
const ENGINE_IN_ORDER: [u32; 2] = [2, 4];
const ENGINE_LINED_UP: [u32; 2] = [3, 5];

fn engine_version(instance: &Instance) -> u32 {
    let versions = if instance.is_lined_up { ENGINE_LINED_UP } else { ENGINE_IN_ORDER };
    versions[usize::from(!instance.intermod_groups.all.is_empty())]
}

/// Every format has it in this layout.
#[derive(Serialize, Deserialize)]
pub struct SavedIsland {
    pub index: usize,
    pub best: Plan,
    pub current: Plan,
    engine_version: u32,
    method_version: u32,
    /// A packed [`IslandState`], and after it a [`TiledSnapshot`] if it has tiles. They are of no use under other
    /// versions.
    pub state: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct IslandState {
    pub search: SearchSnapshot,
    pub method: Option<Vec<u8>>,
    pub pending: PendingMigration,
    pub coded: Option<CodedPlan>,
}

/// The plans that an island has yet to read or send.
#[derive(Serialize, Deserialize)]
pub struct PendingMigration {
    pub mail: Vec<Migrant>,
    pub replica_copies: Vec<ReplicaCopy>,
    pub emigrants: Emigrants,
    pub exported: Fitness,
}

impl SavedIsland {
    pub fn of(island: &Island) -> Self {
        let (search, instance) = (&island.search, island.search.instance());
        // An island that panicked may have left its search in any state, but its best plan is whole.
        let state = (!matches!(island.status.condition, Condition::Panicked(_))).then(|| IslandState {
            search: SearchSnapshot::of(search),
            method: island.method.as_ref().map(|method| method.save()),
            pending: PendingMigration {
                mail: island.mailbox.peek(),
                replica_copies: island.replica_copies.peek(),
                emigrants: island.emigrants.clone(),
                exported: island.exported,
            },
            coded: search.coded.clone(),
        });
        let packed = state.and_then(|state| {
            let packed = postcard::to_stdvec(&state).ok()?;
            match TiledSnapshot::of(search) {
                Some(tiles) => postcard::to_extend(&tiles, packed).ok(),
                None => Some(packed),
            }
        });
        Self {
            index: island.index,
            best: search.best_plan(),
            current: instance.plan(&search.leading_slots()),
            engine_version: engine_version(instance),
            method_version: island.entry.state_version,
            state: packed.unwrap_or_default(),
        }
    }

    /// Whether its state needs an instance whose classes are in the order of their cells.
    pub fn is_in_order(&self) -> bool {
        ENGINE_IN_ORDER.contains(&self.engine_version)
    }

    /// The island just as it was, if its state can be used.
    pub fn restore(&self, index: usize, run: &Run) -> Option<Island> {
        if self.engine_version != engine_version(&run.instance) {
            return None;
        }
        let (IslandState { search, method, pending, coded }, tiles) =
            postcard::take_from_bytes(&self.state).ok()?;
        let mut search = search.restore(&run.instance)?;
        if !tiles.is_empty() {
            search = postcard::from_bytes::<TiledSnapshot>(tiles).ok()?.restore(search)?;
        }
        let mut island = run.island(index, search);
        let cells = run.instance.codes.as_ref().map(|network| network.cells.len());
        island.search.coded = coded.filter(|coded| Some(coded.codes.len()) == cells);
        if let Some(bytes) = method {
            island.method = Some((island.entry.restore)(self.method_version, &bytes)?);
        }
        (island.emigrants, island.exported) = (pending.emigrants, pending.exported);
        pending.replica_copies.into_iter().for_each(|copy| island.replica_copies.post(copy));
        pending.mail.into_iter().for_each(|migrant| island.mailbox.post(migrant));
        Some(island)
    }

    /// A new island with the plans of this one.
    pub fn restart(&self, index: usize, run: &Run, deadline: &Deadline) -> Result<Island> {
        let (best, generation) = (run.instance.slots(&self.best), run.progress.rounds as u64);
        let mut search = run.new_search(index, Some(&best), generation, deadline)?;
        search.state.adopt(&run.instance.slots(&self.current));
        search.complete(deadline)?;
        let mut island = run.island(index, search);
        island.status.has_mail = false;
        if matches!(island.status.condition, Condition::Panicked(_)) {
            island.status.condition = Condition::Searching;
        }
        Ok(island)
    }
}
