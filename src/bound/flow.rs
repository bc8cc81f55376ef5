//! A span bound from the order in which a few cells take their channels.
//!
//! Read a plan from its lowest channel up. What can come next depends only on how long each cell still
//! has to wait, so a plan is a walk in a finite graph, and its span is at least the walk's length. Give
//! each cell a price. If no cycle earns more than its length, then no plan is shorter than the prices
//! of all transmitters plus the least that any walk's length exceeds its earnings.
//!
//! A linear program proposes the prices. The bound itself is then worked out from them in whole
//! numbers, so no rounding in the solver can make it wrong.

use std::collections::HashMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::budget::WorkBudget;

/// Prices are whole multiples of one over this.
const SCALE: i64 = 1 << 20;
const MOST_CUTS: usize = 600;

/// The cells of a set: their demands, and their separations in whole units, each own one at least 1.
pub struct Cells {
    pub demands: Vec<i64>,
    pub separations: Vec<Vec<u16>>,
}

/// For each state and cell, the state after that cell takes the next channel, and how far on that is.
struct Walks {
    cells: usize,
    edges: Vec<(u32, u16)>,
}

/// A walk or a cycle: its length, and how often each cell occurs in it.
struct Cut {
    length: i64,
    counts: Vec<i64>,
    is_cycle: bool,
}

impl Walks {
    fn new(cells: &Cells, most_states: usize, work: &mut WorkBudget) -> Option<Self> {
        let count = cells.demands.len();
        let mut states = vec![vec![0_u16; count]];
        let (mut numbers, mut edges) = (HashMap::from([(states[0].clone(), 0)]), Vec::new());
        while let Some(waits) = states.get(edges.len() / count).cloned() {
            for (cell, separations) in cells.separations.iter().enumerate() {
                let next = waits
                    .iter()
                    .zip(separations)
                    .map(|(wait, &gap)| wait.saturating_sub(waits[cell]).max(gap));
                let number = *numbers.entry(next.collect()).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() as u32 - 1
                });
                edges.push((number, waits[cell]));
            }
            work.spend(150 * count);
            if states.len() > most_states || work.is_overdrawn() {
                return None;
            }
        }
        Some(Self { cells: count, edges })
    }

    /// A cycle that earns more than its length, or else the walk whose length exceeds its earnings least.
    fn most_profitable(&self, prices: &[i64], work: &mut WorkBudget) -> Option<Cut> {
        let states = self.edges.len() / self.cells;
        let (mut excess, mut arrivals) = (vec![i64::MAX; states], vec![usize::MAX; states]);
        let mut changed = vec![false; states];
        (excess[0], changed[0]) = (0, true);
        while changed.contains(&true) {
            for state in 0..states {
                if std::mem::take(&mut changed[state]) {
                    for (cell, &(next, length)) in
                        self.edges[state * self.cells..][..self.cells].iter().enumerate()
                    {
                        let (next, through) =
                            (next as usize, excess[state] + i64::from(length) * SCALE - prices[cell]);
                        if through < excess[next] {
                            (excess[next], arrivals[next], changed[next]) =
                                (through, state * self.cells + cell, true);
                        }
                    }
                    work.spend(6 * self.cells);
                }
            }
            work.spend(15 * states);
            if let Some(state) = self.on_a_cycle(&arrivals) {
                return Some(self.trace_back(state, &arrivals, true));
            } else if work.is_overdrawn() {
                return None;
            }
        }
        Some(self.trace_back((0..states).min_by_key(|&state| excess[state])?, &arrivals, false))
    }

    fn on_a_cycle(&self, arrivals: &[usize]) -> Option<usize> {
        let mut seen_from = vec![usize::MAX; arrivals.len()];
        (0..arrivals.len()).find_map(|start| {
            let mut state = start;
            while arrivals[state] != usize::MAX && seen_from[state] == usize::MAX {
                seen_from[state] = start;
                state = arrivals[state] / self.cells;
            }
            (seen_from[state] == start).then_some(state)
        })
    }

    fn trace_back(&self, end: usize, arrivals: &[usize], is_cycle: bool) -> Cut {
        let (mut cut, mut state) = (Cut { length: 0, counts: vec![0; self.cells], is_cycle }, end);
        while let Some(&(_, length)) = self.edges.get(arrivals[state]) {
            cut.length += i64::from(length);
            cut.counts[arrivals[state] % self.cells] += 1;
            state = arrivals[state] / self.cells;
            if state == end {
                break;
            }
        }
        cut
    }
}

/// A proven least span for these cells, in their units, if one above `to_beat` is found within `work`.
/// `Err` says that they have more than `most_states` states.
pub fn least_span(
    cells: &Cells,
    to_beat: i64,
    most_states: usize,
    work: &mut WorkBudget,
) -> Result<Option<i64>, ()> {
    let walks = Walks::new(cells, most_states, work).ok_or(())?;
    let mut program = Problem::new(OptimizationDirection::Maximize);
    let price = |(cell, &demand): (usize, &i64)| {
        program.add_var(demand as f64, (0.0, cells.separations[cell][cell].into()))
    };
    let prices: Vec<_> = cells.demands.iter().enumerate().map(price).collect();
    let excess = program.add_var(1.0, (f64::NEG_INFINITY, 0.0));
    let (mut solution, mut proven) =
        (program.solve().ok().and_then(|outcome| outcome.into_solution().ok()), None);
    for cuts in 0..MOST_CUTS {
        let Some(proposal) =
            solution.filter(|proposal| proposal.objective() > proven.unwrap_or(to_beat) as f64 + 1e-4)
        else {
            break;
        };
        // Rounding down a little keeps the cycles that the program has made tight from turning a profit.
        let whole: Vec<i64> =
            prices.iter().map(|&price| ((proposal[price] * SCALE as f64) as i64 - 1).max(0)).collect();
        let Some(cut) = walks.most_profitable(&whole, work) else { break };
        let earned =
            |counts: &[i64]| counts.iter().zip(&whole).map(|(count, price)| count * price).sum::<i64>();
        if !cut.is_cycle {
            let scaled = earned(&cells.demands) + cut.length * SCALE - earned(&cut.counts);
            proven = proven.max(Some((scaled + SCALE - 1).div_euclid(SCALE)).filter(|&span| span > to_beat));
            if (cut.length * SCALE - earned(&cut.counts)) as f64 >= (proposal[excess] - 1e-6) * SCALE as f64 {
                break;
            }
        }
        let terms = prices
            .iter()
            .zip(&cut.counts)
            .filter(|(_, count)| **count > 0)
            .map(|(&price, &count)| (price, count as f64));
        let terms: Vec<_> = terms.chain((!cut.is_cycle).then_some((excess, 1.0))).collect();
        solution = proposal
            .add_constraint(terms, ComparisonOp::Le, cut.length as f64)
            .ok()
            .and_then(|(outcome, _)| outcome.into_solution().ok());
        work.spend(20_000 + 1000 * cuts);
    }
    Ok(proven)
}
