//! One of the model's tests as shapes on the grid, each with what it charges.

use crate::engine::instance::{Grid, Scale};
use crate::engine::kernel::{Form, Shape};
use crate::model::{Cost, Price, Problem, Test};

/// What breaking a rule means to the search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Charge {
    /// An adaptive weight, standing for a hard rule (cost 0) or an overwhelming penalty.
    Weighted(Cost),
    Fixed(i32),
}

impl Charge {
    pub const HARD: Self = Self::Weighted(Cost::ZERO);

    /// For a flat penalty as it is stated, or for a hard rule if there is none.
    pub fn flat(problem: &Problem, scale: &Scale, penalty: Option<Cost>) -> Self {
        match problem.objective.price(penalty) {
            None => Self::HARD,
            Some(cost) if scale.overwhelming.is_some_and(|from| cost >= from) => Self::Weighted(cost),
            Some(cost) => Self::Fixed(scale.energy(cost)),
        }
    }
}

/// A rule before it has its classes and its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub charge: Charge,
    pub shape: Shape,
    pub views: [u16; 2],
}

/// The view through which both sides of a test are seen, if it has one of its own.
pub fn own_view(grid: &Grid, test: Test) -> Option<u16> {
    let Test::Modulo(modulus, _) = test else { return None };
    grid.modulo_views.iter().find(|&&(known, _)| known == modulus).map(|&(_, view)| view)
}

/// A rule's test as up to two shapes.
pub fn shapes(problem: &Problem, grid: &Grid, scale: &Scale, test: Test) -> [Option<(Shape, Charge)>; 2] {
    let flat = |price| match price {
        Price::Hard => Charge::HARD,
        Price::Penalty(cost) | Price::Shortfall(cost) => Charge::flat(problem, scale, Some(cost)),
    };
    let sloped = |rate: Cost| Charge::Fixed(scale.energy(rate.per(grid.unit)));
    let graded = !problem.objective.counts_rules();
    let only = match test {
        Test::Interference { co, adjacent } => {
            let charged = |cost, shape| (cost > Cost::ZERO).then(|| (shape, flat(Price::Penalty(cost))));
            let step = grid.exact(problem.spectrum.step);
            return [
                charged(co, Shape::closer_than(1)),
                step.and_then(|step| charged(adjacent, Shape::exactly(step))),
            ];
        }
        Test::AtLeast(distance, Price::Shortfall(rate)) if graded => {
            (Shape { form: Form::Ramp, from: 0, len: (distance.0 / grid.unit.0) as u32 }, sloped(rate))
        }
        Test::Exactly(distance, Price::Shortfall(rate)) if graded => (
            Shape { form: Form::Miss, from: (distance.0 / grid.unit.0) as i32, len: grid.range as u32 + 1 },
            sloped(rate),
        ),
        Test::Modulo(_, price) => (Shape::closer_than(1), flat(price)),
        Test::AtLeast(distance, price) => (Shape::closer_than(grid.gap(distance)), flat(price)),
        // Those that are left out lie beyond the range, and are at no wrong distance.
        Test::Exactly(distance, price) if problem.may_leave_out() => {
            let exact = grid.exact(distance).unwrap_or(grid.range + 1);
            let beyond = Shape { form: Form::Band, from: exact + 1, len: (grid.range - exact).max(0) as u32 };
            return [Shape::closer_than(exact), beyond]
                .map(|shape| (shape.len > 0).then(|| (shape, flat(price))));
        }
        Test::Exactly(distance, price) => {
            (Shape::other_than(grid.exact(distance).unwrap_or(grid.range + 1)), flat(price))
        }
    };
    [Some(only), None]
}
