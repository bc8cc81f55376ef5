//! Notices a problem whose sites have nothing to do with each other, as when its relations were left out.
//!
//! This is only a warning, since nothing has been guessed or dropped. A table of rules that states none, and a column or
//! a sheet that may hold some and is not read, are refused. So the plan is right for all that the user has stated.

use crate::model::{CellId, Distance, Problem};

/// A warning if no rule ties two sites, or where there is only one, two of its cells.
pub fn missing_ties(problem: &Problem) -> Option<String> {
    let site_of = problem.site_numbers();
    let is_one_site = site_of.iter().max() == Some(&0);
    let crosses = |a: CellId, b: CellId| is_one_site || site_of[a.index()] != site_of[b.index()];
    let is_tied = problem.cells.len() < 2
        || problem.codes.is_some_and(|codes| {
            codes.reuse_distance.is_some() || is_one_site && (codes.site_modulo.is_some() || codes.site_group)
        })
        || !problem.spaced_cells().is_empty()
        || is_one_site && problem.co_site > Distance::ZERO
        || problem.intermodulation.is_some_and(|rule| is_one_site || !rule.within_site)
            && problem.cell_ids().any(|cell| problem.margins(cell).causes_products)
        || problem.relations.iter().any(|rule| crosses(rule.from, rule.to) && rule.requirement.has_effect())
        || problem
            .triples
            .iter()
            .any(|triple| triple.cells.iter().any(|&cell| crosses(cell, triple.cells[0])));
    let parts = if is_one_site { "cells" } else { "sites" };
    (!is_tied).then(|| {
        format!(
            "the problem has no rule between different {parts}, so they may all share channels and an \"optimal\" \
             plan means little: are its relations missing?"
        )
    })
}
