//! A problem as plain numbers, for a solver that is written elsewhere.
//!
//! The numbers have to say all that the scorer would, so a problem with any other kind of rule is refused.

use std::collections::BTreeMap;

use super::{Channel, Cost, Distance, Hold, Objective, Price, Problem, Requirement, Spectrum};
use crate::error::{Error, Result};

/// Five square arrays of this size take 4 GB.
const MOST_TRANSMITTERS: usize = 10_000;

/// The channels that each transmitter may use, and the terms between pairs. Transmitters are in the order of a plan's
/// rows.
///
/// Distances are whole numbers, so that comparing them is exact. Their unit is 1 where all channels and separations are
/// whole, and else the largest power of ten that makes them so.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arrays {
    /// In order of frequency, as plans write them. An unlimited spectrum is cut off where first fit would never pass.
    pub channels: Vec<Channel>,
    /// Where each channel lies. The distance between two channels is the difference of their positions.
    pub positions: Vec<i64>,
    /// The distance between adjacent channels.
    pub step: i64,
    /// A row for each transmitter, with an entry for each channel.
    pub allowed: Vec<bool>,
    /// The pairs of transmitters that have any terms, each with the lower first.
    pub pairs: BTreeMap<[usize; 2], PairTerms>,
}

/// What two transmitters require of each other.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PairTerms {
    /// A plan in which they are closer is infeasible.
    pub separation: i64,
    /// Paid once if they share a channel.
    pub co: Cost,
    /// Paid once if they are a step apart.
    pub adjacent: Cost,
    /// If they are closer than this, `penalty` is paid once.
    pub soft_separation: i64,
    /// See `soft_separation`.
    pub penalty: Cost,
}

impl Problem {
    /// Fails if the problem has a rule that [`Arrays`] cannot express.
    pub fn arrays(&self) -> Result<Arrays> {
        let has_move_costs =
            self.presets.iter().any(|preset| matches!(preset.hold, Hold::MoveCost(Cost(1..))));
        let obstacles = [
            (self.codes.is_some(), "the rules of cell codes"),
            (self.intermodulation.is_some() || !self.triples.is_empty(), "intermodulation"),
            (self.may_leave_out(), "the objective unserved"),
            (self.objective == Objective::Changes, "the objective changes"),
            (has_move_costs || self.baseline.is_some(), "the cost of changes to a live plan"),
        ];
        if let Some((_, obstacle)) = obstacles.into_iter().find(|&(is_there, _)| is_there) {
            return Err(cannot_express(obstacle));
        }
        super::limits::check(self.transmitters() as u128, MOST_TRANSMITTERS, "transmitters for arrays")?;
        let mut pairs = self.pair_terms()?;
        let spectrum = match self.spectrum.listed {
            Some(_) => self.spectrum.clone(),
            None => Spectrum::first(self.enough_channels(&pairs))?,
        };
        let (channels, step) = (spectrum.channels(), self.spectrum.step.0);
        // The least distance only asks for different channels, whatever the unit.
        let separations = pairs.values().flat_map(|terms| [terms.separation, terms.soft_separation]);
        let lengths = channels.iter().map(|channel| channel.0).chain([step]);
        let mut unit = Distance::whole(1).0;
        for length in lengths.chain(separations.filter(|&length| length != Distance::LEAST.0)) {
            while length % unit != 0 {
                unit /= 10;
            }
        }
        for terms in pairs.values_mut() {
            [terms.separation, terms.soft_separation] =
                [terms.separation, terms.soft_separation].map(|length| (length + unit - 1) / unit);
        }
        let row = |trx: usize| {
            let ((cell, index), pin) = (self.locate(trx), self.pin(trx));
            channels.iter().map(move |&at| self.allows(cell, index, at) && pin.is_none_or(|pin| pin == at))
        };
        Ok(Arrays {
            channels: channels.iter().map(|&at| self.spectrum.numbering.number(at)).collect(),
            positions: channels.iter().map(|at| at.0 / unit).collect(),
            step: step / unit,
            allowed: (0..self.transmitters()).flat_map(row).collect(),
            pairs,
        })
    }

    /// With distances in the model's own unit. Costs are as stated, and hard rules as the objective takes them.
    fn pair_terms(&self) -> Result<BTreeMap<[usize; 2], PairTerms>> {
        let (mut pairs, mut obstacle) = (BTreeMap::<_, PairTerms>::new(), None);
        let hardened = self.objective.saves_spectrum().then(|| self.rules());
        for rules in [self.rules().as_stated()].into_iter().chain(hardened) {
            rules.for_each(&mut |rule| {
                let all = rule.a.clone().flat_map(|a| rule.b.clone().map(move |b| [a, b]));
                for pair in all.filter(|[a, b]| a < b) {
                    if let Err(what) = pairs.entry(pair).or_default().add(rule.requirement) {
                        let [a, b] = rule.cells.map(|cell| &self.cell(cell).name);
                        obstacle.get_or_insert_with(|| {
                            cannot_express(&format!("{what}, as between {a:?} and {b:?}"))
                        });
                    }
                }
            });
        }
        obstacle.map_or(Ok(pairs), Err)
    }

    /// Whatever channels its neighbours have, a transmitter finds one up to here that is clear of them all.
    fn enough_channels(&self, pairs: &BTreeMap<[usize; 2], PairTerms>) -> usize {
        let whole = |length: i64| (length as usize).div_ceil(Distance::whole(1).0 as usize);
        let mut barred = vec![0; self.transmitters()];
        for (pair, terms) in pairs {
            let interferes =
                if terms.co + terms.adjacent > Cost::ZERO { whole(self.spectrum.step.0) + 1 } else { 0 };
            let reach = whole(terms.separation.max(terms.soft_separation)).max(interferes);
            pair.iter().for_each(|&trx| barred[trx] += (2 * reach).saturating_sub(1));
        }
        let lists = self.cells.iter().flat_map(|cell| cell.allowed.iter().chain([&cell.blocked]));
        let listed =
            lists.chain(self.pools.iter().flatten()).filter_map(|list| list.as_slice().last().copied());
        let named = listed.chain(self.presets.iter().map(|preset| preset.channel)).max();
        whole(named.unwrap_or_default().0.max(0)) + barred.into_iter().max().unwrap_or(0) + 1
    }
}

impl PairTerms {
    /// Fails with the words for what it has no place for.
    fn add(&mut self, requirement: Requirement) -> Result<(), &'static str> {
        match requirement {
            Requirement::Separation(distance, Price::Hard) => {
                self.separation = self.separation.max(distance.0)
            }
            Requirement::Separation(distance, Price::Penalty(cost))
                if [0, distance.0].contains(&self.soft_separation) =>
            {
                (self.soft_separation, self.penalty) = (distance.0, self.penalty + cost);
            }
            Requirement::Interference { co, adjacent } => (self.co, self.adjacent) = (co, adjacent),
            Requirement::Separation(_, Price::Penalty(_)) => return Err("two soft separations on one pair"),
            Requirement::Separation(_, Price::Shortfall(_)) => {
                return Err("a cost that grows with the shortfall");
            }
            Requirement::Exact(..) => return Err("an exact distance"),
            _ => return Err("a rule that is no separation or interference"),
        }
        Ok(())
    }
}

fn cannot_express(what: &str) -> Error {
    Error::input(format!("the arrays cannot express {what}"))
}
