//! Numbers the rules, hard ones first, and indexes them by class.

use super::pair_costs::{GroupPairCost, GroupPairCosts};
use super::terms::{Charge, Term};
use crate::engine::instance::{
    Class, Grid, HARD_ROOM, IntermodGroup, Lists, Margins, Member, PairCost, Rule, RuleSet, Scale,
};
use crate::engine::kernel::Shape;
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{Cost, Distance, Problem, Product};
use crate::sorting::Sorting;

/// The room in a table entry that is left for surcharges on soft rules where there are hard ones too.
const SURCHARGE_ROOM: i32 = 1 << 26;
/// Stands in the places of the hard rules until they are known.
const PLACEHOLDER: Rule = Rule::Product { trxs: [0; 4], gap: 0 };

pub struct RuleSetBuilder<'a> {
    problem: &'a Problem,
    scale: &'a Scale,
    /// With a place for every hard rule, of which the first `penalties.len()` are filled.
    all: Vec<Rule>,
    prices: Vec<i32>,
    penalties: Vec<Cost>,
    more: Lists<u32>,
}

impl<'a> RuleSetBuilder<'a> {
    pub fn new(problem: &'a Problem, scale: &'a Scale, pair_costs: &GroupPairCosts) -> Self {
        let terms =
            pair_costs.list.iter().flat_map(|(_, pair_cost)| &pair_costs.terms[pair_cost.terms as usize]);
        let is_soft = |penalty| matches!(Charge::flat(problem, scale, penalty), Charge::Fixed(_));
        let soft_triples = problem.distinct_triples().into_iter().filter(|triple| is_soft(triple.penalty));
        let soft_products = soft_triples.map(|triple| problem.products_of(&triple)).sum::<u128>() as usize;
        let soft =
            soft_products + terms.clone().filter(|term| matches!(term.charge, Charge::Fixed(_))).count();
        let total = problem.product_count() as usize + problem.mixing_groups().len() + terms.count();

        // A class's pair cost to itself may become one more rule.
        let room = total + pair_costs.list.iter().filter(|([a, b], _)| a == b).count() + 1;
        let (mut all, mut prices) = (Vec::with_capacity(room), Vec::with_capacity(room));
        all.resize(total - soft, PLACEHOLDER);
        prices.resize(total - soft, 1);
        let mut more = Lists::default();
        more.push([]);
        Self { problem, scale, all, prices, penalties: Vec::with_capacity(total - soft), more }
    }

    fn add(&mut self, rule: Rule, charge: Charge) -> u32 {
        match charge {
            Charge::Weighted(penalty) => {
                self.all[self.penalties.len()] = rule;
                self.penalties.push(penalty);
                self.penalties.len() as u32 - 1
            }
            Charge::Fixed(price) => {
                self.all.push(rule);
                self.prices.push(price);
                self.all.len() as u32 - 1
            }
        }
    }

    /// Numbers the `terms` between two classes, and returns their pair cost.
    pub fn pair_cost(
        &mut self,
        classes: [u32; 2],
        GroupPairCost { co, adjacent, .. }: GroupPairCost,
        terms: &[Term],
    ) -> PairCost {
        // The scan of a row can leave out a member's own step, but not its own co-channel and adjacent costs.
        let becomes_step = classes[0] == classes[1] && terms.is_empty() && [0, co].contains(&adjacent);
        let shape = Shape::closer_than(if adjacent == 0 { 1 } else { 2 });
        let step = becomes_step.then_some(Term { charge: Charge::Fixed(co), shape, views: [0, 0] });
        let mut pair_cost =
            if becomes_step { PairCost::default() } else { PairCost { co, adjacent, ..PairCost::default() } };
        let mut more = Vec::new();
        for &Term { charge, shape, views } in terms.iter().chain(&step) {
            let rule = self.add(Rule::Pair { classes, views, shape }, charge);
            if pair_cost.gap == 0 && PairCost::can_hold(shape, views) {
                (pair_cost.gap, pair_cost.rule) = (shape.len as i32, rule);
            } else {
                more.push(rule);
            }
        }
        if !more.is_empty() {
            pair_cost.more = self.more.len() as u32;
            self.more.push(more);
        }
        pair_cost
    }

    /// Adds a rule for each group of transmitters that mix, and returns the number of the first.
    pub fn add_intermod_groups(&mut self) -> usize {
        let first = self.penalties.len();
        for group in 0..self.problem.mixing_groups().len() as u32 {
            self.add(Rule::IntermodHits(group), Charge::HARD);
        }
        first
    }

    /// Adds the products of triples. `numbers` leads from the model's transmitters to the search's.
    pub fn finish(
        mut self,
        grid: &Grid,
        classes: &[Class],
        class_of: &[u32],
        numbers: &[Option<u32>],
        deadline: &Deadline,
    ) -> Result<RuleSet> {
        let mut products = Vec::with_capacity(self.problem.product_count() as usize);
        self.problem.for_each_product_until(deadline, &mut |product| products.push(product))?;
        products.order();
        for (turn, product @ Product { trxs, separation, penalty, .. }) in products.into_iter().enumerate() {
            deadline.check_turn(turn)?;
            let separation =
                if is_already_broken(self.problem, product) { Distance::ZERO } else { separation };
            let trxs = trxs.map(|trx| numbers[trx as usize].expect("a member of a product follows nobody"));
            let gap = product_gap(grid, 3, separation);
            self.add(Rule::Product { trxs, gap }, Charge::flat(self.problem, self.scale, penalty));
        }

        let Self { all, mut prices, penalties, more, .. } = self;
        prices.push(0);
        let ends = |(number, rule): (usize, &Rule)| {
            let classes = match *rule {
                Rule::Pair { classes: [a, b], .. } => [a, b, b, b],
                Rule::Product { trxs, .. } => trxs.map(|trx| class_of[trx as usize]),
                Rule::IntermodHits(_) => [0; 4],
            };
            // An intermodulation group keeps its own count of what is broken, so it is in no class's list.
            let count = if matches!(rule, Rule::IntermodHits(_)) { 0 } else { classes.len() };
            let distinct =
                (0..count).filter(move |&index| index == 0 || classes[index] != classes[index - 1]);
            distinct.map(move |index| (classes[index] as usize, number as u32))
        };
        let of_class = Lists::grouped(classes.len(), all.iter().enumerate().flat_map(ends));
        deadline.check()?;
        let products = all.iter().enumerate().filter(|(_, rule)| matches!(rule, Rule::Product { .. }));
        let products_of = Lists::grouped(classes.len(), products.flat_map(ends));
        let hard = penalties.len();
        let surcharge_room = surcharge_room(&all, hard, &of_class, classes, grid);
        Ok(RuleSet { all, hard, prices, penalties, surcharge_room, of_class, products_of, more })
    }
}

/// Whether a hard product is broken among pinned transmitters. The search takes such a rule as kept.
fn is_already_broken(problem: &Problem, product: Product) -> bool {
    let [Some(a), Some(b), Some(c), Some(d)] = product.trxs.map(|trx| problem.pin(trx as usize)) else {
        return false;
    };
    problem.objective.price(product.penalty).is_none() && product.distance([a, b, c, d]) < product.separation
}

/// What every soft rule may weigh above its price: the spare room of an entry, over the most multiples of such
/// weights that any entry can hold at once.
fn surcharge_room(rules: &[Rule], hard: usize, of_class: &Lists<u32>, classes: &[Class], grid: &Grid) -> i32 {
    let multiple = |class: usize, rule: u32| match rules[rule as usize] {
        Rule::Pair { classes: [a, b], shape, .. } => {
            let other = if a as usize == class { b } else { a };
            i64::from(classes[other as usize].size) * i64::from(shape.peak(grid.range))
        }
        Rule::Product { .. } | Rule::IntermodHits(_) => 1,
    };
    let load = |class: usize| {
        let soft = of_class[class].iter().filter(|&&rule| rule as usize >= hard);
        soft.map(|&rule| multiple(class, rule)).sum::<i64>()
    };
    let room = if hard == 0 { HARD_ROOM } else { SURCHARGE_ROOM };
    (i64::from(room) / (0..classes.len()).map(load).max().unwrap_or(0).max(1)) as i32
}

/// The least number of positions between a product of this `order` and a transmitter that keeps a margin.
fn product_gap(grid: &Grid, order: i64, margin: Distance) -> i32 {
    // |a + b - c - d| is at most twice the range, and |3a - 2b - c| three times.
    grid.positions_up(margin).min((order + 1) / 2 * i64::from(grid.range) + 1) as i32
}

/// `numbers` leads from the model's transmitters to the search's. The groups' rules are numbered from `first_rule`.
pub fn intermod_groups(
    problem: &Problem,
    grid: &Grid,
    numbers: &[Option<u32>],
    first_rule: usize,
) -> Vec<IntermodGroup> {
    let member = |trx: u32| {
        let (own, trx) = (problem.margins_of_trx(trx), trx as usize);
        let margins = Margins {
            two_signal: product_gap(grid, 3, own.two_signal),
            three_signal: product_gap(grid, 3, own.three_signal),
            fifth_order: product_gap(grid, 5, own.fifth_order),
            causes_products: own.causes_products,
            is_pinned: problem.pin(trx).is_some(),
        };
        Member { trx: numbers[trx].expect("a member of a group follows nobody"), margins }
    };
    let mut rows = 0;
    let group = |(rule, trxs): (usize, Vec<u32>)| {
        let mut members: Vec<Member> = trxs.into_iter().map(member).collect();
        members.order_by_key(|member| member.margins);
        rows += members.len();
        IntermodGroup { rule, first_row: rows - members.len(), members }
    };
    (first_rule..).zip(problem.mixing_groups()).map(group).collect()
}
