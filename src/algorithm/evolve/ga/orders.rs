//! The genetic algorithm of Matsui and Tokoro (2000), over the order in which first fit assigns transmitters.
//!
//! Every order decodes to a plan that keeps the separations, so no child needs repair, and only the span is left to
//! select on. The largest cliques are blocks of their own, so that the part of the problem that sets the span is
//! assigned in one go.

use serde::{Deserialize, Serialize};

use super::genome::{Layout, blocks};
use super::settings::{BLOCKS, CLIQUE_PENALTY, CROSSOVER, MUTATION, PATIENCE, POPULATION};
use crate::algorithm::Options;
use crate::engine::goal::SpectrumGoal;
use crate::engine::moves::{Decoded, decode};
use crate::engine::{Elite, Search};
use crate::sorting::Sorting;

/// The paper's penalties on the clique's span and on the whole span, against 15 for each channel of
/// span, and the channels above the lower bound at which they begin.
const CLIQUE_PRICE: f64 = 10.0 / 15.0;
const SPAN_PRICE: f64 = 20.0 / 15.0;
const PENALTY_FREE: f64 = 3.0;
/// The population as a rule, and the paper's, which needs bit masks and at most so many transmitters.
const POPULATIONS: [usize; 2] = [50, 500];
const FAST_DECODING: usize = 10_000;
/// The genes of a child that are redrawn, unless that is more than this share of them.
const MUTATIONS: f64 = 11.0;
const MOST_MUTATION: f64 = 0.1;

#[derive(Clone, Serialize, Deserialize)]
struct Individual {
    genes: Vec<u32>,
    /// The negative of the paper's F, up to a factor and a constant that sigma truncation removes.
    cost: f64,
}

#[derive(Serialize, Deserialize)]
pub struct OrderBreeder {
    layout: Layout,
    size: usize,
    crossover: f64,
    mutation: f64,
    patience: usize,
    clique_price: f64,
    /// Best first.
    population: Vec<Individual>,
    /// The running sum of the population's scaled fitness.
    wheel: Vec<f64>,
    offspring: Vec<Individual>,
    total_cost: f64,
    stale: usize,
}

impl OrderBreeder {
    /// The population where none is given.
    pub fn usual_size(transmitters: usize, has_masks: bool) -> usize {
        POPULATIONS[usize::from(has_masks && transmitters <= FAST_DECODING)]
    }

    pub fn new(options: &Options, search: &mut Search) -> Self {
        let (instance, count) = (search.instance(), search.transmitters());
        let usual = Self::usual_size(count, instance.masks.is_some());
        let mut ga = Self {
            layout: Layout::new(blocks(instance, options.count(&BLOCKS).unwrap_or(1))),
            size: options.count(&POPULATION).unwrap_or(usual),
            crossover: options.number(&CROSSOVER).unwrap_or_default(),
            mutation: options.number(&MUTATION).unwrap_or((MUTATIONS / count as f64).min(MOST_MUTATION)),
            patience: options.count(&PATIENCE).unwrap_or_default(),
            clique_price: if options.flag(&CLIQUE_PENALTY) { CLIQUE_PRICE } else { 0.0 },
            population: Vec::new(),
            wheel: Vec::new(),
            offspring: Vec::new(),
            total_cost: f64::MAX,
            stale: 0,
        };
        search.report_choice(POPULATION.key, ga.size as f64);
        search.report_choice(MUTATION.key, ga.mutation);
        if search.warm {
            ga.add_child(ga.layout.encode(&search.best().slots), search);
        }
        ga
    }

    pub fn step(&mut self, search: &mut Search) {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            if self.population.is_empty() {
                self.add_child(self.layout.random(&mut search.rng), search);
            } else {
                self.breed(search);
            }
            if self.offspring.len() >= self.size {
                self.replace(search);
            }
        }
    }

    /// A migrant joins as the order of its channels. It counts as used if it would survive a generation.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let genes = self.layout.encode(&migrant.slots);
        if self.population.iter().chain(&self.offspring).any(|individual| individual.genes == genes) {
            return false;
        }
        let cost = self.add_child(genes, search);
        self.population.last().is_none_or(|worst| cost <= worst.cost)
    }

    fn breed(&mut self, search: &mut Search) {
        let rng = &mut search.rng;
        let mut parent = || {
            let spin = rng.unit() * self.wheel[self.wheel.len() - 1];
            let place = self.wheel.partition_point(|&sum| sum < spin).min(self.wheel.len() - 1);
            self.population[place].genes.clone()
        };
        let (mut first, mut second) = (parent(), parent());
        if rng.unit() < self.crossover {
            let cuts = [rng.below(first.len() + 1), rng.below(first.len() + 1)];
            let middle = cuts[0].min(cuts[1])..cuts[0].max(cuts[1]);
            first[middle.clone()].swap_with_slice(&mut second[middle]);
        }
        for mut genes in [first, second] {
            self.layout.mutate(&mut genes, self.mutation, &mut search.rng);
            self.add_child(genes, search);
        }
    }

    /// Evaluates a child and adds it to the offspring. Returns its cost.
    fn add_child(&mut self, genes: Vec<u32>, search: &mut Search) -> f64 {
        let (order, clique_end) = self.layout.order(&genes);
        search.charge(Layout::work(order.len()));
        let Decoded { value, head } = decode(search, &order, clique_end);
        let mut cost = value;
        if let Some(goal) = SpectrumGoal::of(search.instance()) {
            let allowed = goal.extent_of_value(search.instance(), search.lower_bound) as f64 + PENALTY_FREE;
            cost += self.clique_price * (head - allowed).max(0.0) + SPAN_PRICE * (value - allowed).max(0.0);
        }
        self.offspring.push(Individual { genes, cost });
        cost
    }

    /// The best of parents and offspring survive. Offspring win ties, so that the population drifts along plateaus.
    fn replace(&mut self, search: &mut Search) {
        search.count("generations", 1);
        self.offspring.append(&mut self.population);
        self.population = std::mem::take(&mut self.offspring);
        self.population.order_by(|a, b| a.cost.total_cmp(&b.cost));
        self.population.truncate(self.size);
        let costs: Vec<f64> = self.population.iter().map(|individual| individual.cost).collect();
        let total = costs.iter().sum();
        self.stale = if total < self.total_cost { 0 } else { self.stale + 1 };
        self.total_cost = total;
        self.wheel = sigma_truncation(&costs);
        (1..costs.len()).for_each(|place| self.wheel[place] += self.wheel[place - 1]);
        if self.stale >= self.patience {
            search.count("restarts", 1);
            (self.population, self.total_cost, self.stale) = (Vec::new(), f64::MAX, 0);
        }
    }
}

/// Fitness as max(0, mean + 2 deviations - cost).
fn sigma_truncation(costs: &[f64]) -> Vec<f64> {
    let mean = costs.iter().sum::<f64>() / costs.len() as f64;
    let deviation =
        (costs.iter().map(|cost| (cost - mean) * (cost - mean)).sum::<f64>() / costs.len() as f64).sqrt();
    let fitness = |cost: &f64| if deviation > 0.0 { (mean + 2.0 * deviation - cost).max(0.0) } else { 1.0 };
    costs.iter().map(fitness).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn sigma_truncation_measures_from_two_deviations() {
        // The mean is 5 and the deviation 2.
        let costs = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0];
        assert_eq!(super::sigma_truncation(&costs), [7.0, 5.0, 5.0, 5.0, 4.0, 4.0, 2.0, 0.0]);
    }
}
