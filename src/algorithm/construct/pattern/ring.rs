//! Constraint weighting on a spectrum that wraps round.
//!
//! A plan that keeps every separation on a ring also keeps them between one copy of it and the next. The engine's table
//! cannot wrap round, so the ring has a small one of its own, and searches it as `Repair` does the whole plan.

use serde::{Deserialize, Serialize};

use crate::engine::{Instance, Rng};

/// The conflicts that one move is chosen among.
const CANDIDATES: usize = 24;
/// Weights fade once this many increments have been made for each class.
const FADE_AFTER: usize = 16;
/// A fade leaves one increment in so many.
const FADE: usize = 3;
/// The least and the most moves for which a place that was left is tabu.
const TENURE: [usize; 2] = [3, 13];

#[derive(Serialize, Deserialize)]
pub struct Ring {
    pub period: usize,
    /// The class and the place of each transmitter.
    pub members: Vec<(usize, usize)>,
    /// For each class, the classes that it has to keep away from, itself included, and how far.
    gaps: Vec<Vec<(usize, usize)>>,
    /// The widest of those gaps.
    reach: usize,
    /// For each two classes.
    weights: Vec<i32>,
    /// For each class and place: the weight of the conflicts there, and the last move at which it is tabu.
    table: Vec<i32>,
    tabu: Vec<u32>,
    clock: u32,
    increments: usize,
}

impl Ring {
    /// Places `counts` members of each class at random. The period has to be at least each class's own separation.
    pub fn new(instance: &Instance, counts: &[usize], period: usize, rng: &mut Rng) -> Self {
        let classes = counts.len();
        let gaps = |class: usize| {
            let gaps = instance.pair_costs(class).map(|(other, pair_cost)| (other, pair_cost.gap as usize));
            gaps.filter(|&(_, gap)| gap > 0).collect()
        };
        let members = (0..classes).flat_map(|class| std::iter::repeat_n(class, counts[class]));
        let mut ring = Self {
            period,
            members: members.map(|class| (class, rng.below(period))).collect(),
            gaps: (0..classes).map(gaps).collect(),
            reach: instance.masks.as_ref().map_or(period, |masks| masks.reach),
            weights: vec![1; classes * classes],
            table: vec![0; classes * period],
            tabu: vec![0; classes * period],
            clock: 0,
            increments: 0,
        };
        ring.rebuild();
        ring
    }

    /// Takes a random place out of the ring.
    pub fn shorten(&mut self, rng: &mut Rng) {
        let gone = rng.below(self.period);
        self.period -= 1;
        for (_, place) in &mut self.members {
            *place = (*place - usize::from(*place > gone)) % self.period;
        }
        self.rebuild();
    }

    fn rebuild(&mut self) {
        self.table.fill(0);
        (0..self.members.len()).for_each(|member| self.spread(member, 1));
    }

    fn spread(&mut self, member: usize, sign: i32) {
        let (class, place) = self.members[member];
        for index in 0..self.gaps[class].len() {
            let (other, gap) = self.gaps[class][index];
            self.add(other, place, gap, sign * self.weights[class * self.gaps.len() + other]);
        }
    }

    /// Adds `weight` to a class's row wherever that is within `gap` of `place`.
    #[inline]
    fn add(&mut self, class: usize, place: usize, gap: usize, weight: i32) {
        let (row, length) =
            (&mut self.table[class * self.period..][..self.period], (2 * gap - 1).min(self.period));
        let mut at = if place >= length / 2 { place - length / 2 } else { place + self.period - length / 2 };
        for _ in 0..length {
            row[at] += weight;
            at = if at + 1 == row.len() { 0 } else { at + 1 };
        }
    }

    /// What a member adds to its own row, and within what gap.
    fn own(&self, class: usize) -> Option<(usize, i32)> {
        let &(other, gap) = self.gaps[class].last()?;
        (other == class).then(|| (gap, self.weights[class * self.gaps.len() + class]))
    }

    /// Makes one move and returns its work, unless no rule is broken.
    pub fn step(&mut self, rng: &mut Rng) -> Option<u64> {
        self.clock += 1;
        let own: Vec<i32> =
            (0..self.gaps.len()).map(|class| self.own(class).map_or(0, |(_, weight)| weight)).collect();
        let is_in_conflict = |&member: &usize| {
            let (class, place) = self.members[member];
            self.table[class * self.period + place] > own[class]
        };
        let start = rng.below(self.members.len());
        let in_conflict: Vec<usize> =
            (start..self.members.len()).chain(0..start).filter(is_in_conflict).take(CANDIDATES).collect();
        let (change, _, member, place) =
            in_conflict.iter().map(|&member| self.best_move(member, rng)).min()?;
        if change >= 0 {
            self.press(&in_conflict);
        }
        if change < i32::MAX / 2 {
            let (class, old) = self.members[member];
            self.tabu[class * self.period + old] = self.clock + rng.within(TENURE) as u32;
            self.spread(member, -1);
            self.members[member].1 = place;
            self.spread(member, 1);
        }
        Some(self.work_to_move(in_conflict.len()))
    }

    /// The change in weight, a random tie-break, the member, and its best place.
    fn best_move(&mut self, member: usize, rng: &mut Rng) -> (i32, u32, usize, usize) {
        let (class, here) = self.members[member];
        let own = self.own(class);
        own.into_iter().for_each(|(gap, weight)| self.add(class, here, gap, -weight));
        let row = class * self.period..(class + 1) * self.period;
        let held = std::mem::replace(&mut self.tabu[row.start + here], u32::MAX);
        let (costs, tabu) = (&self.table[row.clone()], &self.tabu[row.clone()]);
        let cost = |(&cost, &until): (&i32, &u32)| if until < self.clock { cost } else { i32::MAX };
        let least = costs.iter().zip(tabu).map(cost).fold(i32::MAX, i32::min);
        let start = rng.below(self.period);
        let place =
            (start..self.period).chain(0..start).find(|&place| cost((&costs[place], &tabu[place])) == least);
        let change = least - costs[here];
        self.tabu[row.start + here] = held;
        own.into_iter().for_each(|(gap, weight)| self.add(class, here, gap, weight));
        (change, rng.bits() as u32, member, place.unwrap_or(here))
    }

    /// Makes the rules between the members in conflict heavier.
    fn press(&mut self, in_conflict: &[usize]) {
        let classes = self.gaps.len();
        let mut broken = Vec::new();
        for (index, &(a, x)) in in_conflict.iter().map(|&member| &self.members[member]).enumerate() {
            for &(b, y) in in_conflict[..index].iter().map(|&member| &self.members[member]) {
                let apart = x.abs_diff(y).min(self.period - x.abs_diff(y));
                if apart < self.reach {
                    let near = self.gaps[a].iter().find(|&&(other, gap)| other == b && apart < gap);
                    broken.extend(near.map(|&(_, gap)| (a.min(b), a.max(b), gap)));
                }
            }
        }
        broken.sort_unstable();
        broken.dedup();
        for (a, b, gap) in broken {
            for (from, to) in [(a, b), (b, a)].into_iter().take(if a == b { 1 } else { 2 }) {
                self.weights[from * classes + to] += 1;
                let first = self.members.partition_point(|&(class, _)| class < from);
                for member in first..self.members.partition_point(|&(class, _)| class <= from) {
                    self.add(to, self.members[member].1, gap, 1);
                }
            }
            self.increments += 1;
        }
        if self.increments > FADE_AFTER * classes {
            self.weights.iter_mut().for_each(|weight| *weight = 1 + (*weight - 1) / FADE as i32);
            self.increments /= FADE;
            self.rebuild();
        }
    }
}

/// Counted work, fitted to timings.
impl Ring {
    pub fn work_to_build(&self) -> u64 {
        1000 + 10 * (self.period * self.gaps.len()) as u64
    }

    pub fn work_to_shorten(&self) -> u64 {
        50 * (self.members.len() * self.gaps.len()) as u64 / 8
    }

    fn work_to_move(&self, candidates: usize) -> u64 {
        (500 + 3 * self.members.len() + candidates * (100 + self.period / 2)) as u64
    }
}
