//! The order encoding of the hard rules.
//!
//! A transmitter has a variable for "its channel is at least this one" for each channel but its lowest. Two literals
//! then say that it is outside a stretch of the spectrum, and every rule is a set of clauses of the form "these
//! transmitters are not all in these stretches". A separation of d bars two transmitters from sharing any window of
//! width d. Such a clause acts as soon as one of the two is known to be in the window, before it has a channel.
//!
//! To find the cells to blame, each cell gets a selector, which stands for "at least its lowest channel". A cell whose
//! selector is false is below the spectrum, and so in no stretch and under no rule.
//!
//! Two symmetries are broken: twins take their channels in ascending order, and where the mirror image of a plan is as
//! good as the plan, one transmitter keeps to the lower half.

use std::ops::Range;

use super::counter::{Clauses, Counter, FALSE, Literal, TRUE};
use super::formulation::{Carrier, Ceiling, Formulation, Pair};
use crate::model::{CellId, Channel, ChannelSet, Distance, Plan, Product};

/// Beyond both ends of any spectrum.
const BOTTOM: i64 = i64::MIN;
const TOP: i64 = i64::MAX;

/// A transmitter, and a stretch of positions.
type Stretch = (usize, Range<i64>);

/// The numbers of the variables that every encoding of a formulation starts with.
pub struct Variables {
    pub formulation: Formulation,
    /// Those of each transmitter follow this number. The last entry is their total.
    starts: Vec<Literal>,
    has_selectors: bool,
}

impl Variables {
    pub fn new(formulation: Formulation, has_selectors: bool) -> Self {
        let mut starts = vec![0];
        for domain in &formulation.domains {
            starts.push(starts[starts.len() - 1] + domain.as_slice().len().saturating_sub(1) as Literal);
        }
        Self { formulation, starts, has_selectors }
    }

    /// The number of those that stand for channels.
    pub fn for_channels(&self) -> Literal {
        self.starts[self.starts.len() - 1]
    }

    pub fn selector(&self, cell: CellId) -> Literal {
        if self.has_selectors { self.for_channels() + 1 + cell.0 as Literal } else { TRUE }
    }

    fn count(&self) -> Literal {
        let last = self.formulation.cells.last().filter(|_| self.has_selectors);
        last.map_or(self.for_channels(), |&cell| self.selector(cell))
    }

    /// True if `trx` is on the channel at this place of its domain, or on a higher one.
    fn at_least(&self, trx: usize, place: usize) -> Literal {
        match place {
            0 => self.selector(self.formulation.cells[trx]),
            _ if place == self.formulation.domain(trx).len() => FALSE,
            _ => self.starts[trx] + place as Literal,
        }
    }

    /// The number of its channels that lie below a position.
    fn place(&self, trx: usize, position: i64) -> usize {
        self.formulation.domain(trx).partition_point(|channel| channel.0 < position)
    }

    /// Adds the clause that the transmitters are not all in their stretches, `unless` a literal is true.
    fn forbid(&self, stretches: &[Stretch], unless: Literal, clauses: &mut Clauses) {
        clauses.clause.clear();
        for (trx, stretch) in stretches {
            let [start, end] = [stretch.start, stretch.end].map(|position| self.place(*trx, position));
            if start >= end {
                return;
            }
            clauses.clause.extend([-self.at_least(*trx, start), self.at_least(*trx, end)]);
        }
        clauses.clause.push(unless);
        clauses.finish();
    }

    /// The plan that the values of the variables stand for.
    pub fn plan(&self, is_true: &dyn Fn(Literal) -> bool) -> Plan {
        let channel = |trx: usize| {
            let above = (self.starts[trx] + 1..=self.starts[trx + 1]).filter(|&variable| is_true(variable));
            self.formulation.domain(trx).get(above.count()).copied()
        };
        Plan::new((0..self.formulation.domains.len()).map(channel).collect())
    }

    /// The values that come closest to a plan, from variable 1 on.
    pub fn values(&self, plan: &Plan) -> Vec<bool> {
        let mut channels = plan.channels.clone();
        let mut start = 0;
        for twins in self.formulation.is_twin.chunk_by(|_, &is_twin| is_twin) {
            channels[start..][..twins.len()].sort_unstable();
            start += twins.len();
        }
        let of_trx = |(trx, own): (usize, Option<Channel>)| {
            self.formulation.domain(trx).iter().skip(1).map(move |&channel| Some(channel) <= own)
        };
        channels.into_iter().enumerate().flat_map(of_trx).collect()
    }
}

fn on(trx: usize, channel: Channel) -> Stretch {
    (trx, channel.0..channel.0 + 1)
}

/// Rules on single transmitters, and on pairs and products.
impl Variables {
    fn transmitter(&self, trx: usize, clauses: &mut Clauses) {
        let domain = self.formulation.domain(trx);
        if domain.is_empty() {
            clauses.add(&[-self.at_least(trx, 0)]);
        }
        for place in 1..domain.len() {
            clauses.add(&[-self.at_least(trx, place), self.at_least(trx, place - 1)]);
        }
        if self.formulation.is_twin[trx] {
            self.ascend([trx - 1, trx], Distance::ZERO, clauses);
        }
    }

    fn ascend(&self, [a, b]: [usize; 2], distance: Distance, clauses: &mut Clauses) {
        for channel in self.formulation.domain(a) {
            self.forbid(&[(a, channel.0..TOP), (b, BOTTOM..channel.0 + distance.0)], FALSE, clauses);
        }
    }

    fn pair(&self, Pair { trxs: [a, b], requirement }: Pair, clauses: &mut Clauses) {
        let formulation = &self.formulation;
        if let Some(distance) = requirement.separation() {
            match formulation.is_twin[a + 1..=b].iter().all(|&is_twin| is_twin) {
                true if b == a + 1 => self.ascend([a, b], distance, clauses),
                // The twins between them keep them further apart.
                true => {}
                false => self.separate([a, b], distance, clauses),
            }
        } else if let Some(Distance(most)) = requirement.max_separation() {
            self.ascend([a, b], Distance(-most), clauses);
            self.ascend([b, a], Distance(-most), clauses);
        } else if let Some(Distance(gap)) = requirement.duplex_distance() {
            for (own, other) in [(a, b), (b, a)] {
                for &Channel(at) in formulation.domain(own) {
                    for barred in [BOTTOM..at - gap, at - gap + 1..at + gap, at + gap + 1..TOP] {
                        self.forbid(&[on(own, Channel(at)), (other, barred)], FALSE, clauses);
                    }
                }
            }
        } else {
            for &own in formulation.domain(a) {
                // Only soft rules depend on the step.
                let breaks =
                    |other: &&Channel| requirement.is_broken_at(own.distance(**other), Distance::ZERO);
                for &other in formulation.domain(b).iter().filter(breaks) {
                    self.forbid(&[on(a, own), on(b, other)], FALSE, clauses);
                }
            }
        }
    }

    fn separate(&self, [a, b]: [usize; 2], distance: Distance, clauses: &mut Clauses) {
        let (left, right) = (&self.formulation.domains[a], &self.formulation.domains[b]);
        let (starts, mut last_ends) = (if left == right { left.clone() } else { left.union(right) }, [0; 2]);
        for &Channel(start) in starts.as_slice() {
            let end = start + distance.0;
            // A window that reaches no new channel lies within the one before it.
            let ends = [a, b].map(|trx| self.place(trx, end));
            if std::mem::replace(&mut last_ends, ends) != ends {
                self.forbid(&[(a, start..end), (b, start..end)], FALSE, clauses);
            }
        }
    }

    fn product(&self, product: Product, clauses: &mut Clauses) {
        let ([a, b, c, d], margin) = (product.trxs.map(|trx| trx as usize), product.separation.0);
        let (domain, [of_a, _, of_c, of_d]) = (|trx| self.formulation.domain(trx), product.factors());
        for (&first, third) in domain(a).iter().flat_map(|first| domain(c).iter().map(move |c| (first, c))) {
            for &fourth in if c == d { std::slice::from_ref(third) } else { domain(d) } {
                let at = -(of_a * first.0 + of_c * third.0 + of_d * fourth.0);
                let hit = [(b, at - margin + 1..at + margin), on(a, first), on(c, *third), on(d, fourth)];
                self.forbid(&hit[..if c == d { 3 } else { 4 }], FALSE, clauses);
            }
        }
    }

    /// Every rule is on distances, so only the domains and a live plan can tell a plan from its mirror image.
    fn break_mirror_symmetry(&self, channels: &[Channel], clauses: &mut Clauses) {
        let formulation = &self.formulation;
        let (Some(low), Some(high)) = (channels.first(), channels.last()) else { return };
        let is_symmetric = |domain: &ChannelSet| {
            let domain = domain.as_slice();
            domain.iter().zip(domain.iter().rev()).all(|(a, b)| a.0 + b.0 == low.0 + high.0)
        };
        if !formulation.carriers.is_empty() || !formulation.domains.iter().all(is_symmetric) {
            return;
        }
        let mut loads = vec![0; formulation.domains.len()];
        for Pair { trxs, requirement } in &formulation.pairs {
            let distance = i128::from(requirement.least_distance().unwrap_or_default().0);
            trxs.iter().for_each(|&trx| loads[trx] += distance);
        }
        let first_twins = (0..loads.len()).filter(|&trx| !formulation.is_twin[trx]);
        if let Some(busiest) = first_twins.max_by_key(|&trx| loads[trx]) {
            self.forbid(&[(busiest, (low.0 + high.0).div_euclid(2) + 1..TOP)], FALSE, clauses);
        }
    }
}

/// Makes the clauses a rule at a time, so that a run can stop in between.
pub struct Encoder {
    pub variables: Variables,
    pub variable_count: Literal,
    /// The rules that are done.
    done: usize,
    channels: ChannelSet,
    /// Under a ceiling, each of those has a variable from this one on. For an order it says that the channel is in use,
    /// and for a span that it or a lower one is.
    first_in_use: Literal,
    in_use: Counter,
    lost: Counter,
}

impl Encoder {
    pub fn new(variables: Variables) -> Self {
        let (formulation, count) = (&variables.formulation, variables.count());
        let channels = formulation.channels();
        let order = if let Some(Ceiling::Order(order)) = formulation.ceiling { order } else { 0 };
        Self {
            variable_count: count + formulation.ceiling.map_or(0, |_| channels.as_slice().len() as Literal),
            done: 0,
            channels,
            first_in_use: count + 1,
            in_use: Counter::at_most(order.saturating_sub(1)),
            lost: Counter::at_most(formulation.most_changes.unwrap_or(0).saturating_add(formulation.surplus)),
            variables,
        }
    }

    /// Gives `sink` the clauses of the next rule, unless all are done. It takes every rule for hard.
    pub fn encode_next(&mut self, sink: &mut dyn FnMut(&[Literal])) -> bool {
        let Self { variables, variable_count, done, channels, first_in_use, in_use, lost } = self;
        let clauses = &mut Clauses { variables: variable_count, sink, clause: Vec::new() };
        let (formulation, channels) = (&variables.formulation, channels.as_slice());
        let Formulation { domains, pairs, products, carriers, ceiling, most_changes, .. } = formulation;
        let is_limited = most_changes.is_some_and(|most| most < carriers.len() as u64);
        let mut next = *done;
        // The place of the next rule among so many of one kind, if it is one of them.
        let mut among =
            |count: usize| next.checked_sub(count).map_or(Some(next), |rest| (next = rest, None).1);
        if let Some(trx) = among(domains.len()) {
            variables.transmitter(trx, clauses);
            variables.mark_use(trx, (channels, *first_in_use), clauses);
        } else if let Some(place) = among(pairs.len()) {
            variables.pair(pairs[place], clauses);
        } else if let Some(place) = among(products.len()) {
            variables.product(products[place], clauses);
        } else if let Some(place) = among(if is_limited { carriers.len() } else { 0 }) {
            lost.count(variables.loss(&carriers[place], clauses), clauses);
        } else if let Some(place) = among(ceiling.map_or(0, |_| channels.len())) {
            let used = *first_in_use + place as Literal;
            match ceiling {
                Some(Ceiling::Order(_)) => in_use.count(used, clauses),
                _ => clauses.add(&[if place > 0 { -(used - 1) } else { TRUE }, used]),
            }
        } else if among(1).is_some() {
            variables.break_mirror_symmetry(channels, clauses);
        } else {
            return false;
        }
        *done += 1;
        true
    }
}

/// Rules on the plan as a whole.
impl Variables {
    /// Ties a transmitter to the variables of all `channels`, of which this is the `first`.
    fn mark_use(&self, trx: usize, (channels, first): (&[Channel], Literal), clauses: &mut Clauses) {
        let Some(ceiling) = self.formulation.ceiling else { return };
        let highest_up_to = |position: i64| match channels.partition_point(|channel| channel.0 <= position) {
            0 => FALSE,
            count => first + count as Literal - 1,
        };
        for &channel in self.formulation.domain(trx) {
            match ceiling {
                Ceiling::Order(_) => self.forbid(&[on(trx, channel)], highest_up_to(channel.0), clauses),
                Ceiling::Span(span) => {
                    self.forbid(&[(trx, BOTTOM..channel.0 + 1)], highest_up_to(channel.0), clauses);
                    self.forbid(&[(trx, channel.0..TOP)], -highest_up_to(channel.0 - span.0), clauses);
                }
            }
        }
    }

    /// A literal that is true unless the carrier is kept.
    fn loss(&self, Carrier { cell, channel, trxs }: &Carrier, clauses: &mut Clauses) -> Literal {
        let is_lost = clauses.variable();
        let mut ways = vec![-self.selector(*cell), is_lost];
        for &trx in trxs {
            let keeps = clauses.variable();
            for elsewhere in [BOTTOM..channel.0, channel.0 + 1..TOP] {
                self.forbid(&[(trx, elsewhere)], -keeps, clauses);
            }
            ways.push(keeps);
        }
        clauses.add(&ways);
        is_lost
    }
}
