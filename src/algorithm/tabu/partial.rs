//! Tabu search on plans that break no rule but are incomplete, after Blöchliger and Zufferey (2008).
//!
//! A transmitter without a channel takes the one on which it breaks fewest rules, and those that are in its way lose
//! theirs. Then everyone who now fits is put back. Most such trades lose nothing, so the search wanders among equally
//! full plans until it finds room for one more. Nothing is ever spent on plans with thousands of broken rules, which
//! suits intermodulation, and any problem in which not everything fits.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Sizes, Status};
use crate::engine::{BLOCKED, Energy, Search, Slot, TieBreaks, goal, weights, work};

/// The least and the most iterations for which a transmitter may not be forced back to a slot.
const TENURE: [usize; 2] = [5, 40];
/// A trade that loses something is made by the Metropolis rule, at this share of the entering priority.
const TEMPERATURE: f64 = 0.16;
/// Where some are left out and interference is paid, the share of the iterations that only work on interference.
const INTERFERENCE_SHARE: f64 = 0.5;
/// Such an iteration unassigns a transmitter and up to this many of its partners.
const MOST_PARTNERS: usize = 4;
/// The most that are forced in together because one depends on the next.
const DEPENDENTS: usize = 4;

#[derive(Serialize, Deserialize)]
pub struct Partial {
    /// For each class and slot, the last iteration at which it is tabu.
    tabu: Vec<i32>,
    clock: i32,
    ties: TieBreaks,
    /// Those that have no channel. One that has had one since may still be listed.
    #[serde(skip)]
    waiting: Vec<usize>,
    /// The moves of this iteration, each with the slot that was left.
    #[serde(skip)]
    journal: Vec<(usize, Slot)>,
}

/// How good a partial plan is. Lower is better.
#[derive(Clone, Copy)]
struct PartialScore {
    violations: u64,
    /// The energy that stands for the objective's value, or where nobody may be left out, the transmitters that are.
    lost: Energy,
    /// All other energy.
    rest: Energy,
}

impl PartialScore {
    fn of(Search { state, .. }: &Search) -> Self {
        let (lost, paid) = match state.instance.may_leave_out() {
            true => (goal::value_energy(state), goal::value_energy(state)),
            false => (state.unassigned() as Energy, 0),
        };
        Self { violations: state.violations(), lost, rest: state.energy() - paid }
    }
}

impl Algorithm for Partial {
    const NAME: &'static str = "partial";
    const ABOUT: &'static str = "Tabu search on clean plans that leave some transmitters out, until all have a channel or no more fit";

    fn footprint(_: &Options, Sizes { tables, .. }: Sizes) -> u64 {
        3 * tables
    }

    fn start(_: &Options, search: &mut Search) -> Self {
        weights::make_rigid(&mut search.state);
        let (rows, stride) = (search.instance().classes.len(), search.instance().grid.stride);
        let ties = TieBreaks::new(stride, &mut search.rng);
        Self { tabu: vec![0; rows * stride], clock: 0, ties, waiting: Vec::new(), journal: Vec::new() }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let (end, mut iterations) = (search.work() + Search::STEP, 0);
        self.restore_feasibility(search);
        while search.work() < end {
            search.without_recording(|search| self.iterate(search));
            if search.settle() {
                self.restore_feasibility(search);
            }
            iterations += 1;
        }
        search.count("iterations", iterations);
        Status::Searching
    }
}

/// The slot of those that have no channel.
fn out(search: &Search) -> Slot {
    if search.instance().may_leave_out() { search.instance().grid.off_air } else { Slot::NONE }
}

fn loss(search: &Search, trx: usize) -> Energy {
    search.instance().losses.get(search.instance().class(trx)).map_or(1, |loss| loss.energy)
}

impl Partial {
    /// Takes channels away until no hard rule is broken, whatever has happened to the plan.
    fn restore_feasibility(&mut self, search: &mut Search) {
        let out = out(search);
        goal::leave_out_conflicts(&mut search.state, out, &[], &mut Vec::new());
        self.waiting = search.movable().filter(|&trx| search.slot(trx) == out).collect();
        search.charge(work::copy(search.transmitters()) + self.waiting.len() as u64);
        if self.clock > i32::MAX / 2 {
            self.tabu.fill(0);
            self.clock = 0;
        }
    }

    fn iterate(&mut self, search: &mut Search) {
        let before = PartialScore::of(search);
        self.clock += 1;
        self.journal.clear();
        search.charge(work::repair(1));
        let is_on_interference =
            before.rest > 0 && search.instance().may_leave_out() && search.rng.unit() < INTERFERENCE_SHARE;
        let entrant = if is_on_interference { None } else { self.next_waiting(search) };
        match entrant {
            Some(trx) => self.force(search, trx),
            None => self.unassign_some(search),
        }
        self.refill(search);
        if !Self::is_acceptable(search, before, entrant) {
            self.journal.iter().rev().for_each(|&(trx, slot)| _ = search.state.assign(trx, slot));
        }
        let out = out(search);
        let has_left = |&(trx, slot): &(usize, Slot)| (slot != out && search.slot(trx) == out).then_some(trx);
        self.waiting.extend(self.journal.iter().filter_map(has_left));
    }

    /// Of two that have no channel, the one with the higher priority.
    fn next_waiting(&mut self, search: &mut Search) -> Option<usize> {
        let mut draw = |search: &mut Search| loop {
            let place = search.rng.below(self.waiting.len());
            match *self.waiting.get(place)? {
                trx if search.slot(trx) == out(search) => return Some(trx),
                _ => self.waiting.swap_remove(place),
            };
        };
        let [first, second] = [draw(search)?, draw(search)?];
        Some(if loss(search, second) > loss(search, first) { second } else { first })
    }

    fn is_acceptable(search: &mut Search, before: PartialScore, entrant: Option<usize>) -> bool {
        let now = PartialScore::of(search);
        let rise = now.lost - before.lost;
        // A rise in interference of about what one transmitter pays may be the way to one more.
        let usual = before.rest as f64 / search.transmitters() as f64;
        match entrant {
            _ if now.violations != before.violations => now.violations < before.violations,
            Some(trx) if rise != 0 || !search.instance().may_leave_out() => {
                rise as f64 <= TEMPERATURE * loss(search, trx) as f64 * search.rng.exponential()
            }
            Some(_) => (now.rest - before.rest) as f64 <= usual * search.rng.exponential(),
            None => (rise, now.rest) <= (0, before.rest),
        }
    }

    fn assign(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        self.journal.push((trx, search.slot(trx)));
        search.state.assign(trx, slot);
    }

    /// The cheapest channel of `trx` that was last tabu before the iteration `fresh`, if it costs less than `limit`.
    fn cheapest(&mut self, search: &mut Search, trx: usize, fresh: i32, limit: i32) -> Option<Slot> {
        let (stride, out) = (search.instance().grid.stride, out(search));
        let tabu = &mut self.tabu[search.instance().class(trx) * stride..][..stride];
        tabu.get_mut(out.index()).into_iter().for_each(|until| *until = i32::MAX);
        let noise = self.ties.row(&mut search.rng);
        search.state.cheapest_not_tabu(trx, noise, (tabu, fresh), limit).map(|(slot, _)| slot)
    }

    fn make_tabu(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        let entry = search.instance().class(trx) * search.instance().grid.stride + slot.index();
        self.tabu[entry] = self.clock + search.rng.within(TENURE) as i32;
    }

    /// Gives `first` a channel, with any that it depends on, and takes theirs from all who are in the way.
    fn force(&mut self, search: &mut Search, first: usize) {
        let (out, mut forced, mut next) = (out(search), Vec::new(), Some(first));
        while let Some(trx) = next.filter(|_| forced.len() < DEPENDENTS) {
            let Some(slot) = self.cheapest(search, trx, self.clock, BLOCKED) else { break };
            self.assign(search, trx, slot);
            self.make_tabu(search, trx, slot);
            forced.push(trx);
            let start = self.journal.len();
            goal::leave_out_conflicts(&mut search.state, out, &forced, &mut self.journal);
            for place in start..self.journal.len() {
                let (trx, left) = self.journal[place];
                self.make_tabu(search, trx, left);
            }
            let mut culprits = Vec::new();
            for rule in search.state.broken().to_vec() {
                search.state.find_culprits(rule as usize, &mut culprits);
            }
            next = culprits.into_iter().map(|trx| trx as usize).find(|&trx| search.slot(trx) == out);
        }
    }

    /// Takes the channels of a transmitter and a few of its partners away.
    fn unassign_some(&mut self, search: &mut Search) {
        let (out, first, instance) =
            (out(search), search.random_transmitter(), search.state.instance.clone());
        let partners = &instance.graph.partners[instance.class(first)];
        let mut trxs = vec![first];
        for _ in 0..search.rng.below(MOST_PARTNERS.min(partners.len()) + 1) {
            let partner = instance.classes[search.rng.pick(partners).class as usize];
            trxs.push(partner.first as usize + search.rng.below(partner.size as usize));
        }
        for trx in trxs {
            if search.slot(trx) != out && (out == Slot::NONE || search.is_usable(trx, out)) {
                self.assign(search, trx, out);
            }
        }
    }

    /// Gives a channel to everyone who fits without breaking a rule, of those who have lost theirs and their
    /// neighbours. The highest priorities go first.
    fn refill(&mut self, search: &mut Search) {
        let (out, instance) = (out(search), search.state.instance.clone());
        let gone = self.journal.iter().filter(|&&(trx, _)| search.slot(trx) == out).map(|&(trx, _)| trx);
        let mut candidates: Vec<usize> = gone.clone().collect();
        for class in gone.map(|trx| instance.class(trx)) {
            let is_out = |&trx: &usize| search.slot(trx) == out;
            let neighbours = instance.pair_costs(class).filter(|(_, pair_cost)| pair_cost.has_rules());
            candidates
                .extend(neighbours.filter_map(|(class, _)| instance.classes[class].members().find(is_out)));
            candidates.extend(instance.intermod_partners(class).filter(is_out));
        }
        let looked_at: usize =
            self.journal.iter().map(|&(trx, _)| instance.graph.edges[instance.class(trx)].len()).sum();
        search.charge(work::PAIR * (looked_at + candidates.len()) as u64);
        candidates.sort_unstable();
        candidates.dedup();
        search.rng.shuffle(&mut candidates);
        candidates.sort_by_key(|&trx| -loss(search, trx));
        for trx in candidates {
            // Going back on the air may mend the rule of another that depends on it, but must break none.
            let limit = if instance.rules.hard > 0 { instance.scale.heaviest } else { BLOCKED };
            let limit =
                if loss(search, trx) > 0 || search.cost(trx, out) > 0 { limit } else { TieBreaks::SIZE };
            if let Some(slot) = self.cheapest(search, trx, i32::MAX, limit) {
                self.assign(search, trx, slot);
            }
        }
    }
}
