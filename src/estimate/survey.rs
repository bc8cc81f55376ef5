//! Samples the ground around each mast, and finds how much of each cell's area the cells around it spoil.
//!
//! A sample counts for a cell by the users on it, times the chance that the cell is the strongest there. Another cell
//! spoils it with the chance that the ratio of the two levels misses the protection ratio.

use libm::{atan2, exp, pow, sincos};

use super::masts::{Mast, Masts};
use super::radio::{self, Antenna, Beam, Shadowing};
use crate::sorting::Sorting;

/// The least ratio of carrier to interference that a call needs on the same and on the adjacent channel, in dB.
const CO_PROTECTION: f64 = 9.0;
const ADJACENT_PROTECTION: f64 = -9.0;
/// The samples lie on rings whose radii grow in equal ratios. Radii are shares of the size of a mast's cells.
const INNER_RING: f64 = 0.2;
const OUTER_RING: f64 = 0.8;
const RINGS: usize = 4;
const SAMPLES_PER_RING: usize = 24;
/// Sites are built where the users are, so these thin out by a factor of e over this share of that size.
const USER_REACH: f64 = 0.35;
/// How many of the masts around a cell can disturb it, and how many of the buildings with cells of their own.
const MASTS_HEARD: usize = 48;
const BUILDINGS_HEARD: usize = 12;
/// A sample that has less than this share of a cell's users is passed over.
const LEAST_SHARE: f64 = 0.002;

/// What one other cell means to a cell, as shares of that cell's users.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub other: usize,
    /// Those whom it disturbs on the same channel, and on the adjacent one.
    pub co: f64,
    pub adjacent: f64,
    /// Those for whom it is the next best server.
    pub border: f64,
}

/// A place on the rings of a mast whose cells have a size of 1.
struct Sample {
    offset: [f64; 2],
    users: f64,
}

/// What each of the antennas that are heard brings to one sample.
struct Signals {
    levels: Vec<f64>,
    odds: Vec<f64>,
    users: f64,
}

impl Signals {
    /// The odds of all antennas but one.
    fn odds_against(&self, own: usize) -> f64 {
        self.odds[..own].iter().chain(&self.odds[own + 1..]).sum::<f64>() + f64::MIN_POSITIVE
    }

    fn users_of(&self, own: usize, shelter: f64) -> f64 {
        let odds = self.odds[own] * radio::odds(shelter);
        self.users * odds / (odds + self.odds_against(own))
    }
}

pub struct Survey {
    masts: Masts,
    beams: Vec<Beam>,
    shadowing: Shadowing,
    samples: Vec<Sample>,
}

impl Survey {
    pub fn new(antennas: &[Antenna]) -> Self {
        let outdoors = antennas.iter().filter(|antenna| !antenna.indoor);
        let mut heights: Vec<f64> = outdoors.filter_map(|antenna| antenna.height).collect();
        heights.order_by(f64::total_cmp);
        let usual_height = heights.get(heights.len() / 2).copied().unwrap_or(1.0);
        Self {
            masts: Masts::new(antennas),
            beams: antennas.iter().map(|antenna| Beam::new(antenna, usual_height)).collect(),
            shadowing: Shadowing::new(),
            samples: (0..RINGS).flat_map(ring).collect(),
        }
    }

    pub fn masts(&self) -> &[Mast] {
        &self.masts.all
    }

    /// The masts that are heard around a mast, itself first.
    pub fn heard(&self, mast: usize) -> impl Iterator<Item = &Mast> {
        let outdoors = self.masts.around(mast, false).take(MASTS_HEARD);
        [&self.masts.all[mast]]
            .into_iter()
            .chain(outdoors)
            .chain(self.masts.around(mast, true).take(BUILDINGS_HEARD))
    }

    /// For each antenna of a mast, its overlaps with all that are heard there.
    pub fn overlaps(&self, mast: usize) -> Vec<Vec<Overlap>> {
        let heard: Vec<&Mast> = self.heard(mast).collect();
        let antennas: Vec<usize> = heard.iter().flat_map(|mast| &mast.antennas).copied().collect();
        let feet: Vec<f64> = heard.iter().map(|mast| radio::at_foot(mast.spacing)).collect();
        let signals: Vec<Signals> =
            self.samples.iter().map(|sample| self.signals(sample, &heard, &feet)).collect();
        (0..heard[0].antennas.len()).map(|own| self.overlaps_of(own, &antennas, &signals)).collect()
    }

    /// At a sample around the first of the masts. `feet` has the level at the foot of each.
    fn signals(&self, sample: &Sample, heard: &[&Mast], feet: &[f64]) -> Signals {
        let (centre, size, mut levels) = (heard[0].position, heard[0].size(), Vec::new());
        for (mast, foot) in heard.iter().zip(feet) {
            let [east, north] =
                [0, 1].map(|axis| centre[axis] - mast.position[axis] + size * sample.offset[axis]);
            let level = foot - feet[0] - radio::path_loss(east * east + north * north, mast.size());
            let bearing = 180.0 + atan2(-east, -north).to_degrees();
            levels.extend(mast.antennas.iter().map(|&antenna| level + self.beams[antenna].gain(bearing)));
        }
        Signals { odds: levels.iter().copied().map(radio::odds).collect(), levels, users: sample.users }
    }

    /// `own` is the place of the victim among the `antennas`.
    fn overlaps_of(&self, own: usize, antennas: &[usize], signals: &[Signals]) -> Vec<Overlap> {
        let shelter = self.beams[antennas[own]].shelter;
        let users: Vec<f64> = signals.iter().map(|signals| signals.users_of(own, shelter)).collect();
        let all_users: f64 = users.iter().sum();
        let mut overlaps: Vec<Overlap> =
            antennas.iter().map(|&other| Overlap { other, co: 0.0, adjacent: 0.0, border: 0.0 }).collect();
        for (signals, users) in
            signals.iter().zip(users).filter(|&(_, users)| users > LEAST_SHARE * all_users)
        {
            let (share, rivals) = (users / all_users, signals.odds_against(own));
            for ((overlap, level), odds) in overlaps.iter_mut().zip(&signals.levels).zip(&signals.odds) {
                let ratio = signals.levels[own] + shelter - level;
                overlap.co += share * self.shadowing.exceeds(ratio - CO_PROTECTION);
                overlap.adjacent += share * self.shadowing.exceeds(ratio - ADJACENT_PROTECTION);
                overlap.border += share / rivals * odds;
            }
        }
        overlaps.remove(own);
        overlaps
    }
}

/// Each ring is turned by half a step against the one before it.
fn ring(number: usize) -> impl Iterator<Item = Sample> {
    let radius = INNER_RING * pow(OUTER_RING / INNER_RING, number as f64 / (RINGS - 1) as f64);
    (0..SAMPLES_PER_RING).map(move |step| {
        let turns = (step as f64 + number as f64 / 2.0) / SAMPLES_PER_RING as f64;
        let (east, north) = sincos(std::f64::consts::TAU * turns);
        // The area that a sample stands for grows with the square of its radius.
        Sample { offset: [radius * east, radius * north], users: radius * radius * exp(-radius / USER_REACH) }
    })
}
