//! Rank statistics, with the same choices between exact and approximate p-values as SciPy makes.
//!
//! The results of a stochastic search are skewed, often tied and sometimes infeasible, so tests that assume a normal
//! distribution would mislead. A rank test asks only which of two runs is better. If two contestants are alike, every
//! way of dealing the ranks out between them is equally likely, and the p-value is the share of those ways that are at
//! least as lopsided as the one observed. Small samples count the ways exactly, and larger ones use the normal
//! approximation.
//!
//! Infinity is an ordinary value here, the worst, so infeasible runs need no special case.

use crate::sorting::Sorting;

pub const SIGNIFICANCE: f64 = 0.05;

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.order_by(f64::total_cmp);
    values
}

/// Interpolates between the two nearest values. `values` must not be empty.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let (values, place) = (sorted(values), share * (values.len() - 1) as f64);
    let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
    if below == above { below } else { below + (above - below) * place.fract() }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Of a sample, so not a number for a single value.
pub fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt()
}

/// Two of the values that hold the true median between them, and the confidence that they do.
/// That is at least 95% from six values on.
pub fn median_interval(values: &[f64]) -> ([f64; 2], f64) {
    let (values, count) = (sorted(values), values.len());
    // The number of values below the median is binomial. Its chances are kept as logarithms, since they start at 2^-count.
    let (mut left_out, mut log_chance) = (0, -(count as f64));
    let mut tail = libm::exp2(log_chance);
    for next in 1..count / 2 {
        log_chance += libm::log2((count + 1 - next) as f64 / next as f64);
        let wider = tail + libm::exp2(log_chance);
        if 2.0 * wider > SIGNIFICANCE {
            break;
        }
        (left_out, tail) = (next, wider);
    }
    ([values[left_out], values[count - 1 - left_out]], 1.0 - 2.0 * tail)
}

/// Ranks from 1, shared evenly among equals, and the sum of t³ - t over the groups of t equals.
pub fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let order = sorted(values);
    let rank = |&value: &f64| {
        (order.partition_point(|&other| other < value) + order.partition_point(|&other| other <= value) + 1)
            as f64
            / 2.0
    };
    let ties = order.chunk_by(|a, b| a == b).map(|group| (group.len().pow(3) - group.len()) as f64).sum();
    (values.iter().map(rank).collect(), ties)
}

/// The pairs in which `a` has the lower value, with ties as halves.
fn wins(a: &[f64], b: &[f64]) -> f64 {
    a.iter().flat_map(|x| b.iter().map(move |y| f64::from(x < y) + f64::from(x == y) / 2.0)).sum()
}

/// Vargha and Delaney's A: the chance that a run of `a` beats a run of `b`, with ties as halves.
pub fn effect_size(a: &[f64], b: &[f64]) -> f64 {
    wins(a, b) / (a.len() * b.len()) as f64
}

/// The chance that a standard normal value is further from 0 than `z`.
fn both_tails(z: f64) -> f64 {
    if z.is_nan() { 1.0 } else { libm::erfc(z / std::f64::consts::SQRT_2).min(1.0) }
}

/// The two-sided p-value of the Mann-Whitney U test.
pub fn mann_whitney(a: &[f64], b: &[f64]) -> f64 {
    const EXACT_UP_TO: usize = 8;
    let ((_, ties), pairs) = (ranks(&[a, b].concat()), (a.len() * b.len()) as f64);
    let (few, many, u) = (a.len().min(b.len()), a.len().max(b.len()), wins(a, b).min(wins(b, a)));
    if ties == 0.0 && few <= EXACT_UP_TO {
        // The arrangements for each U are the coefficients of a Gaussian binomial.
        let mut ways = vec![0.0; few * many + 1];
        ways[0] = 1.0;
        for step in 1..=few {
            (many + step..ways.len()).rev().for_each(|u| ways[u] -= ways[u - many - step]);
            (step..ways.len()).for_each(|u| ways[u] += ways[u - step]);
        }
        return (2.0 * ways[..=u as usize].iter().sum::<f64>() / ways.iter().sum::<f64>()).min(1.0);
    }
    let count = (few + many) as f64;
    let variance = pairs / 12.0 * (count + 1.0 - ties / (count * (count - 1.0)));
    both_tails((pairs / 2.0 - u - 0.5) / variance.sqrt())
}

/// The two-sided p-value of Wilcoxon's signed-rank test. Differences of 0 are left out.
pub fn wilcoxon(differences: &[f64]) -> f64 {
    let nonzero: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let (ranks, ties) = ranks(&nonzero.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let (count, total) = (nonzero.len() as f64, ranks.iter().sum::<f64>());
    let positive: f64 =
        ranks.iter().zip(&nonzero).filter(|(_, difference)| **difference > 0.0).map(|(rank, _)| rank).sum();
    let smaller = positive.min(total - positive);
    let exact_up_to = if ties == 0.0 && nonzero.len() == differences.len() { 50 } else { 13 };
    if differences.len() > exact_up_to {
        return both_tails(
            (total / 2.0 - smaller)
                / ((count * (count + 1.0) * (2.0 * count + 1.0) - ties / 2.0) / 24.0).sqrt(),
        );
    }
    // The ways to give the ranks signs, by twice the sum of the positive ones.
    let mut ways = vec![0.0; 2 * total as usize + 2];
    ways[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (rank..ways.len()).rev().for_each(|sum| ways[sum] += ways[sum - rank]);
    }
    (2.0 * ways[..=(2.0 * smaller) as usize].iter().sum::<f64>() / count.exp2()).min(1.0)
}

/// Holm's correction of p-values that are tested together.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.order_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (vec![0.0; p_values.len()], 0.0_f64);
    for (rank, &index) in order.iter().enumerate() {
        highest = highest.max(p_values[index] * (p_values.len() - rank) as f64).min(1.0);
        adjusted[index] = highest;
    }
    adjusted
}

#[cfg(test)]
pub(super) mod tests {
    use serde_json::Value;

    use super::*;

    /// Written by `scripts/scipy_reference.py`.
    pub fn cases(test: &str) -> Vec<Value> {
        let all: Value = serde_json::from_str(include_str!("../../tests/fixtures/scipy.json")).unwrap();
        all[test].as_array().unwrap().clone()
    }

    pub fn get<T: serde::de::DeserializeOwned>(case: &Value, key: &str) -> T {
        serde_json::from_value(case[key].clone()).unwrap()
    }

    pub fn assert_close(ours: f64, case: &Value, key: &str) {
        assert!((ours - get::<f64>(case, key)).abs() < 1e-9, "{key} is {ours} for {case}");
    }

    #[test]
    fn two_samples_match_scipy() {
        for case in cases("mann_whitney") {
            let (a, b): (Vec<f64>, Vec<f64>) = (get(&case, "a"), get(&case, "b"));
            assert_close(mann_whitney(&a, &b), &case, "p");
            assert_close(effect_size(&a, &b), &case, "effect");
        }
    }

    #[test]
    fn paired_samples_match_scipy() {
        for case in cases("wilcoxon") {
            assert_close(wilcoxon(&get::<Vec<f64>>(&case, "differences")), &case, "p");
        }
    }

    #[test]
    fn descriptions_match_scipy() {
        for case in cases("describe") {
            let values: Vec<f64> = get(&case, "values");
            let ([low, high], _) = median_interval(&values);
            for (ours, key) in [
                (quantile(&values, 0.5), "median"),
                (deviation(&values), "deviation"),
                (low, "low"),
                (high, "high"),
            ] {
                assert_close(ours, &case, key);
            }
        }
    }

    #[test]
    fn holm_steps_down_and_never_falls() {
        assert_eq!(holm(&[0.25, 0.015625, 0.0625, 0.078125]), [0.25, 0.0625, 0.1875, 0.1875]);
    }

    #[test]
    fn infeasible_runs_rank_last() {
        assert_eq!(effect_size(&[9e9, 1.0], &[f64::INFINITY; 2]), 1.0);
        assert_eq!(quantile(&[1.0, f64::INFINITY], 0.5), f64::INFINITY);
        assert_eq!(quantile(&[1.0, 2.0, f64::INFINITY], 0.5), 2.0);
    }
}
