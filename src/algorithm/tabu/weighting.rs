//! Constraint weighting: the method for problems whose rules are hard, or nearly all can be kept.
//!
//! A rule that stays broken gets heavier until mending it pays, so no local minimum lasts, and the
//! weights come to mark the part of the problem that has to be settled first.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::{Repair, RepairParams};
use crate::engine::{Elite, Search};

const BREADTH: Setting =
    Setting::count("breadth", [1, 10_000], None, "Broken rules that each move is chosen among");
const MEMORY: Setting =
    Setting::number("memory", [0.01, 1e6], None, "Increments for each rule at which weights fade");

/// Without options, the two tactics for hard rules take turns of this much work until one makes progress.
const TURN: u64 = 450_000_000;
/// From this mean size of a class on, so many pairs share each weight that it has to fade sooner.
pub(super) const MANY_TWINS: usize = 8;
/// One kick in so many is made whatever it costs.
const FORCED_KICK: usize = 1000;
/// The work of a kick, beyond its draw and its pricing.
const KICK_WORK: u64 = 20;

#[derive(Serialize, Deserialize)]
pub struct Weighting {
    repair: Repair,
    /// The tactics whose turn is next, and the work at which they take over.
    waiting: Option<(RepairParams, u64)>,
}

impl Algorithm for Weighting {
    const NAME: &'static str = "weighting";
    const ABOUT: &'static str = "Tabu search on broken rules, which get heavier while they stay broken";
    const SETTINGS: &'static [Setting] = &[BREADTH, MEMORY];

    fn start(options: &Options, search: &mut Search) -> Self {
        search.state.weigh_soft_rules();
        let (instance, breadth, memory) =
            (search.instance(), options.count(&BREADTH), options.number(&MEMORY));
        let (usual, other) = match instance.transmitters() / instance.classes.len() {
            _ if instance.rules.soft() > 0 => (RepairParams::GUIDED, None),
            0..MANY_TWINS => (RepairParams::LONG_MEMORY, None),
            _ => (RepairParams::SHORT_MEMORY, Some(RepairParams::LONG_MEMORY)),
        };
        let tactics = RepairParams {
            breadth: breadth.unwrap_or(usual.breadth),
            memory: memory.unwrap_or(usual.memory),
        };
        let waiting = other.filter(|_| breadth.is_none() && memory.is_none()).map(|other| (other, TURN));
        Self { repair: Repair::new(&search.state, tactics, &mut search.rng), waiting }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let (end, before) = (search.work() + Search::STEP, search.best().fitness.value);
        let mut iterations = 0;
        while search.work() < end {
            iterations += 1;
            search.settle();
            if search.state.broken().is_empty() {
                kick(search);
            }
            self.repair.step(&mut search.state, &mut search.rng);
        }
        search.count("iterations", iterations);
        search.report_choice(BREADTH.key, self.repair.tactics.breadth as f64);
        search.report_choice(MEMORY.key, self.repair.tactics.memory);
        if let Some((tactics, from)) = &mut self.waiting {
            if end >= *from {
                std::mem::swap(tactics, &mut self.repair.tactics);
            }
            if end >= *from || search.best().fitness.value < before {
                *from = end + TURN;
            }
        }
        Status::Searching
    }

    /// Soft weights belong to the plan that they grew on, so only a search on hard rules moves to a migrant.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let (theirs, own) = (migrant.fitness, search.best().fitness);
        let is_ahead = theirs.is_feasible() && (!own.is_feasible() || theirs.value < own.value);
        let adopts = is_ahead && search.state.weighted() == search.instance().rules.hard;
        if adopts {
            search.adopt(migrant);
        }
        adopts
    }
}

/// With no weighted rule broken, makes a move that costs no more, or rarely any move.
fn kick(search: &mut Search) {
    let trx = search.rng.below(search.transmitters());
    let slot = search.random_slot(trx);
    search.charge(KICK_WORK);
    if search.delta(trx, slot) <= 0 || search.rng.below(FORCED_KICK) == 0 {
        search.without_recording(|search| search.assign(trx, slot));
    }
}
