//! Swaps: two strongly coupled transmitters trade slots.
//!
//! Single moves could only get there through a plan in which the two clash, which a cold anneal hardly ever accepts.
//! A swap is priced from four table entries and the pair cost between the two, so a trial costs less than a draw.

use super::heat_bath::HeatBath;
use crate::engine::instance::{BLOCKED, Class, Energy};
use crate::engine::random::Rng;
use crate::engine::state::State;
use crate::engine::work;

/// One draw of 64 bits gives the threshold (the lowest 16), the partner class and its member (24 each).
const PICK_BITS: u32 = 24;
const CLASS_FROM: u32 = 16;
const MEMBER_FROM: u32 = CLASS_FROM + PICK_BITS;

impl HeatBath {
    /// Draws a slot for `trx` and then tries some swaps. Returns whether it moved.
    #[inline(always)]
    pub fn draw_and_swap(&mut self, state: &mut State, trx: usize, swaps: usize, rng: &mut Rng) -> bool {
        let mut moved = self.draw(state, trx, rng);
        // A swap's cost is not in the table where products tie the two together.
        for _ in 0..if state.instance.has_products() { 0 } else { swaps } {
            moved |= self.swap(state, trx, rng);
        }
        moved
    }

    /// Offers `trx` a swap with one of its partners, by the Metropolis rule. Returns whether they swapped.
    #[inline(always)]
    pub fn swap(&mut self, state: &mut State, trx: usize, rng: &mut Rng) -> bool {
        let instance = &*state.instance;
        let (class, bits) = (instance.class(trx), rng.bits());
        let pick = |from: u32, count: usize| {
            (((bits >> from) % (1 << PICK_BITS) * count as u64) >> PICK_BITS) as usize
        };
        let partners = &instance.graph.partners[class];
        let Some(partner) = partners.get(pick(CLASS_FROM, partners.len())) else { return false };
        let (other_class, pair_cost) = (partner.class as usize, instance.graph.edges.pair_cost(partner));
        let Class { first, size, .. } = instance.classes[other_class];
        let other = first as usize + pick(MEMBER_FROM, size as usize);
        let (here, there) = (state.slot(trx), state.slot(other));
        state.work += work::SWAP_TRIAL;

        let (to_there, at_here) = (state.entry(class, there), state.entry(class, here));
        let (to_here, at_there) = (state.entry(other_class, here), state.entry(other_class, there));
        // The entries count each mover's own presence, and the other's on the slot that it is leaving.
        let pairs = state.pairs();
        let (within, within_other) = (&instance.classes[class].own, &instance.classes[other_class].own);
        let own = if (here == instance.grid.off_air) | (there == instance.grid.off_air) {
            let to_itself = pairs.pay(class, within, here, here);
            2 * Energy::from(to_itself + pairs.pay(other_class, within_other, there, there))
        } else {
            pairs.swap_correction(class, within, here, there)
                + pairs.swap_correction(other_class, within_other, here, there)
        };
        let change = Energy::from(to_there - at_here) + Energy::from(to_here - at_there) + own / 2
            - pairs.swap_correction(class, &pair_cost, here, there);
        if (change >= self.slack(bits))
            | (here == there)
            | ((to_there | to_here | at_here | at_there) >= BLOCKED)
        {
            return false;
        }
        let made = self.slide(state, trx, there) + self.slide(state, other, here);
        assert!(!cfg!(test) || made == change, "a swap made {made}, and not the expected {change}");
        self.uphill.swaps += u64::from(change > self.clearly);
        true
    }
}
