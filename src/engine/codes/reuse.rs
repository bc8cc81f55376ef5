//! Moves equal codes as far apart as they go without any cost or further change.
//!
//! A phone can confuse two cells with one code even where no rule relates them, and distance is the best guard against
//! that. Each cell in turn takes the code whose nearest holder is farthest away. A cell of one of the closest pairs
//! that finds none may also take a code whose one near holder can move on in the same way. The cells of a
//! site that share a group of PCIs move together.

use serde::{Deserialize, Serialize};

use super::coding::{Coding, Undo};
use crate::engine::instance::{Code, CodeNetwork, GroupedSite, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;
use crate::model::GROUP_SIZE;
use crate::sorting::Sorting;

// Distances are squared throughout.
/// A move has to widen a distance by this factor, and a survey looks this many times as far as it has to.
const GAIN: f64 = 1.02;
const SURVEY_RANGE: f64 = 4.0;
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
        let surveyed = network.cells.len().min(SURVEY_RANGE as usize * network.codes.len());
        let each =
            if network.places.are_known() { work::reuse_survey(surveyed, network.codes.len()) } else { 0 };
        (USEFUL_PASSES * cells) as u64 * each
    }

    /// Goes on until the plan's work reaches `end`. Returns whether it has finished.
    pub fn run(&mut self, network: &CodeNetwork, coding: &mut Coding, end: u64, rng: &mut Rng) -> bool {
        let weights = vec![1.0; network.cells.len()];
        while coding.work < end {
            if self.next == network.cells.len() {
                // The first pass only finds the least distance, below which chains are tried.
                let has_converged = !self.has_moved && self.passes > 0;
                if has_converged || self.passes == PASSES || !network.places.are_known() {
                    return true;
                }
                *self =
                    Self { passes: self.passes + 1, least: [self.least[1], f64::INFINITY], ..Self::new() };
            } else {
                coding.work += work::VISIT;
                if can_move(network, coding, self.next) {
                    self.widen(&mut ReuseChain {
                        network,
                        coding,
                        weights: &weights,
                        rng,
                        journal: Vec::new(),
                    });
                }
                self.next += 1;
            }
        }
        false
    }

    fn widen(&mut self, chain: &mut ReuseChain) {
        let (cell, before) = (self.next, chain.coding.merit(chain.network));
        let Some((own, holders)) = chain.survey(cell, None) else { return };
        let depth = if own <= CLOSEST * self.least[0] { DEPTH } else { 0 };
        let has_moved = match chain.network.grouped_site(cell) {
            Some(site) => chain.regroup(site, cell, own).is_some(),
            None => {
                let paid = chain.eject(cell);
                chain.recode((cell, paid), &holders, GAIN * own, depth)
            }
        };
        if has_moved && chain.coding.merit(chain.network) <= before {
            self.has_moved = true;
        } else {
            chain.take_back(0);
            self.least[1] = self.least[1].min(own);
        }
    }
}

/// Whether another code would be no further change.
fn can_move(network: &CodeNetwork, coding: &Coding, cell: usize) -> bool {
    ![NO_CODE, network.cells[cell].live, network.cells[cell].pin].contains(&coding.code(cell))
}

/// One ejection chain under way.
struct ReuseChain<'a> {
    network: &'a CodeNetwork,
    coding: &'a mut Coding,
    weights: &'a [f32],
    rng: &'a mut Rng,
    journal: Vec<Undo>,
}

impl ReuseChain<'_> {
    /// The holders of each code around `cell`, beyond a `distance`, which is also returned. Without one, it is that
    /// to the nearest cell with the same code, if that is near enough to matter.
    fn survey(&mut self, cell: usize, distance: Option<f64>) -> Option<(f64, Vec<Holders>)> {
        let (count, own) = (self.network.codes.len(), usize::from(self.coding.code(cell)));
        let mut holders = vec![Holders { nearest: cell, distances: [f64::INFINITY; 2] }; count];
        let wanted = |holders: &[Holders]| distance.unwrap_or_else(|| holders[own].distances[0]);
        let (mut surveyed, mut horizon) = (0, f64::INFINITY);
        for (floor, bucket) in self.network.places.around(cell) {
            if surveyed > SURVEYED[1] * count
                || surveyed > SURVEYED[0] * count && floor > SURVEY_RANGE * wanted(&holders)
            {
                horizon = floor;
                break;
            }
            for (other, away) in bucket {
                let note = |code: usize| match &mut holders[code] {
                    held if away < held.distances[0] => {
                        *held = Holders { nearest: other, distances: [away, held.distances[0]] }
                    }
                    held => held.distances[1] = held.distances[1].min(away),
                };
                let theirs = if other == cell { NO_CODE } else { self.coding.code(other) };
                surveyed += self.network.for_each_shared(cell, (other, theirs), note).max(1);
            }
        }
        self.coding.work += work::reuse_survey(surveyed, count);
        let wanted = wanted(&holders);
        holders.iter_mut().for_each(|held| held.distances = held.distances.map(|away| away.min(horizon)));
        (wanted < horizon).then_some((wanted, holders))
    }

    /// Takes the code of `cell` away, and returns what it paid there.
    fn eject(&mut self, cell: usize) -> (i64, i64) {
        let code = self.coding.code(cell);
        self.journal.push((cell as u32, code));
        self.coding.set(self.network, cell, NO_CODE);
        self.price(cell, code)
    }

    fn price(&self, cell: usize, code: Code) -> (i64, i64) {
        let Self { network, coding, .. } = self;
        let ties = network.residue(code).map_or(0, |residue| coding.row(network, cell)[residue]);
        (ties + coding.own_cost(network, cell, code), network.shuffles(cell, code))
    }

    fn take_back(&mut self, to: usize) {
        self.coding.undo(self.network, self.journal.drain(to..));
    }

    /// Takes `cell` and the mates in its group to the group whose nearest holder is farthest away, if that is beyond
    /// the `distance` at which its own code is held. None of them pays more there.
    fn regroup(&mut self, site: &GroupedSite, cell: usize, distance: f64) -> Option<()> {
        let (network, mut members) = (self.network, Vec::new());
        let group = network.group(self.coding.code(cell));
        for mate in site.cells.iter().map(|&mate| mate as usize) {
            let code = self.coding.code(mate);
            if network.group(code) == group {
                let (_, holders) =
                    can_move(network, self.coding, mate).then(|| self.survey(mate, Some(distance)))??;
                members.push((mate, network.codes[usize::from(code)].residue(GROUP_SIZE as u32), holders));
            }
        }
        let paid: Vec<_> = members.iter().map(|&(mate, ..)| self.eject(mate)).collect();
        let mut options = Vec::new();
        for codes in (0..network.of_group.len()).map(|group| &network.of_group[group]) {
            let place = |((mate, residue, holders), &paid): (&(usize, _, Vec<Holders>), &(i64, i64))| {
                let is_alike =
                    |&&code: &&Code| network.codes[usize::from(code)].residue(GROUP_SIZE as u32) == *residue;
                let code = *codes.iter().find(is_alike)?;
                let away = holders[usize::from(code)].distances[0];
                let is_usable = network.domain(*mate)[usize::from(code)] && self.price(*mate, code) <= paid;
                (is_usable && away > GAIN * distance).then_some((*mate, code, away))
            };
            options.extend(members.iter().zip(&paid).map(place).collect::<Option<Vec<_>>>());
        }
        self.coding.work += work::DELTA * network.codes.len() as u64;
        let nearest = |option: &[(usize, Code, f64)]| {
            option.iter().map(|&(.., away)| away).fold(f64::INFINITY, f64::min)
        };
        self.rng.shuffle(&mut options);
        options.order_by(|a, b| nearest(b).total_cmp(&nearest(a)));
        for option in options {
            let mut take = |&(mate, code, _): &(usize, Code, f64)| {
                let is_open = self.coding.in_the_way(network, mate, code, self.weights).is_none();
                self.coding.work += work::code_survey(network.rivals[mate].len(), 0);
                is_open.then(|| self.coding.set(network, mate, code)).is_some()
            };
            if option.iter().all(&mut take) {
                return Some(());
            }
            members.iter().for_each(|&(mate, ..)| self.coding.set(network, mate, NO_CODE));
        }
        None
    }

    /// Gives a cell without a code one that costs no more than it `paid`, and that nobody has within `distance`. Up
    /// to `depth` others may move for that. Returns whether there was one.
    fn recode(
        &mut self,
        (cell, paid): (usize, (i64, i64)),
        holders: &[Holders],
        distance: f64,
        depth: usize,
    ) -> bool {
        let network = self.network;
        let is_open =
            |chain: &Self, code| chain.coding.in_the_way(network, cell, code, chain.weights).is_none();
        let away = |code: Code| holders[usize::from(code)].distances;
        let is_usable = |&code: &Code| {
            away(code)[1] > distance
                && network.domain(cell)[usize::from(code)]
                && self.price(cell, code) <= paid
        };
        let mut codes: Vec<Code> = (0..holders.len() as Code).filter(is_usable).collect();
        self.rng.shuffle(&mut codes);
        codes.sort_by(|&a, &b| away(b)[0].total_cmp(&away(a)[0]));
        self.coding.work += work::DELTA * codes.len() as u64;
        let (free, held) = codes.split_at(codes.partition_point(|&code| away(code)[0] > distance));
        if let Some(&code) = free.iter().find(|&&code| is_open(self, code)) {
            self.coding.set(network, cell, code);
            return true;
        }
        let has_stayed = |other: usize| self.journal.iter().all(|&(moved, _)| moved as usize != other);
        let held = held.iter().map(|&code| (code, holders[usize::from(code)].nearest));
        let held = held
            .filter(|&(_, other)| depth > 0 && can_move(network, self.coding, other) && has_stayed(other));
        for (code, other) in held.take(BREADTH).collect::<Vec<_>>() {
            let (start, paid) = (self.journal.len(), self.eject(other));
            if is_open(self, code) {
                self.coding.set(network, cell, code);
                let around = self.survey(other, Some(distance));
                if around
                    .is_some_and(|(_, holders)| self.recode((other, paid), &holders, distance, depth - 1))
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
