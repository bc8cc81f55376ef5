//! Estimates what each step of compiling will allocate, and refuses what cannot fit.

use super::pair_costs::{GroupPairCosts, check_rule_lists};
use crate::engine::instance::{Edge, Grid, Rule};
use crate::engine::kernel::{AdjacentArc, ShapeArc};
use crate::error::{Error, Result};
use crate::guard::memory;
use crate::model::{Cost, Hold, Problem, Product, limits};

/// Row offsets are 32-bit.
const MOST_ENTRIES: u64 = 1 << 31;
const ENTRY: u64 = size_of::<i32>() as u64;
/// A pair cost is kept at both its ends, as an edge and as an arc.
const PAIR_COST: u64 = 2 * (size_of::<Edge>() + size_of::<AdjacentArc>()) as u64;
/// A rule has a price, a penalty and a place in the lists of up to four classes.
const RULE: u64 = (size_of::<Rule>() + size_of::<i32>() + size_of::<Cost>() + 4 * size_of::<u32>()) as u64;
const PAIR_RULE: u64 = RULE + 2 * size_of::<ShapeArc>() as u64;
/// Products are sorted as the model gives them before they become rules, and are indexed a second time.
const PRODUCT: u64 = RULE + (size_of::<Product>() + 4 * size_of::<u32>()) as u64;

/// Checks the rules that a few lines of a problem can imply by the million, before any time goes into them.
pub fn check_implied_rules(problem: &Problem) -> Result<()> {
    let (pairs, products) = (problem.implied_pairs(), problem.product_count() as u64);
    let (kind, remedy) = match pairs == problem.site_index.pair_count() {
        true => ("pairs of cells that share a site", "see whether the sites are right"),
        false => ("pairs of cells that a spacing keeps apart", "state co_site in place of a spacing"),
    };
    memory::check(pairs * (PAIR_COST + PAIR_RULE), &format!("the {pairs} {kind}"), remedy)?;
    limits::check(pairs.into(), limits::RULES, kind)?;
    let what = format!("the {products} intermodulation products");
    memory::check(products * PRODUCT, &what, "state [intermodulation] in place of triples")
}

/// Checks that a table of so many rows can exist.
pub fn check_table(rows: usize, grid: &Grid) -> Result<()> {
    let entries = rows as u64 * grid.stride as u64;
    if entries > MOST_ENTRIES {
        return Err(Error::input(format!(
            "{rows} cells on {} channels need a table of {} MB, and the limit is {} MB: use fewer channels",
            grid.width(),
            (ENTRY * entries) >> 20,
            (ENTRY * MOST_ENTRIES) >> 20
        )));
    }
    memory::check(ENTRY * entries, "the search", "use fewer channels")
}

/// Checks the table, and the rows of costs for leaving a channel, which are made once and then copied.
pub fn check_groups(problem: &Problem, groups: usize, grid: &Grid) -> Result<()> {
    check_table(groups, grid)?;
    let changes_count = problem.binding_baseline().is_some();
    let held = problem.presets.iter().filter(|preset| matches!(preset.hold, Hold::MoveCost(_))).count();
    let biased = if changes_count { groups } else { held };
    memory::check(
        (groups + 2 * biased) as u64 * grid.stride as u64 * ENTRY,
        "the search",
        "use fewer channels",
    )
}

/// Checks the edges, rules and arcs that these pair costs and the products will become.
pub fn check_instance(problem: &Problem, pair_costs: &GroupPairCosts) -> Result<()> {
    let rules: usize =
        pair_costs.list.iter().map(|(_, cost)| pair_costs.terms[cost.terms as usize].len()).sum();
    let bytes = pair_costs.list.len() as u64 * PAIR_COST
        + rules as u64 * PAIR_RULE
        + problem.product_count() as u64 * PRODUCT;
    check_rule_lists(bytes)
}
