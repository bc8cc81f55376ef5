//! Moves effort to the islands where it pays. Only counted results decide, so it is reproducible.

use super::island::Standing;
use crate::engine::Fitness;

/// A share stays within these multiples of the one that it started with.
const RANGE: [f64; 2] = [0.25, 2.0];
const REWARD: f64 = 2.0;
const DECAY: f64 = 0.8;

/// Rewards the islands that have themselves beaten `record`, the best of all at the last migration.
/// Islands on a schedule are left alone, as they look poor until it ends. Returns the new record.
pub fn rebalance(
    standings: &mut [Standing],
    base: impl Fn(usize) -> Option<f64>,
    record: Fitness,
) -> Fitness {
    let best = standings.iter().map(|standing| standing.best).min().unwrap_or(record);
    for (index, standing) in standings.iter_mut().enumerate() {
        let paid = standing.best < record && !standing.borrowed;
        if let Some(base) = base(index) {
            standing.share =
                (standing.share * if paid { REWARD } else { DECAY }).clamp(base * RANGE[0], base * RANGE[1]);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Cost;

    #[test]
    fn effort_follows_own_improvements_and_spares_schedules() {
        let fitness = |value| Fitness { violations: 0, value: Cost::whole(value), tie: 0 };
        let standing = |value, borrowed| Standing { best: fitness(value), borrowed, ..Standing::new(1.0) };
        let mut standings = [standing(5, false), standing(5, true), standing(9, false), standing(9, false)];
        let record = rebalance(&mut standings, |index| (index < 3).then_some(1.0), fitness(7));
        assert_eq!(standings.map(|standing| standing.share), [2.0, 0.8, 0.8, 1.0]);
        assert_eq!(record, fitness(5));
    }
}
