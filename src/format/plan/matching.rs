//! Decides which transmitter each entry of a plan file is for.
//!
//! A live plan seldom fits its problem exactly: demands have changed, and exports number transmitters from 0, from 1 or
//! with gaps. Only the BCCH, a cell's first entry, has to keep its place, because the cell's other transmitters are
//! interchangeable. Each of those keeps its own number where the cell has that transmitter, and else takes a free
//! one. Those for which none is left are the cell's surplus.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::error::{Error, Result, quoted, some_of};
use crate::model::{CellId, Channel, Cost, Hold, Plan, Preset, Problem};
use crate::sorting::Sorting;

/// What a plan file says about one transmitter.
pub struct Entry {
    pub cell: String,
    /// As the file numbers it. Without a number, it is the cell's first transmitter that has no entry yet.
    pub trx: Option<usize>,
    /// As the file numbers it.
    pub channel: Option<Channel>,
    pub hold: Hold,
}

pub struct PlanFile {
    pub plan: Plan,
    /// The rows that are pinned or have a cost to move.
    pub held: Vec<Preset>,
    pub warnings: Vec<String>,
}

/// What is wrong with some entries, with their places in the list, in that order.
pub type Faults = Vec<(usize, Error)>;

/// An entry by its place in the list, with its index within its cell.
#[derive(Clone, Copy)]
struct Indexed {
    entry: usize,
    index: usize,
}

pub struct Matching {
    pub file: PlanFile,
    pub entries: Vec<Entry>,
    /// The cell of each entry, unless the problem lacks it.
    pub cells: Vec<Option<CellId>>,
    /// The entry of each transmitter.
    pub entry_of: Vec<Option<usize>>,
    /// The entries that have a channel and no transmitter, in the order of their cells.
    pub surplus: Vec<usize>,
    /// Each entry that only says again what an earlier one does, as the row of a cell's second antenna, with that one.
    pub repeats: Vec<(usize, usize)>,
    /// What the file calls a cell's first transmitter: 0 or 1.
    pub first_trx: usize,
}

impl Matching {
    /// `name` is what warnings call the file.
    pub fn new(
        name: &str,
        problem: &Problem,
        entries: Vec<Entry>,
        cells: Vec<Option<CellId>>,
    ) -> Result<Self, Faults> {
        let file = PlanFile { plan: Plan::empty(problem), held: Vec::new(), warnings: Vec::new() };
        let entry_of = vec![None; problem.transmitters()];
        let mut matching =
            Self { file, entries, cells, entry_of, surplus: Vec::new(), repeats: Vec::new(), first_trx: 0 };
        matching.first_trx = matching.first_number(problem).map_err(|fault| vec![fault])?;

        let mut by_cell = vec![Vec::new(); problem.cells.len()];
        for (entry, cell) in matching.cells.iter().enumerate() {
            cell.iter().for_each(|cell| by_cell[cell.index()].push(entry));
        }
        let mut faults = Faults::new();
        for (cell, entries) in problem.cell_ids().zip(by_cell).filter(|(_, entries)| !entries.is_empty()) {
            match matching.indexed(problem, cell, &entries) {
                Ok(entries) => matching.match_cell(problem, cell, entries),
                Err(fault) => faults.push(fault),
            }
        }
        if !faults.is_empty() {
            faults.order_by_key(|&(entry, _)| entry);
            return Err(faults);
        }
        matching.repeats.order();
        matching.fill_plan(problem);
        matching.note_surplus(name, problem);
        Ok(matching)
    }

    /// The channel of an entry, as a position.
    pub fn position(&self, problem: &Problem, entry: usize) -> Option<Channel> {
        self.entries[entry].channel.map(|number| problem.spectrum.numbering.position(number))
    }

    /// A plan without a trx 0 may count from 1, or be one of TCH alone. It takes a number that is too high to tell.
    fn first_number(&self, problem: &Problem) -> Result<usize, (usize, Error)> {
        let known = self.cells.iter().position(Option::is_some);
        let Some(first) =
            known.filter(|_| self.entries.iter().all(|entry| entry.trx.is_some_and(|trx| trx > 0)))
        else {
            return Ok(0);
        };
        let is_too_high = |(entry, cell): (&Entry, &Option<CellId>)| {
            let demand = cell.map_or(0, |cell| problem.trxs(cell).len());
            demand > 0 && entry.trx >= Some(demand)
        };
        let cause = "no row has trx 0, so trx 1 could be the BCCH or the first TCH. If trx counts from 1, number it \
                     from 0; if not, add a row with trx 0 and no channel";
        self.entries.iter().zip(&self.cells).any(is_too_high).then_some(1).ok_or((first, Error::input(cause)))
    }

    /// The entries of one cell, sorted by index.
    fn indexed(
        &mut self,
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
            let said = |entry: usize| (self.entries[entry].channel, self.entries[entry].hold);
            let earlier =
                by_index.get(if demand == 1 && self.entries[entry].trx.is_none() { &0 } else { &index });
            if let Some(&earlier) = earlier.filter(|&&earlier| said(earlier) == said(entry)) {
                self.repeats.push((entry, earlier));
                continue;
            }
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

    fn match_cell(&mut self, problem: &Problem, cell: CellId, mut entries: Vec<Indexed>) {
        let trxs = problem.trxs(cell);
        if !trxs.is_empty() && entries[0].index == 0 {
            self.entry_of[trxs.start] = Some(entries.remove(0).entry);
        }
        let (mut live, blank): (Vec<Indexed>, Vec<Indexed>) =
            entries.into_iter().partition(|indexed| self.entries[indexed.entry].channel.is_some());
        live.order_by_key(|indexed| Reverse(self.priority(problem, cell, indexed.entry)));
        let mut surplus = live.split_off(live.len().min(trxs.len().saturating_sub(1)));
        live.order_by_key(|indexed| indexed.index);
        surplus.order_by_key(|indexed| indexed.index);
        self.surplus.extend(surplus.iter().map(|indexed| indexed.entry));

        let entry_of = &mut self.entry_of[trxs];
        for group in [live, blank] {
            let mut unmatched = Vec::new();
            for Indexed { entry, index } in group {
                match entry_of.get_mut(index) {
                    Some(held @ None) => *held = Some(entry),
                    _ => unmatched.push(entry),
                }
            }
            let free = entry_of.iter_mut().skip(1).filter(|held| held.is_none());
            free.zip(unmatched).for_each(|(held, entry)| *held = Some(entry));
        }
    }

    /// Pins come first, then channels that the cell may use, then those that are dearest to leave.
    fn priority(&self, problem: &Problem, cell: CellId, entry: usize) -> (bool, bool, Cost) {
        let usable = self.position(problem, entry).is_some_and(|channel| problem.allows(cell, 1, channel));
        match self.entries[entry].hold {
            Hold::Fixed => (true, usable, Cost::ZERO),
            Hold::MoveCost(cost) => (false, usable, cost),
            Hold::Free => (false, usable, Cost::ZERO),
        }
    }

    fn fill_plan(&mut self, problem: &Problem) {
        for trx in 0..self.entry_of.len() {
            let Some(entry) = self.entry_of[trx] else { continue };
            let (channel, hold) = (self.position(problem, entry), self.entries[entry].hold);
            self.file.plan.channels[trx] = channel;
            let held = channel.filter(|_| hold != Hold::Free);
            self.file.held.extend(held.map(|channel| Preset { trx, channel, hold }));
        }
        let carrier = |&entry: &usize| self.cells[entry].zip(self.position(problem, entry));
        self.file.plan.surplus = self.surplus.iter().filter_map(carrier).collect();
    }

    fn note_surplus(&mut self, name: &str, problem: &Problem) {
        let describe = |&entry: &usize| {
            let Entry { cell, channel, .. } = &self.entries[entry];
            format!("{} on {}", quoted(cell), channel.unwrap_or_default())
        };
        let surplus = &self.surplus;
        let has_choice = self.file.plan.surplus.iter().any(|&(cell, _)| problem.trxs(cell).len() > 1);
        if !surplus.is_empty() {
            self.file.warnings.push(format!(
                "{name}: more carriers than the demand, with {} left out of its score: {}{}",
                surplus.len(),
                some_of(surplus.iter().map(describe)),
                if has_choice { " (a re-plan may give up another TCH instead)" } else { "" }
            ));
        }
    }
}
