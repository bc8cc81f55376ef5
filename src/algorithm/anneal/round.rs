//! The cooling loop of every anneal. A round is some sweeps at one temperature, after which the plan is recorded and
//! the hard rules that it breaks get heavier.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::range::TemperatureRange;
use crate::engine::moves::{HeatBath, Repair, RepairParams, Sweeper};
use crate::engine::tiles::Team;
use crate::engine::{Instance, Search, geometric, weights};
use crate::tuning::tuning;

/// However large the network, a round has this share of its usual work for each transmitter.
const LEAST_ROUND: f64 = 0.25;
/// The limits on a whole round, where that least allows.
const ROUND_WORK: [u64; 2] = [Search::STEP / 10, 30 * Search::STEP];
/// The work after which a round is broken off until the next step, for each thread.
const LONGEST_STEP: u64 = 8 * Search::STEP;
/// The factors on the first temperature of one anneal after another. Some plans only fall into order as a whole.
const REHEATS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];
/// What is still broken is mended at any price in this last share of the schedule, or in so many last rounds.
const LAST_RESORT: f64 = 0.01;
const LAST_ROUNDS: f64 = 6.0;
/// Each time, that may take the work of so many rounds.
const MENDING_ROUNDS: u64 = 4;
/// The swaps that each transmitter of a broken rule tries in a nudge on the exact table.
const NUDGE_SWAPS: usize = 16;
/// After a round, nudging may take as much work again, and this at least.
const NUDGING: u64 = 8 * Search::STEP;

/// The work between two looks at the weights.
pub fn round_work(instance: &Instance) -> u64 {
    work_of(instance, if instance.tiling.is_some() { tuning().tile_round_work } else { tuning().round_work })
}

/// The same for a method that never uses the tiles.
pub fn exact_round_work(instance: &Instance) -> u64 {
    work_of(instance, tuning().round_work)
}

fn work_of(instance: &Instance, per_transmitter: f64) -> u64 {
    let usual = per_transmitter * instance.trxs.movable.len() as f64;
    (usual as u64).min(ROUND_WORK[1]).max((LEAST_ROUND * usual) as u64).max(ROUND_WORK[0])
}

/// The rounds that the whole budget gives an island, at its pace so far.
pub fn rounds_in_budget(search: &Search) -> f64 {
    search.work() as f64 / round_work(search.instance()) as f64 / search.progress.max(f64::EPSILON)
}

/// Some sweeping at one temperature: the `part` of so much `work` that is to be done now.
pub struct Turn {
    pub temperature: f64,
    pub range: TemperatureRange,
    pub work: u64,
    pub part: Range<u64>,
}

impl Turn {
    /// Sweeps the tiles if they suit, and else the exact table, where a team has only one worker. Returns the visits.
    pub fn sweep(&self, search: &mut Search, sweeper: &mut Sweeper, team: Option<&mut Team>) -> u64 {
        let Self { temperature, work, part: Range { start, end }, .. } = *self;
        if start == 0 {
            search.choose_table(temperature, self.range.cold);
        }
        let part = start as f64 / work as f64..end as f64 / work as f64;
        let on_tiles = search.on_tiles(|tiles, rng| match team {
            Some(team) => team.sweep(tiles, temperature, work, part, rng),
            None => tiles.sweep(temperature, work, part, rng),
        });
        on_tiles.unwrap_or_else(|| {
            let instance = search.state.instance.clone();
            sweeper.sweep(search, &instance.trxs.movable, temperature, end - start)
        })
    }
}

/// A round's place on a schedule.
#[derive(Clone, Copy)]
pub struct SchedulePoint {
    /// Which anneal is under way, and how far it has come.
    pub anneal: usize,
    pub progress: f64,
    /// The progress that a round makes.
    pub pace: f64,
}

impl SchedulePoint {
    pub fn temperature(self, range: TemperatureRange) -> f64 {
        TemperatureRange { hot: range.hot * REHEATS[self.anneal % REHEATS.len()], ..range }.at(self.progress)
    }

    /// Whether its anneal will have ended within two rounds, which leaves room for rounds of unequal length.
    pub fn is_last(self) -> bool {
        self.progress + 2.0 * self.pace >= 1.0
    }

    /// Does a step's worth of the sweeps of a round, into which the work `spent` has gone so far. Returns whether they
    /// are done, and the round is to be [ended](Self::end_round).
    pub fn sweep(
        self,
        search: &mut Search,
        range: TemperatureRange,
        (sweeper, team): (&mut Sweeper, Option<&mut Team>),
        spent: &mut u64,
    ) -> bool {
        let (work, workers) =
            (round_work(search.instance()), team.as_ref().map_or(1, |team| team.size() as u64));
        let part = work.min(*spent)..work.min(*spent + workers * LONGEST_STEP);
        *spent = part.end % work;
        Turn { temperature: self.temperature(range), range, work, part }.sweep(search, sweeper, team);
        *spent == 0
    }

    /// Records the plan and revises the weights.
    pub fn end_round(self, search: &mut Search, range: TemperatureRange) {
        let Self { progress, pace, .. } = self;
        let is_ending = 1.0 - progress < LAST_RESORT.max(LAST_ROUNDS * pace);
        if is_ending {
            search.catch_up();
        }
        if search.catch_up_if_due() {
            search.settle();
        }
        search.with_weights(&mut |table| weights::follow_anneal(table, pace));
        if !search.instance().has_soft_costs() {
            return;
        }
        let into_nudging = (progress - tuning().nudge_from) / (1.0 - tuning().nudge_from);
        if into_nudging > 0.0 {
            let times = weights::weight_rate(pace) * geometric(1.0, tuning().most_nudges, into_nudging);
            nudge(search, self.temperature(range), times as usize);
        }
        // What has frozen in place needs a walk through other broken plans to come free.
        if is_ending && !search.state.broken().is_empty() {
            let mut repair = Repair::new(&search.state, RepairParams::LONG_MEMORY, &mut search.rng);
            mend(&mut repair, search, MENDING_ROUNDS * exact_round_work(search.instance()));
        }
    }
}

/// An anneal that takes so many rounds to the end of the schedule, whatever the budget.
#[derive(Serialize, Deserialize)]
pub struct ShortAnneal {
    /// Where on the schedule it began.
    pub(super) from: f64,
    rounds: u64,
    done: u64,
}

impl ShortAnneal {
    pub fn new(from: f64, rounds: u64) -> Self {
        Self { from, rounds, done: 0 }
    }

    /// As [`SchedulePoint::sweep`], and ends the round. After the last, the plan is on the exact table.
    pub fn step(
        &mut self,
        search: &mut Search,
        range: TemperatureRange,
        sweepers: (&mut Sweeper, Option<&mut Team>),
        spent: &mut u64,
    ) -> bool {
        let pace = (1.0 - self.from) / self.rounds as f64;
        let point = SchedulePoint { anneal: 0, progress: self.from + pace * (self.done + 1) as f64, pace };
        let is_swept = point.sweep(search, range, sweepers, spent);
        if is_swept {
            search.share_effort(point.temperature(range));
            point.end_round(search, range);
            self.done += 1;
        }
        is_swept
    }

    pub fn is_over(&self) -> bool {
        self.done >= self.rounds
    }
}

/// Offers the transmitters of broken rules some moves, and raises those rules' weights a little, so many times. Each
/// rule is then mended at the least weight that does it, and so in about the cheapest way.
fn nudge(search: &mut Search, temperature: f64, times: usize) {
    let (end, mut is_broken) = (search.work() + NUDGING.max(round_work(search.instance())), false);
    search.with_weights(&mut |table| is_broken = !table.broken_rules().is_empty());
    let mut noise = None;
    for _ in 0..times {
        if !is_broken || search.work() > end {
            break;
        }
        let on_tiles = search.on_tiles(|tiles, rng| {
            let noise = noise.get_or_insert_with(|| tiles.prepare_shaking(temperature, rng));
            tiles.shake_culprits(noise, rng);
        });
        if on_tiles.is_none() {
            shake_culprits(search, temperature);
        }
        search.with_weights(&mut |table| is_broken = weights::nudge(table));
    }
}

fn shake_culprits(search: &mut Search, temperature: f64) {
    let (state, rng, mut culprits) = (&mut search.state, &mut search.rng, Vec::new());
    for rule in state.broken().to_vec() {
        state.find_culprits(rule as usize, &mut culprits);
    }
    rng.shuffle(&mut culprits);
    let mut bath = HeatBath::brief(state, temperature, rng).counting();
    for trx in culprits {
        bath.draw_and_swap(state, trx as usize, NUDGE_SWAPS, rng);
    }
    search.record();
}

/// Works on the broken hard rules until there are none, or the work is done.
pub fn mend(repair: &mut Repair, search: &mut Search, work: u64) {
    let end = search.work() + work;
    while search.work() < end && !search.state.broken().is_empty() {
        repair.step(&mut search.state, &mut search.rng);
    }
    search.record();
}
