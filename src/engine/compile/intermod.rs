//! Makes one rule of each group of transmitters whose signals mix.

use crate::engine::instance::{Grid, IntermodGroup, Margins, Member};
use crate::model::{Distance, Problem};
use crate::sorting::Sorting;

/// The least number of positions between a product and a transmitter that keeps a margin.
pub fn product_gap(grid: &Grid, margin: Distance) -> i32 {
    // |a + b - c - d| is at most twice the range.
    grid.positions_up(margin).min(2 * i64::from(grid.range) + 1) as i32
}

/// `numbers` leads from the model's transmitters to the search's, and the intermodulation groups' rules are numbered from `first_rule`.
pub fn gather(
    problem: &Problem,
    grid: &Grid,
    numbers: &[Option<u32>],
    first_rule: usize,
) -> Vec<IntermodGroup> {
    let member = |trx: u32| {
        let (trx, margins) = (trx as usize, problem.margins(problem.locate(trx as usize).0));
        let [two_signal, three_signal] =
            [margins.two_signal, margins.three_signal].map(|margin| product_gap(grid, margin));
        let margins = Margins { two_signal, three_signal, is_pinned: problem.pin(trx).is_some() };
        Member { trx: numbers[trx].expect("a member of a intermod_group follows nobody"), margins }
    };
    let mut rows = 0;
    let intermod_group = |(rule, trxs): (usize, Vec<u32>)| {
        let mut members: Vec<Member> = trxs.into_iter().map(member).collect();
        members.order_by_key(|member| member.margins);
        rows += members.len();
        IntermodGroup { rule, first_row: rows - members.len(), members }
    };
    (first_rule..).zip(problem.mixing_groups()).map(intermod_group).collect()
}
