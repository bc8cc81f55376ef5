//! First fit by a timetable, for the least span with high demands.
//!
//! Each class hands in its transmitters at an even pace between two times, and first fit takes them as
//! they come. Two numbers for each class then describe a whole plan, whatever the demands, so a search
//! over them can make the changes along the whole spectrum that single moves take very long to add up to.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Status};
use crate::engine::goal::SpectrumGoal;
use crate::engine::{Elite, Occupancy, Search, Slot, geometric, work};

/// Attempts without an improvement, for each class, after which the timetable is drawn afresh.
const PATIENCE: usize = 400;
/// Times run from 0 to 1. A change shifts them by at least about this, and they are sorted in so many ticks.
const SHORTEST_SHIFT: f64 = 0.003;
const TICKS: f64 = 1e9;
/// The work of sorting, for each transmitter.
const SORT_WORK: u64 = 18;

#[derive(Serialize, Deserialize)]
pub struct Timetable {
    /// The times of each class's first and last transmitter.
    times: Vec<[f64; 2]>,
    cost: f64,
    stale: usize,
}

impl Algorithm for Timetable {
    const NAME: &'static str = "timetable";
    const ABOUT: &'static str = "Tunes the pace at which first fit takes each cell's transmitters, for the least span; idle on other problems";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self { times: Vec::new(), cost: f64::MAX, stale: 0 }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let classes = search.instance().classes.len();
        let Some(goal) = SpectrumGoal::of_packing(search.instance()) else { return Status::Converged };
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let rng = &mut search.rng;
            if self.times.is_empty() || self.stale > PATIENCE * classes {
                (self.times, self.cost, self.stale) =
                    ((0..classes).map(|_| [rng.unit(), rng.unit()]).collect(), f64::MAX, 0);
            }
            let (class, stride) = (rng.below(classes), geometric(SHORTEST_SHIFT, 1.0, rng.unit()));
            let (old, shift) = (self.times[class], rng.between(-stride, stride));
            let moved = [[shift, shift], [shift, 0.0], [0.0, shift], [shift, -shift]][rng.below(4)];
            self.times[class] = [0, 1].map(|end| (old[end] + moved[end]).clamp(0.0, 1.0));
            let cost = self.evaluate(search, goal);
            self.stale = if cost < self.cost { 0 } else { self.stale + 1 };
            if cost <= self.cost {
                self.cost = cost;
            } else {
                self.times[class] = old;
            }
        }
        Status::Searching
    }

    fn receive(&mut self, _: &Elite, _: &mut Search) -> bool {
        false
    }
}

impl Timetable {
    /// Offers the plan, and returns how far its transmitters reach beyond the lower bound, the furthest counting most.
    fn evaluate(&self, search: &mut Search, goal: SpectrumGoal) -> f64 {
        let instance = search.state.instance.clone();
        let Some(masks) = &instance.masks else { return 0.0 };
        let mut order: Vec<(u32, u32)> = Vec::with_capacity(instance.transmitters());
        for (class, &[first, last]) in instance.classes.iter().zip(&self.times) {
            let (start, pace) = (first.min(last), (first - last).abs() / f64::from(class.size));
            let time = |member: u32| ((start + pace * f64::from(member)) * TICKS) as u32;
            order.extend((0..class.size).map(|member| (time(member), class.first + member)));
        }
        order.sort_unstable_by_key(|&(time, trx)| u64::from(time) << 32 | u64::from(trx));
        let (mut occupancy, mut slots) = (Occupancy::new(masks), vec![Slot::NONE; order.len()]);
        for &(_, trx) in &order {
            slots[trx as usize] = occupancy.place_lowest(instance.class(trx as usize));
        }

        let extent = slots.iter().map(|slot| slot.index() + 1).max().unwrap_or(0);
        let placing =
            work::first_fit(order.len(), masks.words_per_placement(), instance.classes.len(), extent);
        search.charge(SORT_WORK * order.len() as u64 + placing);
        let [least, best] = [search.lower_bound, search.best().fitness.value]
            .map(|value| goal.extent_of_value(&instance, value));
        let beyond = slots.iter().map(|slot| (slot.index() + 1).saturating_sub(least) as f64).sum();
        if extent <= instance.grid.width() && (extent < best || !search.best().fitness.is_feasible()) {
            search.offer(&goal.feasible_plan(&instance, slots));
        }
        beyond
    }
}
