//! Lays out the ties between classes in the order that the kernels read them.

use std::cmp::Reverse;

use super::links::{Charge, Links, Term, Tie};
use crate::engine::instance::{Bond, Constraint, Instance, Lists, Neighbour, Partner, Run};
use crate::engine::kernel::{AdjacentArc, CoArc, LANES, ShapeArc};
use crate::engine::shape::{Form, Shape};
use crate::engine::work;
use crate::model::Problem;

/// The neighbours that a class tries swaps with. Weaker ties gain nothing over two single moves.
const PARTNERS: usize = 16;
/// Up to here a square directory of bonds is small enough to beat a binary search.
const DIRECTORY_CLASSES: usize = 2048;

/// `numbers` maps the model's transmitters to the search's, and `twins` lists the groups of each class.
pub fn lay_out(
    instance: &mut Instance,
    problem: &Problem,
    numbers: &[u32],
    twins: &[Vec<usize>],
    links: Links,
) {
    let ties = ties_between_classes(twins, links.ties);
    let all_hard = problem.objective.saves_spectrum();
    let mut products = Vec::new();
    problem.for_each_product(|product| products.push(product));
    products.sort_unstable();
    let products: Vec<_> = (products.iter())
        .map(|product| {
            let unit = instance.grid.unit.0;
            let gap =
                ((product.separation.0 + unit - 1) / unit).min(2 * i64::from(instance.grid.range) + 1) as i32;
            let rule = Constraint::Product { trxs: product.trxs.map(|trx| numbers[trx as usize]), gap };
            (rule, Charge::new(&instance.scale, product.penalty.filter(|_| !all_hard)))
        })
        .collect();
    let terms = ties.iter().flat_map(|(_, tie)| &links.terms[tie.terms as usize]);
    let charges = terms.map(|term| term.charge).chain(products.iter().map(|&(_, charge)| charge));
    instance.hard_rules = charges.filter(|charge| matches!(charge, Charge::Weighted(_))).count();
    instance.rules = vec![Constraint::Product { trxs: [0; 4], gap: 0 }; instance.hard_rules];
    instance.prices = vec![1; instance.hard_rules];

    instance.more_rules.push([]);
    let bonds: Vec<_> = ties
        .iter()
        .map(|&(pair, tie)| (pair, bond(instance, pair, tie, &links.terms[tie.terms as usize])))
        .collect();
    for (rule, charge) in products {
        add_rule(instance, rule, charge);
    }
    index_rules(instance);

    let directed = bonds.iter().flat_map(|&([a, b], bond)| {
        [Some((a as usize, (b, bond))), (a != b).then_some((b as usize, (a, bond)))].into_iter().flatten()
    });
    let around = Lists::grouped(twins.len(), directed);
    for class in 0..twins.len() {
        lay_out_class(instance, class, &around[class]);
    }
    if twins.len() <= DIRECTORY_CLASSES {
        instance.directory = vec![u16::MAX; twins.len().pow(2)];
        for class in 0..twins.len() {
            for (index, other) in instance.neighbours[class].iter().enumerate() {
                instance.directory[class * twins.len() + other.class as usize] = index as u16;
            }
        }
    }
    instance.surcharge_room = surcharge_room(instance);
    // A bond without an inline rule reads the weight of rule 0, so there has to be one.
    instance.prices.push(0);
}

/// Any one member speaks for a class, and any two for the tie within it.
fn ties_between_classes(twins: &[Vec<usize>], ties: Vec<([u32; 2], Tie)>) -> Vec<([u32; 2], Tie)> {
    let mut class_of = vec![0; twins.iter().flatten().max().map_or(0, |last| last + 1)];
    for (class, groups) in twins.iter().enumerate() {
        groups.iter().for_each(|&group| class_of[group] = class);
    }
    let speaks = |([a, b], tie): ([u32; 2], Tie)| {
        let (a, b) = (a as usize, b as usize);
        let (left, right) = (&twins[class_of[a]], &twins[class_of[b]]);
        let second = if class_of[a] == class_of[b] { left[1.min(left.len() - 1)] } else { right[0] };
        (a == left[0] && b == second).then_some(([class_of[a] as u32, class_of[b] as u32], tie))
    };
    ties.into_iter().filter_map(speaks).collect()
}

fn add_rule(instance: &mut Instance, rule: Constraint, charge: Charge) -> u32 {
    match charge {
        Charge::Weighted(penalty) => {
            instance.rules[instance.penalties.len()] = rule;
            instance.penalties.push(penalty);
            instance.penalties.len() as u32 - 1
        }
        Charge::Fixed(price) => {
            instance.rules.push(rule);
            instance.prices.push(price);
            instance.rules.len() as u32 - 1
        }
    }
}

fn bond(instance: &mut Instance, classes: [u32; 2], tie: Tie, terms: &[Term]) -> Bond {
    let mut bond = Bond { co: tie.co, adjacent: tie.adjacent, ..Bond::default() };
    // The row scan can leave out a member's own step, but not its own narrow costs.
    let mut as_step = None;
    if classes[0] == classes[1] && terms.is_empty() && [0, tie.co].contains(&tie.adjacent) {
        let shape = Shape::closer_than(if tie.adjacent == 0 { 1 } else { 2 });
        as_step = Some(Term { charge: Charge::Fixed(tie.co), shape, views: [0, 0] });
        bond = Bond::default();
    }
    let mut more = Vec::new();
    for &Term { charge, shape, views } in terms.iter().chain(&as_step) {
        let rule = add_rule(instance, Constraint::Pair { classes, views, shape }, charge);
        if bond.gap == 0 && shape.form == Form::Step && shape.len > 0 && views == [0, 0] {
            (bond.gap, bond.rule) = (shape.len as i32, rule);
        } else {
            more.push(rule);
        }
    }
    if !more.is_empty() {
        bond.more = instance.more_rules.len() as u32;
        instance.more_rules.push(more);
    }
    bond
}

fn index_rules(instance: &mut Instance) {
    let ends = |(number, rule): (usize, &Constraint)| {
        let classes = match *rule {
            Constraint::Pair { classes: [a, b], .. } => [a, b, b, b],
            Constraint::Product { trxs, .. } => trxs.map(|trx| instance.class_of[trx as usize]),
        };
        let distinct = (0..4).filter(move |&index| index == 0 || classes[index] != classes[index - 1]);
        distinct.map(move |index| (classes[index] as usize, number as u32))
    };
    let rules = instance.rules.iter().enumerate();
    let products = rules.clone().filter(|(_, rule)| matches!(rule, Constraint::Product { .. }));
    instance.rules_of = Lists::grouped(instance.classes.len(), rules.flat_map(ends));
    instance.products_of = Lists::grouped(instance.classes.len(), products.flat_map(ends));
}

fn lay_out_class(instance: &mut Instance, class: usize, around: &[(u32, Bond)]) {
    let (mut co, mut adjacent, mut shaped) = (Vec::new(), Vec::new(), Vec::new());
    for &(other, bond) in around {
        let row = instance.row(other as usize) as u32;
        if bond.adjacent != 0 {
            adjacent.push(AdjacentArc { row, costs: [bond.adjacent, bond.co, bond.adjacent, 0] });
        } else if bond.co != 0 {
            co.push(CoArc { row, co: bond.co });
        }
        let inline = (bond.gap > 0).then_some(&bond.rule);
        for &rule in inline.into_iter().chain(&instance.more_rules[bond.more as usize]) {
            if let Constraint::Pair { classes, views: [first, second], shape } = instance.rules[rule as usize]
            {
                let views = if classes[0] as usize == class { [first, second] } else { [second, first] };
                let arc = ShapeArc { row, rule, from: shape.from, len: shape.len };
                shaped.push((views, shape.form, instance.radius(views[1], shape), arc));
            }
        }
        if other as usize == class {
            instance.classes[class].own = bond;
        }
    }

    let vectors = |radius: usize| (2 * radius + 1).min(instance.grid.width()).div_ceil(LANES);
    let key = |&(views, form, radius, _): &(_, _, usize, _)| (views, form, vectors(radius));
    shaped.sort_by_key(key);
    let (mut runs, mut touched) = (Vec::new(), 0);
    for arcs in shaped.chunk_by(|x, y| key(x) == key(y)) {
        let (start, radius) = (instance.shape_arcs.len(), arcs.iter().map(|arc| arc.2).max().unwrap_or(0));
        instance.shape_arcs.extend(arcs.iter().map(|arc| arc.3));
        runs.push(Run { views: arcs[0].0, form: arcs[0].1, radius, arcs: start..start + arcs.len() });
        touched += arcs.len() * vectors(radius) / if radius >= instance.grid.width() { 2 } else { 1 };
    }
    let products = instance.products_of[class].len();
    instance.effort.push(work::spread(co.len(), adjacent.len(), runs.len(), touched, products));
    instance.co_arcs.push(co);
    instance.adjacent_arcs.push(adjacent);
    instance.runs.push(runs);

    let others = around.iter().filter(|(other, _)| *other as usize != class);
    instance.neighbours.push(others.clone().map(|&(class, bond)| Neighbour { class, bond }));
    let mut strongest: Vec<_> =
        others.filter(|(other, _)| instance.domain(*other as usize).slots.len() > 1).collect();
    strongest.sort_by_cached_key(|(_, bond)| Reverse(strength(instance, bond)));
    let partner = |&&(class, bond): &&(u32, Bond)| {
        let other = &instance.classes[class as usize];
        Partner { class, first: other.first, size: other.size, bond }
    };
    let partners: Vec<_> = strongest.iter().take(PARTNERS).map(partner).collect();
    instance.partners.push(partners);
}

/// What every soft rule may weigh above its price, with the table still safe from overflow.
fn surcharge_room(instance: &Instance) -> i32 {
    let multiple = |class: usize, rule: u32| match instance.rules[rule as usize] {
        Constraint::Pair { classes: [a, b], shape, .. } => {
            let other = if a as usize == class { b } else { a };
            i64::from(instance.classes[other as usize].size) * i64::from(shape.peak(instance.grid.range))
        }
        Constraint::Product { .. } => 1,
    };
    let load = |class: usize| {
        let soft = instance.rules_of[class].iter().filter(|&&rule| rule as usize >= instance.hard_rules);
        soft.map(|&rule| multiple(class, rule)).sum::<i64>()
    };
    let room = if instance.hard_rules == 0 { 1 << 29 } else { 1 << 26 };
    (room / (0..instance.classes.len()).map(load).max().unwrap_or(0).max(1)) as i32
}

/// The widest hard separation, and then the soft cost of sharing a channel.
fn strength(instance: &Instance, bond: &Bond) -> (i32, i64) {
    let (mut gap, mut soft) = (0, i64::from(bond.co) + i64::from(bond.adjacent));
    let inline = (bond.gap > 0).then_some(&bond.rule);
    for rule in inline.into_iter().chain(&instance.more_rules[bond.more as usize]).map(|&rule| rule as usize)
    {
        match instance.rules[rule] {
            Constraint::Pair { shape, .. } if rule < instance.hard_rules => {
                gap = gap.max(shape.reach().unwrap_or(1))
            }
            Constraint::Pair { shape, .. } => {
                soft += i64::from(instance.prices[rule]) * i64::from(shape.at(0))
            }
            Constraint::Product { .. } => {}
        }
    }
    (gap, soft)
}

impl Instance {
    /// How many slots to each side a shape can reach in a row that is seen through `view`.
    pub fn radius(&self, view: u16, shape: Shape) -> usize {
        match shape.reach() {
            Some(reach) if view == 0 => Some(((reach - 1).max(0) / self.grid.least_gap) as usize),
            _ => None,
        }
        // Two windows of several vectors cost more than one pass over a short row.
        .filter(|&radius| radius < LANES / 2 || 6 * radius < self.grid.width())
        .unwrap_or(self.grid.width())
    }
}
