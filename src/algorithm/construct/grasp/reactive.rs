//! Reactive choice of greediness, after Prais and Ribeiro (2000).
//!
//! Too greedy a construction builds the same plan again and again, and too random a one builds poor plans. Where the
//! best lies depends on the problem, so each value is drawn the more often, the better its plans have been.

use serde::{Deserialize, Serialize};

use crate::engine::Rng;

const VALUES: usize = 10;

/// The values 0.1 to 1, each drawn as often as the plans that it has led to deserve.
#[derive(Serialize, Deserialize)]
pub struct Reactive {
    probabilities: [f64; VALUES],
    /// The sum and the number of the costs that each value has led to.
    results: [(f64, f64); VALUES],
    best: f64,
    drawn: usize,
}

impl Reactive {
    pub fn new() -> Self {
        let probabilities = [1.0 / VALUES as f64; VALUES];
        Self { probabilities, results: [(0.0, 0.0); VALUES], best: f64::MAX, drawn: 0 }
    }

    pub fn draw(&mut self, rng: &mut Rng) -> f64 {
        self.drawn = rng.roulette(&self.probabilities);
        (self.drawn + 1) as f64 / VALUES as f64
    }

    /// The mean of the values that it draws.
    pub fn mean(&self) -> f64 {
        (1..).zip(self.probabilities).map(|(tenths, chance)| f64::from(tenths) * chance).sum::<f64>()
            / VALUES as f64
    }

    /// Notes the cost, above 0, that the last draw led to.
    pub fn report(&mut self, cost: f64) {
        let (sum, count) = &mut self.results[self.drawn];
        (*sum, *count, self.best) = (*sum + cost, *count + 1.0, self.best.min(cost));
    }

    /// Makes each probability proportional to the best cost over the value's mean, which is 1 for an untried value.
    pub fn update(&mut self) {
        let quality =
            self.results.map(|(sum, count)| if count > 0.0 { self.best * count / sum } else { 1.0 });
        let total: f64 = quality.iter().sum();
        self.probabilities = quality.map(|quality| quality / total);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_follow_best_over_mean() {
        let mut reactive = Reactive::new();
        let others = (3..VALUES).map(|drawn| (drawn, 40.0));
        for (drawn, cost) in [(0, 10.0), (0, 30.0), (1, 40.0), (2, 10.0)].into_iter().chain(others) {
            reactive.drawn = drawn;
            reactive.report(cost);
        }
        reactive.update();
        // The qualities are 1/2, 1/4, 1 and seven times 1/4, which add up to 3.5.
        assert_eq!(reactive.probabilities[..4], [0.5 / 3.5, 0.25 / 3.5, 1.0 / 3.5, 0.25 / 3.5]);
    }
}
