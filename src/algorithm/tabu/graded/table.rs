//! A partial plan whose separations cost more the further they fall short, and the tabu search that mends it.
//!
//! Where a broken separation costs the same at any distance, a transmitter cannot push its neighbours aside a channel at
//! a time. With a graded cost it can, as in Lai and Hao's search for bandwidth colouring. Weights rise as in
//! [`Repair`](crate::engine::moves::Repair).

use serde::{Deserialize, Serialize};

use crate::engine::{BLOCKED, Search, Slot, TieBreaks, work};

/// A broken separation costs its shortfall plus this, so that mending one still counts for more than easing it.
const BREAKING: i32 = 3;
/// The broken pairs that a move is chosen among, and that get heavier if it gains nothing.
const BREADTH: usize = 3;
/// The least and the most moves for which a slot that was left is tabu.
const TENURE: [usize; 2] = [2, 10];
/// Once the pairs have gained this much weight on average, they keep one part in so many of it.
const MEMORY: usize = 20;
const FADE: i32 = 3;
/// Costs are added this many at a time, which is one vector.
const CHUNK: usize = 8;
/// The work of moving a transmitter, for each neighbour.
const NEIGHBOUR_WORK: u64 = 10;

/// Two transmitters of the table that have to be apart.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Pair {
    trxs: [u32; 2],
    separation: u32,
    weight: i32,
    /// Where it is among the broken pairs, if it is.
    place: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct GradedTable {
    slots: Vec<Slot>,
    pairs: Vec<Pair>,
    /// For each transmitter, its neighbours in the table, each with the number of their pair.
    neighbours: Vec<Vec<(u32, u32)>>,
    broken: Vec<u32>,
    /// For each separation, what it costs from one less than that below a slot to as far above.
    profiles: Vec<Vec<[i32; CHUNK]>>,
    /// What each transmitter would pay on each of the first `width` slots. A row has a `margin` at each end.
    costs: Vec<i32>,
    width: usize,
    margin: usize,
    /// For each transmitter and slot, the last move at which it is tabu. A closed slot is so for ever.
    tabu: Vec<i32>,
    moves: i32,
    ties: TieBreaks,
    /// The weight that has been gained and has not faded, and the most that a pair can have without an overflow.
    gained: usize,
    heaviest: i32,
}

impl GradedTable {
    /// With no transmitter yet, for the slots that are open in the search.
    pub fn new(search: &mut Search) -> Self {
        let (state, count) = (&search.state, search.transmitters());
        let reach = state.instance.masks.as_ref().map_or(1, |masks| masks.reach);
        let open = state.open().iter().rposition(|&is_open| is_open).map_or(0, |last| last + 1);
        let (width, margin) = (open.next_multiple_of(CHUNK), reach + CHUNK);
        let is_usable = |trx, slot| slot < open && state.usable(trx, Slot::new(slot));
        let stamp = |entry: usize| if is_usable(entry / width, entry % width) { 0 } else { i32::MAX };
        let tabu = (0..count * width).map(stamp).collect();
        search.charge((count * width) as u64);
        Self {
            slots: vec![Slot::NONE; count],
            pairs: Vec::new(),
            neighbours: vec![Vec::new(); count],
            broken: Vec::new(),
            profiles: (0..=reach).map(profile).collect(),
            costs: vec![0; count * (width + 2 * margin)],
            width,
            margin,
            tabu,
            moves: 0,
            ties: TieBreaks::new(width, &mut search.rng),
            gained: 0,
            heaviest: BLOCKED / (count as i32 * (BREAKING + reach as i32) * TieBreaks::SIZE),
        }
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn has_conflicts(&self) -> bool {
        !self.broken.is_empty()
    }

    /// For each transmitter, the share of all weight that its pairs have.
    pub fn shares_of_weight(&self) -> impl Iterator<Item = f64> {
        let total = self.pairs.iter().map(|pair| f64::from(pair.weight)).sum::<f64>().max(1.0);
        let weight = |&(_, pair): &(u32, u32)| f64::from(self.pairs[pair as usize].weight);
        self.neighbours.iter().map(move |neighbours| neighbours.iter().map(weight).sum::<f64>() / total)
    }

    /// Puts a further transmitter on a random slot.
    pub fn add(&mut self, search: &mut Search, trx: usize) {
        let instance = search.state.instance.clone();
        self.slots[trx] = Slot::new(search.random_slot(trx).index().min(self.width - 1));
        for (class, pair_cost) in instance.pair_costs(instance.class(trx)).filter(|(_, cost)| cost.gap > 0) {
            for other in instance.classes[class].members() {
                search.charge(work::PAIR);
                if other != trx && self.slots[other] != Slot::NONE {
                    self.add_pair([trx as u32, other as u32], pair_cost.gap as u32);
                    search.charge(work::add_to_row(CHUNK));
                }
            }
        }
    }

    fn add_pair(&mut self, trxs @ [a, b]: [u32; 2], separation: u32) {
        let number = self.pairs.len();
        self.pairs.push(Pair { trxs, separation, weight: 0, place: None });
        self.neighbours[a as usize].push((b, number as u32));
        self.neighbours[b as usize].push((a, number as u32));
        self.set_weight(number, 1);
        self.note_distance(number, self.slots[a as usize], self.slots[b as usize]);
    }

    /// Makes the best move among the transmitters of a few broken pairs, and if that gains nothing, weighs a few down.
    #[inline(always)]
    pub fn mend(&mut self, search: &mut Search) {
        self.moves = self.moves.saturating_add(1).min(i32::MAX / 2);
        let best = self.best_move(search);
        if let Some((trx, slot, _)) = best {
            self.tabu[trx * self.width + self.slots[trx].index()] =
                self.moves + search.rng.within(TENURE) as i32;
            self.assign(trx, slot);
            search.charge(NEIGHBOUR_WORK * self.neighbours[trx].len() as u64);
        }
        if best.is_none_or(|(.., change)| change >= 0) && self.has_conflicts() {
            self.press(search);
        }
    }

    /// The places of a few broken pairs.
    #[inline(always)]
    fn some_broken(&self, search: &mut Search) -> impl Iterator<Item = usize> + use<> {
        let count = self.broken.len();
        (search.rng.below(count)..count).chain(0..count).take(count.min(BREADTH))
    }

    #[inline(always)]
    fn best_move(&mut self, search: &mut Search) -> Option<(usize, Slot, i32)> {
        let (mut best, moves) = (None::<(usize, Slot, i32)>, self.moves);
        for place in self.some_broken(search) {
            for trx in self.pairs[self.broken[place] as usize].trxs.map(|trx| trx as usize) {
                let (costs, here) = (&self.costs[self.row(trx)..][..self.width], self.slots[trx].index());
                let tabu = &mut self.tabu[trx * self.width..][..self.width];
                let held = std::mem::replace(&mut tabu[here], i32::MAX);
                let options = costs.iter().zip(self.ties.row(&mut search.rng)).zip(&*tabu);
                let mut values = options
                    .map(|((cost, noise), &stamp)| (cost + noise) | if stamp >= moves { BLOCKED } else { 0 });
                let least = values.clone().fold(BLOCKED, i32::min);
                let change = least - costs[here];
                if least < BLOCKED && best.is_none_or(|(.., lowest)| change < lowest) {
                    best = values.position(|value| value == least).map(|slot| (trx, Slot::new(slot), change));
                }
                tabu[here] = held;
                search.charge(work::scan(self.width));
            }
        }
        best
    }

    #[inline(always)]
    fn assign(&mut self, trx: usize, slot: Slot) {
        let left = std::mem::replace(&mut self.slots[trx], slot);
        for index in 0..self.neighbours[trx].len() {
            let (other, pair) = self.neighbours[trx][index];
            let Pair { separation, weight, .. } = self.pairs[pair as usize];
            self.add_profile(other, left, separation, -weight);
            self.add_profile(other, slot, separation, weight);
            self.note_distance(pair as usize, slot, self.slots[other as usize]);
        }
    }

    #[inline(always)]
    fn press(&mut self, search: &mut Search) {
        for place in self.some_broken(search) {
            let pair = self.broken[place] as usize;
            self.set_weight(pair, self.heaviest.min(self.pairs[pair].weight + 1));
            self.gained += 1;
        }
        if self.gained > MEMORY * self.pairs.len() {
            (0..self.pairs.len())
                .for_each(|pair| self.set_weight(pair, 1 + (self.pairs[pair].weight - 1) / FADE));
            self.gained /= FADE as usize;
            search.charge(NEIGHBOUR_WORK * self.pairs.len() as u64);
        }
    }

    #[inline(always)]
    fn set_weight(&mut self, pair: usize, weight: i32) {
        let Pair { trxs: [a, b], separation, weight: old, .. } = self.pairs[pair];
        self.pairs[pair].weight = weight;
        self.add_profile(a, self.slots[b as usize], separation, weight - old);
        self.add_profile(b, self.slots[a as usize], separation, weight - old);
    }

    /// Where the costs of a transmitter start.
    #[inline(always)]
    fn row(&self, trx: usize) -> usize {
        trx * (self.width + 2 * self.margin) + self.margin
    }

    /// Has `trx` pay for a separation from a neighbour on this slot.
    #[inline(always)]
    fn add_profile(&mut self, trx: u32, slot: Slot, separation: u32, weight: i32) {
        let start = self.row(trx as usize) + slot.index() + 1 - separation as usize;
        let chunks = self.costs[start..].as_chunks_mut::<CHUNK>().0;
        for (costs, profile) in chunks.iter_mut().zip(&self.profiles[separation as usize]) {
            *costs = std::array::from_fn(|lane| costs[lane].wrapping_add(weight.wrapping_mul(profile[lane])));
        }
    }

    /// Keeps the list of broken pairs up to date with the slots of one.
    #[inline(always)]
    fn note_distance(&mut self, number: usize, a: Slot, b: Slot) {
        let pair = &mut self.pairs[number];
        match (a.index().abs_diff(b.index()) < pair.separation as usize, pair.place) {
            (true, None) => {
                pair.place = Some(self.broken.len() as u32);
                self.broken.push(number as u32);
            }
            (false, Some(place)) => {
                pair.place = None;
                self.broken.swap_remove(place as usize);
                if let Some(&moved) = self.broken.get(place as usize) {
                    self.pairs[moved as usize].place = Some(place);
                }
            }
            _ => {}
        }
    }
}

fn profile(separation: usize) -> Vec<[i32; CHUNK]> {
    let cost = |offset: usize| match separation.saturating_sub((offset + 1).abs_diff(separation)) {
        0 => 0,
        shortfall => (BREAKING + shortfall as i32) * TieBreaks::SIZE,
    };
    let chunks = 0..(2 * separation).div_ceil(CHUNK);
    chunks.map(|chunk| std::array::from_fn(|lane| cost(chunk * CHUNK + lane))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Instance, Isa, Rng};
    use crate::model::Problem;

    #[test]
    fn after_any_moves_the_costs_and_the_broken_pairs_are_those_of_a_fresh_count() {
        let problem = Problem::read("builtin:philadelphia-6", &Default::default()).unwrap().0;
        let instance = Instance::new(&problem, Isa::PORTABLE, &Default::default()).unwrap();
        let search = &mut Search::new(instance.into(), Rng::new(1, 0), None, &Default::default()).unwrap();
        // Too few channels, so that weights rise and fade.
        search.state.restrict(&Vec::from_iter((0..search.instance().grid.width()).map(|slot| slot < 30)));
        search.state.adopt(&vec![Slot::new(0); search.transmitters()]);
        let mut table = GradedTable::new(search);
        (0..40).for_each(|trx| table.add(search, trx));
        (0..20_000).for_each(|_| table.mend(search));
        assert!(table.slots[..40].iter().all(|slot| slot.index() < 30));
        assert!(table.gained < 20_000 && table.pairs.iter().any(|pair| pair.weight > 1));

        let shortfall = |pair: &Pair, slot: usize, other: u32| {
            pair.separation as i32 - slot.abs_diff(table.slots[other as usize].index()) as i32
        };
        for (trx, slot) in (0..40).flat_map(|trx| (0..30).map(move |slot| (trx, slot))) {
            let cost = |&(other, pair): &(u32, u32)| {
                let pair = &table.pairs[pair as usize];
                let short = shortfall(pair, slot, other);
                if short > 0 { pair.weight * (BREAKING + short) * TieBreaks::SIZE } else { 0 }
            };
            assert_eq!(
                table.costs[table.row(trx) + slot],
                table.neighbours[trx].iter().map(cost).sum::<i32>()
            );
        }
        for (number, pair) in table.pairs.iter().enumerate() {
            let is_broken = shortfall(pair, table.slots[pair.trxs[0] as usize].index(), pair.trxs[1]) > 0;
            assert_eq!(
                pair.place.map(|place| table.broken[place as usize]),
                is_broken.then_some(number as u32)
            );
        }
    }
}
