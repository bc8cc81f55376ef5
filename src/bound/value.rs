//! A lower bound, with its reason.

use crate::model::Cost;

/// A value that no feasible plan goes below.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The value, under the problem's objective.
    pub value: Cost,
    /// Where it comes from.
    pub method: String,
}
