//! Broken rules in words.

use super::{Breach, Dependence, Distance, Plan, Problem};

impl Breach {
    /// The kind of rule.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Forbidden { .. } => "blocked channel",
            Self::Moved { .. } => "pinned channel",
            Self::Pair { origin, requirement, .. } => origin.name(*requirement),
            Self::Product { .. } => "intermodulation",
            Self::Stranded { dependence: Dependence::Bcch, .. } => "no BCCH",
            Self::Stranded { dependence: Dependence::Duplex, .. } => "half a duplex pair",
            Self::Confusion { .. } => "confusion",
            Self::Uneven { .. } => "site modulo",
            Self::Reuse { .. } => "reuse distance",
        }
    }

    /// The transmitters involved.
    pub fn trxs(&self) -> Vec<usize> {
        match *self {
            Self::Forbidden { trx, .. } | Self::Moved { trx, .. } => vec![trx],
            Self::Pair { trxs, .. }
            | Self::Confusion { trxs, .. }
            | Self::Stranded { trxs, .. }
            | Self::Uneven { trxs }
            | Self::Reuse { trxs, .. } => trxs.into(),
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
            Self::Pair { .. } if problem.codes.is_some() => None,
            Self::Reuse { distance, .. } => Some([problem.codes?.reuse_distance?, distance]),
            // "Different channels" reads best as one step.
            Self::Pair { requirement, distance, .. } if requirement.separation() == Some(Distance::LEAST) => {
                Some([problem.spectrum.step, distance])
            }
            Self::Pair { requirement, distance, .. } => Some([requirement.distance()?, distance]),
            Self::Product { product, distance } => Some([product.separation, distance]),
            _ => None,
        }
    }

    pub fn describe(&self, problem: &Problem, plan: &Plan) -> String {
        let number = |channel| problem.channel_text(channel);
        let placed = |trx: usize| match plan.channels[trx] {
            Some(channel) => format!("{} on {}", problem.describe(trx), number(channel)),
            None => problem.describe(trx),
        };
        let names: Vec<String> = self.trxs().into_iter().map(placed).collect();
        let [needed, actual] = self.distances(problem).unwrap_or_default();
        match (*self, &names[..]) {
            (Self::Moved { from, .. }, [name]) => format!("{name} has left its channel {}", number(from)),
            (Self::Pair { requirement, distance, .. }, [a, b])
                if let Some(fault) = requirement.fault(distance) =>
            {
                format!("{a} and {b} {fault}")
            }
            (Self::Pair { .. }, [a, b]) if self.is_collision() => {
                format!("{a} and {b} are neighbours (collision)")
            }
            (Self::Pair { .. }, [a, b]) if problem.codes.is_some() => {
                format!("{a} and {b} need different codes ({})", self.kind())
            }
            (Self::Stranded { .. }, [a, b]) => {
                format!("{a} cannot do without {b}, which has no channel ({})", self.kind())
            }
            (Self::Confusion { confused, .. }, [a, b]) => {
                format!(
                    "{a} and {b} are both neighbours of cell {:?} (confusion)",
                    problem.cell(confused).name
                )
            }
            (Self::Uneven { trxs }, [a, b]) => format!(
                "{a} and {b} are equal modulo {}, and site {:?} could be spread more evenly",
                problem.site_modulo().unwrap_or_default(),
                problem.cells[trxs[0]].site.as_deref().unwrap_or_default()
            ),
            (Self::Reuse { .. }, [a, b]) => {
                format!("{a} and {b} are {actual} m apart, and need {needed} m (reuse distance)")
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
