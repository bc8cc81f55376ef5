//! Keeps the table current for rules on three or four transmitters.
//!
//! With the other members placed, a product rules out one stretch of spectrum for the last. A move
//! shifts that stretch in each other member's row, so the cost of a single move stays one lookup.

use super::State;
use crate::engine::grid::FAR;
use crate::engine::instance::Constraint;

impl State {
    /// Adds what `trx` causes through its products to the other members' rows, or takes it out.
    pub(super) fn spread_products(&mut self, trx: usize, sign: i32) {
        let class = self.instance.class(trx);
        for index in 0..self.instance.products_of[class].len() {
            let rule = self.instance.products_of[class][index] as usize;
            if let Constraint::Product { trxs, gap } = self.instance.rules[rule] {
                self.spread_product(trxs, gap, sign * self.weights[rule], Some(trx as u32));
            }
        }
    }

    pub(super) fn spread_product(&mut self, trxs: [u32; 4], gap: i32, weight: i32, except: Option<u32>) {
        let (instance, table): (_, &mut [i32]) = (&*self.instance, bytemuck::cast_slice_mut(&mut self.table));
        let [a, b, c, d] = trxs.map(|trx| i64::from(self.positions[trx as usize]));
        let doubled = trxs[2] == trxs[3];
        // Each member is in trouble where its position, times a factor, is near a centre.
        let members = [
            (c + d - b, 1),
            (c + d - a, 1),
            if doubled { (a + b, 2) } else { (a + b - d, 1) },
            (a + b - c, 1),
        ];
        for (&trx, (centre, factor)) in trxs.iter().zip(members).take(if doubled { 3 } else { 4 }) {
            let placed = |&other: &u32| other == trx || self.positions[other as usize] != FAR;
            if Some(trx) != except && trxs.iter().all(placed) {
                let halve = |position: i64| position >> (factor - 1);
                let first = instance.grid.slot_from(halve(centre - i64::from(gap)) + 1);
                let end = instance.grid.slot_from(halve(centre + i64::from(gap) - 1) + 1);
                let row = instance.row(instance.class(trx as usize));
                table[row + first..row + end.max(first)].iter_mut().for_each(|entry| *entry += weight);
            }
        }
    }

    pub(super) fn product_is_broken(&self, trxs: [u32; 4], gap: i32) -> bool {
        let positions @ [a, b, c, d] = trxs.map(|trx| self.positions[trx as usize]);
        !positions.contains(&FAR) && (a + b - c - d).abs() < gap
    }
}
