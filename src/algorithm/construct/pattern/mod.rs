//! Repeating patterns, for cells with high demands.
//!
//! A plan for a k-th of every demand on a spectrum that wraps round can be laid end to end k times.
//! That smaller problem is far easier, and the best plans for dense networks often are such repeats.

mod ring;

use serde::{Deserialize, Serialize};

use self::ring::Ring;
use crate::algorithm::{Algorithm, Options, Status};
use crate::engine::goal::SpectrumGoal;
use crate::engine::{Elite, Instance, Search, Slot};

const MOST_COPIES: usize = 1000;
/// The work that an attempt gets for each transmitter in its pattern. Some get several times as much.
const PATIENCE: u64 = 1_500_000;
const MOST_DOUBLINGS: u32 = 20;
/// A new ring has one place in so many more than the best plan would need.
const SPARE: usize = 4;
/// How strongly rounding demands up counts against a number of copies.
const WASTE_PENALTY: f64 = 200.0;
/// Laying a pattern out tries as many starting places as so many placements allow.
const MOST_PLACEMENTS: usize = 2_000_000;
const PLACEMENT_WORK: usize = 8;

#[derive(Serialize, Deserialize)]
struct Attempt {
    copies: usize,
    ring: Ring,
    /// The work at which the ring was last shortened, and how much more it gets.
    since: u64,
    patience: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Pattern {
    attempt: Option<Attempt>,
    attempts: u64,
    /// How likely each number of copies from 2 up is to be tried: the more, the less it has to round demands up.
    chances: Vec<f64>,
}

impl Pattern {
    /// Starts on a ring with room to spare.
    fn begin(&mut self, search: &mut Search, goal: SpectrumGoal) -> Attempt {
        let (instance, copies) = (search.state.instance.clone(), 2 + search.rng.roulette(&self.chances));
        let reach = instance.masks.as_ref().map_or(1, |masks| masks.reach);
        let extent = goal.extent_of_value(&instance, search.best().fitness.value);
        let period = (extent + extent / SPARE) / copies + reach;
        let ring = Ring::new(&instance, &counts(&instance, copies), period, &mut search.rng);
        self.attempts += 1;
        search.charge(ring.work_to_build());
        let patience =
            (PATIENCE * ring.members.len() as u64) << self.attempts.trailing_zeros().min(MOST_DOUBLINGS);
        Attempt { copies, ring, since: search.work(), patience }
    }
}

impl Algorithm for Pattern {
    const NAME: &'static str = "pattern";
    const ABOUT: &'static str =
        "Finds a short repeating pattern, for the least span with high demands; idle on other problems";

    fn start(_: &Options, search: &mut Search) -> Self {
        let instance = search.instance();
        let most_copies = instance.classes.iter().map(|class| class.size as usize).max().unwrap_or(0);
        let chances = |copies: usize| {
            let rounded_up = counts(instance, copies).iter().sum::<usize>() * copies;
            let waste = rounded_up as f64 / instance.transmitters() as f64 - 1.0;
            // copies^2 / (1 + WASTE_PENALTY waste)^3
            (copies * copies) as f64 / (1.0 + WASTE_PENALTY * waste).powi(3)
        };
        Self {
            attempt: None,
            attempts: 0,
            chances: (2..=most_copies.min(MOST_COPIES)).map(chances).collect(),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(goal) = SpectrumGoal::of_high_demands(search.instance()) else { return Status::Converged };
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(search, goal));
            let goes_on = match attempt.ring.step(&mut search.rng) {
                Some(work) => {
                    search.charge(work);
                    search.work() < attempt.since + attempt.patience
                }
                None => attempt.tighten(search, goal),
            };
            self.attempt = goes_on.then_some(attempt);
        }
        Status::Searching
    }

    /// A better migrant sets the length that a pattern has to beat.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        search.offer(migrant)
    }
}

/// How many members of each class one copy has to hold.
fn counts(instance: &Instance, copies: usize) -> Vec<usize> {
    instance.classes.iter().map(|class| (class.size as usize).div_ceil(copies)).collect()
}

impl Attempt {
    /// Offers the plan that a ring without conflicts gives, and shortens the ring if that can be of use.
    fn tighten(&mut self, search: &mut Search, goal: SpectrumGoal) -> bool {
        let instance = search.state.instance.clone();
        let [least, best] = [search.lower_bound, search.best().fitness.value]
            .map(|value| goal.extent_of_value(&instance, value));
        // The last copy needs no room after it, and need not be full.
        if (self.ring.period * self.copies).saturating_sub(self.ring.period) < best {
            unroll(search, &self.ring, goal);
        }
        let widest_own = instance.classes.iter().map(|class| class.own.gap as usize).max().unwrap_or(0);
        let has_room = self.ring.period > widest_own.max(1) && self.ring.period * self.copies > least;
        if has_room {
            self.ring.shorten(&mut search.rng);
            search.charge(self.ring.work_to_shorten());
            self.since = search.work();
        }
        has_room
    }
}

/// Lays the pattern end to end, from each place in turn, and offers the shortest plan that this gives.
fn unroll(search: &mut Search, ring: &Ring, goal: SpectrumGoal) {
    let instance = search.state.instance.clone();
    let places = |class: usize, cut: usize| {
        let own = ring.members.iter().filter(|member| member.0 == class);
        let mut places: Vec<usize> =
            own.map(|&(_, place)| (place + ring.period - cut) % ring.period).collect();
        places.sort_unstable();
        (0..instance.classes[class].size as usize)
            .map(move |index| index / places.len() * ring.period + places[index % places.len()])
    };
    let plan =
        |cut: usize| (0..instance.classes.len()).flat_map(|class| places(class, cut)).collect::<Vec<usize>>();
    let cuts = (0..ring.period).step_by(1 + ring.period * instance.transmitters() / MOST_PLACEMENTS);
    let each = PLACEMENT_WORK * instance.transmitters() + instance.classes.len() * ring.members.len();
    search.charge((cuts.len() * each) as u64);
    let shortest = cuts.map(plan).min_by_key(|plan| plan.iter().copied().max());
    if let Some(plan) = shortest.filter(|plan| plan.iter().all(|&slot| slot < instance.grid.width())) {
        search.offer(&goal.feasible_plan(&instance, plan.into_iter().map(Slot::new).collect()));
    }
}
