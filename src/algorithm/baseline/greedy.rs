//! Ordered greedy assignment, repeated with ties and near-ties in the order broken at random.
//!
//! The transmitters that are hardest to place choose while most channels are free, and the easy ones fit in between.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::Saturation;
use crate::engine::{Elite, Neighbour, Search};

const ORDER: Setting = Setting::choice(
    "order",
    &["separation", "degree", "random", "t-colouring"],
    "Who goes first: the most separation around it, the most neighbours, anybody, or the fewest free channels left",
);
const REPEAT: Setting = Setting::flag("repeat", true, "Try again for as long as the budget lasts");

/// The first pass only breaks ties at random. After it, each difficulty is blurred by up to this share.
const FIRST_BLUR: f64 = 1e-9;
const BLUR: f64 = 0.2;
/// The work of sorting, for each transmitter.
const SORT_WORK: u64 = 40;

#[derive(Serialize, Deserialize)]
pub struct Greedy {
    /// The difficulty of each transmitter, or `None` for T-colouring.
    difficulty: Option<Vec<f64>>,
    repeat: bool,
    passes: u64,
    queue: Option<Saturation>,
}

impl Algorithm for Greedy {
    const NAME: &'static str = "greedy";
    const ABOUT: &'static str = "A baseline: each transmitter in turn takes its cheapest channel";
    const STATE_VERSION: u32 = 2;
    const SETTINGS: &'static [Setting] = &[ORDER, REPEAT];

    fn start(options: &Options, search: &mut Search) -> Self {
        let order = options.choice(&ORDER);
        let weight = |neighbour: Neighbour| {
            let each = if order == "degree" { 1.0 } else { neighbour.separation as f64 };
            each * neighbour.transmitters.len() as f64
        };
        let difficulty = |trx| if order == "random" { 1.0 } else { search.neighbours(trx).map(weight).sum() };
        let difficulty =
            (order != "t-colouring").then(|| (0..search.transmitters()).map(difficulty).collect());
        Self { difficulty, repeat: options.flag(&REPEAT), passes: 0, queue: None }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            if self.passes > 0 && !self.repeat {
                return Status::Converged;
            }
            if let Some(difficulty) = &self.difficulty {
                let order =
                    hardest_first(difficulty, if self.passes == 0 { FIRST_BLUR } else { BLUR }, search);
                search.first_fit(&order);
                self.passes += 1;
            } else if !self.queue.get_or_insert_with(|| Saturation::start(search)).place_next(search) {
                (self.queue, self.passes) = (None, self.passes + 1);
            }
        }
        Status::Searching
    }

    fn receive(&mut self, _: &Elite, _: &mut Search) -> bool {
        false
    }
}

/// The transmitters by falling difficulty, after each has lost a random share of it up to `blur`.
fn hardest_first(difficulty: &[f64], blur: f64, search: &mut Search) -> Vec<usize> {
    let blurred = |&difficulty: &f64| difficulty * search.rng().between(1.0 - blur, 1.0);
    let mut keyed: Vec<(usize, f64)> = difficulty.iter().map(blurred).enumerate().collect();
    keyed.sort_by(|a, b| b.1.total_cmp(&a.1));
    search.charge(SORT_WORK * keyed.len() as u64);
    keyed.into_iter().map(|(trx, _)| trx).collect()
}
