//! What keeps each channel from a transmitter that has none.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::guard::Deadline;
use crate::model::{BarredStretch, CellId, Channel, Distance, Plan, Problem, group_of};
use crate::sorting::Sorting;

const INTERMODULATION: &str = "intermodulation";

/// A hard rule that a transmitter would break on some channels.
#[derive(Clone)]
pub struct Obstacle {
    /// Places in the spectrum.
    pub channels: Range<usize>,
    pub kind: &'static str,
    /// Those that it would break it with. The last may be repeated.
    pub others: [usize; 3],
}

/// Finds the obstacles of some transmitters that have no channel.
pub struct Obstacles<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    listed: &'a [Channel],
    /// The transmitters in question, in order.
    trxs: Vec<usize>,
    /// For each, the obstacles of all rules but intermodulation, which has too many to keep.
    kept: Vec<Vec<Obstacle>>,
    groups: Vec<Vec<u32>>,
}

impl<'a> Obstacles<'a> {
    pub fn new(problem: &'a Problem, plan: &'a Plan, trxs: &[usize]) -> Self {
        let (listed, kept, mut trxs) =
            (problem.spectrum.channels(), vec![Vec::new(); trxs.len()], trxs.to_vec());
        trxs.order();
        let mut obstacles = Self { problem, plan, listed, trxs, kept, groups: problem.mixing_groups() };
        obstacles.add_pairs();
        obstacles.add_large_sites();
        obstacles.add_triples();
        if problem.codes.is_some() {
            obstacles.add_codes();
        }
        obstacles
    }

    pub fn for_each(&self, trx: usize, visit: &mut dyn FnMut(&Obstacle)) {
        self.kept[self.trxs.partition_point(|&other| other < trx)].iter().for_each(&mut *visit);
        if let Some(group) = self.groups.iter().find(|group| group.binary_search(&(trx as u32)).is_ok()) {
            let (own, signals) =
                (self.problem.margins_of_trx(trx as u32), self.problem.signals(group, self.plan));
            own.for_each_barred(&signals, &mut |BarredStretch { centre, factor, gap, others }| {
                visit(&Obstacle { channels: self.near(centre, factor, gap), kind: INTERMODULATION, others })
            });
        }
    }

    /// The channels x for which |factor x - centre| < gap.
    fn near(&self, centre: i64, factor: i64, gap: Distance) -> Range<usize> {
        let first = self.listed.partition_point(|channel| factor * channel.0 <= centre - gap.0);
        first..first.max(self.listed.partition_point(|channel| factor * channel.0 < centre + gap.0))
    }

    /// The stretches of channels that pass a test.
    fn those(&self, is_barred: &dyn Fn(Channel) -> bool) -> Vec<Range<usize>> {
        let runs = self.listed.chunk_by(|&a, &b| is_barred(a) == is_barred(b));
        let places = runs.scan(0, |end, run| Some((std::mem::replace(end, *end + run.len())..*end, run[0])));
        places.filter(|&(_, first)| is_barred(first)).map(|(places, _)| places).collect()
    }

    fn add(&mut self, trx: usize, stretches: Vec<Range<usize>>, kind: &'static str, others: [usize; 3]) {
        if let Ok(place) = self.trxs.binary_search(&trx) {
            self.kept[place].extend(stretches.into_iter().map(|channels| Obstacle {
                channels,
                kind,
                others,
            }));
        }
    }

    /// The transmitters among `trxs` whose obstacles are wanted.
    fn wanted(&self, trxs: Range<usize>) -> Vec<usize> {
        let [start, end] = [trxs.start, trxs.end].map(|from| self.trxs.partition_point(|&trx| trx < from));
        self.trxs[start..end].to_vec()
    }

    fn add_pairs(&mut self) {
        let (plan, step) = (self.plan, self.problem.spectrum.step);
        self.problem.rules().without_large_sites().for_each(&mut |rule| {
            let (requirement, sides) = (rule.requirement, [(&rule.a, &rule.b), (&rule.b, &rule.a)]);
            if !requirement.is_hard() {
                return;
            }
            for &(own, others) in &sides[..if rule.a == rule.b { 1 } else { 2 }] {
                for trx in self.wanted(own.clone()) {
                    for other in others.clone() {
                        let Some(at) = plan.channels[other] else { continue };
                        let stretches = match requirement.separation() {
                            Some(gap) => vec![self.near(at.0, 1, gap)],
                            None => {
                                self.those(&|channel| requirement.is_broken_at(channel.distance(at), step))
                            }
                        };
                        self.add(trx, stretches, rule.origin.name(requirement), [other; 3]);
                    }
                }
            }
        });
    }

    fn add_large_sites(&mut self) {
        let problem = self.problem;
        for site in problem.large_sites() {
            for trx in site.cells.iter().flat_map(|&cell| self.wanted(problem.trxs(cell))).collect::<Vec<_>>()
            {
                let cell = problem.locate(trx).0;
                let is_plain = |&other: &CellId| {
                    other != cell && site.related.binary_search(&(cell.min(other), cell.max(other))).is_err()
                };
                for other in site.cells.iter().copied().filter(is_plain).flat_map(|other| problem.trxs(other))
                {
                    let Some(at) = self.plan.channels[other] else { continue };
                    self.add(trx, vec![self.near(at.0, 1, problem.co_site)], "co-site", [other; 3]);
                }
            }
        }
    }

    fn add_triples(&mut self) {
        self.problem.for_each_product(&mut |product| {
            let [a, b, c, _] = product.trxs.map(|trx| trx as usize);
            let at = |trx: usize| self.plan.channels[trx].map(|channel| channel.0);
            let (trx, centre, factor, others) = match [a, b, c].map(at) {
                [None, Some(y), Some(z)] => (a, 2 * z - y, 1, [b, c, c]),
                [Some(x), None, Some(z)] => (b, 2 * z - x, 1, [a, c, c]),
                [Some(x), Some(y), None] => (c, x + y, 2, [a, b, b]),
                _ => return,
            };
            if product.penalty.is_none() {
                self.add(trx, vec![self.near(centre, factor, product.separation)], INTERMODULATION, others);
            }
        });
    }

    /// Where there is no memory to list the cells that have to differ, no search was possible either.
    fn add_codes(&mut self) {
        let (problem, plan) = (self.problem, self.plan);
        let _ = problem.for_each_with_rivals(&Deadline::default(), &mut |cell, rivals| {
            for trx in self.wanted(problem.trxs(cell)) {
                for rival in rivals.iter().map(|rival| rival.index()) {
                    let Some(at) = plan.channels[rival] else { continue };
                    let is_shared =
                        |code| problem.shared_code([(cell, code), (CellId(rival as u32), at)]).is_some();
                    let stretches = match problem.preamble() {
                        Some(_) => self.those(&is_shared),
                        None => vec![self.near(at.0, 1, Distance::LEAST)],
                    };
                    self.add(trx, stretches, "same code", [rival; 3]);
                }
            }
        });
        let (modulus, mut trial) = (problem.site_modulo().unwrap_or(1), plan.clone());
        for site in problem.spread_sites() {
            for trx in site.iter().flat_map(|&cell| self.wanted(problem.trxs(cell))).collect::<Vec<_>>() {
                let before = problem.crowding(&site, plan).len();
                for residue in (0..modulus as i32).map(Channel::whole) {
                    trial.channels[trx] = Some(residue);
                    let Some(&[a, b]) = problem.crowding(&site, &trial).get(before) else { continue };
                    let other = if a.index() == trx { b } else { a };
                    let stretches = self.those(&|code| code.residue(modulus) == residue);
                    self.add(trx, stretches, "site modulo", [other.index(); 3]);
                }
                trial.channels[trx] = None;
            }
        }
        for site in problem.grouped_sites() {
            let coded =
                site.iter().filter_map(|cell| Some((cell.index(), group_of(plan.position(cell.index())?))));
            let groups: BTreeSet<i64> = coded.clone().map(|(_, group)| group).collect();
            let Some((mate, _)) = coded.min().filter(|_| groups.len() >= problem.most_groups(&site)) else {
                continue;
            };
            for trx in site.iter().flat_map(|&cell| self.wanted(problem.trxs(cell))).collect::<Vec<_>>() {
                let stretches = self.those(&|code| !groups.contains(&group_of(code)));
                self.add(trx, stretches, "site group", [mate; 3]);
            }
        }
    }
}
