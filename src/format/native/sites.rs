//! What the rules for sites mean when no cell has one.

use super::Manifest;
use super::cells::SITE;
use crate::format::table::Table;
use crate::model::{Distance, Problem};

/// The site of transmitters that mix, where the table gives them none.
const COMMON_SITE: &str = "all";

/// Without sites, transmitters that mix are on one stage. Returns a warning if a rule for sites applies to nothing.
pub fn settle(table: &Table, manifest: &Manifest, problem: &mut Problem) -> Option<String> {
    if problem.cells.iter().any(|cell| cell.site.is_some()) {
        return None;
    }
    let is_one_stage = problem.intermodulation.is_some_and(|rule| match manifest.states_scope {
        true => !rule.within_site && !table.has(SITE),
        false => true,
    });
    if is_one_stage {
        problem.cells.iter_mut().for_each(|cell| cell.site = Some(COMMON_SITE.into()));
        problem.co_site = problem.co_site.max(Distance::LEAST);
        return None;
    }
    let rule = match problem.intermodulation {
        Some(rule) if rule.within_site => "intermodulation within a site",
        _ if problem.co_site > Distance::ZERO && problem.cells.len() > 1 => "co_site",
        _ => return None,
    };
    Some(table.warning(&format!("no cell has a site, so {rule} ties no two cells: add a column \"site\", or name yours under [columns]")))
}
