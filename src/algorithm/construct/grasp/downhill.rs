//! GRASP's local search, which retunes a whole site at a time.

use serde::{Deserialize, Serialize};

use crate::engine::{Search, Slot};

/// Pricing a site's move takes time for each two of its transmitters, so in a larger one they only move singly.
const LARGEST_SITE: usize = 1024;
/// The work of looking at a site, of finding a slot for one of its transmitters, and of pricing two of them.
const SITE_WORK: u64 = 30;
const TRANSMITTER_WORK: usize = 30;
const PAIR_WORK: usize = 8;

#[derive(Serialize, Deserialize)]
pub struct Downhill {
    /// Site moves without an improvement after which the search ends.
    pub patience: usize,
    pub single_moves: bool,
    pub failures: usize,
}

impl Downhill {
    /// Tries one site. Returns `false` once the search has ended.
    pub fn step(&mut self, search: &mut Search) -> bool {
        let instance = search.state.instance.clone();
        let site = &instance.trxs.of_site[search.rng.below(instance.trxs.of_site.len())];
        let before = search.state.energy();
        search.charge(SITE_WORK);
        if site.iter().any(|&trx| search.state.current_cost(trx as usize) > 0) {
            let is_small = site.len() <= LARGEST_SITE;
            if is_small {
                retune(search, site);
            }
            if self.single_moves || !is_small {
                move_singly(search, site);
            }
        }
        self.failures = if search.state.energy() < before { 0 } else { self.failures + 1 };
        self.failures < self.patience
    }
}

/// Gives the site's transmitters slots that follow each other at their separation, from a random start
/// and round the end of the spectrum. Keeps that if it is better.
fn retune(search: &mut Search, site: &[u32]) {
    let (instance, state) = (search.state.instance.clone(), &mut search.state);
    let (mut next, mut slots) = (search.rng.below(instance.grid.width()), Vec::new());
    for (index, &trx) in site.iter().enumerate() {
        let (class, width) = (instance.class(trx as usize), instance.grid.width());
        let usable =
            (next..width).chain(0..next).map(Slot::new).find(|&slot| state.usable(trx as usize, slot));
        slots.push(usable.unwrap_or(state.slot(trx as usize)));
        let following = instance.class(site[(index + 1) % site.len()] as usize);
        let gap = instance
            .rules
            .separation(&instance.pair_cost(class, following))
            .max(instance.rules.separation(&instance.classes[class].own));
        next = instance
            .grid
            .slot_from(i64::from(instance.grid.position(0, slots[index])) + i64::from(gap.max(1)))
            % width;
    }

    // The table counts the site's old slots too. Taking those out gives a bound that spares most attempts their moves.
    let outside = |trx: usize, slot: Slot| {
        let mates = site.iter().map(|&other| other as usize).filter(|&other| other != trx);
        i64::from(state.cost(trx, slot))
            - mates.map(|other| state.pairs().between(trx, slot, other, state.slot(other))).sum::<i64>()
    };
    let paid: i64 = site.iter().map(|&trx| i64::from(state.current_cost(trx as usize))).sum();
    let mut sums = site
        .iter()
        .zip(&slots)
        .scan(0, |sum, (&trx, &slot)| Some(*sum + outside(trx as usize, slot)).inspect(|next| *sum = *next));
    let hopeless_after = sums.position(|sum| sum >= paid);
    state.work += (site.len()
        * (TRANSMITTER_WORK + PAIR_WORK * hopeless_after.map_or(site.len(), |last| last + 1)))
        as u64;
    if hopeless_after.is_none() {
        let old: Vec<Slot> = site.iter().map(|&trx| state.slot(trx as usize)).collect();
        let mut assign = |slots: &[Slot]| {
            site.iter().zip(slots).map(|(&trx, &slot)| state.assign(trx as usize, slot)).sum::<i64>()
        };
        if assign(&slots) >= 0 {
            assign(&old);
        }
    }
}

fn move_singly(search: &mut Search, site: &[u32]) {
    for trx in site.iter().map(|&trx| trx as usize) {
        if let Some((slot, _)) = search.state.better_slot(trx) {
            search.state.assign(trx, slot);
        }
    }
}
