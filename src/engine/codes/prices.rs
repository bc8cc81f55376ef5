//! What changes, shuffles and evictions count for while codes are searched, and the sizes of cost that this follows.

use serde::{Deserialize, Serialize};

use super::coding::Coding;
use crate::engine::instance::CodeNetwork;
use crate::engine::random::Rng;

/// A plan flows at this share of the root of the sum of a cell's squared costs. That is the usual size of the change
/// from one move, and the share comes from the networks of Andrade, Pessoa and Stawiarski (2022).
const HOT: f64 = 0.17;
/// One cost in so many is smaller than what counts as a small one.
const SMALL: usize = 4;

/// What things count for while a plan is searched, in units of cost.
#[derive(Clone, Copy)]
pub struct Prices {
    pub temperature: f64,
    pub change: f64,
    pub shuffle: f64,
    /// Of evicting a cell whose eviction weight is 1.
    pub eviction: f64,
}

impl Prices {
    /// A rise in energy below this passes the Metropolis test.
    #[inline]
    pub fn slack(&self, rng: &mut Rng) -> f64 {
        self.temperature * rng.exponential()
    }

    pub fn energy(&self, coding: &Coding) -> f64 {
        let totals = coding.totals();
        totals.cost as f64 + self.change * totals.changes as f64 + self.shuffle * totals.shuffles as f64
    }
}

/// The sizes of a problem's costs, from which temperatures and prices follow.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CostScales {
    /// The temperature at which the residues of most cells flow.
    pub hot: f64,
    /// A small cost. It is 1 if there is none.
    pub small: f64,
}

impl CostScales {
    pub fn of(network: &CodeNetwork) -> Self {
        let costs_of = |cell: u32| {
            let (cell, facts) = (cell as usize, &network.cells[cell as usize]);
            let ties = network.soft_ties[cell].iter().map(|tie| tie.cost);
            let own = network.sharers[cell].iter().map(|&(_, cost)| cost).chain([facts.move_cost]);
            ties.chain(own).filter(|&cost| cost > 0).map(|cost| cost as f64)
        };
        let mut costs: Vec<f64> = network.movable().flat_map(costs_of).collect();
        if costs.is_empty() {
            return Self { hot: HOT, small: 1.0 };
        }
        let sizes = network.movable().map(|cell| costs_of(cell).map(|cost| cost * cost).sum::<f64>().sqrt());
        let sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
        let place = costs.len() / SMALL;
        let small = *costs.select_nth_unstable_by(place, f64::total_cmp).1;
        Self { hot: HOT * sizes.iter().sum::<f64>() / sizes.len() as f64, small }
    }

    /// The prices for making room: a change and a shuffle count for next to nothing, and an eviction for little more
    /// than a small cost at first.
    pub fn for_repair(self, network: &CodeNetwork) -> Prices {
        const TIE_BREAK: f64 = 0.01;
        const EVICTION: f64 = 0.3;
        let (change, shuffle) = (TIE_BREAK * self.small, 2.0 * TIE_BREAK * self.small);
        let eviction = EVICTION * self.small.max(self.hot);
        let change = change + if network.may_leave_out { 0.0 } else { network.change_cost as f64 };
        Prices { temperature: TIE_BREAK * shuffle, change, shuffle, eviction: eviction.max(change) }
    }
}
