//! The default islands, chosen from a problem's structure and the threads.

use super::IslandConfig;
use crate::algorithm::Value;
use crate::engine::Instance;
use crate::engine::goal::{self, SpectrumGoal};

/// Exact search gets an island where there are at most about this many bits of choice.
const TINY_BITS: f64 = 60.0;
/// Below this many transmitters, several anneals beat a long one, and tabu search has time to cool.
const SMALL: usize = 160;
const SMALL_ANNEALS: f64 = 24.0;
/// Above this many, a population takes too long to converge.
const BREEDING: usize = 3000;
/// Separate anneals do better than a shared one unless each band has this many transmitters and slots.
const BAND_TRANSMITTERS: usize = 20_000;
const BAND_SLOTS: usize = 12;
const MOST_BANDS: usize = 8;

/// Each of `ranks` processes has `threads` threads. Islands are dealt to ranks in turn.
pub fn choose(instance: &Instance, has_start: bool, ranks: usize, threads: usize) -> Vec<IslandConfig> {
    let island = |name: &str, share: f64| IslandConfig { share, ..IslandConfig::new(name) };
    let in_turn = |names: &[&str], count: usize| {
        names.iter().cycle().take(count).map(|name| island(name, 1.0)).collect::<Vec<_>>()
    };
    let (workers, movable) = (ranks * threads, instance.trxs.movable.len());
    let bands = (movable / BAND_TRANSMITTERS).min(instance.grid.width() / BAND_SLOTS).clamp(1, MOST_BANDS);

    let mut islands = if goal::is_feasibility(instance) {
        let mut islands = in_turn(&["weighting"], workers);
        if SpectrumGoal::of_high_demands(instance).is_some() {
            islands.extend([island("timetable", 1.0), island("pattern", 0.25)]);
        }
        islands
    } else if has_wide_soft_rules(instance) {
        // Annealing wins where costs are graded, fusion where they come in layers, and weighting where none need be paid.
        let breeds = movable <= BREEDING && !instance.has_products();
        let mut islands = in_turn(&["sa", if breeds { "memetic" } else { "lns" }], workers.max(2));
        islands.push(island("weighting", 0.5));
        islands
    } else if movable < SMALL {
        let repeated = island("sa", 1.0).with("anneals", Value::Number(SMALL_ANNEALS));
        [repeated, island("dts", 1.0)].into_iter().cycle().take(workers.max(2)).collect()
    } else if bands == 1 {
        in_turn(&["sa"], workers)
    } else {
        // The threads of a rank are spread evenly over as few anneals as will take them.
        let anneals = threads.div_ceil(bands);
        let bands_of = |anneal: usize| Value::Number(((threads + anneal / ranks) / anneals) as f64);
        (0..anneals * ranks).map(|anneal| island("sa", 1.0).with("bands", bands_of(anneal))).collect()
    };
    // An anneal can wander off from a good plan, where these two stay close to it.
    if has_start && islands[0].algorithm == "sa" {
        islands.push(island("lns", 0.5));
        islands.extend(instance.change_terms.most.map(|_| island("dts", 0.5)));
    }
    let bits = |&trx: &u32| libm::log2(instance.domain(instance.class(trx as usize)).slots.len() as f64);
    if instance.trxs.movable.iter().map(bits).sum::<f64>() <= TINY_BITS {
        islands.push(island("backtrack", 1.0));
    }
    islands
}

/// Whether the soft rules are those of radio links, which bar whole stretches of an uneven spectrum,
/// and not those of a cellular network, which tax a channel and its neighbours.
fn has_wide_soft_rules(instance: &Instance) -> bool {
    let narrow = instance.arcs.co.items().len() + instance.arcs.adjacent.items().len();
    let is_uneven = !instance.grid.slots_adjoin || instance.grid.views.len() > 1 || instance.has_products();
    is_uneven && 2 * instance.rules.soft() > narrow
}
