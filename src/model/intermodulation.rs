//! Intermodulation products among the transmitters of a site, or among all.
//!
//! Their number grows with the third or the fourth power of the transmitters, so they are never listed. A product
//! `a + b - c` falls on `d` just when two pairs have nearly the same sum, and sorting the sums finds those.

use serde::{Deserialize, Serialize};

use super::margins::from_sources;
use super::{Distance, Margins, Product, Signal};
use crate::sorting::Sorting;

/// Keeps intermodulation products away from every other transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Intermodulation {
    pub(crate) margin: Distance,
    /// Whether only transmitters on one site mix.
    pub(crate) within_site: bool,
    /// Whether `a + b - c` counts as well as `2a - b`.
    pub(crate) three_signal: bool,
    /// For `a + b - c`, where it is not `margin`.
    pub(crate) three_signal_margin: Option<Distance>,
    /// For `3a - 2b`, which does not count where this is 0.
    #[serde(default)]
    pub(crate) fifth_order_margin: Distance,
}

impl Intermodulation {
    /// Every product `2a - b` of two transmitters on a site has to be `margin` from the site's others.
    pub fn new(margin: Distance) -> Self {
        Self {
            margin,
            within_site: true,
            three_signal: false,
            three_signal_margin: None,
            fifth_order_margin: Distance::ZERO,
        }
    }

    /// Lets all transmitters mix, whatever their site.
    pub fn across_sites(self) -> Self {
        Self { within_site: false, ..self }
    }

    /// Also keeps the products `a + b - c` of three transmitters away.
    pub fn with_three_signals(self) -> Self {
        Self { three_signal: true, ..self }
    }

    /// Also keeps every product `3a - 2b` this far away.
    pub fn with_fifth_order(self, margin: Distance) -> Self {
        Self { fifth_order_margin: margin, ..self }
    }

    /// The products among transmitters with these margins. Those that are the same equation count once.
    pub(super) fn count(&self, members: &[Margins]) -> u128 {
        let sources = members.iter().filter(|member| member.causes_products).count() as u128;
        let (less, mere_victims) = (|k| sources.saturating_sub(k), members.len() as u128 - sources);
        let (pairs, triples) = (sources * less(1), sources * less(1) * less(2));
        let three_signal = triples * less(3) / 8 + mere_victims * triples / 2;
        let on_victim = |victim: &Margins| if victim.causes_products { less(1) * less(2) } else { pairs };
        let victims = members.iter().filter(|member| member.fifth_order > Distance::ZERO);
        triples / 2
            + mere_victims * pairs
            + if self.three_signal { three_signal } else { 0 }
            + victims.map(on_victim).sum::<u128>()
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
    fifth_order_hits(signals, visit);
}

/// The sum of two signals' channels, and their places. Lists of these are sorted.
type Sum = (i64, [usize; 2]);

fn two_signal_hits(signals: &[Signal], sums: &[Sum], visit: &mut dyn FnMut(Product, Distance)) {
    let margin = |place: usize| signals[place].margins.two_signal;
    let widest = (0..signals.len()).map(margin).max().unwrap_or_default().0;
    for (c, doubled) in signals.iter().map(|signal| 2 * signal.channel.0).enumerate() {
        let near = &sums[sums.partition_point(|&(sum, _)| sum <= doubled - widest)..];
        for &(sum, [a, b]) in near.iter().take_while(|&&(sum, _)| sum < doubled + widest) {
            let needed = |[source, victim]: [usize; 2]| {
                from_sources(margin(victim), &[signals[source].margins, signals[c].margins])
            };
            let [a, victim] = if needed([b, a]) > needed([a, b]) { [b, a] } else { [a, b] };
            let (separation, distance) = (needed([a, victim]), Distance((sum - doubled).abs()));
            if c != a && c != victim && distance < separation {
                visit(Product::hard([a, victim, c, c].map(|place| signals[place].trx), separation), distance);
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
            let needed = |&[a, b, c, victim]: &[usize; 4]| {
                from_sources(margin(victim), &[a, b, c].map(|place| signals[place].margins))
            };
            let order = orders.into_iter().max_by_key(needed).unwrap_or(orders[3]);
            let (separation, distance) = (needed(&order), Distance(higher - sum));
            if distance < separation && !second.contains(&first[0]) && !second.contains(&first[1]) {
                visit(Product::hard(order.map(|place| signals[place].trx), separation), distance);
            }
        }
    }
}

fn fifth_order_hits(signals: &[Signal], visit: &mut dyn FnMut(Product, Distance)) {
    let mut victims: Vec<&Signal> =
        signals.iter().filter(|signal| signal.margins.fifth_order > Distance::ZERO).collect();
    let Some(Distance(widest)) = victims.iter().map(|victim| victim.margins.fifth_order).max() else {
        return;
    };
    victims.order_by_key(|victim| victim.channel);
    let sources = || signals.iter().filter(|signal| signal.margins.causes_products);
    for (a, c) in sources().flat_map(|a| sources().map(move |c| (a, c))).filter(|(a, c)| a.trx != c.trx) {
        let at = 3 * c.channel.0 - 2 * a.channel.0;
        let near = &victims[victims.partition_point(|victim| victim.channel.0 <= at - widest)..];
        for victim in near.iter().take_while(|victim| victim.channel.0 < at + widest) {
            let (separation, distance) =
                (victim.margins.fifth_order, Distance((victim.channel.0 - at).abs()));
            if distance < separation && victim.trx != a.trx && victim.trx != c.trx {
                let product = Product::hard([a.trx, victim.trx, c.trx, c.trx], separation);
                visit(Product { is_fifth_order: true, ..product }, distance);
            }
        }
    }
}
