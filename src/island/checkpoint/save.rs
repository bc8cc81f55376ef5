//! Turns a run into a checkpoint.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::stored::{self, Body};
use super::{Checkpoint, Destinations};
use crate::algorithm::Newcomer;
use crate::engine::{Elite, Fitness, Instance, SearchSnapshot};
use crate::island::Run;
use crate::island::emigrants::{Emigrants, Migrant};
use crate::island::island::{Condition, Island};
use crate::sorting::Sorting;

/// Raise these when compiling a problem, or anything in [`Private`], changes. They are for instances whose classes
/// are in the order of their cells, and for those that are lined up: each without intermodulation groups, and with them.
pub const ENGINE_IN_ORDER: [u32; 2] = [2, 4];
const ENGINE_LINED_UP: [u32; 2] = [3, 5];

pub fn engine_version(instance: &Instance) -> u32 {
    let versions = if instance.is_lined_up { ENGINE_LINED_UP } else { ENGINE_IN_ORDER };
    versions[usize::from(!instance.intermod_groups.all.is_empty())]
}

#[derive(Serialize, Deserialize)]
pub struct Private {
    pub search: SearchSnapshot,
    pub method: Option<Vec<u8>>,
    /// The migrants in flight and the plans that it last sent, unless its [`Dealings`] follow.
    pub mail: Vec<Arc<Elite>>,
    pub elite: VecDeque<Arc<Elite>>,
}

/// What is on its way to an island, and what from it.
#[derive(Serialize, Deserialize)]
pub struct Dealings {
    pub mail: Vec<Migrant>,
    pub newcomers: Vec<Newcomer>,
    pub emigrants: Emigrants,
    pub exported: Fitness,
}

impl Island {
    fn store(&self) -> stored::Island {
        // An island that panicked may have left its search in any state, but its best plan is whole.
        let private = (!matches!(self.standing.condition, Condition::Panicked(_))).then(|| Private {
            search: SearchSnapshot::of(&self.search),
            method: self.method.as_ref().map(|method| method.save()),
            mail: Vec::new(),
            elite: VecDeque::new(),
        });
        let dealings = Dealings {
            mail: self.mailbox.peek(),
            newcomers: self.newcomers.peek(),
            emigrants: self.emigrants.clone(),
            exported: self.exported,
        };
        let instance = self.search.instance();
        stored::Island {
            index: self.index,
            best: (&self.search.best_plan()).into(),
            current: (&instance.plan(self.search.state.slots())).into(),
            versions: [engine_version(instance), self.entry.state_version],
            private: private
                .and_then(|private| postcard::to_stdvec(&(private, dealings, &self.search.coded)).ok())
                .unwrap_or_default(),
        }
    }
}

impl Run {
    /// Every rank has to call this, and only the leading one gets the checkpoint.
    pub fn checkpoint(&self, destinations: &Destinations) -> Option<Checkpoint> {
        let mut islands = self.host.cluster.gather(self.islands.iter().map(Island::store));
        islands.order_by_key(|island| island.index);
        self.host.cluster.leads().then(|| Checkpoint {
            config: self.config.clone(),
            ledger: self.ledger.clone(),
            destinations: destinations.clone(),
            additions: (&*self.problem).into(),
            traffic: self.traffic.clone(),
            body: Body {
                problem: (&*self.problem).into(),
                inherited: self.inherited.as_ref().map(|(plan, _)| plan.into()),
                trace: self.trace.points().iter().map(Into::into).collect(),
                islands,
            },
        })
    }
}
