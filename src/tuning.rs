//! The tuned constants that matter to the quality of plans, each with its source.
//!
//! The suites are those of `scripts/benchmark.py`. A benchmark can change any of them without a rebuild, as in
//! `FREQPLAN_TUNING=swaps=0,quench=0.1`. That holds for the whole process. Users have no need of it, and the names
//! may change in any release.

use std::sync::LazyLock;

use crate::error::{Error, Result, unknown};

const VARIABLE: &str = "FREQPLAN_TUNING";

/// Makes [`Tuning`] from lines of `name = value in range;`.
macro_rules! declare_tuning {
    ($($(#[$doc:meta])* $name:ident = $value:literal in $range:expr;)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: f64,)*
        }

        impl Tuning {
            const TUNED: Self = Self { $($name: $value),* };

            /// The constant of this name, and the values that it can take.
            fn entry(&mut self, name: &str) -> Result<(&mut f64, std::ops::RangeInclusive<f64>)> {
                match name {
                    $(stringify!($name) => Ok((&mut self.$name, $range)),)*
                    _ => Err(unknown("constant", name, [$(stringify!($name)),*])),
                }
            }
        }
    };
}

declare_tuning! {
    // Temperatures. Source: a random search on the COST 259 networks.

    /// The uphill moves at the first and at the last temperature, as shares of their peak.
    hot_share = 0.53 in 0.01..=1.0;
    cold_share = 0.08 in 0.001..=1.0;
    /// A quick trial cooling freezes early, so the anneal's own ends are lower by these factors.
    hot_factor = 0.92 in 0.1..=10.0;
    cold_factor = 0.65 in 0.1..=10.0;

    // The weights of hard rules in an anneal. Source: the same search, at about a thousand rounds.

    /// The least weight, in last temperatures.
    weight_floor = 16.0 in 1.0..=1e4;
    /// What a broken rule gains in a round.
    weight_growth = 0.09 in 0.0..=1.0;
    /// The same on tiles, whose rounds are shorter.
    tile_weight_growth = 0.035 in 0.0..=1.0;
    /// However long an anneal is, its rounds together add no more than this many times what a thousand would.
    most_total_growth = 4.5 in 1.0..=1e9;
    /// The point of a schedule from which broken rules are nudged after each round: at first once, and in the end so
    /// many times.
    nudge_from = 0.5 in 0.0..=0.99;
    most_nudges = 40.0 in 1.0..=1e4;

    // The annealer's schedule, and its moves on the exact table. Source: trial runs on the COST 259 networks. The suite `speed` measures them.

    /// The swaps that are tried at each visit to a transmitter.
    swaps = 2.0 in 0.0..=64.0;
    /// A Kempe cluster that goes uphill counts as this many single moves that do, when the work is shared out.
    cluster_bonus = 6.0 in 0.0..=1e3;
    /// The sweeps that a transmitter would be passed over for, if it moved at every visit.
    rest = 11.0 in 0.0..=1e3;
    /// The work of a round for each transmitter, which is about ten sweeps.
    round_work = 1800.0 in 100.0..=1e6;
    /// The share of a schedule that its closing descent takes.
    quench = 0.06 in 0.001..=0.5;

    // The tiles. Source: a random search on the COST 259 networks.

    /// The last temperature, in the tiles' units. Finer units see more of the weak costs, and fewer of the large ones.
    cold_in_units = 12.0 in 3.0..=200.0;
    /// The batches of swaps that are tried for each visit to a transmitter.
    swap_batches = 0.28 in 0.0..=16.0;
    /// A transmitter that would move in more than this share of the sweeps is left out of some.
    move_rate = 0.14 in 0.001..=10.0;
    /// The least share of the sweeps that visit a tile.
    least_effort = 0.08 in 0.01..=1.0;
    /// The work of a round for each transmitter, which is about thirty sweeps.
    tile_round_work = 450.0 in 10.0..=1e6;

    // Long runs. Source: trial runs on the same networks. The suite `records` measures them.

    /// One anneal stops gaining at about this many rounds for each pair of transmitters.
    saturation = 0.1 in 1e-6..=1e6;
    /// The power of the spare time by which a population grows. The rest lengthens each replica's anneal.
    population_growth = 0.8 in 0.0..=1.0;
    /// The thermal cycles that a budget is cut into.
    cycles = 60.0 in 1.0..=1e6;
    /// The share of the transmitters that a thermal cycle is to move, at the start of the budget and at its end.
    first_cycle_moves = 0.5 in 0.0..=1.0;
    last_cycle_moves = 0.35 in 0.0..=1.0;

    // The default mix. Source: trial runs on each family of benchmarks. The suites `families` and `mix` measure them.

    /// Exact search gets an island where there are at most about this many bits of choice.
    tiny_bits = 60.0 in 0.0..=1e6;
    /// Below this many transmitters, several anneals beat a long one, and tabu search has time to cool.
    small_network = 160.0 in 0.0..=1e9;
    /// Above this many links, a population takes too long to converge.
    many_links = 3000.0 in 0.0..=1e9;
    /// Where one anneal would stop gaining, this percentage of the budget goes to annealing and the rest to
    /// recombining.
    handover = 70.0 in 1.0..=99.0;
    /// Where hard separations bar this share of a transmitter's channels, a thermal cycle finds no room to move.
    tight = 0.9 in 0.0..=1e3;

    // Cell codes. Source: AT&T's PCI problems (`scripts/codes.py att`).

    /// The percentage of the budget that goes to the residues of the codes.
    residue_stage = 60.0 in 1.0..=99.0;
    /// The same in a small network, where the residues are soon at their best.
    small_residue_stage = 20.0 in 1.0..=99.0;

    // The objective `changes`. Source: AT&T's RSI problems (`scripts/codes.py rsi`), and tighter variants of them.

    /// The first and the last temperature, in changes.
    retune_hot = 0.8 in 0.01..=100.0;
    retune_cold = 0.13 in 0.01..=100.0;
    /// The weight of a hard rule, and its increment, in changes.
    homing_weight = 1.5 in 0.1..=100.0;
    /// The broken rules that each move of a repair is chosen among.
    homing_breadth = 6.0 in 1.0..=1e3;
    /// A repair gets this many moves, over this power of a random share.
    homing_moves = 20.0 in 1.0..=1e4;
    homing_tail = 0.7 in 0.0..=2.0;
    /// The share of the moves that go to an end of their stretch of channels.
    homing_to_ends = 0.7 in 0.0..=1.0;
    /// The chance that a transmitter which cannot go back to its live channel moves to another free one.
    homing_drift = 0.1 in 0.0..=1.0;

    // Threads. Source: trial runs on large GSM networks. `scripts/cores.py` measures them.

    /// With fewer transmitters than this for each, too many lie along the cuts between a team's workers.
    transmitters_per_worker = 2000.0 in 1.0..=1e9;
    /// A team's anneal gets at most this share of the work at which one anneal stops gaining.
    longest_team_anneal = 0.2 in 0.0..=1e6;
    /// The work that a thread is taken to do in a second. From 2e8 to 8e8 have been measured.
    work_per_second = 6e8 in 1e6..=1e12;
}

impl Tuning {
    /// The tuned values, but for those in a list such as `swaps=0,quench=0.1`.
    fn with_changes(list: &str) -> Result<Self> {
        let mut tuning = Self::TUNED;
        for change in list.split(',').filter(|change| !change.trim().is_empty()) {
            let (name, text) = change.split_once('=').unwrap_or((change, ""));
            let (constant, range) = tuning.entry(name.trim())?;
            *constant = text.trim().parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
                Error::input(format!("{name} has to be a number from {} to {}", range.start(), range.end()))
            })?;
        }
        Ok(tuning)
    }
}

static STATED: LazyLock<Result<Tuning>> = LazyLock::new(|| {
    let list = std::env::var_os(VARIABLE).unwrap_or_default();
    Tuning::with_changes(&list.to_string_lossy()).map_err(|error| error.at(VARIABLE))
});

/// The constants of this process.
pub fn tuning() -> &'static Tuning {
    STATED.as_ref().unwrap_or(&Tuning::TUNED)
}

/// Refuses changes that make no sense. A run calls this before it starts.
pub fn check() -> Result<()> {
    STATED.clone().map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_made_or_refused_by_name() {
        let changed = Tuning::with_changes("swaps=0, quench = 0.1").unwrap();
        assert_eq!(changed, Tuning { swaps: 0.0, quench: 0.1, ..Tuning::TUNED });
        let refusal = |list| Tuning::with_changes(list).unwrap_err().to_string();
        assert!(refusal("swap=1").contains("\"swaps\""));
        assert_eq!(refusal("swaps=-1"), "swaps has to be a number from 0 to 64");
    }
}
