//! Changes what hard rules weigh on the tiles. When and by how much is up to `engine::weights`.

use super::Tiles;
use super::broken::{for_each_pair, sides};
use super::couplings::broken_at;
use crate::engine::instance::Energy;
use crate::engine::weights::{self, Weighted};
use crate::engine::work;

impl Weighted for Tiles {
    fn growth(&self, pace: f64) -> f64 {
        weights::growth_on_tiles(pace)
    }

    fn broken_rules(&mut self) -> Vec<u32> {
        if self.broken.is_none() {
            self.tally.work += (self.weights.len() + work::PAIR as usize * self.trxs.len()) as u64;
        }
        self.broken.get_or_insert_with(|| self.filter.broken(&self.instance, &self.trxs)).clone()
    }

    fn weight(&self, rule: usize) -> i32 {
        self.weights[rule]
    }

    fn set_weight(&mut self, rule: usize, weight: Energy) {
        let weight =
            weight.clamp(self.instance.rules.prices[rule].into(), self.instance.scale.heaviest.into()) as i32;
        let old = std::mem::replace(&mut self.weights[rule], weight);
        if weight == old {
            return;
        }
        let change = self.unit.weight(weight).wrapping_sub(self.unit.weight(old));
        if change == 0 {
            return;
        }
        for_each_pair(&self.instance, &self.trxs, rule, |_| {
            self.energy += f64::from(change as i16) * self.unit.0
        });
        let ([a, b], [of_a, of_b], shape) = sides(&self.instance, rule);
        let lanes: &mut [u16] = bytemuck::cast_slice_mut(&mut self.table);
        let both_ways = [([a, b], of_a.clone(), of_b.clone()), ([b, a], of_b, of_a)];
        for (classes, members, others) in both_ways.into_iter().take(if a == b { 1 } else { 2 }) {
            self.couplings.add_weight(classes, others, shape, change);
            for trx in &mut self.trxs[members] {
                for row in broken_at(shape).map(|above| usize::from(trx.row).wrapping_add_signed(above)) {
                    let entry = &mut lanes[self.couplings.entry(classes[1], row)];
                    *entry = entry.wrapping_add(change);
                }
                trx.own_weight = trx.own_weight.wrapping_add(if a == b { change } else { 0 });
            }
        }
        self.tally.work += work::TILE_WEIGHT;
    }
}
