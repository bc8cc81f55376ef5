//! Decides which transmitter each entry of a plan file is for.
//!
//! A cell's first entry is its BCCH. The others are a set: each keeps its own number where the cell has
//! that transmitter, and else takes a free one. Those for which none is left are the cell's surplus.

mod notes;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Entry, PlanFile};
use crate::error::{Error, quoted};
use crate::model::{CellId, Channel, Cost, Hold, Plan, Preset, Problem};
use crate::sorting::Sorting;

/// What is wrong with some entries, by their places in the list.
pub type Faults = BTreeMap<usize, Error>;

/// An entry by its place in the list, with its index within its cell.
#[derive(Clone, Copy)]
struct Indexed {
    entry: usize,
    index: usize,
}

pub struct Seating {
    pub file: PlanFile,
    pub entries: Vec<Entry>,
    /// The cell of each entry, unless the problem lacks it.
    pub cells: Vec<Option<CellId>>,
    /// The entry of each transmitter.
    pub seats: Vec<Option<usize>>,
    /// The entries that have a channel and no transmitter, in the order of their cells.
    pub surplus: Vec<usize>,
    /// What the file calls a cell's first transmitter: 0 or 1.
    pub first_trx: usize,
}

impl Seating {
    /// `name` is what warnings call the file.
    pub fn new(
        name: &str,
        problem: &Problem,
        entries: Vec<Entry>,
        cells: Vec<Option<CellId>>,
    ) -> Result<Self, Faults> {
        let file = PlanFile {
            plan: Plan::empty(problem),
            held: Vec::new(),
            warnings: Vec::new(),
            doubts: Vec::new(),
            holds_were_read: Ok(()),
        };
        let seats = vec![None; problem.transmitters()];
        let mut seating = Self { file, entries, cells, seats, surplus: Vec::new(), first_trx: 0 };
        seating.first_trx = usize::from(seating.counts_from_one(problem));

        let mut by_cell: BTreeMap<CellId, Vec<usize>> = BTreeMap::new();
        for (entry, cell) in seating.cells.iter().enumerate() {
            cell.iter().for_each(|&cell| by_cell.entry(cell).or_default().push(entry));
        }
        let (mut faults, mut headless, mut gapped) = (Faults::new(), Vec::new(), Vec::new());
        for (cell, entries) in by_cell {
            match seating.indexed(problem, cell, &entries) {
                Ok(entries) => {
                    let (lowest, highest) = (entries[0].index, entries[entries.len() - 1].index);
                    let demand = problem.trxs(cell).len();
                    headless.extend((lowest > 0 && demand > 0).then_some(cell));
                    gapped.extend((highest >= demand && entries.len() <= demand).then_some(cell));
                    seating.seat_cell(problem, cell, entries);
                }
                Err((entry, error)) => _ = faults.insert(entry, error),
            }
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        seating.fill_plan(problem);
        seating.note_numbering(name, problem, &headless, &gapped);
        seating.note_surplus(name, problem);
        Ok(seating)
    }

    /// The channel of an entry, as a position.
    pub fn position(&self, problem: &Problem, entry: usize) -> Option<Channel> {
        self.entries[entry].channel.map(|number| problem.spectrum.numbering.position(number))
    }

    fn never_says_zero(&self) -> bool {
        self.entries.iter().all(|entry| entry.trx.is_some_and(|trx| trx > 0))
    }

    /// A plan without a trx 0 may also be one of TCH alone. It takes a number that is too high to tell.
    fn counts_from_one(&self, problem: &Problem) -> bool {
        let is_too_high = |(entry, cell): (&Entry, &Option<CellId>)| {
            let demand = cell.map_or(0, |cell| problem.trxs(cell).len());
            demand > 0 && entry.trx >= Some(demand)
        };
        self.never_says_zero() && self.entries.iter().zip(&self.cells).any(is_too_high)
    }

    /// The entries of one cell, sorted by index.
    fn indexed(
        &self,
        problem: &Problem,
        cell: CellId,
        entries: &[usize],
    ) -> Result<Vec<Indexed>, (usize, Error)> {
        let (name, demand, first) =
            (quoted(&problem.cell(cell).name), problem.trxs(cell).len(), self.first_trx);
        let (mut by_index, mut first_free) = (BTreeMap::new(), 0);
        for &entry in entries {
            while by_index.contains_key(&first_free) {
                first_free += 1;
            }
            let index = self.entries[entry].trx.map_or(first_free, |trx| trx - first);
            if index >= demand && self.entries[entry].channel.is_none() && by_index.contains_key(&index) {
                continue;
            }
            if by_index.insert(index, entry).is_some() {
                let trx =
                    if demand == 1 && index == 0 { String::new() } else { format!(" trx {}", index + first) };
                return Err((entry, Error::input(format!("cell {name}{trx} is listed twice"))));
            }
        }
        let too_high = by_index.range(demand..).find(|&(_, &entry)| self.entries[entry].channel.is_some());
        if let Some((index, &entry)) = too_high.filter(|_| demand > 0 && !by_index.contains_key(&0)) {
            let cause = format!(
                "cell {name} has no trx {}: its demand is {demand}, and trx counts from {first} in this file. \
                 Its BCCH cannot be told, as it has no row for trx {first}: number every cell alike",
                index + first
            );
            return Err((entry, Error::input(cause)));
        }
        Ok(by_index.into_iter().map(|(index, entry)| Indexed { entry, index }).collect())
    }

    fn seat_cell(&mut self, problem: &Problem, cell: CellId, mut entries: Vec<Indexed>) {
        let trxs = problem.trxs(cell);
        if !trxs.is_empty() && entries[0].index == 0 {
            self.seats[trxs.start] = Some(entries.remove(0).entry);
        }
        let (mut live, blank): (Vec<Indexed>, Vec<Indexed>) =
            entries.into_iter().partition(|indexed| self.entries[indexed.entry].channel.is_some());
        live.order_by_key(|indexed| Reverse(self.claim_to_stay(problem, cell, indexed.entry)));
        let mut surplus = live.split_off(live.len().min(trxs.len().saturating_sub(1)));
        live.order_by_key(|indexed| indexed.index);
        surplus.order_by_key(|indexed| indexed.index);
        self.surplus.extend(surplus.iter().map(|indexed| indexed.entry));

        let seats = &mut self.seats[trxs];
        for group in [live, blank] {
            let mut homeless = Vec::new();
            for Indexed { entry, index } in group {
                match seats.get_mut(index) {
                    Some(seat @ None) => *seat = Some(entry),
                    _ => homeless.push(entry),
                }
            }
            let free = seats.iter_mut().skip(1).filter(|seat| seat.is_none());
            free.zip(homeless).for_each(|(seat, entry)| *seat = Some(entry));
        }
    }

    /// Pins come first, then channels that the cell may use, then those that are dearest to leave.
    fn claim_to_stay(&self, problem: &Problem, cell: CellId, entry: usize) -> (bool, bool, Cost) {
        let usable = self.position(problem, entry).is_some_and(|channel| problem.allows(cell, 1, channel));
        match self.entries[entry].hold {
            Hold::Fixed => (true, usable, Cost::ZERO),
            Hold::MoveCost(cost) => (false, usable, cost),
            Hold::Free => (false, usable, Cost::ZERO),
        }
    }

    fn fill_plan(&mut self, problem: &Problem) {
        for trx in 0..self.seats.len() {
            let Some(entry) = self.seats[trx] else { continue };
            let (channel, hold) = (self.position(problem, entry), self.entries[entry].hold);
            self.file.plan.channels[trx] = channel;
            let held = channel.filter(|_| hold != Hold::Free);
            self.file.held.extend(held.map(|channel| Preset { trx, channel, hold }));
        }
        let carrier = |&entry: &usize| self.cells[entry].zip(self.position(problem, entry));
        self.file.plan.surplus = self.surplus.iter().filter_map(carrier).collect();
    }
}
