//! The default islands. A problem's structure puts it in a family, and each family has a recipe.

use std::sync::Arc;

use super::threads::{Layout, Machine};
use super::{IslandConfig, RunConfig, Topology};
use crate::algorithm::{Graded, Value, saturation_work};
use crate::engine::goal::{self, SpectrumGoal};
use crate::engine::moves::{Repair, RepairParams};
use crate::engine::{Instance, Rng, Search};
use crate::guard::Deadline;
use crate::tuning::tuning;

/// The anneals that a small network's budget is divided into.
const SMALL_ANNEALS: f64 = 24.0;
/// Below this many cells, the residues of their codes get less of the budget.
const FEW_CODES: usize = 300;
/// With more transmitters, the tables and the first plan of an island for `sat` cost too much.
const MOST_FOR_SAT: usize = 50_000;
/// Under high demands, `sat` proves an optimum only for about so many transmitters.
const MOST_DEMAND_FOR_SAT: usize = 100;
/// A problem may be impossible if repairing a greedy plan takes more work for each transmitter, or in all.
const TRIAL_WORK: u64 = 100_000;
const MOST_TRIAL_WORK: u64 = 40_000_000;
/// A plan that is further from its bound is rarely proven optimal.
const SAT_GAP: f64 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    /// Cell codes without any modulo rule, which leave no residues to search first.
    PlainCodes,
    /// The live plan is to be made feasible with the fewest changes.
    Retunes,
    /// As many as fit are to be placed, free of intermodulation.
    Microphones,
    /// As many as fit are to be placed, under hard separations alone.
    Admission,
    /// The same, and ties go to less interference.
    AdmissionWithCosts,
    /// No rule may be broken, and some are on intermodulation.
    ProductFree,
    /// A few cells of high demand are to be packed into the least spectrum.
    HighDemands,
    /// No rule may be broken.
    Colouring,
    /// Soft rules bar whole stretches of an uneven spectrum.
    Links,
    /// The same, with too many links to breed plans, or with three-way rules, which fusion cannot see.
    UnbreedableLinks,
    /// Soft rules tax a channel and its neighbours.
    Network,
    SmallNetwork,
}

fn classify(instance: &Instance) -> Family {
    let (movable, has_intermodulation) =
        (instance.trxs.movable.len() as f64, !instance.intermod_groups.all.is_empty());
    match () {
        _ if instance.codes.as_ref().is_some_and(|network| network.residues == 1) => Family::PlainCodes,
        _ if goal::counts_changes(instance) => Family::Retunes,
        _ if instance.may_leave_out() && has_intermodulation => Family::Microphones,
        _ if instance.may_leave_out() && instance.has_interference() => Family::AdmissionWithCosts,
        _ if instance.may_leave_out() => Family::Admission,
        _ if goal::is_feasibility(instance) && has_intermodulation => Family::ProductFree,
        _ if SpectrumGoal::of_high_demands(instance).is_some() => Family::HighDemands,
        _ if goal::is_feasibility(instance) => Family::Colouring,
        _ if !has_wide_soft_rules(instance) && movable < tuning().small_network => Family::SmallNetwork,
        _ if !has_wide_soft_rules(instance) => Family::Network,
        _ if movable > tuning().many_links || instance.has_products() => Family::UnbreedableLinks,
        _ => Family::Links,
    }
}

struct Recipe {
    /// The islands that take a thread each, in turn.
    per_thread: Vec<IslandConfig>,
    /// Those that there is one of beside them.
    beside: Vec<IslandConfig>,
}

/// Each row names the problems of `docs/benchmarks.md` that it is for, if that has any.
fn recipe(family: Family) -> Recipe {
    let (whole, half) = (IslandConfig::new, |name| IslandConfig::new(name).with_share(0.5));
    let (per_thread, beside) = match family {
        // Sanmenxia's PRACH roots.
        Family::PlainCodes => (vec![whole("codes")], vec![]),
        // AT&T's RSI problems.
        Family::Retunes => (vec![whole("retune")], vec![]),
        // The festival.
        Family::Microphones => (vec![whole("partial")], vec![]),
        // Philadelphia P1 with a span of 400.
        Family::Admission => (vec![whole("partial")], vec![half("sa")]),
        Family::AdmissionWithCosts => (vec![whole("sa")], vec![half("partial")]),
        Family::ProductFree => (vec![whole("partial"), whole("weighting")], vec![]),
        // Philadelphia, and the minimum-span set.
        Family::HighDemands => {
            (vec![whole("weighting")], vec![whole("timetable"), whole("pattern").with_share(0.25)])
        }
        // CELAR by order, GEOM with `--single`, and DSJC250.5.
        Family::Colouring => (vec![whole("weighting")], vec![]),
        // CELAR by interference. Annealing wins where costs are graded, fusion where they come in layers, and weighting
        // where none need be paid.
        Family::Links => (vec![whole("sa"), whole("memetic")], vec![half("weighting")]),
        Family::UnbreedableLinks => (vec![whole("sa"), whole("lns")], vec![half("weighting")]),
        // The COST 259 networks.
        Family::Network => (vec![whole("sa")], vec![]),
        // The small fixed-spectrum graphs.
        Family::SmallNetwork => {
            (vec![whole("sa").with("anneals", Value::Number(SMALL_ANNEALS)), whole("dts")], vec![])
        }
    };
    Recipe { per_thread, beside }
}

/// The family's recipe, fitted to the threads, the budget and any plan to start from.
pub fn choose(layout: Layout, has_start: bool, config: &RunConfig) -> Vec<IslandConfig> {
    let (instance, family) = (layout.instance, classify(layout.instance));
    let Recipe { mut per_thread, mut beside } = recipe(family);
    if family == Family::PlainCodes {
        return fill_threads(&per_thread, 0, layout);
    }
    // GEOM, with and without `--single`. It builds each plan from nothing, so it would not keep to a live one.
    if !has_start && Graded::pays(instance) {
        per_thread.insert(0, IslandConfig::new("graded"));
    }
    // An anneal can wander off from a good plan, where these two stay close to it.
    if has_start
        && !goal::is_feasibility(instance)
        && !matches!(family, Family::Microphones | Family::Retunes)
    {
        beside.push(IslandConfig::new("lns").with_share(0.5));
        beside.extend(instance.change_terms.most.map(|_| IslandConfig::new("dts").with_share(0.5)));
    }
    let sat = (layout.may_prove && sat_pays(family, instance))
        .then(|| IslandConfig::new("sat").with("widest_gap", Value::Number(SAT_GAP)).with_share(0.5));
    let sat_sees_all = sat.is_some() && matches!(family, Family::Colouring | Family::HighDemands);
    if bits_of_choice(instance) <= tuning().tiny_bits && !sat_sees_all {
        beside.push(IslandConfig::new("backtrack"));
    }
    let islands = fill_threads(&per_thread, beside.len(), layout);
    let trades_plans = config.migration.topology != Topology::None && config.migration.migrants > 0;
    let mut islands =
        if beside.is_empty() && trades_plans && recombining_pays(family, layout, config.has_elites) {
            hand_over(&islands, tuning().handover, &["ga", "grasp"], layout.machine)
        } else {
            [islands, beside].concat()
        };
    // It rests for most of a run, and so holds no thread.
    islands.extend(sat);
    islands
}

/// Whether there may be something to prove: the least spectrum, or that no plan exists.
fn sat_pays(family: Family, instance: &Arc<Instance>) -> bool {
    let transmitters = instance.transmitters();
    if instance.codes.is_some() || instance.may_leave_out() || transmitters > MOST_FOR_SAT {
        return false;
    }
    match family {
        Family::Colouring if !goal::is_energy(instance) => true,
        Family::HighDemands if transmitters <= MOST_DEMAND_FOR_SAT => true,
        _ => !is_easily_feasible(instance),
    }
}

/// Whether a short repair of a greedy plan mends every hard rule.
fn is_easily_feasible(instance: &Arc<Instance>) -> bool {
    Search::new(instance.clone(), Rng::new(0, 0), None, &Deadline::default()).is_ok_and(|mut search| {
        let end = search.work() + (TRIAL_WORK * search.transmitters() as u64).min(MOST_TRIAL_WORK);
        let mut repair = Repair::new(&search.state, RepairParams::LONG_MEMORY, &mut search.rng);
        while search.work() < end && !search.state.broken().is_empty() {
            repair.step(&mut search.state, &mut search.rng);
        }
        search.record();
        search.best().fitness.is_feasible()
    })
}

/// Whether there are plans to recombine, or the budget outlasts one anneal of a network in which thermal cycles have
/// room to move.
fn recombining_pays(family: Family, layout: Layout, has_elites: bool) -> bool {
    let (instance, work) = (layout.instance, layout.work_per_thread() * layout.machine.all_threads() as f64);
    matches!(family, Family::Network | Family::SmallNetwork)
        && instance.codes.is_none()
        && (has_elites || work >= saturation_work(instance) && tightness(instance) < tuning().tight)
}

/// Deals the threads to these islands in turn, and makes the first one's into teams if that pays. A team gets no help
/// from a thread that an island holds, so the islands `beside` then have threads of their own.
fn fill_threads(per_thread: &[IslandConfig], beside: usize, layout: Layout) -> Vec<IslandConfig> {
    let (machine, (first, others)) = (layout.machine, per_thread.split_at(1));
    let threads = machine.threads.saturating_sub(beside.div_ceil(machine.ranks));
    let for_first = threads.div_ceil(per_thread.len());
    let teams = layout.teams(&first[0], for_first);
    if teams.len() < for_first {
        machine.on_every_rank(
            teams.into_iter().chain(others.iter().cycle().take(threads - for_first).cloned()).collect(),
        )
    } else {
        per_thread.iter().cycle().take(machine.all_threads().max(per_thread.len())).cloned().collect()
    }
}

/// Has islands that choose codes follow those that search residues, unless some are listed already.
pub fn add_code_stage(islands: &mut Vec<IslandConfig>, layout: Layout) {
    let Layout { instance, registry, machine, .. } = layout;
    if instance.codes.is_some()
        && !islands.iter().any(|island| island.entry(registry).chooses_codes)
        && let Some(method) = registry.entries().iter().find(|entry| entry.chooses_codes)
    {
        let is_small = instance.trxs.movable.len() < FEW_CODES;
        let percent = if is_small { tuning().small_residue_stage } else { tuning().residue_stage };
        *islands = hand_over(islands, percent, &[method.name], machine);
    }
}

/// Fits the `feeders` into the budget up to a percentage, and gives every thread of theirs one of the `successors`, in
/// turn, from then on. Those stand between the feeders, so that on a ring they start from different plans.
fn hand_over(
    feeders: &[IslandConfig],
    percent: f64,
    successors: &[&str],
    machine: Machine,
) -> Vec<IslandConfig> {
    let mut successors =
        successors.iter().cycle().map(|&name| IslandConfig::new(name).active_between(percent, 100.0));
    let shortened = |feeder: &IslandConfig| {
        feeder
            .clone()
            .active_between(feeder.window.from * percent / 100.0, feeder.window.until * percent / 100.0)
    };
    let mut islands = Vec::new();
    for on_each_rank in feeders.chunks(machine.ranks) {
        islands.extend(on_each_rank.iter().map(shortened));
        islands.extend(successors.by_ref().take(on_each_rank.iter().map(IslandConfig::workers).sum()));
    }
    islands
}

/// The logarithm of the number of possible plans.
fn bits_of_choice(instance: &Instance) -> f64 {
    let bits = |&trx: &u32| libm::log2(instance.domain(instance.class(trx as usize)).slots.len() as f64);
    instance.trxs.movable.iter().map(bits).sum()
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

/// Whether the soft rules are those of radio links, which bar whole stretches of an uneven spectrum,
/// and not those of a cellular network, which tax a channel and its neighbours.
fn has_wide_soft_rules(instance: &Instance) -> bool {
    let is_uneven = !instance.grid.slots_adjoin || instance.grid.views.len() > 1 || instance.has_products();
    instance.codes.is_none() && is_uneven && 2 * instance.rules.soft() > instance.arcs.narrow_costs
}
