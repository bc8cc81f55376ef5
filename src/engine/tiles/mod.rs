//! A second table for annealing, which is coarse and several times as fast.
//!
//! Sixteen consecutive classes form a tile, and the lineup has made them neighbours. For each channel a tile has one
//! row, which is a vector of their sixteen 16-bit costs. So a move adds one vector for each tile and channel that it
//! reaches, where the exact table updates each neighbour by itself, and one pass draws for a whole tile.
//!
//! An anneal can bear the rounding, since heat blurs costs by far more. But no plan is judged here: the tiles take a
//! plan over from the exact [`State`], run ahead of it, and hand the plan back.

mod broken;
mod couplings;
mod effort;
mod noise;
mod parallel;
mod region;
mod reweigh;
mod sweep;
mod units;

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::broken::{RuleFilter, for_each_pair};
use self::couplings::Couplings;
use self::effort::Efforts;
use self::noise::Noise;
pub use self::parallel::Team;
use self::region::{Region, Tally, Trx};
use self::sweep::Sweep;
use self::units::BARRED;
pub use self::units::Unit;
use super::instance::{Energy, Instance, Slot, Tiling};
use super::kernel::{TILE, Vector};
use super::random::Rng;
use super::state::State;
use super::weights::{self, Weighted};
use super::work;

/// All from which tiles can be built again.
#[derive(Serialize, Deserialize)]
pub struct TilesSnapshot {
    unit: Unit,
    slots: Vec<Slot>,
    chances: Vec<u16>,
    efforts: Efforts,
    weights: Vec<i32>,
    change_penalty: Energy,
    energy: f64,
}

/// Invariant: each entry equals what a rebuild from the transmitters' rows and the weights gives, modulo 2^16.
pub struct Tiles {
    instance: Arc<Instance>,
    pub unit: Unit,
    couplings: Couplings,
    table: Vec<Vector>,
    trxs: Vec<Trx>,
    efforts: Efforts,
    /// Those of the hard rules, in energy.
    weights: Vec<i32>,
    change_penalty: Energy,
    /// The exact energy of the plan that it took over, plus the rounded changes since.
    pub energy: f64,
    filter: RuleFilter,
    /// The broken rules, if no move has been made since they were found.
    broken: Option<Vec<u32>>,
    /// What its owner has yet to count.
    pub tally: Tally,
}

impl Tiles {
    /// About the memory that they take, as measured on real and generated networks.
    pub fn bytes(instance: &Instance) -> u64 {
        const PER_CLASS: usize = 900;
        const PER_EDGE: usize = 8;
        let table = |tiling: &Tiling| {
            instance.classes.len() * (PER_CLASS + 2 * tiling.rows())
                + PER_EDGE * instance.graph.edges.all().len()
        };
        instance.tiling.as_ref().map_or(0, table) as u64
    }

    /// Tiles with the plan of a complete `state`. `old` ones are brought up to date if they have this unit.
    pub fn take_over(old: Option<Self>, state: &State, unit: Unit) -> Option<Self> {
        let mut tiles = match old {
            Some(tiles) if tiles.unit == unit => tiles,
            old => {
                let (chances, efforts) = match old.map(|old| old.snapshot()) {
                    Some(old) => (old.chances, old.efforts),
                    None => (vec![u16::MAX; state.slots().len()], Efforts::even(&state.instance)),
                };
                let (slots, weights) = (state.slots().to_vec(), weights::save(state));
                let snapshot =
                    TilesSnapshot { unit, slots, chances, efforts, weights, change_penalty: 0, energy: 0.0 };
                let mut tiles = Self::restore(snapshot, &state.instance)?;
                tiles.tally.work = work::tile_arcs(state.instance.graph.edges.all().len());
                tiles
            }
        };
        (0..tiles.weights.len()).for_each(|rule| tiles.set_weight(rule, state.weight(rule).into()));
        tiles.set_change_penalty(state.change_penalty());
        tiles.adopt(state.slots());
        tiles.tally.work +=
            work::DELTA * state.slots().len() as u64 + work::WEIGHT * tiles.weights.len() as u64;
        tiles.energy = state.energy() as f64;
        Some(tiles)
    }

    /// Gives `state` its plan and its weights.
    pub fn hand_back(&self, state: &mut State) {
        state.adopt(&self.slots());
        weights::restore(state, &self.weights);
    }

    pub fn slots(&self) -> Vec<Slot> {
        let slot_of = self.instance.tiling.as_ref().map_or(&[][..], |tiling| &tiling.slot_of);
        self.trxs.iter().map(|trx| slot_of[usize::from(trx.row)]).collect()
    }

    pub fn snapshot(&self) -> TilesSnapshot {
        let Self { unit, change_penalty, energy, .. } = *self;
        let chances = self.trxs.iter().map(|trx| trx.chance).collect();
        TilesSnapshot {
            unit,
            slots: self.slots(),
            chances,
            efforts: self.efforts.clone(),
            weights: self.weights.clone(),
            change_penalty,
            energy,
        }
    }

    /// Returns `None` if the snapshot is of another instance.
    pub fn restore(snapshot: TilesSnapshot, instance: &Arc<Instance>) -> Option<Self> {
        let TilesSnapshot { unit, slots, chances, efforts, weights, change_penalty, energy } = snapshot;
        let is_whole = instance.holds(&slots)
            && !slots.contains(&Slot::NONE)
            && chances.len() == slots.len()
            && efforts.is_of(instance);
        let tiling = instance.tiling.as_ref().filter(|_| is_whole && weights.len() == instance.rules.hard)?;
        let couplings = Couplings::new(instance, tiling, unit, &weights);
        let mut table = vec![Vector([BARRED; TILE]); couplings.spans.len() * tiling.rows()];
        let entry = |class: usize, slot: Slot| couplings.entry(class, tiling.row_of[slot.index()].into());
        let lanes: &mut [u16] = bytemuck::cast_slice_mut(&mut table);
        for class in 0..instance.classes.len() {
            instance.domain(class).slots.iter().for_each(|&slot| lanes[entry(class, slot)] = 0);
        }
        for (class, bias) in &instance.biases {
            for &slot in &instance.domain(*class as usize).slots {
                lanes[entry(*class as usize, slot)] = unit.cost(bias[slot.index()].into());
            }
        }
        let mut trxs = Vec::with_capacity(slots.len());
        for (trx, (slot, chance)) in slots.into_iter().zip(chances).enumerate() {
            let (class, row) = (instance.class(trx), tiling.row_of[slot.index()]);
            for arc in couplings.arcs(class) {
                let target = &mut table[couplings.targets[arc] as usize + usize::from(row) - tiling.reach];
                *target = target.plus(couplings.costs[arc]);
            }
            trxs.push(Trx {
                class: class as u32,
                entry: entry(class, slot) as u32,
                row,
                own_weight: couplings.pair_cost(class, class, 0),
                own_gap: instance.classes[class].own.gap as u8,
                is_free: true,
                chance,
            });
        }
        let mut tiles = Self {
            instance: instance.clone(),
            unit,
            couplings,
            table,
            trxs,
            efforts,
            weights,
            change_penalty: 0,
            energy,
            filter: RuleFilter::new(instance, tiling.reach),
            broken: None,
            tally: Tally::default(),
        };
        tiles.set_change_penalty(change_penalty);
        tiles.tally = Tally::default();
        Some(tiles)
    }

    /// Does a `part`, from 0 to 1, of a round of so much `work`.
    pub fn sweep(&mut self, temperature: f64, work: u64, part: Range<f64>, rng: &mut Rng) {
        let (noise, efforts) = (self.noise(temperature, rng), self.efforts.shares());
        self.in_whole(&mut |region| {
            region.set_free(|_| true);
            Sweep::new(&noise, rng.fork()).run(region, &efforts, work, part.clone());
        });
    }

    pub fn share_effort(&mut self, temperature: f64) {
        if self.efforts.follow(&self.instance, &self.trxs, temperature) {
            self.tally.work += work::PAIR * self.trxs.len() as u64;
        }
    }

    /// Sets every transmitter free, and returns the noise for any number of [shakes](Self::shake_culprits).
    pub fn prepare_shaking(&mut self, temperature: f64, rng: &mut Rng) -> Noise {
        let broken = self.broken.take();
        self.in_whole(&mut |region| region.set_free(|_| true));
        self.broken = broken;
        self.noise(temperature, rng)
    }

    /// Offers a few moves to each transmitter that breaks a rule.
    pub fn shake_culprits(&mut self, noise: &Noise, rng: &mut Rng) {
        let mut culprits = Vec::new();
        for rule in self.broken_rules() {
            for_each_pair(&self.instance, &self.trxs, rule as usize, |pair| culprits.extend(pair));
        }
        rng.shuffle(&mut culprits);
        self.in_whole(&mut |region| {
            let mut sweep = Sweep::new(noise, rng.fork());
            culprits.iter().for_each(|&trx| sweep.shake(region, trx));
        });
    }

    fn noise(&mut self, temperature: f64, rng: &mut Rng) -> Noise {
        self.tally.work += work::TILE_NOISE;
        self.instance.isa.enable(
            #[inline(always)]
            || Noise::new(temperature / self.unit.0, self.couplings.rows, rng),
        )
    }

    fn in_whole(&mut self, body: &mut dyn FnMut(&mut Region)) {
        let mut region = Region::whole(&self.instance, &self.couplings, &mut self.table, &mut self.trxs);
        body(&mut region);
        let tally = region.tally;
        self.count(tally);
    }

    fn count(&mut self, Tally { work, visits, moves, change }: Tally) {
        self.tally.work += work;
        self.tally.visits += visits;
        self.tally.moves += moves;
        self.energy += change as f64 * self.unit.0;
        self.broken = None;
    }

    /// Moves every transmitter to its slot in a complete plan.
    pub fn adopt(&mut self, slots: &[Slot]) {
        let instance = self.instance.clone();
        let row_of = instance.tiling.as_ref().map_or(&[][..], |tiling| &tiling.row_of);
        self.put(&mut slots.iter().map(|slot| row_of[slot.index()]).enumerate());
    }

    /// Puts some transmitters on these rows.
    fn put(&mut self, rows: &mut dyn Iterator<Item = (usize, u16)>) {
        self.in_whole(&mut |region| {
            for (trx, row) in &mut *rows {
                if row != region.trxs[trx].row {
                    region.shift(trx, i32::from(row) - i32::from(region.trxs[trx].row));
                }
            }
        });
    }

    fn set_change_penalty(&mut self, penalty: Energy) {
        let rise = self.unit.cost(penalty).wrapping_sub(self.unit.cost(self.change_penalty));
        self.change_penalty = penalty;
        let Some(tiling) = self.instance.tiling.as_ref().filter(|_| rise != 0) else { return };
        let lanes: &mut [u16] = bytemuck::cast_slice_mut(&mut self.table);
        for class in 0..self.instance.classes.len() {
            for (&row, &changes) in tiling.row_of.iter().zip(&self.instance.changes[class]) {
                let entry = &mut lanes[self.couplings.entry(class, row.into())];
                *entry = entry.wrapping_add(rise.wrapping_mul(changes.into()));
            }
        }
        self.tally.work += self.instance.changes.items().len() as u64;
    }
}

#[cfg(test)]
mod tests;
