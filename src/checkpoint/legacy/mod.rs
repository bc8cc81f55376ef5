//! Reads formats 1 and 2. Format 2 only adds to format 1, so one reader serves both.
//!
//! Their layout is frozen. Where it has one of the run's own types, the files in `tests/fixtures` hold that type to it.

mod problem;

use std::collections::VecDeque;
use std::sync::Arc;

use serde::Deserialize;

use self::problem::Additions;
pub use self::problem::{CodeRules, Extensions, PackedProblem};
use super::frame::damaged;
use super::island::{IslandState, PendingMigration, SavedIsland};
use super::{Checkpoint, Destinations};
use crate::engine::{Elite, Fitness, MethodStats, SearchSnapshot};
use crate::error::Result;
use crate::island::{Arrival, Emigrants, Flow, Migrant, MigrationLog, Point, RunConfig, RunProgress};
use crate::model::{Cost, Plan};

pub const LAST_VERSION: u32 = 2;

#[derive(Deserialize)]
struct Head {
    config: RunConfig,
    ledger: RunProgress,
    destinations: Destinations,
    #[serde(default)]
    additions: Additions,
    #[serde(default)]
    traffic: Traffic,
}

/// The same head, of which this reads what the islands' methods have reported. It stands among their other fields.
#[derive(Deserialize)]
struct HeadReports {
    ledger: Reports,
}

#[derive(Deserialize)]
struct Reports {
    standings: Vec<MethodStats>,
}

#[derive(Default, Deserialize)]
struct Traffic {
    /// The islands, the migrants, those used, their gain, and the replicas.
    flows: Vec<([usize; 2], u64, u64, Cost, u64)>,
    arrivals: Vec<ArrivalRow>,
}

/// The work, the islands, the value, the distance, the gain, and whether it was used.
type ArrivalRow = (u64, [usize; 2], Option<Cost>, usize, Cost, bool);
/// The seconds, the work, the island, the value, the broken rules and the stage.
type TraceRow = (f64, u64, usize, Cost, u64, String);
/// The problem, the plan that the run started from, the trace and the islands.
type Body = (PackedProblem, Option<Plan>, Vec<TraceRow>, Vec<SavedIsland>);
/// The search and the method, and in format 1 the migrants in flight and the plans that were last sent.
type StateStart = (SearchSnapshot, Option<Vec<u8>>, Vec<Arc<Elite>>, VecDeque<Arc<Elite>>);

pub fn read(head: &[u8], body: &[u8]) -> Result<Checkpoint> {
    let Head { mut config, ledger: mut progress, destinations, additions, traffic } =
        serde_json::from_slice(head).map_err(damaged)?;
    // These formats let `sa` cut the spectrum into bands. Such an island carries on over the whole spectrum.
    for island in config.islands.iter_mut().filter(|island| island.algorithm.eq_ignore_ascii_case("sa")) {
        island.options.0.remove("bands");
    }
    let HeadReports { ledger: reports } = serde_json::from_slice(head).map_err(damaged)?;
    progress.statuses.iter_mut().zip(reports.standings).for_each(|(status, report)| status.stats = report);
    let (problem, inherited, trace, mut islands): Body = postcard::from_bytes(body).map_err(damaged)?;
    for island in &mut islands {
        island.state = upgrade_state(island).unwrap_or_default();
    }

    let point = |(seconds, work, island, value, violations, stage)| Point {
        seconds,
        work,
        island,
        value,
        violations,
        stage,
    };
    let flow = |(ends, migrants, used, gain, replicas)| (ends, Flow { migrants, used, gain, replicas });
    let arrival = |(work, [from, to], value, distance, gain, is_used): ArrivalRow| Arrival {
        work,
        from,
        to,
        value,
        distance,
        gain,
        is_used,
    };
    Ok(Checkpoint {
        problem: super::problem::rebuild(problem.unpack(additions)?)?.into(),
        config,
        progress,
        destinations,
        stamp: None,
        trace: trace.into_iter().map(point).collect(),
        migration_log: MigrationLog {
            flows: traffic.flows.into_iter().map(flow).collect(),
            arrivals: traffic.arrivals.into_iter().map(arrival).collect(),
            is_listed: false,
        },
        inherited,
        elites: Vec::new(),
        islands,
    })
}

fn upgrade_state(island: &SavedIsland) -> Option<Vec<u8>> {
    let ((search, method, mail, sent), rest): (StateStart, _) =
        postcard::take_from_bytes(&island.state).ok()?;
    let (pending, coded) = if rest.is_empty() {
        let unsigned =
            |plan| Migrant { plan, origin: island.index, from: island.index, work: 0, is_repeat: true };
        let (mail, emigrants) = (mail.into_iter().map(unsigned).collect(), Emigrants::having_sent(sent));
        (PendingMigration { mail, replica_copies: Vec::new(), emigrants, exported: Fitness::WORST }, None)
    } else {
        postcard::from_bytes(rest).ok()?
    };
    postcard::to_stdvec(&IslandState { search, method, pending, coded }).ok()
}
