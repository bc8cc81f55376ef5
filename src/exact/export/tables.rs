//! The rules as tables of costs over the transmitters' values, from which WCSP and LP files are both written.

use crate::error::{Error, Result};
use crate::exact::formulation::{Formulation, Pair};
use crate::guard::memory;
use crate::model::{Channel, Cost, Hold, Problem, Product};

/// A file's text, which has to fit in memory.
#[derive(Default)]
pub struct Text(pub String);

impl Text {
    pub fn make_room(&mut self) -> Result<()> {
        let length = self.0.len();
        if self.0.capacity() - length < length / 4 {
            // Writing the file makes another copy.
            memory::check(3 * length as u64, "the model's file", "export fewer cells or channels")?;
            self.0.reserve(length);
        }
        Ok(())
    }
}

/// A value for each transmitter of a table's scope, and their cost. `None` forbids them.
pub type Entry = ([usize; 4], Option<Cost>);

/// Is given a table's scope, and its entries in ascending order. Values that have no entry cost nothing.
pub type Visitor<'a> = dyn FnMut(&[usize], &[Entry]) -> Result<()> + 'a;

/// A transmitter's values are the places in its domain, and under `unserved` one more for being left out.
pub struct Tables<'a> {
    pub problem: &'a Problem,
    pub formulation: &'a Formulation,
}

impl<'a> Tables<'a> {
    pub fn new(problem: &'a Problem, formulation: &'a Formulation) -> Result<Self> {
        let tables = Self { problem, formulation };
        match (0..problem.transmitters()).find(|&trx| tables.values(trx) == 0) {
            Some(trx) => Err(Error::impossible(format!("{} has no usable channel", problem.describe(trx)))),
            None => Ok(tables),
        }
    }

    pub fn values(&self, trx: usize) -> usize {
        self.formulation.domain(trx).len() + usize::from(self.left_out(trx).is_some())
    }

    fn left_out(&self, trx: usize) -> Option<usize> {
        (self.problem.may_leave_out() && self.problem.pin(trx).is_none())
            .then(|| self.formulation.domain(trx).len())
    }

    pub fn channels(&self, trx: usize) -> impl Iterator<Item = (usize, Channel)> + Clone {
        self.formulation.domain(trx).iter().copied().enumerate()
    }

    pub fn for_each(&self, visit: &mut Visitor) -> Result<()> {
        let mut visit = |scope: &[usize], mut entries: Vec<Entry>| {
            entries.retain(|(_, cost)| *cost != Some(Cost::ZERO));
            if entries.is_empty() { Ok(()) } else { visit(scope, &entries) }
        };
        (0..self.problem.transmitters()).try_for_each(|trx| visit(&[trx], self.own(trx)))?;
        self.formulation.pairs.iter().try_for_each(|pair| visit(&pair.trxs, self.pair(pair)))?;
        for product in &self.formulation.products {
            let scope = product.trxs.map(|trx| trx as usize);
            visit(&scope[..if scope[2] == scope[3] { 3 } else { 4 }], self.product(product))?;
        }
        for ([own, needed], _) in self.problem.dependences() {
            let stranded = |off| self.channels(own).map(|(value, _)| ([value, off, 0, 0], None)).collect();
            visit(&[own, needed], self.left_out(needed).map(stranded).unwrap_or_default())?;
        }
        Ok(())
    }

    fn own(&self, trx: usize) -> Vec<Entry> {
        let (problem, mut entries) = (self.problem, Vec::new());
        if let Some(preset) = problem.preset(trx)
            && let Hold::MoveCost(cost) = problem.objective.hold(preset.hold)
        {
            let moves = self.channels(trx).filter(|&(_, channel)| channel != preset.channel);
            entries.extend(moves.map(|(value, _)| ([value, 0, 0, 0], Some(cost))));
        }
        let priority = problem.cell(self.formulation.cells[trx]).priority;
        entries.extend(self.left_out(trx).map(|value| ([value, 0, 0, 0], Some(priority))));
        entries
    }

    fn charge(&self, cost: Option<Cost>) -> Option<Cost> {
        cost.map(|cost| self.problem.objective.charge(cost, 1))
    }

    fn pair(&self, &Pair { trxs: [a, b], requirement }: &Pair) -> Vec<Entry> {
        let (step, others, mut entries) =
            (self.problem.spectrum.step, self.formulation.domain(b), Vec::new());
        let reach = requirement.reach(step);
        for (first, own) in self.channels(a) {
            let start = others.partition_point(|&other| other < own && own.distance(other) >= reach);
            let distances = (start..).zip(others[start..].iter().map(|&other| own.distance(other)));
            for (second, distance) in distances.take_while(|&(_, distance)| distance < reach) {
                if requirement.is_broken_at(distance, step) {
                    entries.push(([first, second, 0, 0], self.charge(requirement.cost_at(distance))));
                }
            }
        }
        entries
    }

    fn product(&self, product: &Product) -> Vec<Entry> {
        let ([a, b, c, d], mut entries) = (product.trxs.map(|trx| trx as usize), Vec::new());
        let (margin, cost, last) =
            (product.separation.0, self.charge(product.penalty), self.formulation.domain(d));
        let [of_a, _, of_c, of_d] = product.factors();
        // The values of the last transmitter whose channel, times a factor, is within the margin of a sum.
        let near = |factor: i64, sum: i64| {
            last.partition_point(|at| factor * at.0 <= sum - margin)
                ..last.partition_point(|at| factor * at.0 < sum + margin)
        };
        for (first, x) in self.channels(a) {
            for (second, y) in self.channels(b) {
                let sum = of_a * x.0 + y.0;
                if c == d {
                    entries.extend(near(-of_c - of_d, sum).map(|third| ([first, second, third, 0], cost)));
                }
                for (third, z) in self.channels(c).take_while(|_| c != d) {
                    entries.extend(
                        near(-of_d, sum + of_c * z.0).map(|fourth| ([first, second, third, fourth], cost)),
                    );
                }
            }
        }
        entries
    }
}
