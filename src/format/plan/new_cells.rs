//! Refuses a new cell about whose surroundings nothing is known.
//!
//! Measurements come from the live network, so they lack a cell that is not on the air yet. Every channel would look
//! free to it, that of the mast next door included.

use std::collections::HashSet;

use crate::error::{Error, Result, quoted, some_of};
use crate::model::{CellId, Distance, Plan, Problem};

pub fn refuse_unrelated(problem: &Problem, live: &Plan) -> Result<()> {
    let is_new = |cell: CellId| live.channels[problem.trxs(cell)].iter().all(Option::is_none);
    if problem.dialect.estimates_the_rest || is_graph(problem) {
        return Ok(());
    }
    let (mut is_related, sites) = (vec![false; problem.cells.len()], problem.site_numbers());
    // The carriers on which relations are what keeps the live sites apart. Without codes, all cells share one.
    let mut described = HashSet::new();
    for relation in problem.relations.iter().filter(|relation| relation.from != relation.to) {
        let (from, to) = (relation.from, relation.to);
        (is_related[from.index()], is_related[to.index()]) = (true, true);
        if sites[from.index()] != sites[to.index()] && !is_new(from) {
            described.insert(&problem.cell(from).carrier);
        }
    }
    problem.triples.iter().flat_map(|triple| triple.cells).for_each(|cell| is_related[cell.index()] = true);
    let is_blind = |&cell: &CellId| {
        let own = problem.cell(cell);
        !is_related[cell.index()]
            && own.demand > 0
            && is_new(cell)
            && !has_rule_with_all(problem, cell)
            && described.contains(&own.carrier)
    };
    match &*some_of(problem.cell_ids().filter(is_blind).map(|cell| quoted(&problem.cell(cell).name))) {
        "" => Ok(()),
        names => Err(Error::input(format!(
            "no relation mentions the new cells {names}, so any channel would look free to them: add their relations, \
             or add [estimate] with interference = true to the problem. For a cell that nothing can disturb, add a \
             relation with a separation of 0"
        ))),
    }
}

/// Whether a rule that needs no relation keeps the cell from those of other sites.
fn has_rule_with_all(problem: &Problem, cell: CellId) -> bool {
    let mixes_with_all = problem.intermodulation.is_some_and(|rule| !rule.within_site);
    problem.spacing(cell) > Distance::ZERO
        || mixes_with_all && problem.margins(cell).can_be_hit()
        || problem.reuse_metres().is_some_and(|metres| metres > 0.0) && problem.place(cell).is_some()
}

/// A benchmark's graph only numbers its vertices, and lists every edge that there is. It has no table of cells.
fn is_graph(problem: &Problem) -> bool {
    let first = usize::from(problem.cells.first().is_some_and(|cell| cell.name == "1"));
    problem.dialect.familiar.is_empty()
        && (first..)
            .zip(&problem.cells)
            .all(|(number, cell)| cell.site.is_none() && cell.name == number.to_string())
}
