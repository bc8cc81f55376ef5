//! A rule that a plan breaks, and how it is put in words.

use super::{CellId, Channel, Dependence, Distance, Origin, Plan, Problem, Product, Requirement};

/// A rule that a plan breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// A transmitter is on a channel that it may not use.
    Forbidden {
        trx: usize,
        channel: Channel,
    },
    /// A transmitter has left the channel that it was tied to.
    Moved {
        trx: usize,
        from: Channel,
    },
    /// Two transmitters are too close. Where crowds share channels, one pair stands for `count` of them.
    Pair {
        trxs: [usize; 2],
        requirement: Requirement,
        origin: Origin,
        distance: Distance,
        count: u64,
    },
    Product {
        product: Product,
        distance: Distance,
    },
    /// The first is on the air, though the second, which it depends on, is not.
    Stranded {
        trxs: [usize; 2],
        dependence: Dependence,
    },
    /// Two neighbours of one cell have the same code on one carrier. Further cells may be confused too.
    Confusion {
        trxs: [usize; 2],
        confused: CellId,
    },
    /// A site is not spread evenly. The second of these is one too many on their residue.
    Uneven {
        trxs: [usize; 2],
    },
    /// A site takes more groups of PCIs than it needs. The second of these is in one too many.
    Scattered {
        trxs: [usize; 2],
    },
    /// Two cells have the same code on one carrier, and are only so many metres apart.
    Reuse {
        trxs: [usize; 2],
        distance: Distance,
    },
}

impl Breach {
    /// The broken rules that this stands for.
    pub fn count(&self) -> u64 {
        if let Self::Pair { count, .. } = *self { count } else { 1 }
    }

    pub fn is_collision(&self) -> bool {
        matches!(self, Self::Pair { origin: Origin::Collision, .. })
    }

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
            Self::Scattered { .. } => "site group",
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
            | Self::Scattered { trxs }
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

    fn shared_root(&self, problem: &Problem, plan: &Plan) -> Option<Channel> {
        let (Some(_), &[a, b]) = (problem.preamble(), &self.trxs()[..]) else { return None };
        let run = |trx: usize| Some((CellId(trx as u32), plan.position(trx)?));
        problem.shared_code([run(a)?, run(b)?])
    }

    pub fn describe(&self, problem: &Problem, plan: &Plan) -> String {
        let names: Vec<String> = self.trxs().into_iter().map(|trx| plan.describe(problem, trx)).collect();
        let [needed, actual] = self.distances(problem).unwrap_or_default();
        // Runs of roots can overlap though their codes differ.
        let sharing = self
            .shared_root(problem, plan)
            .map(|root| format!("share root {root}, but "))
            .unwrap_or_default();
        match (*self, &names[..]) {
            (Self::Moved { from, .. }, [name]) => {
                format!("{name} has left its channel {}", problem.channel_text(from))
            }
            (Self::Pair { requirement, distance, .. }, [a, b])
                if let Some(fault) = requirement.fault(distance) =>
            {
                format!("{a} and {b} {fault}")
            }
            (Self::Pair { trxs, .. }, [a, b]) if self.is_collision() => {
                let cause = problem.collision_cause(trxs.map(|trx| problem.locate(trx).0));
                format!("{a} and {b} {sharing}are {cause} (collision)")
            }
            (Self::Pair { .. }, [a, b]) if problem.codes.is_some() => {
                format!("{a} and {b} {sharing}need different codes ({})", self.kind())
            }
            (Self::Stranded { .. }, [a, b]) => {
                format!("{a} cannot do without {b}, which has no channel ({})", self.kind())
            }
            (Self::Confusion { confused, .. }, [a, b]) => {
                format!(
                    "{a} and {b} are both {} of cell {:?} (confusion)",
                    problem.neighbours_of(confused),
                    problem.cell(confused).name
                )
            }
            (Self::Uneven { trxs }, [a, b]) => format!(
                "{a} and {b} are equal modulo {}, and site {:?} could be spread more evenly",
                problem.site_modulo().unwrap_or_default(),
                problem.cells[trxs[0]].site.as_deref().unwrap_or_default()
            ),
            (Self::Scattered { trxs }, [a, b]) => format!(
                "{a} and {b} are in different groups 3n, 3n + 1, 3n + 2, of which site {:?} takes too many (site group)",
                problem.cells[trxs[0]].site.as_deref().unwrap_or_default()
            ),
            (Self::Reuse { .. }, [a, b]) => {
                format!("{a} and {b} {sharing}are {actual} m apart, and need {needed} m (reuse distance)")
            }

            (_, [a, b]) => format!("{a} and {b} are {actual} apart, and need {needed} ({})", self.kind()),
            (Self::Product { product, .. }, [a, b, c]) if product.is_fifth_order => format!(
                "{c} and {a} make a fifth-order product {actual} from {b}, and need {needed} (intermodulation)"
            ),
            (_, [a, b, c]) => {
                format!("{c} and {a} make a product {actual} from {b}, and need {needed} (intermodulation)")
            }
            (_, [a, b, c, d]) => format!(
                "{a}, {b} and {c} make a product {actual} from {d}, and need {needed} (intermodulation)"
            ),
            _ if problem.preamble().is_some() => {
                format!("{} takes a root that it may not use", names.concat())
            }
            _ => format!("{} may not use that channel", names.concat()),
        }
    }
}
