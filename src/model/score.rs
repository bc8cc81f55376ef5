//! How good a plan is, worked out from scratch.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::{Breach, Channel, ChannelSet, CodeScore, Cost, Distance, Objective, Plan, Problem};

/// How good a plan is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// What `value` measures.
    pub objective: Objective,
    /// The value of the objective.
    pub value: Cost,
    /// The number of broken hard rules.
    pub hard_violations: u64,
    /// How many of those are broken by transmitters that cannot move, so that no plan can mend them.
    #[serde(default)]
    pub already_broken: u64,
    /// The number of transmitters without a channel.
    pub unassigned: u64,
    /// The sum of all soft costs.
    pub interference: Cost,
    /// The highest channel used minus the lowest.
    pub span: Distance,
    /// The highest channel used.
    pub highest: Channel,
    /// The number of different channels used.
    pub order: u64,
    /// The transmitters that have to be retuned, where there is a live plan to compare with.
    pub changes: Option<u64>,
    /// How many of those are more than is allowed.
    pub(crate) excess: u64,
    /// The further figures of a plan of cell codes.
    #[serde(default)]
    pub codes: Option<CodeScore>,
}

impl Score {
    /// Whether the plan breaks no hard rule, and is complete unless the objective is [`Objective::Unserved`].
    pub fn feasible(&self) -> bool {
        self.hard_violations + self.missing() + self.excess == 0
    }

    /// The transmitters that have to have a channel, and have none.
    pub(crate) fn missing(&self) -> u64 {
        if self.objective == Objective::Unserved { 0 } else { self.unassigned }
    }

    /// Whether a plan of the same value could still be better, by less interference.
    pub(crate) fn has_open_tie(&self) -> bool {
        self.objective == Objective::Unserved && self.interference > Cost::ZERO
    }

    /// Whether it is as feasible as the pins allow.
    pub(crate) fn breaks_nothing_new(&self) -> bool {
        self.hard_violations + self.missing() + self.excess == self.already_broken
    }

    /// Lower is better. Ties go to less interference under `unserved` and `changes`, then to fewer shuffles of codes, and then to
    /// fewer changes. After that they go to the lower span under `order`, to the lower order under `span` or `highest`,
    /// and to the wider reuse of codes.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        let (first_tie, last_tie) = match self.objective {
            Objective::Span | Objective::Highest => (0, self.order as i64),
            Objective::Order => (0, self.span.0),
            Objective::Unserved | Objective::Changes => (self.interference.0, 0),
            Objective::Interference | Objective::Violations => (0, 0),
        };
        let shuffles = self.codes.map(|codes| codes.shuffles);
        let reuse = self.codes.map(|codes| Reverse(codes.least_reuse_distance.unwrap_or(Distance(i64::MAX))));
        let ties = (first_tie, shuffles, self.changes, last_tie, reuse);
        (self.excess, self.missing(), self.hard_violations, self.value, ties)
    }
}

impl Problem {
    /// Scores a plan from scratch.
    pub fn score(&self, plan: &Plan) -> Score {
        let (mut hard_violations, mut soft_violations, mut interference) = (0, 0, Cost::ZERO);
        let mut codes = self.code_score(plan);
        self.rules().as_stated().breaches(plan, |breach, cost| match cost {
            None => {
                hard_violations += breach.count();
                if let Some(codes) = &mut codes {
                    codes.collisions += u64::from(breach.is_collision());
                    codes.confusions += u64::from(matches!(breach, Breach::Confusion { .. }));
                }
            }
            Some(cost) => {
                soft_violations += breach.count();
                interference += cost;
            }
        });
        if self.objective.saves_spectrum() {
            hard_violations = 0;
            self.rules().breaches(plan, |breach, _| hard_violations += breach.count());
        }

        self.for_each_service_breach(plan, &mut |_| hard_violations += 1);
        let mut already_broken = 0;
        if hard_violations > 0 {
            self.for_each_already_there(plan, &mut |breach| already_broken += breach.count());
        }

        let used: Vec<Channel> = plan.channels.iter().take(self.transmitters()).flatten().copied().collect();
        let unassigned = (self.transmitters() - used.len()) as u64;
        let used = ChannelSet::from(used);
        let used = used.as_slice();
        let [lowest, highest] = [used.first(), used.last()].map(|end| end.copied().unwrap_or_default());
        let (span, order) = (highest.distance(lowest), used.len() as u64);
        let value = match self.objective {
            Objective::Interference => interference,
            Objective::Violations => Cost::whole(soft_violations),
            Objective::Span => span.into(),
            Objective::Highest => highest.into(),
            Objective::Order => Cost::whole(order),
            Objective::Unserved => self.unserved(plan),
            // Its value is the price of the changes, which is 1 each.
            Objective::Changes => Cost::ZERO,
        };
        let highest = self.spectrum.numbering.number(highest);
        let changes = self.baseline.as_ref().map(|baseline| self.count_changes(&baseline.plan, plan) as u64);
        let (charge, excess) = self.change_terms().judge(changes.unwrap_or(0));
        let (objective, value) = (self.objective, value + charge);
        Score {
            objective,
            value,
            hard_violations,
            already_broken,
            unassigned,
            interference,
            span,
            highest,
            order,
            changes,
            excess,
            codes,
        }
    }

    /// With no collisions or confusions counted yet.
    fn code_score(&self, plan: &Plan) -> Option<CodeScore> {
        let live = self.baseline.as_ref().filter(|_| self.codes.is_some_and(|codes| codes.counts_shuffles));
        self.codes.map(|_| CodeScore {
            shuffles: live.map(|live| self.count_shuffles(&live.plan, plan)),
            least_reuse_distance: self.closest_reuses(plan).first().map(|reuse| reuse.distance),
            ..CodeScore::default()
        })
    }
}
