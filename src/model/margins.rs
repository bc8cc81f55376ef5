//! One transmitter's part in intermodulation, and the channels that this bars for it.

use super::{Channel, Distance};

/// How far a transmitter needs the products of others to be, and whether it makes any itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Margins {
    pub two_signal: Distance,
    pub three_signal: Distance,
    pub fifth_order: Distance,
    pub causes_products: bool,
}

/// A transmitter that is on the air.
#[derive(Clone, Copy)]
pub struct Signal {
    pub trx: u32,
    pub channel: Channel,
    pub margins: Margins,
}

/// The channels x for which `|factor x - centre| < gap`. There a transmitter would be hit by a product of the `others`,
/// or make one that hits one of them.
pub struct BarredStretch {
    pub centre: i64,
    pub factor: i64,
    pub gap: Distance,
    /// The last may be repeated.
    pub others: [usize; 3],
}

impl Margins {
    /// Whether any product can hurt it.
    pub fn can_be_hit(self) -> bool {
        self.two_signal.max(self.three_signal).max(self.fifth_order) > Distance::ZERO
    }

    /// What `|a + b - 2c|` has to reach: `2c - a` may hit `b`, and `2c - b` may hit `a`.
    pub(super) fn two_signal_gap([a, b, c]: [Self; 3]) -> Distance {
        from_sources(b.two_signal, &[a, c]).max(from_sources(a.two_signal, &[b, c]))
    }

    /// What `|a + b - c - d|` has to reach: any three of them may hit the fourth.
    fn three_signal_gap([a, b, c, d]: [Self; 4]) -> Distance {
        let roles = [(a, [b, c, d]), (b, [a, c, d]), (c, [a, b, d]), (d, [a, b, c])];
        let gaps = roles.map(|(victim, sources)| from_sources(victim.three_signal, &sources));
        gaps.into_iter().fold(Distance::ZERO, Distance::max)
    }

    /// Visits what the `signals` bar for a further transmitter with these margins, once for each product.
    pub fn for_each_barred(self, signals: &[Signal], visit: &mut dyn FnMut(BarredStretch)) {
        let mut add = |centre: i64, factor: i64, gap: Distance, others: [&Signal; 3]| {
            if gap > Distance::ZERO {
                visit(BarredStretch { centre, factor, gap, others: others.map(|other| other.trx as usize) });
            }
        };
        let mut all = signals.iter().map(|signal| signal.margins).chain([self]);
        let has_three_signals = all.any(|margins| margins.three_signal > Distance::ZERO);
        for (index, a) in signals.iter().enumerate() {
            for (place, b) in signals[..index].iter().enumerate() {
                let ([x, y], pair) = ([a, b].map(|signal| signal.channel.0), [a, b, b]);
                for ((x, first), (y, second)) in
                    [((x, a.margins), (y, b.margins)), ((y, b.margins), (x, a.margins))]
                {
                    add(2 * x - y, 1, Self::two_signal_gap([self, second, first]), pair);
                    add(3 * x - 2 * y, 1, from_sources(self.fifth_order, &[first, second]), pair);
                    let on_second = from_sources(second.fifth_order, &[self, first]);
                    add(3 * x - y, 2, on_second, pair);
                    add(2 * x + y, 3, on_second, pair);
                }
                add(x + y, 2, Self::two_signal_gap([a.margins, b.margins, self]), pair);
                for c in signals[..place].iter().take_while(|_| has_three_signals) {
                    let (z, gap) =
                        (c.channel.0, Self::three_signal_gap([self, a.margins, b.margins, c.margins]));
                    for centre in [x + y - z, x + z - y, y + z - x] {
                        add(centre, 1, gap, [a, b, c]);
                    }
                }
            }
        }
    }
}

/// A victim's `margin`, or nothing where these `sources` make no product.
pub(super) fn from_sources(margin: Distance, sources: &[Margins]) -> Distance {
    if sources.iter().all(|source| source.causes_products) { margin } else { Distance::ZERO }
}
