//! The rules that have a weight of their own: all but co-channel and adjacent-channel costs.

use super::lists::Lists;
use crate::engine::kernel::{Form, Shape};
use crate::model::Cost;

/// One of the model's rules, between classes and in positions.
#[derive(Clone, Copy)]
pub enum Rule {
    /// Each side is seen through a view of the grid: as itself, or as its duplex partner.
    Pair { classes: [u32; 2], views: [u16; 2], shape: Shape },
    /// Broken while `|a + b - c - d|` is below `gap`.
    Product { trxs: [u32; 4], gap: i32 },
    /// Broken once for each product within the [`IntermodGroup`](super::IntermodGroup) of this number that falls
    /// too close.
    IntermodHits(u32),
}

/// The different transmitters of a product: three where the last is doubled, and else four.
pub fn product_members(trxs: &[u32; 4]) -> &[u32] {
    &trxs[..3 + usize::from(trxs[2] != trxs[3])]
}

/// What two classes pay each other. The usual parts are inline, so that most pairs cost no lookup.
#[derive(Clone, Copy, Default)]
pub struct PairCost {
    pub co: i32,
    pub adjacent: i32,
    /// A separation in positions, or 0.
    pub gap: i32,
    /// The rule whose weight is paid within `gap`.
    pub rule: u32,
    /// The entry of [`RuleSet::more`] with any other rules. Entry 0 is empty.
    pub more: u32,
}

impl PairCost {
    /// Whether it has any rule with a weight.
    pub fn has_rules(&self) -> bool {
        self.gap > 0 || self.more > 0
    }

    /// Whether a rule can be a pair cost's inline separation.
    pub fn can_hold(shape: Shape, views: [u16; 2]) -> bool {
        shape.form == Form::Step && shape.len > 0 && views == [0, 0]
    }
}

pub struct RuleSet {
    /// The first `hard` of them get adaptive weights, and the rest keep their prices.
    pub all: Vec<Rule>,
    pub hard: usize,
    /// The least weight of each rule. One entry is spare, as a pair cost without a separation reads that of rule 0.
    pub prices: Vec<i32>,
    /// For each hard rule: 0 if it is truly hard, and else the overwhelming penalty that it stands for.
    pub penalties: Vec<Cost>,
    /// What a soft rule may weigh above its price.
    pub surcharge_room: i32,
    /// The rules of each class in ascending order, and so with the hard ones first.
    pub of_class: Lists<u32>,
    /// The products among those.
    pub products_of: Lists<u32>,
    /// The rules of pair costs that are not inline.
    pub more: Lists<u32>,
}

impl RuleSet {
    pub fn soft(&self) -> usize {
        self.all.len() - self.hard
    }

    pub fn of_pair_cost(&self, pair_cost: &PairCost) -> impl Iterator<Item = usize> {
        let inline = (pair_cost.gap > 0).then_some(pair_cost.rule);
        inline.into_iter().chain(self.more[pair_cost.more as usize].iter().copied()).map(|rule| rule as usize)
    }

    /// How strongly a pair cost couples: the widest hard separation, and then the soft cost of sharing a channel.
    #[inline]
    pub fn strength(&self, cost: &PairCost) -> (i32, i64) {
        let (mut gap, mut soft) = (0, i64::from(cost.co) + i64::from(cost.adjacent));
        for rule in self.of_pair_cost(cost) {
            match self.all[rule] {
                Rule::Pair { shape, .. } if rule < self.hard => gap = gap.max(shape.reach().unwrap_or(1)),
                Rule::Pair { shape, .. } => soft += i64::from(self.prices[rule]) * i64::from(shape.at(0)),
                Rule::Product { .. } | Rule::IntermodHits(_) => {}
            }
        }
        (gap, soft)
    }

    /// The least distance, in positions, at which a pair cost costs nothing, as far as it is a separation.
    pub fn separation(&self, pair_cost: &PairCost) -> i32 {
        let reach = |rule: usize| match self.all[rule] {
            Rule::Pair { views: [0, 0], shape, .. } => shape.reach().unwrap_or(0),
            Rule::Pair { .. } | Rule::Product { .. } | Rule::IntermodHits(_) => 1,
        };
        let narrow = if pair_cost.adjacent > 0 { 2 } else { i32::from(pair_cost.co > 0) };
        self.more[pair_cost.more as usize]
            .iter()
            .map(|&rule| reach(rule as usize))
            .fold(pair_cost.gap.max(narrow), i32::max)
    }
}
