//! What the rules for sites mean when no cell has one, and sites that may be one.

use std::collections::HashMap;

use super::columns::SITE;
use crate::error::quoted;
use crate::format::native::manifest::Manifest;
use crate::format::table::Table;
use crate::model::{Distance, Problem, name_key};

/// The site of transmitters that mix, where the table gives them none.
const COMMON_SITE: &str = "all";

/// Without sites, transmitters that mix are on one stage. Returns a warning if a rule for sites applies to nothing.
pub fn settle(table: &Table, manifest: &Manifest, problem: &mut Problem) -> Option<String> {
    if problem.cells.iter().any(|cell| cell.site.is_some()) {
        return None;
    }
    let is_one_stage = problem.intermodulation.is_some_and(|rule| match manifest.equipment.has_scope {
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

/// A warning about the first two sites whose names differ only in case or spacing.
pub fn lookalikes(table: &Table, problem: &Problem) -> Option<String> {
    let mut spellings = HashMap::new();
    problem.cells.iter().filter_map(|cell| cell.site.as_deref()).map(name_key).find_map(|site| {
        let first = spellings.entry(site.to_lowercase().replace(' ', "")).or_insert_with(|| site.clone());
        (*first != site).then(|| {
            let [a, b] = [&*first, &site].map(|name| quoted(name));
            table.warning(&format!("{a} and {b} count as different sites: spell them alike if they are one"))
        })
    })
}
