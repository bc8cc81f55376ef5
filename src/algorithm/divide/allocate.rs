//! Stages 1 to 3 of divide and conquer: bands, a band for each transmitter, and a first channel in it.
//!
//! Two transmitters in bands that lie far enough apart keep their separation whatever channels they get. So choosing
//! the bands settles most of the wide separations, and leaves problems that hardly depend on each other.

use std::ops::Range;

use crate::engine::construct::by_difficulty;
use crate::engine::{Instance, Rng, Slot, State};
use crate::model::Channel;
use crate::sorting::Sorting;

/// The work of testing a separation against a band, of looking at a neighbour, and of pricing a slot against it.
const BAND_WORK: u64 = 3;
const NEIGHBOUR_WORK: u64 = 5;
const SLOT_WORK: u64 = 6;
/// The thesis takes any wider separation, in MHz, for a co-site one.
const WIDEST_FAR_SITE: i32 = 10;

/// The lowest and the highest position in a band.
pub type Extent = [i32; 2];

/// Stage 1: cuts the slots into bands of about equal `load`. Each cut then shifts by up to `jitter` slots.
pub fn cut(load: &[u32], count: usize, jitter: usize, rng: &mut Rng) -> Vec<Range<usize>> {
    let total: u64 = load.iter().map(|&load| u64::from(load)).sum();
    let (mut cuts, mut slot, mut below) = (vec![0], 0, 0);
    for band in 1..count as u64 {
        while slot < load.len() && (2 * below + u64::from(load[slot])) * count as u64 <= 2 * total * band {
            below += u64::from(load[slot]);
            slot += 1;
        }
        let shifted = (slot + rng.below(2 * jitter + 1)).saturating_sub(jitter);
        cuts.push(shifted.clamp(cuts[cuts.len() - 1], load.len()));
    }
    cuts.push(load.len());
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Whether a separation can be kept between two bands.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Satisfiability {
    /// Any two channels of theirs keep it.
    Certain,
    Possible,
    Impossible,
}

impl Satisfiability {
    fn of(separation: i32, a: Extent, b: Extent) -> Self {
        let ([low_start, low_end], [high_start, high_end]) = (a.min(b), a.max(b));
        match separation {
            _ if separation <= (high_start - low_end).max(0) => Self::Certain,
            _ if separation <= high_end - low_start => Self::Possible,
            _ => Self::Impossible,
        }
    }
}

/// The transmitters in the order of stages 2 and 3, last first: those without a choice, and then by how many others
/// they have a co-site separation from.
pub fn queue(instance: &Instance) -> Vec<u32> {
    let far_site = instance.grid.positions_up(Channel::whole(WIDEST_FAR_SITE).distance(Channel::whole(0)));
    let rank = |class: usize| {
        let co_site = instance
            .pair_costs(class)
            .filter(|(_, pair)| i64::from(instance.rules.separation(pair)) > far_site);
        let degree: u32 =
            co_site.map(|(other, _)| instance.classes[other].size - u32::from(other == class)).sum();
        (instance.domain(class).slots.len() == 1, degree)
    };
    let ranks: Vec<_> = (0..instance.classes.len()).map(rank).collect();
    let mut trxs: Vec<u32> = by_difficulty(instance).into_iter().rev().collect();
    trxs.order_by_key(|&trx| ranks[instance.class(trx as usize)]);
    trxs
}

/// The bands, and which of them each transmitter has been given.
pub struct Allocation<'a> {
    pub instance: &'a Instance,
    pub bands: &'a [Range<usize>],
    pub band_of: &'a [Option<u8>],
}

impl Allocation<'_> {
    fn extent(&self, band: usize) -> Extent {
        [self.bands[band].start, self.bands[band].end.max(self.bands[band].start + 1) - 1]
            .map(|slot| self.instance.grid.position(0, Slot::new(slot)))
    }

    /// The other transmitters around `trx` that have a band, with it and their separation.
    fn around(&self, trx: usize) -> impl Iterator<Item = (usize, usize, i32)> {
        let instance = self.instance;
        instance.pair_costs(instance.class(trx)).flat_map(move |(class, pair_cost)| {
            let others = instance.classes[class].members().filter(move |&other| other != trx);
            let separation = instance.rules.separation(&pair_cost);
            others.filter_map(move |other| Some((other, self.band_of[other]?.into(), separation)))
        })
    }

    /// Stage 2: the emptiest band in which no separation is out of reach, or else the emptiest of all.
    pub fn choose_band(&self, state: &mut State, trx: usize, sizes: &[usize]) -> u8 {
        let mut is_hopeless = vec![false; self.bands.len()];
        let extents: Vec<Extent> = (0..self.bands.len()).map(|band| self.extent(band)).collect();
        for (_, other, separation) in self.around(trx) {
            for (is_hopeless, &extent) in is_hopeless.iter_mut().zip(&extents) {
                *is_hopeless |=
                    Satisfiability::of(separation, extent, extents[other]) == Satisfiability::Impossible;
            }
            state.work += BAND_WORK * self.bands.len() as u64;
        }
        let usable = |&band: &usize| self.bands[band].clone().any(|slot| state.usable(trx, Slot::new(slot)));
        (0..self.bands.len()).filter(usable).min_by_key(|&band| (is_hopeless[band], sizes[band])).unwrap_or(0)
            as u8
    }

    fn is_in_doubt(&self, separation: i32, own: usize, other: usize) -> bool {
        own != other
            && Satisfiability::of(separation, self.extent(own), self.extent(other)) != Satisfiability::Certain
    }

    /// Whether some separation between `trx` and another band is not yet certain.
    pub fn depends_on_other_bands(&self, trx: usize) -> bool {
        let Some(own) = self.band_of[trx].map(usize::from) else { return false };
        self.around(trx).any(|(_, band, separation)| self.is_in_doubt(separation, own, band))
    }

    /// Stage 3: the cheapest slot in the band. Unassigned neighbours in other bands count at their nearest slot.
    pub fn choose_slot(&self, state: &mut State, trx: usize) -> Slot {
        let own = self.band_of[trx].map_or(0, usize::from);
        let usable = self.bands[own].clone().map(Slot::new).filter(|&slot| state.usable(trx, slot));
        let mut costs: Vec<(i64, Slot)> = usable.map(|slot| (state.cost(trx, slot).into(), slot)).collect();
        let mut work = 0;
        for (other, band, separation) in self.around(trx) {
            work += NEIGHBOUR_WORK;
            if state.slot(other) == Slot::NONE && self.is_in_doubt(separation, own, band) {
                let nearest =
                    Slot::new(if band > own { self.bands[band].start } else { self.bands[band].end - 1 });
                for (cost, slot) in &mut costs {
                    *cost += state.pairs().between(trx, *slot, other, nearest);
                }
                work += SLOT_WORK * costs.len() as u64;
            }
        }
        state.work += work;
        let first = self.instance.domain(self.instance.class(trx)).slots[0];
        costs.into_iter().min().map_or(first, |(_, slot)| slot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_separation_between_bands_is_certain_possible_or_impossible() {
        use Satisfiability::*;
        // Channels of these bands are from 10 to 50 apart.
        let (low, high) = ([0, 20], [30, 50]);
        let between = [10, 11, 50, 51].map(|gap| Satisfiability::of(gap, high, low));
        assert_eq!(between, [Certain, Possible, Possible, Impossible]);
        assert_eq!([20, 21].map(|gap| Satisfiability::of(gap, low, low)), [Possible, Impossible]);
    }

    #[test]
    fn bands_get_equal_loads() {
        assert_eq!(cut(&[4, 1, 1, 1, 1, 2, 2], 3, 0, &mut Rng::new(1, 0)), [0..1, 1..5, 5..7]);
    }
}
