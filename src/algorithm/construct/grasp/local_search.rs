//! GRASP's local search, which retunes a whole site at a time.
//!
//! The transmitters of a site are separated so widely that one of them alone has few channels to go to. Giving all of
//! them new channels at once reaches plans that single moves could only get to through broken rules.

use serde::{Deserialize, Serialize};

use crate::engine::{Search, Slot};

/// Pricing a site's move takes time for each two of its transmitters, so in a larger one they only move singly.
const LARGEST_SITE: usize = 1024;
/// The work of looking at a site, of finding a slot for one of its transmitters, and of pricing two of them.
const SITE_WORK: u64 = 30;
const TRANSMITTER_WORK: usize = 30;
const PAIR_WORK: usize = 8;

#[derive(Serialize, Deserialize)]
pub struct SiteSearch {
    /// Site moves without an improvement after which the search ends.
    pub patience: usize,
    pub single_moves: bool,
    pub failures: usize,
}

impl SiteSearch {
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
        let [to_next, to_twin] =
            [following, class].map(|other| instance.rules.separation(&instance.pair_cost(class, other)));
        let position = i64::from(instance.grid.position(0, slots[index]));
        next = instance.grid.slot_from(position + i64::from(to_next.max(to_twin).max(1))) % width;
    }

    // The table counts the site's old slots too. Taking those out gives a bound that spares most attempts their moves.
    let mut left: i64 = site.iter().map(|&trx| i64::from(state.current_cost(trx as usize))).sum();
    let hopeless_after = site.iter().zip(&slots).position(|(&trx, &slot)| {
        left -= state.cost_outside(trx as usize, slot, site);
        left <= 0
    });
    let priced = hopeless_after.map_or(site.len(), |last| last + 1);
    state.work += (site.len() * (TRANSMITTER_WORK + PAIR_WORK * priced)) as u64;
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
