//! One worker of a team, and what it does in one round.

use std::sync::Arc;

use super::log::Log;
use super::scheduler::LAG;
use crate::engine::instance::{Instance, Share};
use crate::engine::moves::{HeatBath, Move, Sweep, SweepStats, Sweeper};
use crate::engine::random::Rng;
use crate::engine::state::{BorrowedRows, Partition, State, WorkerResult};
use crate::engine::work;

/// A move is drawn again if the remote moves that arrive after it make it dearer by more than this many temperatures.
const CLASH: f64 = 1.0;

/// What holds for all workers in a round.
pub struct RoundParams<'a> {
    pub temperature: f64,
    /// The work of a batch, and their number.
    pub batch: u64,
    pub batches: usize,
    pub sweeper: &'a Sweeper,
    pub logs: &'a [Log],
}

impl RoundParams<'_> {
    /// After its last batch, a worker still has to apply the others' last ones.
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
    partition: Partition,
    /// Its transmitters that have a choice.
    movable: Vec<u32>,
    /// The workers whose moves change its rows, and whose rows its own moves change.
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
            let state = State::blank(instance.clone());
            let sweeper = Sweeper::new(&state);
            (state, sweeper)
        });
        let partition = Partition::new(instance, share);
        let can_move = |&class: &usize| instance.domain(class).slots.len() > 1;
        let movable = share.classes().filter(can_move).flat_map(|class| instance.classes[class].members());
        let mut peers: Vec<usize> =
            partition.coupled.iter().map(|&trx| owners[instance.class(trx as usize)]).collect();
        peers.dedup();
        peers.sort_unstable();
        peers.dedup();
        peers.retain(|&peer| peer != number);
        Self { number, state, sweeper, partition, movable: movable.map(|trx| trx as u32).collect(), peers }
    }

    pub fn share(&self) -> Share {
        self.partition.share
    }

    pub fn peers(&self) -> &[usize] {
        &self.peers
    }

    pub fn coupled(&self) -> usize {
        self.partition.coupled.len()
    }

    pub fn return_visit_states(&self, sweeper: &mut Sweeper) {
        sweeper.copy_visit_states(&self.sweeper, &self.movable);
    }
}

#[repr(align(128))]
pub struct WorkerRound<'a> {
    worker: &'a mut Worker,
    params: &'a RoundParams<'a>,
    rows: BorrowedRows<'a>,
    rng: Rng,
    /// From its first step on.
    sweep: Option<Sweep>,
    /// The work at which its latest batch was to end.
    quota: u64,
    /// The moves of its latest batches. The remote moves that it applies next were made without knowing of them.
    in_flight: [Vec<Move>; LAG],
    /// What each of those cost before the remote moves were applied.
    costs: Vec<i32>,
    clash: i32,
    result: WorkerResult,
}

impl<'a> WorkerRound<'a> {
    pub fn new(
        worker: &'a mut Worker,
        rows: BorrowedRows<'a>,
        rng: Rng,
        params: &'a RoundParams<'a>,
    ) -> Self {
        let (in_flight, result, clash) =
            (Default::default(), WorkerResult::default(), (CLASH * params.temperature) as i32);
        Self { worker, params, rows, rng, sweep: None, quota: 0, in_flight, costs: Vec::new(), clash, result }
    }

    /// Applies the remote batch that is due, and makes one of its own while any are left.
    pub fn step(&mut self, step: usize) {
        let mut sweep = self.sweep.take().unwrap_or_else(|| self.begin());
        let is_searching = step < self.params.batches;
        self.quota += self.params.batch;
        if let Some(due) = step.checked_sub(LAG) {
            self.note_costs();
            self.apply_remote_batch(&mut sweep.bath, due);
            if is_searching {
                self.redraw_clashes(&mut sweep.bath);
            }
        }
        let Worker { number, state, sweeper, partition, movable, .. } = &mut *self.worker;
        if is_searching {
            sweeper.advance(&mut sweep, state, movable, self.quota, &mut self.rng);
            sweep.bath.take_log(&mut self.in_flight[step % LAG]);
            self.params.logs[*number].write(step, &self.in_flight[step % LAG]);
        } else if step + 1 == self.params.steps() {
            self.result = state.return_rows(&mut self.rows, partition);
        }
        self.sweep = Some(sweep);
    }

    fn begin(&mut self) -> Sweep {
        let Worker { state, sweeper, partition, movable, .. } = &mut *self.worker;
        state.work = 0;
        state.borrow(&self.rows, partition);
        sweeper.take_over(self.params.sweeper, movable, &mut self.rng);
        let bath = HeatBath::new(state, self.params.temperature, &mut self.rng).for_share(partition.share);
        let sweep = sweeper.begin(state, bath, movable, partition.coupled.iter().copied());
        self.quota = state.work;
        sweep
    }

    fn note_costs(&mut self) {
        let state = &mut self.worker.state;
        self.costs.clear();
        self.costs.extend(self.in_flight.iter().flatten().map(|&(trx, _)| state.current_cost(trx as usize)));
        state.work += work::DELTA * self.costs.len() as u64;
    }

    fn apply_remote_batch(&mut self, bath: &mut HeatBath, batch: usize) {
        let Worker { state, partition, peers, .. } = &mut *self.worker;
        for moves in peers.iter().map(|&peer| self.params.logs[peer].read(batch)) {
            state.work += work::read_log(moves.len());
            for (trx, slot) in moves.map(|(trx, slot)| (trx as usize, slot)) {
                if partition.is_coupled_to(state.instance.class(trx)) {
                    bath.apply_remote_move(state, trx, slot);
                }
            }
        }
    }

    /// Two workers that move in ignorance of each other can land on clashing channels. Left for a whole sweep, such
    /// clashes act like extra heat, and they are most of what a team loses against one worker.
    fn redraw_clashes(&mut self, bath: &mut HeatBath) {
        let state = &mut self.worker.state;
        for (&(trx, slot), before) in self.in_flight.iter().flatten().zip(&self.costs) {
            let has_clashed =
                state.slot(trx as usize) == slot && state.current_cost(trx as usize) - before > self.clash;
            if has_clashed && state.work < self.quota {
                bath.draw(state, trx as usize, &mut self.rng);
            }
        }
    }

    pub fn finish(self) -> (WorkerResult, SweepStats) {
        let stats = self.sweep.map(|sweep| sweep.stats(&self.worker.state)).unwrap_or_default();
        (self.result, SweepStats { work: self.worker.state.work, ..stats })
    }
}
