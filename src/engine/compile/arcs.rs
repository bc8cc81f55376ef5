//! Lays out the pair costs in the order in which the kernels read them.

use crate::engine::instance::{Arcs, Class, Edges, Grid, PairCost, Rule, RuleSet, Run, row_start};
use crate::engine::kernel::{AdjacentArc, CoArc, Form, ShapeArc};
use crate::error::Result;
use crate::guard::Deadline;

/// An anneal of a network with more edges than this spends its time on the tiles, which need the memory more than the
/// exact table needs the speed.
const MANY_EDGES: usize = 1_000_000;

/// An arc of a rule, with what decides which kernel call can serve it.
struct Shaped {
    views: [u16; 2],
    form: Form,
    radius: usize,
    arc: ShapeArc,
}

pub fn lay_out(
    grid: &Grid,
    classes: &[Class],
    edges: &Edges,
    rules: &RuleSet,
    has_tiles: bool,
    deadline: &Deadline,
) -> Result<Arcs> {
    let has_co_in_edges = has_tiles && edges.all().len() > MANY_EDGES;
    let mut arcs = with_room(classes, edges, rules, has_co_in_edges);
    let mut shaped = Vec::new();
    for (class, Class { own, .. }) in classes.iter().enumerate() {
        deadline.check_turn(class)?;
        let (first_co, first_adjacent) = (arcs.co.len(), arcs.adjacent.len());
        let mut add = |other: usize, cost: &PairCost| {
            let row = row_start(other, grid.stride) as u32;
            let co = if has_co_in_edges && other != class { 0 } else { cost.co };
            if cost.adjacent != 0 {
                arcs.adjacent.push(AdjacentArc { row, costs: [cost.adjacent, co, cost.adjacent, 0] });
            } else if co != 0 {
                arcs.co.push(CoArc { row, co });
            }
            if cost.has_rules() {
                shaped
                    .extend(rules.of_pair_cost(cost).filter_map(|rule| shape(class, row, rule, rules, grid)));
            }
        };
        let (lower, higher) =
            edges[class].split_at(edges[class].partition_point(|edge| (edge.class as usize) < class));
        lower.iter().for_each(|edge| add(edge.class as usize, &edges.pair_cost(edge)));
        add(class, own);
        higher.iter().for_each(|edge| add(edge.class as usize, &edges.pair_cost(edge)));

        let key = |shaped: &Shaped| (shaped.views, shaped.form, Run::vectors(shaped.radius, grid));
        shaped.sort_by_key(key);
        let runs = shaped.chunk_by(|x, y| key(x) == key(y)).map(|run| {
            let (start, radius) =
                (arcs.shaped.len(), run.iter().map(|shaped| shaped.radius).max().unwrap_or(0));
            arcs.shaped.extend(run.iter().map(|shaped| shaped.arc));
            Run { views: run[0].views, form: run[0].form, radius, arcs: start..start + run.len() }
        });
        let runs = runs.collect();
        let narrow = [first_co..arcs.co.len(), first_adjacent..arcs.adjacent.len()];
        arcs.add_bundle(narrow, runs, rules.products_of[class].len(), grid);
        shaped.clear();
    }
    Ok(arcs)
}

/// No arcs yet, and room for just as many as there will be.
fn with_room(classes: &[Class], edges: &Edges, rules: &RuleSet, has_co_in_edges: bool) -> Arcs {
    let (mut co, mut adjacent, mut shaped) = (0, 0, 0);
    for cost in
        edges.all().iter().map(|edge| edges.pair_cost(edge)).chain(classes.iter().map(|class| class.own))
    {
        co += usize::from(cost.adjacent == 0 && cost.co != 0);
        adjacent += usize::from(cost.adjacent != 0);
        shaped += usize::from(cost.gap > 0) + rules.more[cost.more as usize].len();
    }
    Arcs {
        co: Vec::with_capacity(if has_co_in_edges { 0 } else { co }),
        has_co_in_edges,
        narrow_costs: co + adjacent,
        adjacent: Vec::with_capacity(adjacent),
        shaped: Vec::with_capacity(shaped),
        bundles: Vec::with_capacity(classes.len()),
        runs: Vec::new(),
    }
}

/// The arc of a rule from `class` into `row`.
fn shape(class: usize, row: u32, rule: usize, rules: &RuleSet, grid: &Grid) -> Option<Shaped> {
    match rules.all[rule] {
        Rule::Pair { classes, views: [first, second], shape } => {
            let views = if classes[0] as usize == class { [first, second] } else { [second, first] };
            let arc = ShapeArc { row, rule: rule as u32, from: shape.from, len: shape.len };
            Some(Shaped { views, form: shape.form, radius: grid.radius(views[1], shape), arc })
        }
        Rule::Product { .. } | Rule::IntermodHits(_) => None,
    }
}
