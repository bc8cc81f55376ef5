//! Broken rules in words.

use super::{Breach, Distance, Plan, Problem, Test};

impl Breach {
    /// The kind of rule.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Forbidden { .. } => "blocked channel",
            Self::Moved { .. } => "pinned channel",
            Self::Pair { origin, .. } => origin.name(),
            Self::Product { .. } => "intermodulation",
        }
    }

    /// The transmitters involved.
    pub fn trxs(&self) -> Vec<usize> {
        match *self {
            Self::Forbidden { trx, .. } | Self::Moved { trx, .. } => vec![trx],
            Self::Pair { trxs, .. } => trxs.into(),
            Self::Product { product, .. } => {
                let mut trxs: Vec<usize> = product.trxs.iter().map(|&trx| trx as usize).collect();
                trxs.dedup();
                trxs
            }
        }
    }

    /// The distance that the rule needs and the one that the plan has, where it is about a distance.
    pub fn distances(&self, problem: &Problem) -> Option<[Distance; 2]> {
        match *self {
            // "Different channels" reads best as one step.
            Self::Pair { test: Test::AtLeast(Distance::LEAST, _), distance, .. } => {
                Some([problem.spectrum.step, distance])
            }
            Self::Pair { test: Test::AtLeast(needed, _) | Test::Exactly(needed, _), distance, .. } => {
                Some([needed, distance])
            }
            Self::Product { product, distance } => Some([product.separation, distance]),
            _ => None,
        }
    }

    pub fn describe(&self, problem: &Problem, plan: &Plan) -> String {
        let number = |channel| problem.spectrum.numbering.number(channel);
        let placed = |trx: usize| {
            format!("{} on {}", problem.describe(trx), number(plan.channels[trx].unwrap_or_default()))
        };
        let names: Vec<String> = self.trxs().into_iter().map(placed).collect();
        let [needed, actual] = self.distances(problem).unwrap_or_default();
        match (*self, &names[..]) {
            (Self::Moved { from, .. }, [name]) => format!("{name} has left its channel {}", number(from)),
            (Self::Pair { test: Test::Interference { .. }, .. }, [a, b]) => format!("{a} and {b} interfere"),
            (Self::Pair { test: Test::Exactly(..), .. }, [a, b]) => {
                format!("{a} and {b} are {actual} apart, and need exactly {needed}")
            }
            (_, [a, b]) => format!("{a} and {b} are {actual} apart, and need {needed} ({})", self.kind()),
            (_, [a, b, c]) => {
                format!("{c} and {a} make a product {actual} from {b}, and need {needed} (intermodulation)")
            }
            (_, [a, b, c, d]) => format!(
                "{a}, {b} and {c} make a product {actual} from {d}, and need {needed} (intermodulation)"
            ),
            _ => format!("{} may not use that channel", names.concat()),
        }
    }
}
