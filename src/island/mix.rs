//! The default islands, chosen from a problem's structure and the threads.

use super::stages::hand_over;
use super::threads::{self, Machine};
use super::{Budget, IslandConfig, RunConfig, Topology};
use crate::algorithm::{Annealer, Value};
use crate::engine::Instance;
use crate::engine::goal::{self, SpectrumGoal};
use crate::tuning::tuning;

/// Below this many transmitters, several anneals beat a long one, and tabu search has time to cool.
const SMALL_ANNEALS: f64 = 24.0;

pub fn choose(
    instance: &Instance,
    has_start: bool,
    config: &RunConfig,
    machine: Machine,
) -> Vec<IslandConfig> {
    let (budget, trades_plans) =
        (config.budget, config.migration.topology != Topology::None && config.migration.migrants > 0);
    let (threads, movable) = (machine.all_threads(), instance.trxs.movable.len());
    let island = |name: &str, share: f64| IslandConfig::new(name).with_share(share);
    // The islands that take a thread each, in turn, and those that there is one of beside them.
    let (mut in_turn, mut extras) = (Vec::new(), Vec::new());
    let mixes = !instance.intermod_groups.all.is_empty();
    if instance.may_leave_out() && (mixes || !instance.has_interference()) {
        in_turn.push(island("partial", 1.0));
        extras.extend((!mixes).then(|| island("sa", 0.5)));
    } else if instance.may_leave_out() {
        in_turn.push(island("sa", 1.0));
        extras.push(island("partial", 0.5));
    } else if goal::is_feasibility(instance) {
        in_turn.extend(mixes.then(|| island("partial", 1.0)));
        in_turn.push(island("weighting", 1.0));
        if SpectrumGoal::of_high_demands(instance).is_some() {
            extras.extend([island("timetable", 1.0), island("pattern", 0.25)]);
        }
    } else if has_wide_soft_rules(instance) {
        // Annealing wins where costs are graded, fusion where they come in layers, and weighting where none need be paid.
        let breeds = movable as f64 <= tuning().many_links && !instance.has_products();
        in_turn.extend([island("sa", 1.0), island(if breeds { "memetic" } else { "lns" }, 1.0)]);
        extras.push(island("weighting", 0.5));
    } else if (movable as f64) < tuning().small_network {
        in_turn.extend([island("sa", 1.0).with("anneals", Value::Number(SMALL_ANNEALS)), island("dts", 1.0)]);
    } else {
        in_turn.push(island("sa", 1.0));
    }
    // An anneal can wander off from a good plan, where these two stay close to it.
    if has_start && !goal::is_feasibility(instance) && !(instance.may_leave_out() && mixes) {
        extras.push(island("lns", 0.5));
        extras.extend(instance.change_terms.most.map(|_| island("dts", 0.5)));
    }
    let bits = |&trx: &u32| libm::log2(instance.domain(instance.class(trx as usize)).slots.len() as f64);
    if instance.trxs.movable.iter().map(bits).sum::<f64>() <= tuning().tiny_bits {
        extras.push(island("backtrack", 1.0));
    }
    let islands = with_teams(&in_turn, extras.len(), instance, budget, machine);
    let islands =
        islands.unwrap_or_else(|| in_turn.iter().cycle().take(threads.max(in_turn.len())).cloned().collect());
    let is_cellular = !goal::is_feasibility(instance) && !has_wide_soft_rules(instance);
    let has_time = machine.work_per_thread(budget) * threads as f64 >= Annealer::saturation(instance);
    let recombines = is_cellular
        && instance.codes.is_none()
        && !instance.may_leave_out()
        && has_time
        && !has_start
        && extras.is_empty()
        && trades_plans
        && tightness(instance) < tuning().tight;
    if recombines {
        hand_over(&islands, tuning().handover, &["ga", "grasp"], machine)
    } else {
        [islands, extras].concat()
    }
}

/// The channels that hard separations bar for an average transmitter, for each channel that it has.
fn tightness(instance: &Instance) -> f64 {
    let of_class = |class: usize| {
        let hard = instance
            .pair_costs(class)
            .filter(|(_, pair_cost)| pair_cost.gap > 0 && (pair_cost.rule as usize) < instance.rules.hard);
        let barred = hard.map(|(other, pair_cost)| {
            let members = instance.classes[other].size - u32::from(other == class);
            f64::from(members) * f64::from(2 * ((pair_cost.gap - 1) / instance.grid.least_gap.max(1)) + 1)
        });
        barred.sum::<f64>() / instance.domain(class).slots.len() as f64
    };
    let movable = &instance.trxs.movable;
    movable.iter().map(|&trx| of_class(instance.class(trx as usize))).sum::<f64>() / movable.len() as f64
}

/// The islands `in_turn` with the anneals among them made into teams, if there are to be any. A team gets no help
/// from a thread that an island holds, so the `extras` then have threads of their own.
fn with_teams(
    in_turn: &[IslandConfig],
    extras: usize,
    instance: &Instance,
    budget: Budget,
    machine: Machine,
) -> Option<Vec<IslandConfig>> {
    let (anneal, others) = in_turn.split_first().filter(|(first, _)| first.algorithm == "sa")?;
    let threads = machine.threads.saturating_sub(extras.div_ceil(machine.ranks));
    let annealing = threads.div_ceil(in_turn.len());
    let teams = threads::anneals(anneal, annealing, instance, budget, machine);
    let others = others.iter().cycle().take(threads - annealing).cloned();
    (teams.len() < annealing)
        .then(|| threads::on_every_rank(teams.into_iter().chain(others).collect(), machine))
}

/// Whether the soft rules are those of radio links, which bar whole stretches of an uneven spectrum,
/// and not those of a cellular network, which tax a channel and its neighbours.
fn has_wide_soft_rules(instance: &Instance) -> bool {
    let narrow = instance.arcs.co.len() + instance.arcs.adjacent.len();
    let is_uneven = !instance.grid.slots_adjoin || instance.grid.views.len() > 1 || instance.has_products();
    instance.codes.is_none() && is_uneven && 2 * instance.rules.soft() > narrow
}
