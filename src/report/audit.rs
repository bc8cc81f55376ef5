//! Where a plan's violations and costs are.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Results;
use crate::model::{Breach, CellId, Channel, Cost, Distance, Plan, Problem, Score};
use crate::sorting::Sorting;

/// What one cell is involved in.
#[derive(Clone, Copy, Default)]
pub struct Burden {
    pub violations: u64,
    /// Each cost is shared evenly among the transmitters that cause it, so those of all cells add up.
    pub cost: Cost,
    /// Each cost in full, so that a count stays whole.
    pub whole_cost: Cost,
}

pub struct Audit<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub score: Score,
    /// The broken rules other than interference: hard ones first, with no cost, and then the dearest.
    pub broken: Vec<(Breach, Option<Cost>)>,
    pub unlisted: usize,
    /// By cell.
    pub burdens: Vec<Burden>,
    /// Worst first.
    pub pairs: Vec<([CellId; 2], Burden)>,
    /// The soft costs on the same channel, on adjacent ones, and of any other kind.
    pub shares: [Cost; 3],
    /// The transmitters on each channel of the spectrum and of the plan, by position.
    pub usage: BTreeMap<Channel, usize>,
}

impl<'a> Audit<'a> {
    /// A plan that breaks more rules than this has only so many of them listed.
    pub const MOST_LISTED: usize = 100_000;

    pub fn new(problem: &'a Problem, plan: &'a Plan) -> Self {
        let (mut burdens, mut pairs) = (vec![Burden::default(); problem.cells.len()], BTreeMap::new());
        let (mut shares, mut lists, mut unlisted) = ([Cost::ZERO; 3], [Vec::new(), Vec::new()], 0);
        let mut note = |breach: Breach, cost: Option<Cost>| {
            let cells: Vec<CellId> = breach.trxs().into_iter().map(|trx| problem.locate(trx).0).collect();
            let add = |burden: &mut Burden, parts: usize| {
                burden.violations += if cost.is_none() { breach.count() } else { 0 };
                burden.cost += Cost(cost.unwrap_or_default().0 / parts as i128);
            };
            cells.iter().for_each(|cell| add(&mut burdens[cell.index()], cells.len()));
            for (_, cell) in cells.iter().enumerate().filter(|&(place, cell)| !cells[..place].contains(cell))
            {
                burdens[cell.index()].whole_cost += cost.unwrap_or_default();
            }
            if let [a, b] = cells[..] {
                add(pairs.entry([a.min(b), a.max(b)]).or_default(), 1);
            }
            shares[match breach {
                Breach::Pair { distance: Distance::ZERO, .. } => 0,
                Breach::Pair { distance, .. } if distance == problem.spectrum.step => 1,
                _ => 2,
            }] += cost.unwrap_or_default();
            match &mut lists[usize::from(cost.is_some())] {
                _ if matches!(breach, Breach::Pair { requirement, .. } if requirement.interference().is_some()) =>
                    {}
                list if list.len() < Self::MOST_LISTED => {
                    list.push((breach, cost));
                    unlisted += breach.count() as usize - 1;
                }
                _ => unlisted += breach.count() as usize,
            }
        };
        problem.rules().breaches(plan, &mut note);
        problem.for_each_service_breach(plan, &mut |breach| note(breach, None));
        lists[0].order_by_key(|(breach, _)| problem.is_already_there(breach, plan));
        lists[1].order_by_key(|&(_, cost)| Reverse(cost));
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.order_by_key(|(_, burden)| Reverse((burden.violations, burden.cost)));
        let mut usage = BTreeMap::new();
        usage.extend(problem.spectrum.channels().iter().map(|&channel| (channel, 0)));
        plan.channels.iter().flatten().for_each(|&channel| *usage.entry(channel).or_default() += 1);
        Self {
            problem,
            plan,
            score: problem.score(plan),
            broken: lists.concat(),
            unlisted,
            burdens,
            pairs,
            shares,
            usage,
        }
    }

    pub fn results(&self) -> Results {
        Results::new(self.problem, self.plan, self.score)
    }

    /// The cells that have any burden, worst first.
    pub fn worst_cells(&self) -> Vec<(CellId, Burden)> {
        let cells = self.problem.cell_ids().zip(self.burdens.iter().copied());
        let mut cells: Vec<_> =
            cells.filter(|(_, burden)| burden.violations > 0 || burden.cost > Cost::ZERO).collect();
        cells.order_by_key(|(_, burden)| Reverse((burden.violations, burden.cost)));
        cells
    }

    /// The three [`Self::shares`] as fractions.
    pub fn fractions(&self) -> [f64; 3] {
        let total = self.shares.iter().copied().sum::<Cost>().to_f64();
        self.shares.map(|share| if total > 0.0 { share.to_f64() / total } else { 0.0 })
    }

    /// The transmitters that have to have a channel, and have none.
    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.plan.channels.len())
            .filter(|&trx| self.plan.channels[trx].is_none() && !self.problem.may_leave_out())
    }
}
