//! Makes many yes-or-no choices whose costs are coupled in pairs: a heuristic for quadratic binary optimisation.
//!
//! The costs become links that are paid when their two ends are decided differently, and a link to a fixed "no" is
//! what a choice costs on its own. That is a weighted cut problem, which is solved by contracting edges: a choice is
//! merged into the other end of its strongest link, until none is left. Merging loses nothing where one link outweighs
//! all the choice's others together, so the choices that come nearest to that go first.

use std::collections::BinaryHeap;

use crate::engine::instance::Energy;
use crate::engine::work;

/// The end of a link that is always "no".
const NO: u32 = u32::MAX;
/// Choices that take longer than this to untangle are all made alike.
const MOST_WORK: u64 = 10_000_000;
/// Shares are counted in so many parts.
const WHOLE: Energy = 1024;

#[derive(Default)]
pub struct Choices {
    /// What each "yes" costs on its own.
    costs: Vec<Energy>,
    /// What two of them cost on top of that.
    couplings: Vec<(u32, u32, Energy)>,
}

impl Choices {
    /// Adds the next choice.
    pub fn push(&mut self, cost: Energy) {
        self.costs.push(cost);
    }

    /// Adds a cost for saying "yes" to both of two choices, which need not have been pushed yet.
    pub fn couple(&mut self, a: u32, b: u32, cost: Energy) {
        self.couplings.push((a, b, cost));
    }

    pub fn couplings(&self) -> usize {
        self.couplings.len()
    }

    /// Answers that cost no more than "yes" to all or "no" to all. They are the best if the couplings form no loop.
    pub fn decide(&self, work: &mut u64) -> Vec<bool> {
        let alike = [false, true].map(|answer| vec![answer; self.costs.len()]);
        let mixed = if self.couplings.is_empty() { None } else { Links::new(self).contract(work) };
        alike.into_iter().chain(mixed).min_by_key(|answers| self.cost(answers)).unwrap_or_default()
    }

    fn cost(&self, answers: &[bool]) -> Energy {
        let alone = self.costs.iter().zip(answers).filter(|(_, yes)| **yes).map(|(cost, _)| cost);
        let both = self.couplings.iter().filter(|&&(a, b, _)| answers[a as usize] && answers[b as usize]);
        alone.chain(both.map(|(.., cost)| cost)).sum()
    }
}

/// For each choice, the other ends of its links, and twice what it costs to differ from them.
struct Links(Vec<Vec<(u32, Energy)>>);

impl Links {
    fn new(choices: &Choices) -> Self {
        let mut links: Vec<_> = choices.costs.iter().map(|cost| vec![(NO, 2 * cost)]).collect();
        for &(a, b, cost) in &choices.couplings {
            for (from, to) in [(a, b), (b, a)] {
                links[from as usize][0].1 += cost;
                links[from as usize].push((to, -cost));
            }
        }
        Self(links)
    }

    /// Returns `None` if it takes too long.
    fn contract(mut self, work: &mut u64) -> Option<Vec<bool>> {
        let (count, end) = (self.0.len(), *work + MOST_WORK);
        let mut dominance: Vec<_> = (0..count).map(|choice| Some(self.dominance(choice))).collect();
        let mut queue: BinaryHeap<_> = dominance.iter().copied().zip(0..count).collect();
        let mut settled = Vec::with_capacity(count);
        while let Some((queued, choice)) = queue.pop() {
            if queued != dominance[choice] {
                continue;
            }
            dominance[choice] = None;
            let links = self.merge(choice);
            for other in links.iter().filter(|&&(other, _)| other != NO).map(|&(other, _)| other as usize) {
                dominance[other] = Some(self.dominance(other));
                queue.push((dominance[other], other));
                *work += work::queue_choice(self.0[other].len());
            }
            settled.push((choice, links));
            *work += work::queue_choice(0);
            if *work > end {
                return None;
            }
        }
        // Each choice is linked only to those that were settled after it, so it can now answer to them exactly.
        let mut answers = vec![false; count];
        for (choice, links) in settled.into_iter().rev() {
            let yes = |other: u32| other != NO && answers[other as usize];
            let cost: Energy = links.iter().map(|&(other, cost)| if yes(other) { -cost } else { cost }).sum();
            answers[choice] = cost < 0;
        }
        Some(answers)
    }

    /// What the strongest of a choice's links makes up, as a share of [`WHOLE`]. Half is as good as all.
    fn dominance(&self, choice: usize) -> Energy {
        let strengths = self.0[choice].iter().map(|(_, cost)| cost.abs());
        let (strongest, sum) = strengths.fold((0, 0), |(most, sum), each| (each.max(most), sum + each));
        if 2 * strongest >= sum { WHOLE / 2 } else { WHOLE * strongest / sum }
    }

    /// Merges a choice into the other end of its strongest link. Returns the links that it had.
    fn merge(&mut self, choice: usize) -> Vec<(u32, Energy)> {
        let links = std::mem::take(&mut self.0[choice]);
        let (target, strongest) = links.iter().copied().max_by_key(|(_, cost)| cost.abs()).unwrap_or((NO, 0));
        for &(other, cost) in &links {
            self.add(other, choice as u32, -cost);
            if other != target {
                self.add(other, target, cost * strongest.signum());
                self.add(target, other, cost * strongest.signum());
            }
        }
        links
    }

    fn add(&mut self, from: u32, to: u32, cost: Energy) {
        let Some(links) = self.0.get_mut(from as usize) else { return };
        match links.iter().position(|&(other, _)| other == to) {
            Some(index) if links[index].1 == -cost => _ = links.swap_remove(index),
            Some(index) => links[index].1 += cost,
            None => links.extend((cost != 0).then_some((to, cost))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::random::Rng;

    const COUNT: u32 = 10;

    /// The cost that `decide` reaches, and the least of all, with random costs on these couplings.
    fn decided_and_least(pairs: impl Iterator<Item = (u32, u32)>, seed: u64) -> (Energy, Energy) {
        let (mut rng, mut choices) = (Rng::new(seed, 0), Choices::default());
        (0..COUNT).for_each(|_| choices.push(rng.below(201) as Energy - 100));
        pairs.for_each(|(a, b)| choices.couple(a, b, (1 + rng.below(100) as Energy) * [-1, 1][rng.below(2)]));
        let answers = |bits: u32| (0..COUNT).map(|choice| bits >> choice & 1 == 1).collect::<Vec<_>>();
        let least = (0..1 << COUNT).map(|bits| choices.cost(&answers(bits))).min().unwrap();
        let decided = choices.cost(&choices.decide(&mut 0));
        assert!(decided <= choices.cost(&answers(u32::MAX)).min(0));
        (decided, least)
    }

    #[test]
    fn choices_without_a_loop_are_decided_exactly() {
        for seed in 0..200 {
            let (decided, least) = decided_and_least((1..COUNT).map(|child| ((child - 1) / 3, child)), seed);
            assert_eq!(decided, least, "seed {seed}");
        }
    }

    #[test]
    fn choices_that_are_all_coupled_are_mostly_decided_exactly() {
        let all = || (0..COUNT).flat_map(|a| (0..a).map(move |b| (a, b)));
        let exact = (0..200).map(|seed| decided_and_least(all(), seed)).filter(|(a, b)| a == b).count();
        assert!(exact > 140, "{exact}");
    }
}
