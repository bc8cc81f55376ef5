//! What counts as a change from a live plan.
//!
//! The traffic channels of a cell are interchangeable, so a new plan that only lists them in another order retunes
//! nothing. Changes are therefore counted after each cell's rows have been matched to its live channels.

use super::{Baseline, CellId, ChangeTerms, Channel, Cost, Distance, Hold, Objective, Plan, Problem};
use crate::sorting::Sorting;

/// Channels that are further apart than GSM 900 is wide may be in different bands.
const WIDEST_BAND: Distance = Distance::whole(124);

/// A carrier that goes off the air because its cell needs fewer than it had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SwitchedOff {
    pub cell: CellId,
    /// Its place within the cell in the old plan, where the surplus follows the transmitters.
    pub index: usize,
    pub channel: Channel,
}

impl Problem {
    /// The transmitters that have to be retuned or switched off. A cell's transmitter 0 counts on its own
    /// and its others as a set. A first channel is no change, and nor is giving up a surplus one.
    pub(crate) fn count_changes(&self, old: &Plan, new: &Plan) -> usize {
        let new = self.match_rows(old, new, |_| true);
        let (old, _) = self.switch_off(old, &new);
        old.channels.iter().zip(&new.channels).filter(|(old, new)| old.is_some() && old != new).count()
    }

    /// Settles which carriers the cells with a surplus give up: those that `new` does not keep. Returns
    /// what is left of `old`, and what goes. The rows of `new` have to be matched to those of `old`.
    pub(crate) fn switch_off(&self, old: &Plan, new: &Plan) -> (Plan, Vec<SwitchedOff>) {
        let (mut left, mut gone) = (Plan::new(old.channels.clone()), Vec::new());
        for cell in old.surplus.chunk_by(|x, y| x.0 == y.0).map(|carriers| carriers[0].0) {
            let trxs = self.trxs(cell);
            let retuned = trxs.clone().skip(1).filter(|&trx| old.channels[trx] != new.channels[trx]);
            let mut retuned = Holders::new(new, retuned);
            for (mut index, mut channel) in (trxs.len()..).zip(old.surplus_of(cell)) {
                if let Some(trx) = retuned.take(channel) {
                    channel = left.channels[trx].replace(channel).unwrap_or(channel);
                    index = trx - trxs.start;
                }
                gone.push(SwitchedOff { cell, index, channel });
            }
        }
        (left, gone)
    }

    /// For each cell, whether a hard rule keeps its own transmitters on different channels.
    pub(crate) fn own_channels_differ(&self) -> Vec<bool> {
        let mut differ = vec![false; self.cells.len()];
        self.rules().without_large_sites().for_each(&mut |rule| {
            if rule.a == rule.b && rule.requirement.least_distance().is_some() {
                differ[rule.cells[0].index()] = true;
            }
        });
        differ
    }

    /// Whether something that the search does not see decides between plans of one value: changes to the live plan
    /// that are free, or under the objective `changes` the soft rules. The search for codes counts its changes itself.
    pub(crate) fn has_unseen_ties(&self) -> bool {
        if self.objective == Objective::Changes {
            return self.has_soft_rules();
        }
        let are_free = |live: &Baseline| live.terms.cost == Cost::ZERO && live.terms.most != Some(0);
        self.codes.is_none() && self.baseline.as_ref().is_some_and(are_free)
    }

    /// Makes this the live plan, with no limit on changes and no price beyond the objective's own.
    pub(crate) fn count_changes_from(&mut self, live: Plan) {
        let terms = ChangeTerms { cost: self.objective.change_cost(), most: None };
        self.baseline = Some(Baseline::new(live, terms));
    }

    pub(crate) fn has_soft_rules(&self) -> bool {
        self.relations.iter().any(|relation| !relation.requirement.is_hard())
            || self.triples.iter().any(|triple| triple.penalty.is_some())
            || self.presets.iter().any(|preset| matches!(preset.hold, Hold::MoveCost(_)))
    }

    /// The problem as the objective `changes` is searched, to which only hard rules matter.
    pub(crate) fn without_soft_rules(&self) -> Self {
        let mut problem = self.clone();
        problem.relations.retain(|relation| relation.requirement.is_hard());
        problem.triples.retain(|triple| triple.penalty.is_none());
        problem.presets.iter_mut().for_each(|preset| preset.hold = Objective::Changes.hold(preset.hold));
        problem
    }

    /// The same plan, in the rows of the live plan if there is one.
    pub(crate) fn in_live_rows(&self, plan: Plan) -> Plan {
        self.baseline.as_ref().map(|live| self.keep_rows(&live.plan, &plan)).unwrap_or(plan)
    }

    /// The same plan, with each traffic channel that a cell keeps on the row that it had in `old`.
    pub(crate) fn keep_rows(&self, old: &Plan, new: &Plan) -> Plan {
        self.match_rows(old, new, |trx| self.preset(trx).is_none_or(|preset| preset.hold == Hold::Free))
    }

    /// Only the transmitters that are `free` trade rows.
    pub(crate) fn match_rows(&self, old: &Plan, new: &Plan, free: impl Fn(usize) -> bool) -> Plan {
        self.match_free_rows(old, new, &free)
    }

    fn match_free_rows(&self, old: &Plan, new: &Plan, free: &dyn Fn(usize) -> bool) -> Plan {
        let mut matched = Plan::new(new.channels.clone());
        matched.channels.resize(self.transmitters(), None);
        let (new, mut is_kept) = (matched.clone(), vec![false; self.transmitters()]);
        let may_have_bands = self.bands.len() > 1 || self.spectrum.width() > WIDEST_BAND;
        for cell in self.cell_ids() {
            let rows = self.trxs(cell).skip(1).filter(|&trx| free(trx));
            let (mut holders, mut retuned) = (Holders::new(&new, rows.clone()), Vec::new());
            for trx in rows.clone() {
                match old.channels[trx].and_then(|live| holders.take(live)) {
                    Some(holder) => (matched.channels[trx], is_kept[holder]) = (old.channels[trx], true),
                    None => retuned.push(trx),
                }
            }
            let mut spares: Vec<_> = rows.filter(|&trx| !is_kept[trx]).map(|trx| new.channels[trx]).collect();
            if may_have_bands && retuned.iter().any(|&trx| old.channels[trx].is_some()) {
                retuned.order_by_key(|&trx| (old.channels[trx].is_none(), old.channels[trx]));
                spares = in_order_of(retuned.iter().filter_map(|&trx| old.channels[trx]).collect(), spares);
            }
            retuned.into_iter().zip(spares).for_each(|(trx, spare)| matched.channels[trx] = spare);
        }
        matched
    }
}

/// The `spares` that lie nearest to each of the `live` channels, which are in order, and then the rest. So a row keeps
/// to its band, as its radio has to.
fn in_order_of(live: Vec<Channel>, mut spares: Vec<Option<Channel>>) -> Vec<Option<Channel>> {
    spares.order_by_key(|spare| (spare.is_none(), *spare));
    let (mut matched, mut rest, mut next) = (Vec::new(), Vec::new(), 0);
    let extra = spares.iter().flatten().count().saturating_sub(live.len());
    for channel in live {
        let distance = |place: usize| spares[place].map(|spare| spare.distance(channel));
        while rest.len() < extra && distance(next + 1) < distance(next) {
            rest.push(spares[next]);
            next += 1;
        }
        matched.push(spares[next]);
        next += 1;
    }
    [&matched, &rest, &spares[next..]].concat()
}

/// Some transmitters that have a channel, each of which can be taken once. Finding them by their channel keeps the
/// matching of two plans from taking quadratic time in a large cell.
pub struct Holders {
    sorted: Vec<(Channel, usize)>,
    /// At the first entry of each channel, how many have been taken from it.
    taken: Vec<usize>,
}

impl Holders {
    pub fn new(plan: &Plan, mut trxs: impl Iterator<Item = usize>) -> Self {
        let sorted = plan.by_channel(&mut trxs);
        Self { taken: vec![0; sorted.len()], sorted }
    }

    /// The first transmitter that is left on `channel`.
    pub fn take(&mut self, channel: Channel) -> Option<usize> {
        let first = self.sorted.partition_point(|&(other, _)| other < channel);
        let taken = self.taken.get_mut(first)?;
        let &(_, trx) = self.sorted.get(first + *taken).filter(|(other, _)| *other == channel)?;
        *taken += 1;
        Some(trx)
    }
}
