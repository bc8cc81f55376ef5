//! Lays out the bonds in the order in which the kernels read them.

use crate::engine::instance::{Arcs, Bond, Class, Graph, Grid, Lists, Rule, RuleSet, Run, row_start};
use crate::engine::kernel::{AdjacentArc, CoArc, Form, LANES, ShapeArc};
use crate::engine::work;
use crate::error::Result;
use crate::guard::Watch;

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
    graph: &Graph,
    rules: &RuleSet,
    watch: &Watch,
) -> Result<Arcs> {
    let own = classes.iter().map(|class| &class.own);
    let (mut co, mut adjacent, mut shaped) = (0, 0, 0);
    for bond in graph.edges.items().iter().map(|edge| &edge.bond).chain(own) {
        co += usize::from(bond.adjacent == 0 && bond.co != 0);
        adjacent += usize::from(bond.adjacent != 0);
        shaped += rules.of_bond(bond).count();
    }
    let mut arcs = Arcs {
        co: Lists::with_capacity(co),
        adjacent: Lists::with_capacity(adjacent),
        runs: Lists::default(),
        shaped: Vec::with_capacity(shaped),
        effort: Vec::with_capacity(classes.len()),
    };
    for (class, Class { own, .. }) in classes.iter().enumerate() {
        watch.check_turn(class)?;
        let others = graph.edges[class].iter().map(|edge| (edge.class as usize, &edge.bond));
        let bonds = others.chain([(class, own)]);
        add_class(
            &mut arcs,
            class,
            bonds.map(|(other, bond)| (row_start(other, grid.stride) as u32, bond)),
            grid,
            rules,
        );
    }
    Ok(arcs)
}

/// `bonds` has the row that each leads into.
fn add_class<'a>(
    arcs: &mut Arcs,
    class: usize,
    bonds: impl Iterator<Item = (u32, &'a Bond)> + Clone,
    grid: &Grid,
    rules: &RuleSet,
) {
    let co_only = bonds.clone().filter(|(_, bond)| bond.adjacent == 0 && bond.co != 0);
    arcs.co.push(co_only.map(|(row, bond)| CoArc { row, co: bond.co }));
    let adjacent = bonds.clone().filter(|(_, bond)| bond.adjacent != 0);
    arcs.adjacent.push(
        adjacent.map(|(row, bond)| AdjacentArc { row, costs: [bond.adjacent, bond.co, bond.adjacent, 0] }),
    );

    let shape = |row, rule: usize| match rules.all[rule] {
        Rule::Pair { classes, views: [first, second], shape } => {
            let views = if classes[0] as usize == class { [first, second] } else { [second, first] };
            let arc = ShapeArc { row, rule: rule as u32, from: shape.from, len: shape.len };
            Some(Shaped { views, form: shape.form, radius: grid.radius(views[1], shape), arc })
        }
        Rule::Product { .. } => None,
    };
    let mut shaped: Vec<Shaped> =
        bonds.flat_map(|(row, bond)| rules.of_bond(bond).filter_map(move |rule| shape(row, rule))).collect();
    let vectors = |radius: usize| (2 * radius + 1).min(grid.width()).div_ceil(LANES);
    let key = |shaped: &Shaped| (shaped.views, shaped.form, vectors(shaped.radius));
    shaped.sort_by_key(key);
    let (mut runs, mut touched) = (Vec::new(), 0);
    for run in shaped.chunk_by(|x, y| key(x) == key(y)) {
        let (start, radius) = (arcs.shaped.len(), run.iter().map(|shaped| shaped.radius).max().unwrap_or(0));
        arcs.shaped.extend(run.iter().map(|shaped| shaped.arc));
        runs.push(Run { views: run[0].views, form: run[0].form, radius, arcs: start..start + run.len() });
        // Whole rows take the lifting and the placing in one pass.
        touched += run.len() * vectors(radius) / if radius >= grid.width() { 2 } else { 1 };
    }
    let (co, adjacent, products) =
        (arcs.co[class].len(), arcs.adjacent[class].len(), rules.products_of[class].len());
    arcs.effort.push(work::spread(co, adjacent, runs.len(), touched, products));
    arcs.runs.push(runs);
}
