//! Makes room for a transmitter that has no free channel.
//!
//! It takes a channel all the same, and those in its way lose theirs and do likewise. A beam search lets one more
//! transmitter choose in each round, so the first round in which nobody is left waiting has the shortest lists.

use super::local::{LocalScore, LocalScorer, Trial};
use crate::model::{Channel, Cost, Plan};
use crate::sorting::Sorting;

/// The transmitter itself counts as one.
pub const MOST_RETUNES: usize = 8;
/// The chains that each round hands to the next, and how many of them may carry on from one chain after the first round.
const BEAM: usize = 48;
const BRANCHES: usize = 6;
/// The search gives up after looking at about so many pairs of transmitters.
const MOST_WORK: usize = 100_000_000;

#[derive(Clone, Default)]
struct Chain {
    placed: Vec<(usize, Channel)>,
    /// Those that have yet to choose.
    waiting: Vec<usize>,
    /// The sum of what each paid as it chose.
    cost: Cost,
}

impl Chain {
    fn retunes(&self) -> impl Iterator<Item = (usize, Option<Channel>)> {
        let placed = self.placed.iter().map(|&(trx, channel)| (trx, Some(channel)));
        placed.chain(self.waiting.iter().map(|&trx| (trx, None)))
    }

    fn undo(&self, trial: &mut Trial, plan: &Plan) {
        for (trx, _) in self.retunes() {
            trial.set(trx, plan.channels[trx]);
        }
    }
}

/// The plan after a few retunes, in which neither `trx` nor any that has moved breaks a hard rule.
pub fn way_in(scorer: &mut LocalScorer, plan: &Plan, trx: usize) -> Option<Plan> {
    let (mut trial, mut beam) = (Trial::new(plan), vec![Chain { waiting: vec![trx], ..Chain::default() }]);
    let last_work = scorer.work + MOST_WORK;
    for round in 0..MOST_RETUNES {
        scorer.load(&beam.iter().map(|chain| chain.waiting[0]).collect::<Vec<_>>());
        let mut longer = Vec::new();
        for chain in &beam {
            if scorer.work < last_work {
                let branches = branches(scorer, &mut trial, chain);
                longer.extend(branches.into_iter().take(if round == 0 { BEAM } else { BRANCHES }));
                chain.undo(&mut trial, plan);
            }
        }
        let (whole, open): (Vec<_>, Vec<_>) = longer.into_iter().partition(|chain| chain.waiting.is_empty());
        let priced = whole.iter().filter_map(|chain| Some((price(scorer, &mut trial, plan, chain)?, chain)));
        if let Some((_, best)) = priced.min_by_key(|&(price, _)| price) {
            best.retunes().for_each(|(trx, channel)| trial.plan.channels[trx] = channel);
            return Some(trial.plan);
        }
        beam = open;
        beam.order_by_key(|chain| (chain.waiting.len(), chain.cost));
        beam.truncate(BEAM);
    }
    None
}

/// What a whole chain adds to the value and to the soft costs. `None` if it makes more changes than are allowed.
fn price(scorer: &mut LocalScorer, trial: &mut Trial, plan: &Plan, chain: &Chain) -> Option<[Cost; 2]> {
    let mut price = [Cost::ZERO; 2];
    for (trx, channel) in chain.retunes() {
        let [before, after] = scorer.retune(trial, trx, channel);
        price[0] += after.value - before.value;
        price[1] += after.soft_cost() - before.soft_cost();
    }
    let problem = scorer.problem;
    let is_allowed = problem.baseline.as_ref().and_then(|live| Some((live, live.terms.most?))).is_none_or(
        |(live, most)| {
            let changes = |plan: &Plan| problem.count_changes(&live.plan, plan) as u64;
            changes(&trial.plan) <= most.max(changes(plan))
        },
    );
    chain.undo(trial, plan);
    is_allowed.then_some(price)
}

/// The chains in which the first that waits has chosen, the best first.
fn branches(scorer: &mut LocalScorer, trial: &mut Trial, chain: &Chain) -> Vec<Chain> {
    for (trx, channel) in chain.retunes() {
        trial.set(trx, channel);
    }
    let (trx, problem, mut branches) = (chain.waiting[0], scorer.problem, Vec::new());
    let can_move = |&other: &usize| {
        chain.placed.iter().all(|&(placed, _)| placed != other) && problem.pin(other).is_none()
    };
    // One transmitter out of each broken rule has to choose again, and best the one that is in most of them.
    let waiting = |score: &LocalScore| {
        let mut waiting = chain.waiting[1..].to_vec();
        for broken in score.hard() {
            if !broken.others.iter().any(|other| waiting.contains(other)) {
                let rules =
                    |other: &usize| score.hard().filter(|broken| broken.others.contains(other)).count();
                waiting.push(broken.others.iter().copied().filter(can_move).max_by_key(rules)?);
            }
            if chain.placed.len() + 1 + waiting.len() > MOST_RETUNES {
                return None;
            }
        }
        Some(waiting)
    };
    for channel in scorer.channels(trial, trx) {
        trial.set(trx, Some(channel));
        let score = scorer.score(trial, trx);
        if let Some(waiting) = waiting(&score) {
            let placed = [&chain.placed[..], &[(trx, channel)]].concat();
            branches.push(Chain { placed, waiting, cost: chain.cost + score.value + score.soft_cost() });
        }
    }
    branches.order_by_key(|chain| (chain.waiting.len(), chain.cost));
    branches
}
