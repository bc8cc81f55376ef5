//! One worker of a team, and its shift: what it does in one round.

use std::sync::Arc;

use super::log::Log;
use super::relay::LAG;
use crate::engine::instance::{Instance, Share};
use crate::engine::moves::{HeatBath, Move, Sweep, Sweeper, Tally};
use crate::engine::random::Rng;
use crate::engine::state::{Account, Loan, State, Territory};
use crate::engine::work;

/// A move is drawn again if late news makes it dearer by more than this many temperatures.
const CLASH: f64 = 1.0;

/// What holds for all workers in a round.
pub struct Orders<'a> {
    pub temperature: f64,
    /// The work of a batch, and their number.
    pub batch: u64,
    pub batches: usize,
    pub sweeper: &'a Sweeper,
    pub logs: &'a [Log],
}

impl Orders<'_> {
    /// After its last batch, a worker still has to hear the others' last ones.
    pub fn steps(&self) -> usize {
        self.batches + LAG
    }
}

// Aligned, so that no two workers write to one cache line.
#[repr(align(128))]
pub struct Worker {
    number: usize,
    state: State,
    sweeper: Sweeper,
    territory: Territory,
    /// Its transmitters that have a choice.
    movable: Vec<u32>,
    /// The workers whose transmitters it hears, and who hear its own.
    peers: Vec<usize>,
}

impl Worker {
    /// `owners` has the worker of each class. The memory of an `old` worker is used again.
    pub fn new(
        instance: &Arc<Instance>,
        number: usize,
        share: Share,
        owners: &[usize],
        old: Option<Self>,
    ) -> Self {
        let (state, sweeper) = old.map(|old| (old.state, old.sweeper)).unwrap_or_else(|| {
            let state = State::for_worker(instance.clone());
            let sweeper = Sweeper::new(&state);
            (state, sweeper)
        });
        let territory = Territory::new(instance, share);
        let can_move = |&class: &usize| instance.domain(class).slots.len() > 1;
        let movable = share.classes().filter(can_move).flat_map(|class| instance.classes[class].members());
        let mut peers: Vec<usize> =
            territory.audible.iter().map(|&trx| owners[instance.class(trx as usize)]).collect();
        peers.dedup();
        peers.sort_unstable();
        peers.dedup();
        peers.retain(|&peer| peer != number);
        Self { number, state, sweeper, territory, movable: movable.map(|trx| trx as u32).collect(), peers }
    }

    pub fn share(&self) -> Share {
        self.territory.share
    }

    pub fn peers(&self) -> &[usize] {
        &self.peers
    }

    pub fn audible(&self) -> usize {
        self.territory.audible.len()
    }

    pub fn hand_back_paces(&self, sweeper: &mut Sweeper) {
        sweeper.copy_paces(&self.sweeper, &self.movable);
    }
}

#[repr(align(128))]
pub struct Shift<'a> {
    worker: &'a mut Worker,
    orders: &'a Orders<'a>,
    loan: Loan<'a>,
    rng: Rng,
    /// From its first step on.
    sweep: Option<Sweep>,
    /// The work at which its latest batch was to end.
    quota: u64,
    /// The moves of its latest batches, which others have not heard when they make those that it hears next.
    unheard: [Vec<Move>; LAG],
    /// What each of those cost before it listened.
    costs: Vec<i32>,
    clash: i32,
    account: Account,
}

impl<'a> Shift<'a> {
    pub fn new(worker: &'a mut Worker, loan: Loan<'a>, rng: Rng, orders: &'a Orders<'a>) -> Self {
        let (unheard, account, clash) =
            (Default::default(), Account::default(), (CLASH * orders.temperature) as i32);
        Self { worker, orders, loan, rng, sweep: None, quota: 0, unheard, costs: Vec::new(), clash, account }
    }

    /// Hears the batch that is due, and makes one of its own while any are left.
    pub fn step(&mut self, step: usize) {
        let mut sweep = self.sweep.take().unwrap_or_else(|| self.begin());
        let is_searching = step < self.orders.batches;
        self.quota += self.orders.batch;
        if let Some(due) = step.checked_sub(LAG) {
            self.note_costs();
            self.listen(&mut sweep.bath, due);
            if is_searching {
                self.redraw_clashes(&mut sweep.bath);
            }
        }
        let Worker { number, state, sweeper, territory, movable, .. } = &mut *self.worker;
        if is_searching {
            sweeper.advance(&mut sweep, state, movable, self.quota, &mut self.rng);
            sweep.bath.take_log(&mut self.unheard[step % LAG]);
            self.orders.logs[*number].write(step, &self.unheard[step % LAG]);
        } else if step + 1 == self.orders.steps() {
            self.account = state.repay(&mut self.loan, territory);
        }
        self.sweep = Some(sweep);
    }

    fn begin(&mut self) -> Sweep {
        let Worker { state, sweeper, territory, movable, .. } = &mut *self.worker;
        state.work = 0;
        state.borrow(&self.loan, territory);
        sweeper.take_over(self.orders.sweeper, movable, &mut self.rng);
        let bath = HeatBath::new(state, self.orders.temperature, &mut self.rng).for_share(territory.share);
        let sweep = sweeper.begin(state, bath, movable, territory.audible.iter().copied());
        self.quota = state.work;
        sweep
    }

    fn note_costs(&mut self) {
        let state = &mut self.worker.state;
        self.costs.clear();
        self.costs.extend(self.unheard.iter().flatten().map(|&(trx, _)| state.current_cost(trx as usize)));
        state.work += work::DELTA * self.costs.len() as u64;
    }

    fn listen(&mut self, bath: &mut HeatBath, batch: usize) {
        let Worker { state, territory, peers, .. } = &mut *self.worker;
        for moves in peers.iter().map(|&peer| self.orders.logs[peer].read(batch)) {
            state.work += work::read_log(moves.len());
            for (trx, slot) in moves.map(|(trx, slot)| (trx as usize, slot)) {
                if territory.hears(state.instance.class(trx)) {
                    bath.hear(state, trx, slot);
                }
            }
        }
    }

    /// Two workers that move in ignorance of each other can land on clashing channels. Left for a whole sweep, such
    /// clashes act like extra heat, and they are most of what a team loses against one worker.
    fn redraw_clashes(&mut self, bath: &mut HeatBath) {
        let state = &mut self.worker.state;
        for (&(trx, slot), before) in self.unheard.iter().flatten().zip(&self.costs) {
            let has_clashed =
                state.slot(trx as usize) == slot && state.current_cost(trx as usize) - before > self.clash;
            if has_clashed && state.work < self.quota {
                bath.draw(state, trx as usize, &mut self.rng);
            }
        }
    }

    pub fn finish(self) -> (Account, Tally) {
        let tally = self.sweep.map(|sweep| sweep.tally(&self.worker.state)).unwrap_or_default();
        (self.account, Tally { work: self.worker.state.work, ..tally })
    }
}
