//! Ordered greedy assignment, repeated with ties and near-ties in the order broken at random.

use serde::{Deserialize, Serialize};

use super::decoder::decode;
use super::saturation::Saturation;
use super::{Algorithm, Options, STEP, Setting, Status};
use crate::engine::{Elite, Search};

const ORDER: Setting = Setting::choice(
    "order",
    &["separation", "degree", "random", "t-colouring"],
    "Who goes first: the most separation around it, the most neighbours, anybody, or the fewest free channels left",
);
const REPEAT: Setting = Setting::flag("repeat", true, "Try again for as long as the budget lasts");

/// After the first pass, each transmitter's difficulty is blurred by up to this share.
const BLUR: f64 = 0.2;

#[derive(Serialize, Deserialize)]
pub struct Greedy {
    /// The difficulty of each class, or `None` for T-colouring.
    difficulty: Option<Vec<f64>>,
    repeat: bool,
    passes: u64,
    queue: Option<Saturation>,
}

impl Algorithm for Greedy {
    const NAME: &'static str = "greedy";
    const ABOUT: &'static str = "A baseline: each transmitter in turn takes its cheapest channel";
    const SETTINGS: &'static [Setting] = &[ORDER, REPEAT];

    fn start(options: &Options, search: &mut Search) -> Self {
        let (instance, order) = (search.instance(), options.choice(&ORDER));
        let difficulty = |class: usize| {
            let own = (instance.classes[class].size - 1, instance.classes[class].own);
            let around = instance.neighbours[class]
                .iter()
                .map(|other| (instance.classes[other.class as usize].size, other.bond));
            let weight = |bond| if order == "degree" { 1 } else { instance.separation(&bond) };
            let sum: f64 =
                around.chain([own]).map(|(count, bond)| f64::from(count) * f64::from(weight(bond))).sum();
            if order == "random" { 1.0 } else { sum }
        };
        let difficulty =
            (order != "t-colouring").then(|| (0..instance.classes.len()).map(difficulty).collect());
        Self { difficulty, repeat: options.flag(&REPEAT), passes: 0, queue: None }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let (end, quiet) = (search.state.work + STEP, vec![0; search.instance().grid.stride]);
        while search.state.work < end {
            if self.passes > 0 && !self.repeat {
                return Status::Converged;
            }
            if let Some(difficulty) = &self.difficulty {
                let blur = if self.passes == 0 { 1e-9 } else { BLUR };
                let key = |trx: usize| {
                    (
                        -difficulty[search.state.instance.class(trx)] * search.rng.between(1.0 - blur, 1.0),
                        trx as u32,
                    )
                };
                let mut keyed: Vec<(f64, u32)> = (0..search.state.slots().len()).map(key).collect();
                keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
                search.charge(40 * keyed.len() as u64);
                decode(search, &keyed.into_iter().map(|(_, trx)| trx).collect::<Vec<_>>(), 0);
                self.passes += 1;
                continue;
            }
            let queue = self.queue.get_or_insert_with(|| Saturation::start(&mut search.state));
            if !queue.place_next(&mut search.state, 0.0, &mut search.rng, |state, trx, _| {
                state.place_cheapest(trx, &quiet)
            }) {
                search.record();
                search.adjust_toll();
                (self.queue, self.passes) = (None, self.passes + 1);
            }
        }
        Status::Searching
    }

    fn receive(&mut self, _: &Elite, _: &mut Search) -> bool {
        false
    }
}
