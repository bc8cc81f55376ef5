//! Whether the cells' sites are sound enough for the rules that depend on them.

use std::collections::{BTreeSet, HashMap};

use super::columns::SITE;
use crate::error::{Error, quoted};
use crate::format::native::manifest::Manifest;
use crate::format::plan::CELL;
use crate::format::table::{Row, Table};
use crate::model::{CellId, Distance, Problem, name_key};

/// The site of transmitters that mix, where the table gives them none.
const COMMON_SITE: &str = "all";

/// Without sites, transmitters that mix are on one stage. Returns an error if a rule for sites would miss some cells.
/// `lines` are those of the cells.
pub fn settle(table: &Table, manifest: &Manifest, problem: &mut Problem, lines: &[usize]) -> Option<Error> {
    let has_sites = problem.cells.iter().any(|cell| cell.site.is_some());
    let is_one_stage = problem.intermodulation.is_some_and(|rule| match manifest.equipment.has_scope {
        true => !rule.within_site && !table.has(SITE),
        false => true,
    });
    if !has_sites && is_one_stage {
        problem.cells.iter_mut().for_each(|cell| cell.site = Some(COMMON_SITE.into()));
        problem.co_site = problem.co_site.max(Distance::LEAST);
        return None;
    }
    let has_zones = problem.intermodulation.is_some_and(|rule| rule.within_site);
    let rule = (has_zones.then_some("intermodulation within a site"))
        .or((problem.co_site > Distance::ZERO).then_some("co_site"))
        .or(problem.site_modulo().map(|_| "site_modulo"))
        .or(problem.has_site_groups().then_some("site_group"));
    if let Some(rule) = rule.filter(|_| !has_sites && problem.cells.len() > 1) {
        return Some(table.header_error(format!(
            "no cell has a site, so {rule} ties no two cells: add a column \"site\", name yours under [columns], or remove the rule"
        )));
    }
    (rule.is_some() || problem.codes.is_some()).then(|| lookalikes(table, problem, lines))?
}

/// An error for the first cell that is outside every zone of intermodulation, unless triples state its products.
pub fn without_zone(table: &Table, problem: &Problem) -> Option<Error> {
    problem.intermodulation.filter(|rule| rule.within_site)?;
    problem.cells.iter().find(|cell| cell.site.is_some())?;
    let in_triples: BTreeSet<CellId> = problem.triples.iter().flat_map(|triple| triple.cells).collect();
    let id = problem.cell_ids().find(|id| problem.cell(*id).site.is_none() && !in_triples.contains(id))?;
    let name = &problem.cell(id).name;
    let cause =
        "has no site, so no intermodulation product would count for it: give it its zone, or one of its own";
    let check = |row: &Row| match row.text(CELL) == Some(name) {
        true => Err(row.whole_error(format!("cell {} {cause}", quoted(name)))),
        false => Ok(()),
    };
    table.for_each_row(check).err()
}

/// An error for the first two sites whose names differ only in case or spacing.
fn lookalikes(table: &Table, problem: &Problem, lines: &[usize]) -> Option<Error> {
    let mut spellings = HashMap::new();
    problem.cells.iter().zip(lines).find_map(|(cell, &line)| {
        let site = name_key(cell.site.as_deref()?);
        let first = spellings.entry(loose_key(&site)).or_insert_with(|| site.clone());
        (*first != site).then(|| {
            let [a, b] = [&*first, &site].map(|name| quoted(name));
            table.error_on(
                line,
                format!("{a} and {b} may be one site: spell them alike if they are, and rename one if they are not"),
            )
        })
    })
}

/// A name without case or spacing. What stands before a number is kept unless a letter precedes it, so that 1-11 is
/// not 11-1.
pub fn loose_key(name: &str) -> String {
    let (mut key, mut gap) = (String::new(), String::new());
    for letter in name.chars().flat_map(char::to_lowercase) {
        if letter.is_whitespace() || matches!(letter, '-' | '_' | '.') {
            gap.push(letter);
            continue;
        }
        if letter.is_numeric() && !key.ends_with(char::is_alphabetic) {
            key += &gap;
        }
        gap.clear();
        key.push(letter);
    }
    key
}
