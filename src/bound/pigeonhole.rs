//! A bound on the cost in a fixed spectrum, by the pigeonhole principle.
//!
//! Cut the spectrum into stretches narrower than some distance. Where a clique of transmitters that all
//! pay when that close has more members than there are stretches, some pairs share one, and pay.
//! The fewest pairs do so when the members are spread evenly, and at best they are the cheapest pairs.
//! Cliques that have no soft pair in common add up.

use std::collections::{BTreeMap, BTreeSet};

use super::Bound;
use super::budget::WorkBudget;
use super::clique::Graph;
use super::network::capacity;
use crate::guard::Deadline;
use crate::model::{CellId, ChannelSet, Cost, Distance, Hold, Problem};
use crate::sorting::Sorting;

/// The distances that are tried.
const LEVELS: usize = 6;
/// Stands for the cost of a hard rule.
const NEVER: Cost = Cost(i128::MAX);

type PairCosts = BTreeMap<(u32, u32), Cost>;

/// The fewest pairs that share a hole when `pigeons` sit in `holes`.
fn sharing_pairs(pigeons: u64, holes: u64) -> u64 {
    let (each, extra) = (pigeons / holes, pigeons % holes);
    extra * each + holes * each * each.saturating_sub(1) / 2
}

/// The `clashing` cells may break their hard rules.
pub fn bound(problem: &Problem, clashing: &BTreeSet<[CellId; 2]>, work: u64, deadline: &Deadline) -> Bound {
    let channels = problem.spectrum.channels();
    let mut levels = vec![Distance::LEAST.0];
    problem.rules().without_large_sites().for_each(&mut |rule| {
        let level = rule.requirement.penalised_below(problem.spectrum.step).map(|level| level.0);
        levels.extend(level.filter(|level| levels.last() != Some(level)));
    });
    levels.sort_unstable();
    levels.dedup();
    // A wider distance with as many stretches only has fewer pairs that pay.
    let mut levels: Vec<(Distance, u64)> = levels
        .into_iter()
        .map(Distance)
        .map(|level| (level, capacity(channels.iter().copied(), level)))
        .collect();
    levels.dedup_by_key(|(_, holes)| *holes);
    levels.retain(|&(_, holes)| holes > 0 && holes < problem.transmitters() as u64);
    levels.truncate(LEVELS);
    // Even the first pass over a large problem's rules takes more than a short run can spare.
    let affordable = work / levels.len().max(1) as u64 > 100 * problem.relations.len() as u64;
    let crowded = levels.iter().filter(|_| affordable && !deadline.is_up()).map(|&(level, holes)| {
        let costs = pair_costs(problem, clashing, level);
        crowding(problem, costs, holes, WorkBudget::new(work / levels.len() as u64, deadline))
    });
    let (value, cliques) = crowded.max().unwrap_or_default();
    match forced_cost(problem) {
        forced if forced > value => {
            Bound { value: forced, method: "pins: what they cost each other and what has to move".into() }
        }
        _ if value == Cost::ZERO => Bound { value, method: "no cost is negative".into() },
        _ => {
            Bound { value, method: format!("pigeonhole: {cliques} cliques have more transmitters than room") }
        }
    }
}

/// What pinned transmitters cost each other, and what it costs to leave channels that may not be kept.
fn forced_cost(problem: &Problem) -> Cost {
    let mut total = Cost::ZERO;
    let mut charge = |cost: Cost, rules: u64| total += problem.objective.charge(cost, rules);
    for preset in &problem.presets {
        let (cell, index) = problem.locate(preset.trx);
        if let Hold::MoveCost(cost) = preset.hold
            && !problem.allows(cell, index, preset.channel)
        {
            charge(cost, 1);
        }
    }
    problem.breaches_of_pins(&problem.pinned_plan(), &mut |breach, cost| {
        charge(cost.unwrap_or_default(), breach.count())
    });
    total
}

/// The least that each pair of transmitters from two cells pays when closer than `level`.
fn pair_costs(problem: &Problem, clashing: &BTreeSet<[CellId; 2]>, level: Distance) -> PairCosts {
    let (mut costs, step) = (BTreeMap::new(), problem.spectrum.step);
    let least_gap = problem.spectrum.listed.as_ref().and_then(ChannelSet::least_gap).unwrap_or(step);
    problem.rules().without_large_sites().for_each(&mut |rule| {
        let [a, b] = rule.cells;
        if rule.a != problem.trxs(a) || rule.b != problem.trxs(b) {
            return;
        }
        let cost = rule.requirement.least_cost_below(level, step, least_gap).unwrap_or(NEVER);
        if cost > Cost::ZERO && !(cost == NEVER && clashing.contains(&rule.cells)) {
            *costs.entry((a.0, b.0)).or_default() +=
                if cost == NEVER { cost } else { problem.objective.charge(cost, 1) };
        }
    });
    costs
}

/// The bound from cliques that share no soft pair, and their number.
fn crowding(problem: &Problem, mut costs: PairCosts, holes: u64, mut work: WorkBudget) -> (Cost, usize) {
    let weight = |costs: &BTreeMap<_, _>, cell: u32| {
        let demand = u64::from(problem.cells[cell as usize].demand);
        if costs.contains_key(&(cell, cell)) { demand } else { demand.min(1) }
    };
    let weights = (0..problem.cells.len() as u32).map(|cell| weight(&costs, cell)).collect();
    let mut graph = Graph { weights, neighbours: vec![Vec::new(); problem.cells.len()] };
    for &(a, b) in costs.keys().filter(|(a, b)| a != b) {
        graph.neighbours[a as usize].push(b);
        graph.neighbours[b as usize].push(a);
    }

    let (mut total, mut cliques) = (Cost::ZERO, 0);
    work.spend(100 * costs.len());
    for seed in graph.by_weight_around() {
        while work.remains()
            && graph.weights[seed as usize] + graph.weight(&graph.neighbours[seed as usize]) > holes
        {
            let mut clique = graph.grow_clique(seed, &mut work);
            clique.order();
            let mut unpaid = sharing_pairs(graph.weight(&clique), holes);
            let mut soft: Vec<(Cost, u32, u32)> = Vec::new();
            for (index, &b) in clique.iter().enumerate() {
                for &a in &clique[..=index] {
                    soft.extend(costs.get(&(a, b)).filter(|&&cost| cost != NEVER).map(|&cost| (cost, a, b)));
                }
            }
            work.spend(50 * clique.len().pow(2));
            if unpaid == 0 || soft.is_empty() {
                break;
            }
            soft.order();
            for &(cost, a, b) in &soft {
                let [left, right] = [a, b].map(|cell| graph.weights[cell as usize]);
                let paid = unpaid.min(if a == b { left * left.saturating_sub(1) / 2 } else { left * right });
                total += cost.repeated(paid);
                unpaid -= paid;
            }
            for (_, a, b) in soft {
                costs.remove(&(a, b));
                graph.neighbours[a as usize].retain(|&other| other != b);
                graph.neighbours[b as usize].retain(|&other| other != a);
                graph.weights[a as usize] = weight(&costs, a);
            }
            cliques += 1;
        }
    }
    (total, cliques)
}
