//! Stages 1 to 3 of divide and conquer: bands, a band for each transmitter, and a first channel in it.

use std::ops::Range;

use crate::engine::{Instance, Rng, Slot, State};

/// The work of one strain, of looking at a neighbour, and of pricing a slot against it.
const STRAIN_WORK: u64 = 3;
const NEIGHBOUR_WORK: u64 = 5;
const SLOT_WORK: u64 = 6;
/// Strains are compared in parts of one over this.
const STRAIN_PRECISION: f64 = 1e3;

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

/// How far a separation is from being certain between two bands: 0 if any two channels of theirs keep
/// it, above 1 if no two do, and in proportion in between.
pub fn strain(separation: i32, a: Extent, b: Extent) -> f64 {
    let ([low_start, low_end], [high_start, high_end]) = (a.min(b), a.max(b));
    let (nearest, furthest) = ((high_start - low_end).max(0), high_end - low_start);
    match separation {
        _ if separation <= nearest => 0.0,
        _ if separation > furthest => 2.0,
        _ => f64::from(separation - nearest) / f64::from(furthest - nearest),
    }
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
        let (instance, class) = (self.instance, self.instance.class(trx));

        let members = move |(class, bond): (usize, _)| {
            instance.classes[class].members().map(move |other| (other, instance.rules.separation(&bond)))
        };
        instance
            .bonds(class)
            .flat_map(members)
            .filter(move |&(other, _)| other != trx)
            .filter_map(|(other, gap)| Some((other, self.band_of[other]?.into(), gap)))
    }

    /// Stage 2: the emptiest band in which no separation is out of reach, or else the one with the least strain.
    pub fn choose_band(&self, state: &mut State, trx: usize, sizes: &[usize]) -> u8 {
        let mut strains = vec![(0.0, false); self.bands.len()];
        let extents: Vec<Extent> = (0..self.bands.len()).map(|band| self.extent(band)).collect();
        for (_, other, separation) in self.around(trx) {
            for (band, (total, impossible)) in strains.iter_mut().enumerate() {
                let strain = strain(separation, extents[band], extents[other]);
                (*total, *impossible) = (*total + strain.min(1.0), *impossible || strain > 1.0);
            }
            state.work += STRAIN_WORK * self.bands.len() as u64;
        }
        let usable = |&band: &usize| self.bands[band].clone().any(|slot| state.usable(trx, Slot::new(slot)));
        let key = |&band: &usize| {
            if strains[band].1 {
                (true, (strains[band].0 * STRAIN_PRECISION) as usize)
            } else {
                (false, sizes[band])
            }
        };
        (0..self.bands.len()).filter(usable).min_by_key(key).unwrap_or(0) as u8
    }

    /// Whether some separation between `trx` and another band is not yet certain.
    pub fn is_committed(&self, trx: usize) -> bool {
        let Some(own) = self.band_of[trx].map(usize::from) else { return false };
        self.around(trx).any(|(_, band, separation)| {
            band != own && strain(separation, self.extent(own), self.extent(band)) > 0.0
        })
    }

    /// Stage 3: the cheapest slot in the band, if each unassigned transmitter of another band came as close as it can.
    pub fn choose_slot(&self, state: &mut State, trx: usize) -> Slot {
        let own = self.band_of[trx].map_or(0, usize::from);
        let usable = self.bands[own].clone().map(Slot::new).filter(|&slot| state.usable(trx, slot));
        let mut costs: Vec<(i64, Slot)> = usable.map(|slot| (state.cost(trx, slot).into(), slot)).collect();
        let mut work = 0;
        for (other, band, separation) in self.around(trx) {
            work += NEIGHBOUR_WORK;
            if band != own
                && state.slot(other) == Slot::NONE
                && strain(separation, self.extent(own), self.extent(band)) > 0.0
            {
                let nearest =
                    Slot::new(if band > own { self.bands[band].start } else { self.bands[band].end - 1 });
                costs
                    .iter_mut()
                    .for_each(|(cost, slot)| *cost += state.pairs().between(trx, *slot, other, nearest));
                work += SLOT_WORK * costs.len() as u64;
            }
        }
        state.work += work;
        costs
            .into_iter()
            .min()
            .map_or(self.instance.domain(self.instance.class(trx)).slots[0], |(_, slot)| slot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strain_interpolates_between_certain_and_impossible() {
        // Channels of these bands are from 10 to 50 apart.
        let (low, high) = ([0, 20], [30, 50]);
        assert_eq!([10, 20, 50].map(|separation| strain(separation, low, high)), [0.0, 0.25, 1.0]);
        assert_eq!(strain(20, high, low), 0.25);
        assert!(strain(51, low, high) > 1.0);
        assert_eq!(strain(5, low, low), 0.25);
    }

    #[test]
    fn bands_get_equal_loads() {
        assert_eq!(cut(&[4, 1, 1, 1, 1, 2, 2], 3, 0, &mut Rng::new(1, 0)), [0..1, 1..5, 5..7]);
    }
}
