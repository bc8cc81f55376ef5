//! Which weighted rules are broken, and what each of them weighs.
//!
//! The hard rules always have weights. A method can ask for the soft rules to have them too, and what
//! a soft rule then weighs above its price steers the search without counting as cost.

use serde::{Deserialize, Serialize};

use super::{State, window};
use crate::engine::grid::Slot;
use crate::engine::instance::{Constraint, Instance};
use crate::engine::kernel::ShapeArc;
use crate::engine::scale::Energy;
use crate::engine::shape::Form;
use crate::engine::work;
use crate::model::Cost;

#[derive(Clone, Serialize, Deserialize)]
pub struct Broken {
    rules: Vec<u32>,
    /// For each weighted rule, the pairs that break it and its place in `rules`.
    counts: Vec<(u32, u32)>,
    /// Those pairs, over the rules that are truly hard.
    violations: u64,
    /// Their true cost, over the rules that stand for overwhelming penalties.
    penalties: Cost,
    /// Their weights, less the prices of the soft ones.
    energy: Energy,
    /// No weighted rule weighs less, so a transmitter that pays less breaks none.
    lightest: i32,
    /// Whether moves have been made that all this does not show yet.
    pub outdated: bool,
}

impl Broken {
    pub fn new(hard_rules: usize, weight: i32) -> Self {
        let counts = vec![(0, 0); hard_rules];
        Self {
            rules: Vec::new(),
            counts,
            violations: 0,
            penalties: Cost::ZERO,
            energy: 0,
            lightest: weight,
            outdated: false,
        }
    }

    pub fn tracked(&self) -> usize {
        self.counts.len()
    }

    fn add(&mut self, instance: &Instance, rule: usize, pairs: i32, weight: i32) {
        let (count, place) = self.counts[rule];
        self.counts[rule].0 = count.wrapping_add_signed(pairs);
        if count == 0 {
            self.counts[rule].1 = self.rules.len() as u32;
            self.rules.push(rule as u32);
        } else if self.counts[rule].0 == 0 {
            self.rules.swap_remove(place as usize);
            if let Some(&moved) = self.rules.get(place as usize) {
                self.counts[moved as usize].1 = place;
            }
        }
        self.energy += Energy::from(pairs) * Energy::from(weight);
        match instance.penalties.get(rule) {
            Some(&Cost::ZERO) => self.violations = self.violations.wrapping_add_signed(pairs.into()),
            Some(penalty) => self.penalties += Cost(penalty.0 * i128::from(pairs)),
            None => self.energy -= Energy::from(pairs) * Energy::from(instance.prices[rule]),
        }
    }
}

impl State {
    /// The weighted rules that are broken.
    pub fn broken(&self) -> &[u32] {
        &self.broken.rules
    }

    pub fn is_broken(&self, rule: usize) -> bool {
        self.broken.counts[rule].0 > 0
    }

    /// The pairs and products that break a hard rule. One change too many outweighs any number of them.
    #[inline]
    pub fn violations(&self) -> u64 {
        assert!(!(cfg!(test) && self.broken.outdated), "the broken rules need a recount");
        self.broken.violations + (self.instance.change_terms.judge(self.changes).1 << 40)
    }

    /// The energy without the weights of broken rules and the toll on changes.
    pub fn soft_energy(&self) -> Energy {
        self.energy - self.broken.energy - Energy::from(self.toll) * self.changes as Energy
    }

    /// The soft costs in the model's unit.
    pub fn soft_cost(&self) -> Cost {
        self.instance.scale.cost(self.soft_energy()) + self.broken.penalties
    }

    /// A slot that costs less than this counts as free: it breaks no hard rule, or where there are none, no rule.
    pub fn free_limit(&self) -> i32 {
        if self.instance.hard_rules == 0 { 1 } else { self.broken.lightest }
    }

    /// The number of free slots for a further member of `class`.
    pub fn free_slots(&mut self, class: usize) -> usize {
        let limit = self.free_limit();
        self.work += work::scan(self.lanes.len());
        self.table()[self.instance.row(class)..][self.lanes.clone()]
            .iter()
            .map(|&entry| u32::from(entry < limit))
            .sum::<u32>() as usize
    }

    pub fn weight(&self, rule: usize) -> i32 {
        self.weights[rule]
    }

    /// The number of rules that have weights.
    #[inline]
    pub fn weighted(&self) -> usize {
        self.broken.tracked()
    }

    /// Gives weights to all soft rules but co-channel and adjacent-channel costs.
    pub fn weigh_soft_rules(&mut self) {
        let count = self.instance.rules.len();
        self.broken = Broken::new(count, self.weights[..count].iter().copied().min().unwrap_or(1));
        self.count_afresh();
    }

    /// Gives a rule a new weight, as far as the table has room for it. A soft rule weighs at least its price.
    pub fn set_weight(&mut self, rule: usize, weight: i64) {
        let (instance, price) = (&*self.instance, self.instance.prices[rule]);
        let most = if rule < instance.hard_rules {
            instance.scale.heaviest
        } else {
            price + instance.surcharge_room
        };
        let weight = weight.clamp(price.into(), most.into()) as i32;
        let change = weight - self.weights[rule];
        if change == 0 {
            return;
        }
        self.recount();
        match self.instance.rules[rule] {
            Constraint::Pair { classes: [a, b], views: [first, second], shape } => {
                let (instance, table) = (&*self.instance, bytemuck::cast_slice_mut(&mut self.table));
                let sides = [(a, b, [first, second]), (b, a, [second, first])];
                for (from, to, views) in sides.into_iter().take(if a == b { 1 } else { 2 }) {
                    let arc = ShapeArc {
                        row: instance.row(to as usize) as u32,
                        rule: 0,
                        from: shape.from,
                        len: shape.len,
                    };
                    let radius = instance.radius(views[1], shape);
                    for &slot in self.slots[instance.classes[from as usize].members()]
                        .iter()
                        .filter(|&&slot| slot != Slot::NONE)
                    {
                        let window = window(instance, views, [(slot.index(), 1)], radius, shape.form);
                        instance.isa.spread(table, &[arc], &[change], window);
                        self.work += work::scan(window.positions.len()) * 2 / 3;
                    }
                }
            }
            Constraint::Product { trxs, gap } => self.spread_product(trxs, gap, change, None),
        }
        let added = Energy::from(change) * Energy::from(self.broken.counts[rule].0);
        self.energy += added;
        self.broken.energy += added;
        self.weights[rule] = weight;
        self.broken.lightest = self.broken.lightest.min(weight);
    }

    /// Replaces every weighted rule's weight by a function of its number and its weight.
    pub fn reweigh(&mut self, weight: impl Fn(&Self, usize, i64) -> i64) {
        self.recount();
        let count = self.weighted();
        (0..count).for_each(|rule| self.set_weight(rule, weight(self, rule, self.weights[rule].into())));
        self.broken.lightest = self.weights[..count].iter().copied().min().unwrap_or(i32::MAX);
        self.work += 2 * count as u64;
    }

    /// Brings the list of broken rules up to date, if [`Self::slide`] has left it behind.
    #[inline]
    pub fn recount(&mut self) {
        if self.broken.outdated {
            self.count_afresh();
        }
    }

    pub(super) fn count_afresh(&mut self) {
        let broken = &mut self.broken;
        broken.outdated = false;
        broken.rules.drain(..).for_each(|rule| broken.counts[rule as usize] = (0, 0));
        (broken.violations, broken.penalties, broken.energy) = (0, Cost::ZERO, 0);
        for trx in 0..self.slots.len() {
            self.count_broken_before(trx, 1, trx);
        }
        self.work += work::PAIR * self.slots.len() as u64;
    }

    /// Adds the rules that `trx` breaks to the list, or takes them out.
    #[inline]
    pub(super) fn count_broken(&mut self, trx: usize, sign: i32) {
        self.count_broken_before(trx, sign, self.slots.len());
    }

    /// The same, where the other transmitters involved are all numbered below `end`.
    #[inline]
    fn count_broken_before(&mut self, trx: usize, sign: i32, end: usize) {
        if self.slots[trx] == Slot::NONE {
            return;
        }
        // Each broken pair accounts for its weight, so the search can end once too little cost is left.
        let mut unexplained = self.current_cost(trx);
        for &rule in &self.instance.rules_of[self.instance.class(trx)] {
            if unexplained < self.broken.lightest || rule as usize >= self.weighted() {
                break;
            }
            let rule = rule as usize;
            let (pairs, looked_at) = self.conflicts(trx, rule, end);
            self.work += work::PAIR + looked_at as u64 / 8;
            if pairs > 0 {
                unexplained -= pairs * self.weights[rule];
                self.broken.add(&self.instance, rule, sign * pairs, self.weights[rule]);
            }
        }
    }

    /// How often `trx` breaks `rule` with transmitters below `end`, and how many of those there are.
    #[inline]
    fn conflicts(&self, trx: usize, rule: usize, end: usize) -> (i32, usize) {
        let instance = &*self.instance;
        match instance.rules[rule] {
            Constraint::Pair { classes, views, shape } => {
                let side = usize::from(classes[0] != instance.class_of[trx]);
                let others = instance.classes[classes[1 - side] as usize].members();
                let others = others.start.min(end)..others.end.min(end);
                let centre = instance.grid.position(views[side], self.slots[trx]);
                let pairs: i32 = if shape.form == Form::Step && views[1 - side] == 0 {
                    self.positions[others.clone()]
                        .iter()
                        .map(|at| i32::from((at - centre).abs() < shape.len as i32))
                        .sum()
                } else {
                    let placed = self.slots[others.clone()].iter().filter(|&&slot| slot != Slot::NONE);
                    placed
                        .map(|&slot| shape.at((instance.grid.position(views[1 - side], slot) - centre).abs()))
                        .sum()
                };
                (pairs - if others.contains(&trx) { shape.at(0) } else { 0 }, others.len())
            }
            Constraint::Product { trxs, gap } => {
                let counted = |&other: &u32| other as usize == trx || (other as usize) < end;
                (i32::from(trxs.iter().all(counted) && self.product_is_broken(trxs, gap)), 8)
            }
        }
    }

    /// Adds the transmitters that break `rule` to `culprits`.
    pub fn find_culprits(&mut self, rule: usize, culprits: &mut Vec<u32>) {
        match self.instance.rules[rule] {
            Constraint::Product { trxs, .. } => culprits.extend(&trxs[..3 + usize::from(trxs[2] != trxs[3])]),
            Constraint::Pair { classes: [a, b], .. } => {
                for class in [a, b].into_iter().take(if a == b { 1 } else { 2 }) {
                    let members = self.instance.classes[class as usize].members();
                    self.work += work::PAIR * members.len() as u64;
                    let guilty = |&trx: &usize| {
                        self.slots[trx] != Slot::NONE
                            && self.current_cost(trx) >= self.weights[rule]
                            && self.conflicts(trx, rule, self.slots.len()).0 > 0
                    };
                    match members.len() {
                        1 => culprits.push(members.start as u32),
                        _ => culprits.extend(members.filter(guilty).map(|trx| trx as u32)),
                    }
                }
            }
        }
    }

    /// Makes each broken rule a quarter heavier, for methods that otherwise leave the weights alone.
    /// Without soft costs there is nothing to outweigh. Returns whether any weight changed.
    pub fn press_broken(&mut self) -> bool {
        self.recount();
        let pressing = self.instance.scale.largest > 0 && !self.broken.rules.is_empty();
        if pressing {
            self.scale_broken(1.25);
        }
        pressing
    }

    /// Makes each rule that is not broken lighter by a factor, but no lighter than `floor`.
    pub fn fade_kept(&mut self, factor: f64, floor: i64) {
        let faded = |weight: i64| floor.max((weight as f64 * factor) as i64);
        self.reweigh(|state, rule, weight| if state.is_broken(rule) { weight } else { faded(weight) });
    }

    /// Makes each broken rule heavier by a factor.
    pub fn scale_broken(&mut self, factor: f64) {
        self.recount();
        for index in 0..self.broken.rules.len() {
            let rule = self.broken.rules[index] as usize;
            self.set_weight(rule, (f64::from(self.weights[rule]) * factor) as i64 + 1);
        }
    }
}
