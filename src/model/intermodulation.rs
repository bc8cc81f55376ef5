//! Third-order products among the transmitters of a site, or among all.
//!
//! Their number grows with the third or the fourth power of the transmitters, so they are never listed. A product
//! `a + b - c` falls on `d` just when two pairs have nearly the same sum, and sorting the sums finds those.

use serde::{Deserialize, Serialize};

use super::{Channel, Distance, Product};

/// Keeps third-order products away from every other transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Intermodulation {
    pub(crate) margin: Distance,
    /// Whether only transmitters on one site mix.
    pub(crate) within_site: bool,
    /// Whether `a + b - c` counts as well as `2a - b`.
    pub(crate) three_signal: bool,
    /// For `a + b - c`, where it is not `margin`.
    pub(crate) three_signal_margin: Option<Distance>,
}

/// How far a transmitter needs the products of others to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Margins {
    pub two_signal: Distance,
    pub three_signal: Distance,
}

/// A transmitter that is on the air.
#[derive(Clone, Copy)]
pub struct Signal {
    pub trx: u32,
    pub channel: Channel,
    pub margins: Margins,
}

impl Intermodulation {
    /// Every product `2a - b` of two transmitters on a site has to be `margin` from the site's others.
    pub fn new(margin: Distance) -> Self {
        Self { margin, within_site: true, three_signal: false, three_signal_margin: None }
    }

    /// Lets all transmitters mix, whatever their site.
    pub fn across_sites(self) -> Self {
        Self { within_site: false, ..self }
    }

    /// Also keeps the products `a + b - c` of three transmitters away.
    pub fn with_three_signals(self) -> Self {
        Self { three_signal: true, ..self }
    }

    /// The products among `n` transmitters: n(n-1)(n-2)/2 of two signals, and n(n-1)(n-2)(n-3)/8 of three.
    pub(super) fn count(&self, n: usize) -> u128 {
        let less = |k| n.saturating_sub(k) as u128;
        let two_signal = less(0) * less(1) * less(2) / 2;
        two_signal + if self.three_signal { two_signal * less(3) / 4 } else { 0 }
    }
}

/// Visits each product of some signals that falls too close to one of them, with its distance. Products that are the
/// same equation between the same transmitters come once, with the one that needs most as the victim.
pub fn for_each_hit(signals: &[Signal], visit: &mut dyn FnMut(Product, Distance)) {
    let pairs = (0..signals.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let mut sums: Vec<Sum> =
        pairs.map(|[a, b]| (signals[a].channel.0 + signals[b].channel.0, [a, b])).collect();
    sums.sort_unstable();
    two_signal_hits(signals, &sums, visit);
    three_signal_hits(signals, &sums, visit);
}

/// The sum of two signals' channels, and their places. Lists of these are sorted.
type Sum = (i64, [usize; 2]);

fn two_signal_hits(signals: &[Signal], sums: &[Sum], visit: &mut dyn FnMut(Product, Distance)) {
    let margin = |place: usize| signals[place].margins.two_signal;
    let widest = (0..signals.len()).map(margin).max().unwrap_or_default().0;
    for (c, doubled) in signals.iter().map(|signal| 2 * signal.channel.0).enumerate() {
        let near = &sums[sums.partition_point(|&(sum, _)| sum <= doubled - widest)..];
        for &(sum, [a, b]) in near.iter().take_while(|&&(sum, _)| sum < doubled + widest) {
            let ([a, victim], distance) =
                (if margin(a) > margin(b) { [b, a] } else { [a, b] }, Distance((sum - doubled).abs()));
            if c != a && c != victim && distance < margin(victim) {
                let trxs = [a, victim, c, c].map(|place| signals[place].trx);
                visit(Product { trxs, separation: margin(victim), penalty: None }, distance);
            }
        }
    }
}

fn three_signal_hits(signals: &[Signal], sums: &[Sum], visit: &mut dyn FnMut(Product, Distance)) {
    let margin = |place: usize| signals[place].margins.three_signal;
    let widest = (0..signals.len()).map(margin).max().unwrap_or_default().0;
    for (place, &(sum, first)) in sums.iter().enumerate() {
        for &(higher, second) in sums[place + 1..].iter().take_while(|&&(higher, _)| higher - sum < widest) {
            let ([a, b], [c, d]) = (first.min(second), first.max(second));
            let orders = [[d, c, b, a], [c, d, a, b], [a, b, d, c], [a, b, c, d]];
            let order = orders.into_iter().max_by_key(|order| margin(order[3])).unwrap_or(orders[3]);
            let (separation, distance) = (margin(order[3]), Distance(higher - sum));
            if distance < separation && !second.contains(&first[0]) && !second.contains(&first[1]) {
                visit(
                    Product { trxs: order.map(|place| signals[place].trx), separation, penalty: None },
                    distance,
                );
            }
        }
    }
}
