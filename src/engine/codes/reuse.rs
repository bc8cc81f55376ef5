//! Moves equal codes as far apart as they go without any cost or further change.
//!
//! Each cell in turn takes the code whose nearest holder is farthest away. A cell of one of the closest pairs that
//! finds none may also take a code whose one near holder can move on in the same way.

use serde::{Deserialize, Serialize};

use super::coding::Coding;
use super::seating::in_the_way;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

// Distances are squared throughout.
/// A move has to widen a distance by this factor, and a survey looks this many times as far as it has to.
const GAIN: f64 = 1.02;
const FORESIGHT: f64 = 4.0;
/// For each code that there is, a survey passes at least and at most so many cells.
const SURVEYED: [usize; 2] = [2, 12];
/// Cells within this factor of the least distance get chains: of so many more cells, and so many tries at each.
const CLOSEST: f64 = 1.5;
const DEPTH: usize = 3;
const BREADTH: usize = 4;
/// The passes after which little is left to gain.
const PASSES: u32 = 30;

/// The two nearest holders of a code.
#[derive(Clone, Copy)]
struct Holders {
    nearest: usize,
    distances: [f64; 2],
}

#[derive(Serialize, Deserialize)]
pub struct ReuseWidening {
    /// The passes that are done, and the next cell.
    passes: u32,
    next: usize,
    /// The least distance that a cell was left with: in the last pass, and so far in this one.
    least: [f64; 2],
    has_moved: bool,
}

impl ReuseWidening {
    pub fn new() -> Self {
        Self { passes: 0, next: 0, least: [0.0, f64::INFINITY], has_moved: false }
    }

    /// About the work of the passes that gain most.
    pub fn work(network: &CodeNetwork, coding: &Coding) -> u64 {
        const USEFUL_PASSES: usize = 8;
        let cells = (0..network.cells.len()).filter(|&cell| can_move(network, coding, cell)).count();
        let surveyed = network.cells.len().min(FORESIGHT as usize * network.codes.len());
        if network.places.are_known() {
            (USEFUL_PASSES * cells) as u64 * work::reuse_survey(surveyed, network.codes.len())
        } else {
            0
        }
    }

    /// Goes on until the plan's work reaches `end`. Returns whether it has finished.
    pub fn run(&mut self, network: &CodeNetwork, coding: &mut Coding, end: u64, rng: &mut Rng) -> bool {
        let standing = vec![1.0; network.cells.len()];
        while coding.work < end {
            if self.next == network.cells.len() {
                // The first pass only finds the least distance, below which chains are tried.
                if !self.has_moved && self.passes > 0 || self.passes == PASSES || !network.places.are_known()
                {
                    return true;
                }
                *self =
                    Self { passes: self.passes + 1, least: [self.least[1], f64::INFINITY], ..Self::new() };
            } else {
                coding.work += work::VISIT;
                if can_move(network, coding, self.next) {
                    self.widen(&mut Mover { network, coding, standing: &standing, rng, journal: Vec::new() });
                }
                self.next += 1;
            }
        }
        false
    }

    fn widen(&mut self, mover: &mut Mover) {
        let (cell, before) = (self.next, mover.coding.merit(mover.network));
        let Some((own, holders)) = mover.survey(cell, None) else { return };
        let depth = if own <= CLOSEST * self.least[0] { DEPTH } else { 0 };
        let paid = mover.lift(cell);
        if mover.seat((cell, paid), &holders, GAIN * own, depth)
            && mover.coding.merit(mover.network) <= before
        {
            self.has_moved = true;
        } else {
            mover.take_back(0);
            self.least[1] = self.least[1].min(own);
        }
    }
}

/// Whether another code would be no further change.
fn can_move(network: &CodeNetwork, coding: &Coding, cell: usize) -> bool {
    ![NO_CODE, network.cells[cell].live, network.cells[cell].pin].contains(&coding.code(cell))
}

struct Mover<'a> {
    network: &'a CodeNetwork,
    coding: &'a mut Coding,
    standing: &'a [f32],
    rng: &'a mut Rng,
    /// The cells that have been lifted, each with the code that it had.
    journal: Vec<(usize, Code)>,
}

impl Mover<'_> {
    /// The holders of each code around `cell`, beyond a `distance`, which is also returned. Without one, it is that
    /// to the nearest cell with the same code, if that is near enough to matter.
    fn survey(&mut self, cell: usize, distance: Option<f64>) -> Option<(f64, Vec<Holders>)> {
        let (count, own) = (self.network.codes.len(), usize::from(self.coding.code(cell)));
        let mut holders = vec![Holders { nearest: cell, distances: [f64::INFINITY; 2] }; count];
        let wanted = |holders: &[Holders]| distance.unwrap_or_else(|| holders[own].distances[0]);
        let (mut surveyed, mut horizon) = (0, f64::INFINITY);
        for (floor, bucket) in self.network.places.around(cell) {
            if surveyed > SURVEYED[1] * count
                || surveyed > SURVEYED[0] * count && floor > FORESIGHT * wanted(&holders)
            {
                horizon = floor;
                break;
            }
            surveyed += bucket.len();
            for (other, away) in bucket.filter(|&(other, _)| other != cell) {
                match holders.get_mut(usize::from(self.coding.code(other))) {
                    Some(held) if away < held.distances[0] => {
                        *held = Holders { nearest: other, distances: [away, held.distances[0]] }
                    }
                    Some(held) => held.distances[1] = held.distances[1].min(away),
                    None => {}
                }
            }
        }
        self.coding.work += work::reuse_survey(surveyed, count);
        let wanted = wanted(&holders);
        holders.iter_mut().for_each(|held| held.distances = held.distances.map(|away| away.min(horizon)));
        (wanted < horizon).then_some((wanted, holders))
    }

    /// Takes the code of `cell` away, and returns what it paid there.
    fn lift(&mut self, cell: usize) -> (i64, i64) {
        let code = self.coding.code(cell);
        self.journal.push((cell, code));
        self.coding.set(self.network, cell, NO_CODE);
        self.price(cell, code)
    }

    fn price(&self, cell: usize, code: Code) -> (i64, i64) {
        let Self { network, coding, .. } = self;
        let ties = network.residue(code).map_or(0, |residue| coding.row(network, cell)[residue]);
        (ties + coding.own_cost(network, cell, code), network.shuffles(cell, code))
    }

    fn take_back(&mut self, to: usize) {
        self.journal.drain(to..).for_each(|(cell, code)| self.coding.set(self.network, cell, code));
    }

    /// Gives a lifted cell a code that costs no more than it `paid`, and that nobody has within `distance`. Up to
    /// `depth` others may move for that. Returns whether there was one.
    fn seat(
        &mut self,
        (cell, paid): (usize, (i64, i64)),
        holders: &[Holders],
        distance: f64,
        depth: usize,
    ) -> bool {
        let network = self.network;
        let is_open = |mover: &Self, code: Code| {
            in_the_way(network, mover.coding, cell, code, mover.standing).is_none()
        };
        let usable =
            (0..holders.len() as Code).filter(|&code| holders[usize::from(code)].distances[1] > distance);
        let usable =
            usable.filter(|&code| network.domain(cell)[usize::from(code)] && self.price(cell, code) <= paid);
        let mut codes: Vec<Code> = usable.collect();
        self.rng.shuffle(&mut codes);
        codes.sort_by(|&a, &b| {
            holders[usize::from(b)].distances[0].total_cmp(&holders[usize::from(a)].distances[0])
        });
        self.coding.work += work::DELTA * codes.len() as u64;
        let (free, held) =
            codes.split_at(codes.partition_point(|&code| holders[usize::from(code)].distances[0] > distance));
        if let Some(&code) = free.iter().find(|&&code| is_open(self, code)) {
            self.coding.set(network, cell, code);
            return true;
        }
        let has_stayed = |other: usize| self.journal.iter().all(|&(lifted, _)| lifted != other);
        let held = held.iter().map(|&code| (code, holders[usize::from(code)].nearest));
        let held = held
            .filter(|&(_, other)| depth > 0 && can_move(network, self.coding, other) && has_stayed(other));
        for (code, other) in held.take(BREADTH).collect::<Vec<_>>() {
            let (start, paid) = (self.journal.len(), self.lift(other));
            if is_open(self, code) {
                self.coding.set(network, cell, code);
                let around = self.survey(other, Some(distance));
                if around.is_some_and(|(_, holders)| self.seat((other, paid), &holders, distance, depth - 1))
                {
                    return true;
                }
                self.coding.set(network, cell, NO_CODE);
            }
            self.take_back(start);
        }
        false
    }
}
