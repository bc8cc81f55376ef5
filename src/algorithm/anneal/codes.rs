//! The method that gives cells their codes, in a problem of PCIs or BSICs.
//!
//! It starts from the live codes, and from the best residues that other islands send. Whichever gives the better plan
//! is improved one region at a time. In the end, equal codes are moved apart.

use serde::{Deserialize, Serialize};

use super::lns::Regions;
use crate::algorithm::{Algorithm, Options, Sizes, Status};
use crate::engine::codes::{CodeRepair, Coding, CostScales, Merit, RegionCycle, ReuseWidening};
use crate::engine::{CodeNetwork, Elite, Fitness, Search};

/// The most of the budget that is kept for moving equal codes apart, and the least.
const WIDENING: [f64; 2] = [0.7, 0.03];
/// The work for each cell after which a repair gives way to the rest of the search, and the least.
const REPAIR: u64 = 20_000;
const LEAST_REPAIR: u64 = 20 * Search::STEP;
/// The migrants that are remembered as tried.
const REMEMBERED: usize = 16;

#[derive(Serialize, Deserialize)]
pub enum Coder {
    Codes(Box<CodeSearch>),
    /// On a problem of channels, annealing one region at a time is what `lns` does.
    Channels(Box<Regions>),
}

impl Algorithm for Coder {
    const NAME: &'static str = "codes";
    const ABOUT: &'static str =
        "Gives cells their PCIs or BSICs from the residues that other islands find; on channels it is lns";
    const SCHEDULED: bool = true;
    const CHOOSES_CODES: bool = true;

    fn footprint(_: &Options, Sizes { tables, .. }: Sizes) -> u64 {
        // Two plans of codes, whose entries are twice as wide as a table's.
        5 * tables
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        match &search.instance().codes {
            Some(network) => Self::Codes(CodeSearch::new(network).into()),
            None => Self::Channels(Regions::start(options, search).into()),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let instance = search.state.instance.clone();
        match (self, &instance.codes) {
            (Self::Codes(codes), Some(network)) => codes.step(network, search),
            (Self::Channels(regions), _) => regions.step(search),
            (Self::Codes(_), None) => Status::Converged,
        }
    }

    fn phase(&self, _: &Search) -> &'static str {
        match self {
            Self::Codes(codes) if matches!(codes.task, Task::Widen(_)) => "widening reuse",
            _ => "choosing codes",
        }
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        match self {
            Self::Codes(codes) => codes.receive(migrant, search),
            Self::Channels(regions) => regions.receive(migrant, search),
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Task {
    /// Between two others.
    Choose,
    /// With the work that is left for it.
    Repair(CodeRepair, u64),
    Cycle(Box<RegionCycle>),
    Widen(ReuseWidening),
    Done,
}

#[derive(Serialize, Deserialize)]
pub struct CodeSearch {
    scales: CostScales,
    movable: Vec<u32>,
    /// The plan under search. Between two tasks it is as good as the island's best.
    coding: Coding,
    task: Task,
    has_started: bool,
    /// The best migrant that has not been tried, and some that have.
    offer: Option<Elite>,
    tried: Vec<Fitness>,
    /// The work that cycles are owed before the next repair.
    owed: u64,
}

impl CodeSearch {
    fn new(network: &CodeNetwork) -> Self {
        Self {
            scales: CostScales::of(network),
            movable: network.movable().collect(),
            coding: Coding::new(network),
            task: Task::Choose,
            has_started: false,
            offer: None,
            tried: Vec::new(),
            owed: 0,
        }
    }

    /// Residues that promise less cost than the best plan has are worth a try, but only one.
    fn receive(&mut self, migrant: &Elite, search: &Search) -> bool {
        let promise = |fitness: Fitness| (fitness.violations, fitness.value);
        let is_taken = !matches!(self.task, Task::Widen(_) | Task::Done)
            && (search.coded.is_none() || promise(migrant.fitness) < promise(search.best().fitness))
            && self.offer.as_ref().is_none_or(|offer| migrant.beats(offer))
            && !self.tried.contains(&migrant.fitness);
        if is_taken {
            self.offer = Some(migrant.clone());
        }
        is_taken
    }

    fn step(&mut self, network: &CodeNetwork, search: &mut Search) -> Status {
        let for_repair = self.scales.for_repair(network);
        while self.coding.work < Search::STEP && !matches!(self.task, Task::Done) {
            let (coding, rng) = (&mut self.coding, &mut search.rng);
            let before = coding.work;
            match &mut self.task {
                Task::Choose | Task::Done => self.task = self.choose(network, search),
                Task::Repair(repair, left) if !repair.is_done() && *left > 0 => {
                    repair.step((network, coding), &for_repair, rng);
                    *left = left.saturating_sub(coding.work - before);
                    search.record_codes(coding, false);
                }
                Task::Repair(..) => {
                    self.task = Task::Cycle(
                        RegionCycle::quench(self.movable.clone(), network, coding, self.scales).into(),
                    )
                }
                Task::Cycle(cycle) => {
                    let is_over = cycle.run(network, coding, Search::STEP, rng);
                    self.owed = self.owed.saturating_sub(coding.work - before);
                    search.record_codes(coding, false);
                    if is_over {
                        search.count("cycles", 1);
                        self.task = Task::Choose;
                    }
                }
                Task::Widen(widening) => {
                    if widening.run(network, coding, Search::STEP, rng) {
                        self.task = Task::Done;
                    }
                    search.record_codes(coding, true);
                }
            }
        }
        search.charge(std::mem::take(&mut self.coding.work));
        if matches!(self.task, Task::Done) { Status::Converged } else { Status::Searching }
    }

    fn choose(&mut self, network: &CodeNetwork, search: &mut Search) -> Task {
        if !std::mem::replace(&mut self.has_started, true) {
            return self.start_from(None, network, search);
        }
        self.return_to_best(network, search);
        if let Some(offer) = self.offer.take() {
            self.tried.insert(0, offer.fitness);
            self.tried.truncate(REMEMBERED);
            return self.start_from(Some(&search.residues(&offer.slots)), network, search);
        }
        if self.is_time_to_widen(network, search) {
            return Task::Widen(ReuseWidening::new());
        }
        if self.coding.totals().lost > 0 && self.owed == 0 {
            return self.repair(network);
        }
        let centre = search.rng.pick(&self.movable);
        Task::Cycle(
            RegionCycle::around(centre, network, &mut self.coding, self.scales, &mut search.rng).into(),
        )
    }

    fn start_from(&mut self, residues: Option<&[usize]>, network: &CodeNetwork, search: &mut Search) -> Task {
        search.charge(self.coding.work);
        self.coding = Coding::greedy(network, residues, self.scales, &mut search.rng);
        search.record_codes(&self.coding, false);
        self.repair(network)
    }

    /// Where every cell needs a code, little else counts until it has one.
    fn repair(&mut self, network: &CodeNetwork) -> Task {
        const CYCLE_SHARE: u64 = 8;
        let work = LEAST_REPAIR.max(REPAIR * self.movable.len() as u64);
        self.owed = if network.may_leave_out { work } else { work / CYCLE_SHARE };
        Task::Repair(CodeRepair::new(network, &mut self.coding), work)
    }

    fn return_to_best(&mut self, network: &CodeNetwork, search: &Search) {
        if let Some(best) = search.coded.as_ref().filter(|best| best.merit < self.coding.merit(network)) {
            best.codes.iter().enumerate().for_each(|(cell, &code)| self.coding.set(network, cell, code));
            self.coding.work += best.codes.len() as u64;
        }
    }

    /// Whether no plan can be better, or just enough of the budget is left.
    fn is_time_to_widen(&self, network: &CodeNetwork, search: &Search) -> bool {
        let Merit { excess, lost, cost, shuffles, changes } = self.coding.merit(network);
        let is_cheapest =
            cost == 0 || !network.may_leave_out && search.best().fitness.value <= search.lower_bound;
        let is_best =
            excess == 0 && lost == 0 && is_cheapest && shuffles == 0 && changes <= network.fewest_changes;
        let is_due = || {
            let budget = search.work() as f64 / search.progress.max(f64::EPSILON);
            let share = ReuseWidening::work(network, &self.coding) as f64 / budget;
            search.progress >= 1.0 - share.clamp(WIDENING[1], WIDENING[0])
        };
        let can_widen = network.places.are_known() && search.best().fitness.is_feasible();
        is_best || self.movable.is_empty() || can_widen && search.progress >= 1.0 - WIDENING[0] && is_due()
    }
}
