//! Spells out `count = "auto"`.
//!
//! In each part of the budget, the threads that the listed islands leave go to those with that count, in proportion to
//! their shares. A thread becomes a copy of its island, or a worker where a team pays. A copy is active for as long as
//! it has its thread, which may be less than the island's own window.

use std::collections::VecDeque;

use super::config::SHARES;
use super::threads::Layout;
use super::{ActiveWindow, IslandConfig};
use crate::algorithm::Registry;
use crate::sorting::Sorting;

/// Adds the copies after the listed islands, which keep their numbers. Returns the original of each island.
pub fn fill_threads(islands: &mut Vec<IslandConfig>, layout: Layout) -> Vec<usize> {
    let mut originals: Vec<usize> = (0..islands.len()).collect();
    let fillers: Vec<usize> =
        originals.iter().copied().filter(|&index| islands[index].fills_threads).collect();
    if fillers.is_empty() {
        return originals;
    }
    let parts = ActiveWindow::parts(islands.iter().map(|island| island.window));
    let deals: Vec<Deal> = parts.iter().map(|&part| deal(part, islands, &fillers, layout)).collect();

    // Threads now express the shares. An island that kept a lesser share as well would leave its thread idle.
    let is_expressed = |(&part, deal): (&ActiveWindow, &Deal)| {
        deal.iter().flatten().any(|&copies| copies > 0)
            || !fillers.iter().any(|&index| islands[index].window.overlaps(part))
    };
    if parts.iter().zip(&deals).all(is_expressed) {
        equalise(islands, layout.registry);
    }

    let (listed, ranks, mut queues) = (islands.clone(), layout.machine.ranks, Vec::new());
    for rank in 0..ranks {
        let mut added = Vec::new();
        for (filler, &index) in fillers.iter().enumerate() {
            let (original, mut turns) = (&listed[index], 0..);
            for (window, copies) in layers(&parts, deals.iter().map(|deal| deal[rank][filler]).collect()) {
                let beside = listed.iter().filter(|other| other.window.overlaps(window));
                let largest = beside.map(|other| other.share_per_thread(layout.registry)).fold(0.0, f64::max);
                let share = share_at(largest, original, layout.registry);
                let copy = IslandConfig { window, share, ..original.clone() };
                let joins_original = copy == *original && index % ranks == rank;
                let mut teams = layout.teams(&copy, copies + usize::from(joins_original));
                if joins_original {
                    islands[index] = teams.remove(0);
                }
                added.extend(teams.into_iter().zip(&mut turns).map(|(team, turn)| (turn, index, team)));
            }
        }
        // Methods alternate, so that neighbours on a ring differ as they do in the list.
        added.order_by_key(|&(turn, ..)| turn);
        queues.push(VecDeque::from(added));
    }
    // Islands are dealt to the ranks in turn, so each place goes to the rank that will own it.
    while let Some((_, original, copy)) =
        (0..ranks).find_map(|later| queues[(islands.len() + later) % ranks].pop_front())
    {
        islands.push(copy);
        originals.push(original);
    }
    islands.iter_mut().for_each(|island| island.fills_threads = false);
    originals
}

/// For each rank, the copies that each filling island gets in one part of the budget.
type Deal = Vec<Vec<usize>>;

/// Each thread goes to the island that has fewest for its share on that rank, and among equals on all ranks.
fn deal(part: ActiveWindow, islands: &[IslandConfig], fillers: &[usize], layout: Layout) -> Deal {
    let Layout { machine, registry, .. } = layout;
    let mut on_all_ranks = vec![1; fillers.len()];
    let deal_on = |rank| {
        let (mut spare, mut copies) = (machine.spare(rank, part, islands, registry), vec![0; fillers.len()]);
        loop {
            let fits =
                |island: &IslandConfig| island.window.overlaps(part) && island.threads(registry) <= spare;
            let plenty = |filler: usize| {
                let island = &islands[fillers[filler]];
                let here = copies[filler] + usize::from(fillers[filler] % machine.ranks == rank);
                // The half rounds each island's due to the nearest thread, as in Sainte-Laguë's method.
                [here, on_all_ranks[filler]].map(|held| {
                    ((held as f64 + 0.5) * island.threads(registry) as f64 / island.share).to_bits()
                })
            };
            let candidates = (0..fillers.len()).filter(|&filler| fits(&islands[fillers[filler]]));
            let Some(filler) = candidates.min_by_key(|&filler| plenty(filler)) else { return copies };
            copies[filler] += 1;
            on_all_ranks[filler] += 1;
            spare -= islands[fillers[filler]].threads(registry);
        }
    };
    (0..machine.ranks).map(deal_on).collect()
}

/// Cuts the `copies` that an island has in each part into layers: a window, and the copies that last just that long.
fn layers(parts: &[ActiveWindow], mut copies: Vec<usize>) -> Vec<(ActiveWindow, usize)> {
    let mut layers = Vec::new();
    while let Some(first) = copies.iter().position(|&count| count > 0) {
        let length = copies[first..].iter().take_while(|&&count| count > 0).count();
        let stretch = &mut copies[first..first + length];
        let height = stretch.iter().copied().min().unwrap_or_default();
        stretch.iter_mut().for_each(|count| *count -= height);
        layers
            .push((ActiveWindow { from: parts[first].from, until: parts[first + length - 1].until }, height));
    }
    layers
}

/// Gives the threads of all filling islands one share: the least of theirs, or that of another island if it is larger.
fn equalise(islands: &mut [IslandConfig], registry: &Registry) {
    let shares = |fills: bool| {
        let chosen = islands.iter().filter(move |island| island.fills_threads == fills);
        chosen.map(|island| island.share_per_thread(registry))
    };
    let common = shares(false).fold(shares(true).fold(f64::MAX, f64::min), f64::max);
    for island in islands.iter_mut().filter(|island| island.fills_threads) {
        island.share = share_at(common, island, registry);
    }
}

fn share_at(per_thread: f64, island: &IslandConfig, registry: &Registry) -> f64 {
    (per_thread * island.threads(registry) as f64).clamp(*SHARES.start(), *SHARES.end())
}
