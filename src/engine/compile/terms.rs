//! The shapes that each kind of rule has on the grid.
//!
//! The kernels know no kinds of rule. They add a weight times a [`Shape`], which is a function of the distance between
//! two positions. This file is the only place in the engine that tells the model's requirements apart, and a new kind
//! that is a sum of two such shapes needs no other change to the search.

use crate::engine::instance::{Grid, Scale};
use crate::engine::kernel::{Form, Shape};
use crate::model::{Cost, Price, Problem, Requirement};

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

/// The view through which both sides of a rule are seen, if it has one of its own.
pub fn own_view(grid: &Grid, requirement: Requirement) -> Option<u16> {
    let modulus = requirement.modulus()?;
    grid.modulo_views.iter().find(|&&(known, _)| known == modulus).map(|&(_, view)| view)
}

/// A rule as up to two shapes, each with what it charges.
pub fn shapes(
    problem: &Problem,
    grid: &Grid,
    scale: &Scale,
    requirement: Requirement,
) -> [Option<(Shape, Charge)>; 2] {
    let flat = |price: Price| Charge::flat(problem, scale, price.cost());
    let sloped = |rate: Cost| Charge::Fixed(scale.energy(rate.per(grid.unit)));
    let graded = !problem.objective.counts_rules();
    let only = match requirement {
        Requirement::Interference { co, adjacent } => {
            let charged = |cost, shape| (cost > Cost::ZERO).then(|| (shape, flat(Price::Penalty(cost))));
            let step = grid.exact(problem.spectrum.step);
            return [
                charged(co, Shape::closer_than(1)),
                step.and_then(|step| charged(adjacent, Shape::exactly(step))),
            ];
        }
        Requirement::Separation(distance, Price::Shortfall(rate)) if graded => {
            (Shape { form: Form::Ramp, from: 0, len: (distance.0 / grid.unit.0) as u32 }, sloped(rate))
        }
        Requirement::Exact(distance, Price::Shortfall(rate)) if graded => (
            Shape { form: Form::Miss, from: (distance.0 / grid.unit.0) as i32, len: grid.range as u32 + 1 },
            sloped(rate),
        ),
        Requirement::Modulo(_, price) => (Shape::closer_than(1), flat(price)),
        Requirement::Separation(distance, price) => (Shape::closer_than(grid.gap(distance)), flat(price)),
        // Those that are left out lie beyond the range, and are at no wrong distance.
        Requirement::Exact(distance, price) if problem.may_leave_out() => {
            let exact = grid.exact(distance).unwrap_or(grid.range + 1);
            let beyond =
                Shape { form: Form::Interval, from: exact + 1, len: (grid.range - exact).max(0) as u32 };
            return [Shape::closer_than(exact), beyond]
                .map(|shape| (shape.len > 0).then(|| (shape, flat(price))));
        }
        Requirement::Exact(distance, price) => {
            (Shape::other_than(grid.exact(distance).unwrap_or(grid.range + 1)), flat(price))
        }
        Requirement::MaxSeparation(distance, price) => {
            let allowed = distance.0 / grid.unit.0;
            if allowed >= grid.range.into() {
                return [None; 2];
            }
            let (from, range) = (allowed as i32 + 1, grid.range);
            // A shape that ends spares those that are left out, and one that does not is no separation to any method.
            let len = if problem.may_leave_out() { range - from + 1 } else { i32::MAX };
            (Shape { form: Form::Interval, from, len: len as u32 }, flat(price))
        }
        Requirement::Handover | Requirement::Override(_) => unreachable!("these come as separations"),
    };
    [Some(only), None]
}
