//! Friedman's test of whether contestants rank alike across problems.
//!
//! If they do, each problem's ranks are as likely in any order. The exact p-value is the share of those orders
//! whose rank sums are at least as far apart as the observed ones. Tied ranks stay tied.

use std::collections::BTreeMap;
use std::f64::consts::{SQRT_2, TAU};

use super::statistics::{SIGNIFICANCE, ranks};
use crate::sorting::Sorting;

/// The most arrangements that are tried before the approximation takes over. They take under a second.
const EXACT_WORK: f64 = 5e6;

pub struct Friedman {
    pub mean_ranks: Vec<f64>,
    pub p: f64,
    /// Otherwise `p` is from the chi-squared approximation.
    pub exact: bool,
}

impl Friedman {
    /// Each row is a problem, and has a value for each contestant.
    pub fn test(rows: &[Vec<f64>]) -> Self {
        let ranked: Vec<Vec<f64>> = rows.iter().map(|row| ranks(row).0).collect();
        let mean = |column| ranked.iter().map(|row: &Vec<f64>| row[column]).sum::<f64>() / rows.len() as f64;
        let mean_ranks: Vec<f64> = (0..rows[0].len()).map(mean).collect();
        let exact = exact_p(&ranked);
        let p = exact.unwrap_or_else(|| approximate_p(rows, &mean_ranks));
        Self { mean_ranks, p, exact: exact.is_some() }
    }

    pub fn method(&self) -> &'static str {
        if self.exact { "exact" } else { "from the chi-squared approximation" }
    }
}

/// Nemenyi's test: the least difference between two mean ranks that is significant, among k columns and n rows.
/// It is q · √(k(k + 1) / 12n), where the range of k standard normal values passes q by chance as seldom as is allowed.
pub fn critical_difference(columns: usize, rows: usize) -> f64 {
    const STEP: f64 = 0.05;
    let (k, n) = (columns as f64, rows as f64);
    let below = |z: f64| libm::erfc(-z / SQRT_2) / 2.0;
    // One of the k values is the highest, at z, and the others lie within q of it.
    let chance_within = |q: f64| {
        let density =
            |z: f64| k * libm::exp(-z * z / 2.0) / TAU.sqrt() * (below(z) - below(z - q)).powf(k - 1.0);
        (-160..=160).map(|place| density(f64::from(place) * STEP) * STEP).sum::<f64>()
    };
    let halve = |[low, high]: [f64; 2], _| {
        let middle = (low + high) / 2.0;
        if chance_within(middle) < 1.0 - SIGNIFICANCE { [middle, high] } else { [low, middle] }
    };
    (0..30).fold([0.0, 16.0], halve)[1] * (k * (k + 1.0) / (12.0 * n)).sqrt()
}

/// With n rows, k columns and groups of t ties, the statistic is
/// 12n / (k(k + 1)) · Σ(mean rank - (k + 1) / 2)² / (1 - Σ(t³ - t) / (nk(k² - 1))).
fn approximate_p(rows: &[Vec<f64>], mean_ranks: &[f64]) -> f64 {
    let (n, k) = (rows.len() as f64, mean_ranks.len() as f64);
    let spread: f64 = mean_ranks.iter().map(|mean| (mean - (k + 1.0) / 2.0).powi(2)).sum();
    let untied = 1.0 - rows.iter().map(|row| ranks(row).1).sum::<f64>() / (n * k * (k * k - 1.0));
    let statistic = 12.0 * n / (k * (k + 1.0)) * spread / untied;
    if statistic.is_finite() && statistic > 0.0 {
        chi_squared_tail(statistic, mean_ranks.len() - 1)
    } else {
        1.0
    }
}

/// The chance of a value above x. With h = x / 2, it is Σ exp(-h) h^j / Γ(j + 1) over j = freedom / 2 - 1,
/// freedom / 2 - 2 and so on down to 0 or 1/2, plus erfc(√h) if `freedom` is odd.
fn chi_squared_tail(x: f64, freedom: usize) -> f64 {
    let half = x / 2.0;
    let term = |j: f64| libm::exp(j * libm::log(half) - half - libm::lgamma(j + 1.0));
    let sum: f64 = (1..=freedom / 2).map(|step| term(freedom as f64 / 2.0 - step as f64)).sum();
    (sum + if freedom % 2 == 1 { libm::erfc(half.sqrt()) } else { 0.0 }).min(1.0)
}

/// The chance of each set of rank sums. Which contestant has which sum does not matter, so they are kept sorted.
type Chances = BTreeMap<Vec<u64>, f64>;

/// Gives up on a table that would take more than [`EXACT_WORK`].
fn exact_p(ranked: &[Vec<f64>]) -> Option<f64> {
    // Tied ranks end in a half, so twice the ranks are whole.
    let doubled = |row: &Vec<f64>| row.iter().map(|rank| (2.0 * rank) as u64).collect();
    let mut rows: Vec<Vec<u64>> = ranked.iter().map(doubled).collect();
    let observed: Vec<u64> =
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).sum()).collect();
    // In a fixed order, the method cannot depend on how the problems were listed.
    rows.iter_mut().for_each(|row| row.sort_unstable());
    rows.order();

    let (mut chances, mut work) = (Chances::from([(rows[0].clone(), 1.0)]), 0.0);
    for row in &rows[1..] {
        work += chances.len() as f64 * arrangements(row);
        if work > EXACT_WORK {
            return None;
        }
        chances = add_row(&chances, row);
    }
    // The total of the sums is fixed, so the statistic grows with the sum of their squares.
    let squares = |sums: &[u64]| sums.iter().map(|sum| sum * sum).sum::<u64>();
    let as_extreme = chances.iter().filter(|(sums, _)| squares(sums) >= squares(&observed));
    Some(as_extreme.map(|(_, chance)| chance).sum::<f64>().min(1.0))
}

fn add_row(before: &Chances, sorted_row: &[u64]) -> Chances {
    let (mut after, mut order, mut sums) = (Chances::new(), sorted_row.to_vec(), Vec::new());
    let count = arrangements(sorted_row);
    loop {
        for (earlier, chance) in before {
            sums.clear();
            sums.extend(earlier.iter().zip(&order).map(|(sum, rank)| sum + rank));
            sums.sort_unstable();
            match after.get_mut(&sums) {
                Some(held) => *held += chance / count,
                None => _ = after.insert(sums.clone(), chance / count),
            }
        }
        if !next_arrangement(&mut order) {
            return after;
        }
    }
}

/// The different orders of k ranks with groups of t ties: k! / Πt!.
fn arrangements(sorted_row: &[u64]) -> f64 {
    let place_among_ties = sorted_row.chunk_by(|a, b| a == b).flat_map(|ties| 1..=ties.len());
    (1..).zip(place_among_ties).fold(1.0, |count, (place, tie)| count * f64::from(place) / tie as f64)
}

/// Steps to the next order as a dictionary would list them, unless this is the last.
fn next_arrangement(order: &mut [u64]) -> bool {
    let Some(rise) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    order[rise + 1..].reverse();
    let next_larger = rise + 1 + order[rise + 1..].partition_point(|&rank| rank <= order[rise]);
    order.swap(rise, next_larger);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::statistics::tests::{assert_close, cases, get};
    use crate::engine::Rng;

    #[test]
    fn the_tail_has_the_tabulated_critical_values() {
        for (freedom, critical) in [(1, 3.841_459), (2, 5.991_465), (5, 11.070_498), (100, 124.342_113)] {
            assert!((chi_squared_tail(critical, freedom) - 0.05).abs() < 1e-7, "{freedom}");
        }
    }

    #[test]
    fn critical_differences_follow_the_table_of_the_studentised_range() {
        for (columns, q) in [(2, 2.772), (3, 3.314), (5, 3.858), (10, 4.474), (20, 5.012)] {
            let expected = q * ((columns * (columns + 1)) as f64 / (12.0 * 14.0)).sqrt();
            assert!((critical_difference(columns, 14) / expected - 1.0).abs() < 2e-4, "{columns}");
        }
    }

    #[test]
    fn two_contestants_on_four_problems_are_four_tosses_of_a_coin() {
        let test = Friedman::test(&vec![vec![1.0, 2.0]; 4]);
        assert_eq!((test.p, test.exact), (0.125, true));
    }

    #[test]
    fn small_tables_match_scipys_permutation_test() {
        for case in cases("friedman_exact") {
            assert_close(Friedman::test(&get::<Vec<Vec<f64>>>(&case, "rows")).p, &case, "p");
        }
    }

    #[test]
    fn the_approximation_matches_scipy() {
        for case in cases("friedman") {
            let rows: Vec<Vec<f64>> = get(&case, "rows");
            assert_close(approximate_p(&rows, &Friedman::test(&rows).mean_ranks), &case, "p");
        }
    }

    #[test]
    fn tables_with_ties_match_a_count_of_every_order() {
        const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        const ROWS: u32 = 4;
        let mut rng = Rng::new(1, 0);
        for _ in 0..20 {
            let mut row = |_| (0..3).map(|_| rng.pick(&[1.0, 2.0, 3.0, f64::INFINITY])).collect();
            let rows: Vec<Vec<f64>> = (0..ROWS).map(&mut row).collect();
            let ranked: Vec<Vec<f64>> = rows.iter().map(|row| ranks(row).0).collect();
            // The digits of `choice` in base 6 pick an order for each row, and 0 is the table as it stands.
            let spread = |choice: usize| {
                let rank = |row: u32, column: usize| {
                    ranked[row as usize][ORDERS[choice / 6_usize.pow(row) % 6][column]]
                };
                (0..3).map(|column| (0..ROWS).map(|row| rank(row, column)).sum::<f64>().powi(2)).sum::<f64>()
            };
            let all = 6_usize.pow(ROWS);
            let expected = (0..all).filter(|&choice| spread(choice) >= spread(0)).count() as f64 / all as f64;
            assert!((Friedman::test(&rows).p - expected).abs() < 1e-12, "{rows:?}");
        }
    }

    #[test]
    fn a_large_table_is_approximated() {
        let rows = vec![(0..12).map(f64::from).collect(); 3];
        let test = Friedman::test(&rows);
        // Full agreement gives a statistic of n(k - 1) = 33. The tail beyond it is by numerical integration.
        assert!(!test.exact && (test.p - 0.000_526_162_672_843_363).abs() < 1e-12);
    }
}
