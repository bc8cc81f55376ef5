//! Scores one transmitter of a plan, in a time that does not grow with the network.
//!
//! Rules on pairs are many, so those of the cells in question are kept in lists, and each is asked what it costs. Any
//! other rule is left to the plain scorer, on the part of the problem that has the cell and the few others with which it
//! can break such a rule.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::{
    Breach, CellId, Channel, Cost, Distance, LargeSite, Objective, Origin, Plan, Price, Problem, Product,
    Requirement, limits,
};
use crate::sorting::Sorting;

/// What scoring the smallest part counts as, in pairs of transmitters.
const WORK_OF_A_PART: usize = 100;

/// One rule on certain transmitters, which is the same in every plan.
#[derive(Clone, PartialEq)]
pub struct Rule {
    pub kind: &'static str,
    pub trxs: Vec<usize>,
    /// These tell apart the rules of one kind on the same transmitters.
    requirement: Option<Requirement>,
    product: Option<Product>,
}

/// A rule that one transmitter breaks.
pub struct Broken {
    pub rule: Rule,
    /// `None` if it is hard.
    pub cost: Option<Cost>,
    /// Those that it breaks the rule with.
    pub others: Vec<usize>,
    /// Whether the rule is that the transmitter may not use its channel at all.
    pub is_forbidden: bool,
}

impl Broken {
    pub fn is_hard(&self) -> bool {
        self.cost.is_none()
    }

    pub fn is_among(&self, list: &[Self]) -> bool {
        list.iter().any(|other| other.rule == self.rule)
    }
}

pub fn soft_cost(broken: &[Broken]) -> Cost {
    broken.iter().filter_map(|broken| broken.cost).sum()
}

/// A plan that is being changed.
pub struct Trial {
    pub plan: Plan,
    /// The transmitters on each channel that is in use.
    usage: BTreeMap<Channel, usize>,
}

impl Trial {
    pub fn new(plan: &Plan) -> Self {
        let mut usage = BTreeMap::new();
        plan.channels.iter().flatten().for_each(|&channel| *usage.entry(channel).or_default() += 1);
        Self { plan: Plan::new(plan.channels.clone()), usage }
    }

    /// Returns the channel that it had.
    pub fn set(&mut self, trx: usize, channel: Option<Channel>) -> Option<Channel> {
        let old = std::mem::replace(&mut self.plan.channels[trx], channel);
        if let Some(channel) = channel {
            *self.usage.entry(channel).or_default() += 1;
        }
        if let Some(old) = old
            && let Some(count) = self.usage.remove(&old).filter(|&count| count > 1)
        {
            self.usage.insert(old, count - 1);
        }
        old
    }

    pub fn uses(&self, channel: Channel) -> bool {
        self.usage.contains_key(&channel)
    }

    /// The lowest and the highest channel in use.
    fn ends(&self) -> [Channel; 2] {
        [self.usage.keys().next(), self.usage.keys().next_back()].map(|end| end.copied().unwrap_or_default())
    }
}

/// What one transmitter breaks on a channel, and the part of the plan's value that depends on that channel.
pub struct LocalScore {
    pub broken: Vec<Broken>,
    pub value: Cost,
}

impl LocalScore {
    pub fn soft_cost(&self) -> Cost {
        soft_cost(&self.broken)
    }

    pub fn hard(&self) -> impl Iterator<Item = &Broken> {
        self.broken.iter().filter(|broken| broken.is_hard())
    }
}

struct PairRule {
    sides: [Range<u32>; 2],
    requirement: Requirement,
    origin: Origin,
}

#[derive(Clone, Default)]
struct CellRules {
    is_loaded: bool,
    /// Places among the rules on pairs: the hard ones, and the soft ones.
    pairs: [Vec<u32>; 2],
    /// The cells with which it can break any other rule, whatever their channels.
    company: Vec<CellId>,
}

/// Finds the cells that could be confused with one, or that are too near to share its code.
struct CodeRivals<'a> {
    problem: &'a Problem,
    neighbours: Vec<Vec<CellId>>,
    /// For each cell, those that have it for a neighbour.
    listers: Vec<Vec<CellId>>,
    within_reuse: Box<dyn Fn(CellId) -> Vec<CellId> + 'a>,
}

impl<'a> CodeRivals<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (neighbours, mut listers) = (problem.neighbour_lists(), vec![Vec::new(); problem.cells.len()]);
        for (lister, list) in problem.cell_ids().zip(&neighbours) {
            list.iter().for_each(|cell| listers[cell.index()].push(lister));
        }
        Self {
            problem,
            neighbours,
            listers,
            within_reuse: Box::new(problem.cells_within(problem.reuse_metres())),
        }
    }

    /// Adds those that have the cell's code, and the cells that they confuse.
    fn add(&self, cell: CellId, plan: &Plan, cells: &mut Vec<CellId>) {
        let Some(code) = plan.position(cell.index()) else { return };
        let shares = |&other: &CellId| {
            let theirs = plan.position(other.index()).filter(|_| other != cell);
            theirs.is_some_and(|theirs| self.problem.shared_code([(cell, code), (other, theirs)]).is_some())
        };
        for &lister in &self.listers[cell.index()] {
            let sharers = self.neighbours[lister.index()].iter().copied().filter(shares);
            sharers.for_each(|other| cells.extend([lister, other]));
        }
        cells.extend((self.within_reuse)(cell).into_iter().filter(shares));
    }
}

pub struct LocalScorer<'a> {
    pub problem: &'a Problem,
    /// The pairs of transmitters that have been looked at so far, roughly.
    pub work: usize,
    pair_rules: Vec<PairRule>,
    by_cell: Vec<CellRules>,
    large_sites: Vec<LargeSite<'a>>,
    code_rivals: Option<CodeRivals<'a>>,
    /// The part that was last scored, and its cells.
    part: (Problem, Vec<CellId>),
}

impl<'a> LocalScorer<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            work: 0,
            pair_rules: Vec::new(),
            by_cell: vec![CellRules::default(); problem.cells.len()],
            large_sites: problem.large_sites(),
            code_rivals: problem.codes.map(|_| CodeRivals::new(problem)),
            part: (problem.part(&[]), Vec::new()),
        }
    }

    /// Has to come before these transmitters are scored. It walks through all rules, so it should be given many at once.
    pub fn load(&mut self, trxs: &[usize]) {
        let (problem, mut is_new) = (self.problem, vec![false; self.by_cell.len()]);
        for cell in trxs.iter().map(|&trx| problem.locate(trx).0.index()) {
            is_new[cell] |= !std::mem::replace(&mut self.by_cell[cell].is_loaded, true);
        }
        if !is_new.contains(&true) {
            return;
        }
        problem.rules().without_large_sites().for_each(&mut |rule| {
            let (cells, requirement) = (rule.cells.map(CellId::index), rule.requirement);
            if !is_new[cells[0]] && !is_new[cells[1]] {
                return;
            }
            for &cell in cells[usize::from(cells[0] == cells[1])..].iter().filter(|&&cell| is_new[cell]) {
                self.by_cell[cell].pairs[usize::from(!requirement.is_hard())]
                    .push(self.pair_rules.len() as u32);
            }
            let sides = [rule.a, rule.b].map(|side| side.start as u32..side.end as u32);
            self.pair_rules.push(PairRule { sides, requirement, origin: rule.origin });
        });
        for group in groups(problem) {
            for cell in group.iter().filter(|cell| is_new[cell.index()]) {
                self.by_cell[cell.index()].company.extend(&group);
            }
        }
    }

    /// The channels that a transmitter may use. An unlimited spectrum ends where it is clear of all others.
    pub fn channels(&self, trial: &Trial, trx: usize) -> Vec<Channel> {
        let (cell, index) = self.problem.locate(trx);
        let mut channels = self.problem.spectrum.channels().to_vec();
        if self.problem.spectrum.listed.is_none() {
            let rules = self.by_cell[cell.index()].pairs.iter().flatten();
            let distances = rules.filter_map(|&place| self.pair_rules[place as usize].requirement.distance());
            let clear =
                trial.ends()[1] + distances.fold(self.problem.co_site.max(Distance::whole(2)), Distance::max);
            let all = (1..).map(Channel::whole).take(limits::CHANNELS);
            channels.extend(all.take_while(|&channel| channel <= clear));
        }
        channels.retain(|&channel| self.problem.allows(cell, index, channel));
        channels
    }

    pub fn score(&mut self, trial: &Trial, trx: usize) -> LocalScore {
        let (problem, cell) = (self.problem, self.problem.locate(trx).0);
        let mut score = LocalScore { broken: self.broken(&trial.plan, trx, true), value: Cost::ZERO };
        let [lowest, highest] = trial.ends();
        score.value = match problem.objective {
            Objective::Interference => score.soft_cost(),
            Objective::Violations => Cost::whole((score.broken.len() - score.hard().count()) as u64),
            Objective::Span => highest.distance(lowest).into(),
            Objective::Highest => highest.into(),
            Objective::Order => Cost::whole(trial.usage.len() as u64),
            Objective::Unserved if trial.plan.channels[trx].is_none() => problem.cell(cell).priority,
            Objective::Unserved | Objective::Changes => Cost::ZERO,
        };
        if problem.change_terms().cost > Cost::ZERO {
            let own = Plan::new(trial.plan.channels[problem.trxs(cell)].to_vec());
            let changes = problem.part(&[cell]).score(&own).changes.unwrap_or(0);
            score.value += problem.change_terms().cost.repeated(changes);
        }
        score
    }

    /// Gives a transmitter a channel. Returns its score before and after.
    pub fn retune(&mut self, trial: &mut Trial, trx: usize, channel: Option<Channel>) -> [LocalScore; 2] {
        let before = self.score(trial, trx);
        trial.set(trx, channel);
        [before, self.score(trial, trx)]
    }

    /// The hard rules that a transmitter breaks, and `with_soft` the soft ones too.
    pub fn broken(&mut self, plan: &Plan, trx: usize, with_soft: bool) -> Vec<Broken> {
        let mut broken = self.beyond_pairs(plan, trx);
        broken.retain(|broken| with_soft || broken.is_hard());
        let Some(own) = plan.position(trx) else { return broken };
        let (problem, cell) = (self.problem, self.problem.locate(trx).0);
        let mut check = |others: Range<usize>, requirement: Requirement, origin: Origin| {
            self.work += others.len();
            for other in others.filter(|&other| other != trx) {
                if let Some(distance) =
                    plan.position(other).map(|theirs| problem.distance([(trx, own), (other, theirs)]))
                    && requirement.is_broken_at(distance, problem.spectrum.step)
                    && requirement.cost_at(distance) != Some(Cost::ZERO)
                {
                    let (kind, trxs) = (origin.name(requirement), vec![trx.min(other), trx.max(other)]);
                    let (rule, cost) = (
                        Rule { kind, trxs, requirement: Some(requirement), product: None },
                        requirement.cost_at(distance),
                    );
                    broken.push(Broken { rule, cost, others: vec![other], is_forbidden: false });
                }
            }
        };
        for &place in self.by_cell[cell.index()].pairs[..1 + usize::from(with_soft)].iter().flatten() {
            let PairRule { sides, requirement, origin } = &self.pair_rules[place as usize];
            if let Some(own_side) = sides.iter().position(|side| side.contains(&(trx as u32))) {
                let others = &sides[1 - own_side];
                check(others.start as usize..others.end as usize, *requirement, *origin);
            }
        }
        for site in self.large_sites.iter().filter(|site| site.cells.binary_search(&cell).is_ok()) {
            let is_plain = |&mate: &CellId| {
                mate != cell && site.related.binary_search(&(cell.min(mate), cell.max(mate))).is_err()
            };
            let co_site = Requirement::Separation(problem.co_site, Price::Hard);
            let mates = site.cells.iter().copied().filter(is_plain);
            mates.for_each(|mate| check(problem.trxs(mate), co_site, Origin::CoSite));
        }
        broken
    }

    fn beyond_pairs(&mut self, plan: &Plan, trx: usize) -> Vec<Broken> {
        let (problem, cell) = (self.problem, self.problem.locate(trx).0);
        let mut cells = [&self.by_cell[cell.index()].company[..], &[cell]].concat();
        self.code_rivals.iter().for_each(|rivals| rivals.add(cell, plan, &mut cells));
        cells.order();
        cells.dedup();
        if cells != self.part.1 {
            self.part = (problem.part(&cells), cells);
        }
        let (part, cells) = &self.part;
        let trxs: Vec<usize> = cells.iter().flat_map(|&cell| problem.trxs(cell)).collect();
        let local = Plan::new(trxs.iter().map(|&trx| plan.channels[trx]).collect());
        self.work += WORK_OF_A_PART + trxs.len().pow(2);

        let is_spread_with = |&other: &usize| {
            let other = problem.locate(other).0;
            problem.site_index.are_mates(cell, other) && problem.share_carrier(cell, other)
        };
        let mut broken = Vec::new();
        let mut note = |breach: Breach, cost: Option<Cost>| {
            if matches!(breach, Breach::Pair { .. }) {
                return;
            }
            let mut others: Vec<usize> = breach.trxs().into_iter().map(|local| trxs[local]).collect();
            let involved = match breach {
                // These rules are on a whole site or cell, though the breach names only some of it.
                Breach::Uneven { .. } if is_spread_with(&others[0]) => {
                    trxs.iter().copied().filter(is_spread_with).collect()
                }
                Breach::Scattered { .. } if is_spread_with(&others[0]) => {
                    let mates = trxs.iter().copied().filter(is_spread_with);
                    others = mates.clone().filter(|&mate| plan.position(mate).is_some()).collect();
                    mates.collect()
                }
                Breach::Forbidden { channel, .. }
                    if problem.locate(others[0]).0 == cell
                        && problem.allows(cell, problem.locate(others[0]).1, channel) =>
                {
                    problem.trxs(cell).collect()
                }
                _ if others.contains(&trx) => others.clone(),
                _ => return,
            };
            others.retain(|&other| other != trx);
            let product = match breach {
                Breach::Product { product, .. } => {
                    Some(Product { trxs: product.trxs.map(|local| trxs[local as usize] as u32), ..product })
                }
                _ => None,
            };
            let rule = Rule { kind: breach.kind(), trxs: involved, requirement: None, product };
            broken.push(Broken {
                rule,
                cost,
                others,
                is_forbidden: matches!(breach, Breach::Forbidden { .. }),
            });
        };
        part.rules().breaches(&local, &mut note);
        part.for_each_service_breach(&local, &mut |breach| note(breach, None));
        broken
    }
}

/// The sets of cells that have a rule in common which is not on pairs.
fn groups(problem: &Problem) -> Vec<Vec<CellId>> {
    let cells = |trxs: &mut dyn Iterator<Item = usize>| {
        let mut cells: Vec<CellId> = trxs.map(|trx| problem.locate(trx).0).collect();
        cells.dedup();
        cells
    };
    let mut groups = if problem.codes.is_some() { problem.sites() } else { Vec::new() };
    groups.extend(
        problem.mixing_groups().iter().map(|group| cells(&mut group.iter().map(|&trx| trx as usize))),
    );
    groups.extend(problem.triples.iter().map(|triple| triple.cells.to_vec()));
    if problem.may_leave_out() {
        groups.extend(problem.duplex_pairs().into_iter().map(|pair| cells(&mut pair.into_iter())));
    }
    groups
}
