//! A problem spelt out for each transmitter: the channels that it may use, and its rules with others.
//!
//! A rule that cannot be spelt out is omitted, and named. What is left is a relaxation, so a proof that it has no plan
//! still holds for the problem, while a plan of it may not.

use std::collections::HashMap;

use crate::engine::enough_channels;
use crate::error::{Error, Result, option};
use crate::guard::{Deadline, memory};
use crate::model::{
    Baseline, Breach, CellId, Channel, ChannelSet, Cost, Distance, LiveBands, Objective, Plan, Price,
    Problem, Product, Requirement, Spectrum, limits,
};

/// The clauses that one channel of a duplex link takes.
const DUPLEX_CLAUSES: u64 = 6;

/// A requirement on two transmitters, lower first.
#[derive(Clone, Copy)]
pub struct Pair {
    pub trxs: [usize; 2],
    pub requirement: Requirement,
}

/// A live channel of a cell. It is kept if one of these transmitters is on it.
pub struct Carrier {
    pub cell: CellId,
    pub channel: Channel,
    pub trxs: Vec<usize>,
}

/// What a plan has to stay below, where its domains do not say so.
#[derive(Clone, Copy)]
pub enum Ceiling {
    Span(Distance),
    Order(u64),
}

#[derive(Default)]
pub struct Formulation {
    /// The channels that each transmitter may use, and its cell.
    pub(super) domains: Vec<ChannelSet>,
    pub(super) cells: Vec<CellId>,
    /// Whether no hard rule tells a transmitter from the one before it.
    pub(super) is_twin: Vec<bool>,
    pub(super) pairs: Vec<Pair>,
    pub(super) products: Vec<Product>,
    /// Empty unless changes count. The changes are the carriers that are not kept, less the `surplus`.
    pub(super) carriers: Vec<Carrier>,
    pub(super) surplus: u64,
    pub(super) most_changes: Option<u64>,
    pub(super) ceiling: Option<Ceiling>,
    /// About as many as the clauses that it takes.
    pub size: u64,
    /// The name of a rule that it lacks.
    pub omitted: Option<String>,
    largest_size: u64,
    has_soft_rules: bool,
}

impl Formulation {
    /// The hard rules, but for those that pinned transmitters break among themselves. With `below`, only plans of less
    /// span, highest channel or order count. Fails if it would be larger than `largest_size`.
    pub fn of_hard_rules(problem: &Problem, below: Option<Cost>, largest_size: u64) -> Result<Self> {
        Self { largest_size, ..Self::default() }.filled(problem, below)
    }

    pub(super) fn of_all_rules(problem: &Problem, largest_size: u64) -> Result<Self> {
        Self { largest_size, has_soft_rules: true, ..Self::default() }.filled(problem, None)
    }

    fn filled(mut self, problem: &Problem, below: Option<Cost>) -> Result<Self> {
        // Even a walk through so many rules would take too long.
        self.check_size(problem.relations.len() as u64 + problem.implied_pairs())?;
        self.add_domains(problem)?;
        if let Some(live) = &problem.baseline {
            self.add_live_plan(problem, live)?;
        }
        if let Some(below) = below {
            self.add_ceiling(problem.objective, below)?;
        }
        self.find_twins();
        self.add_pairs(problem)?;
        self.add_code_rules(problem)?;
        self.add_products(problem);
        Ok(self)
    }

    pub(super) fn domain(&self, trx: usize) -> &[Channel] {
        self.domains[trx].as_slice()
    }

    /// The channels that some transmitter may use.
    pub(super) fn channels(&self) -> ChannelSet {
        self.domains.chunk_by(|a, b| a == b).flat_map(|alike| alike[0].as_slice()).copied().collect()
    }

    fn check_size(&self, size: u64) -> Result<()> {
        let fault = || {
            Error::input(format!(
                "the exact model would be too large, with over {} clauses",
                self.largest_size
            ))
        };
        (size <= self.largest_size).then_some(()).ok_or_else(fault)
    }

    fn grow(&mut self, clauses: u64) -> Result<()> {
        self.size = self.size.saturating_add(clauses);
        self.check_size(self.size)
    }

    fn add_domains(&mut self, problem: &Problem) -> Result<()> {
        let spectrum = match &problem.spectrum.listed {
            Some(listed) => listed.clone(),
            None => {
                let enough = enough_channels(problem, &Deadline::default())? as usize;
                // At the limit, the count has been cut short.
                self.check_size(if enough < limits::CHANNELS { 0 } else { u64::MAX })?;
                Spectrum::first(enough)?.listed.unwrap_or_default()
            }
        };
        let mut known = HashMap::new();
        for (cell, like) in problem.cell_ids().zip(problem.first_with_same_lists()) {
            for (index, trx) in problem.trxs(cell).enumerate() {
                let usable = || spectrum.filtered(|channel| problem.allows(cell, index, channel));
                let domain = match problem.pin(trx) {
                    Some(pin) => vec![pin].into(),
                    None => known.entry((like, index == 0)).or_insert_with(usable).clone(),
                };
                self.grow(domain.as_slice().len() as u64)?;
                self.domains.push(domain);
                self.cells.push(cell);
            }
        }
        Ok(())
    }

    fn add_live_plan(&mut self, problem: &Problem, live: &Baseline) -> Result<()> {
        if let Some(bands) = LiveBands::new(problem, &live.plan) {
            let is_mixed = |cell: CellId| {
                let mut own = problem.trxs(cell).filter_map(|trx| bands.of(cell, live.plan.channels[trx]?));
                own.next().is_some_and(|first| own.any(|band| band != first))
            };
            let name = |cell| format!("the bands of the radios of cell {:?}", problem.cell(cell).name);
            self.omitted = problem.cell_ids().find(|&cell| is_mixed(cell)).map(name);
        }
        if live.terms.most.is_none() && !(self.has_soft_rules && live.terms.cost > Cost::ZERO) {
            return Ok(());
        }
        let key = option(if live.terms.most.is_some() { "max_changes" } else { "change_cost" });
        match carriers(problem, &live.plan) {
            _ if problem.spectrum.listed.is_none() => {
                self.omitted = Some(format!("{key} without a spectrum"))
            }
            None => self.omitted = Some(format!("{key} for a cell that is live twice on one channel")),
            Some(carriers) => {
                (self.carriers, self.most_changes) = (carriers, live.terms.most);
                self.surplus = live.plan.surplus.len() as u64;
                let count = self.carriers.len() as u64;
                self.grow(2 * count * live.terms.most.unwrap_or(0).saturating_add(self.surplus).min(count))?;
            }
        }
        Ok(())
    }

    fn add_ceiling(&mut self, objective: Objective, below: Cost) -> Result<()> {
        let channels = self.channels();
        let is_uniform = self.carriers.is_empty()
            && self.domains.iter().all(|domain| *domain == channels)
            && channels.as_slice().windows(3).all(|next| next[1].0 - next[0].0 == next[2].0 - next[1].0);
        let top = match objective {
            Objective::Highest => below,
            // Any plan can then be shifted down to the first channel.
            Objective::Span if is_uniform => {
                below + channels.as_slice().first().copied().unwrap_or_default().into()
            }
            Objective::Span => {
                let span = below.0 / Cost::from(Distance::LEAST).0;
                self.ceiling = Some(Ceiling::Span(Distance(span as i64)));
                return self.grow(2 * self.size);
            }
            Objective::Order => {
                let order = (below.0 / Cost::whole(1).0) as u64;
                self.ceiling = Some(Ceiling::Order(order));
                return self.grow(self.size + 2 * order * channels.as_slice().len() as u64);
            }
            Objective::Interference | Objective::Violations | Objective::Unserved | Objective::Changes => {
                return Ok(());
            }
        };
        self.domains.iter_mut().for_each(|domain| *domain = domain.filtered(|at| Cost::from(at) < top));
        Ok(())
    }

    /// A cell's TCH have the same rules. Its BCCH has too, unless it counts changes by itself or a rule singles it out.
    fn find_twins(&mut self) {
        let is_twin = |trx: usize| {
            let is_after = |steps| trx >= steps && self.cells[trx - steps] == self.cells[trx];
            is_after(1)
                && self.domains[trx - 1] == self.domains[trx]
                && self.domain(trx).len() > 1
                && (is_after(2) || self.carriers.is_empty())
        };
        self.is_twin = (0..self.domains.len()).map(is_twin).collect();
    }

    fn add_pairs(&mut self, problem: &Problem) -> Result<()> {
        let mut outcome = Ok(());
        problem.rules().for_each(&mut |rule| {
            if outcome.is_err() || !(self.has_soft_rules || rule.requirement.is_hard()) {
                return;
            }
            for edge in [rule.a.start, rule.a.end, rule.b.start, rule.b.end] {
                self.is_twin.get_mut(edge).into_iter().for_each(|is_twin| *is_twin = false);
            }
            outcome = rule.a.clone().try_for_each(|a| {
                (rule.b.start.max(a + 1)..rule.b.end)
                    .try_for_each(|b| self.add_pair(problem, [a, b], rule.requirement))
            });
        });
        outcome
    }

    fn add_pair(&mut self, problem: &Problem, trxs: [usize; 2], requirement: Requirement) -> Result<()> {
        let [left, right] = trxs.map(|trx| self.domain(trx).len() as u64);
        self.grow(match requirement {
            _ if requirement.duplex_distance().is_some() => DUPLEX_CLAUSES * left.max(right),
            _ if requirement.separation().is_some() || !requirement.is_hard() => left.min(right).max(1),
            _ if requirement.max_separation().is_some() => left + right,
            _ => left * right,
        })?;
        if self.pairs.len() == self.pairs.capacity() {
            memory::check(2 * size_of_val(&self.pairs[..]) as u64, "the exact model", "plan fewer cells")?;
        }
        if !requirement.is_hard() || trxs.iter().any(|&trx| problem.pin(trx).is_none()) {
            self.pairs.push(Pair { trxs, requirement });
        }
        Ok(())
    }

    /// Confusions, the reuse distance and the spread of sites. Each cell has one transmitter.
    fn add_code_rules(&mut self, problem: &Problem) -> Result<()> {
        if problem.codes.is_none() {
            return Ok(());
        }
        self.pairs.retain(|pair| pair.requirement.least_distance().is_none());
        let (differ, mut outcome) = (Requirement::Separation(Distance::LEAST, Price::Hard), Ok(()));
        problem.for_each_with_rivals(&Deadline::default(), &mut |cell, rivals| {
            let mut later = rivals.iter().filter(|&&rival| rival > cell);
            if outcome.is_ok() {
                outcome =
                    later.try_for_each(|rival| self.add_pair(problem, [cell.index(), rival.index()], differ));
            }
        })?;
        if !problem.grouped_sites().is_empty() {
            self.omitted = Some("site_group".into());
        }
        if problem.cells.iter().any(|cell| cell.roots > 1) {
            self.omitted = Some("runs of several roots".into());
        }
        let modulus = problem.site_modulo().unwrap_or(1);
        for site in problem.spread_sites() {
            if site.len() > modulus as usize {
                self.omitted = Some(format!("site_modulo on a site of more than {modulus} cells"));
                continue;
            }
            for (place, b) in site.iter().enumerate() {
                for a in &site[..place] {
                    self.add_pair(
                        problem,
                        [a.index(), b.index()],
                        Requirement::Modulo(modulus, Price::Hard),
                    )?;
                }
            }
        }
        outcome
    }

    /// A product takes a clause for each choice of channels of all its transmitters but one.
    fn add_products(&mut self, problem: &Problem) {
        let (count, room) = (problem.count_all_products(), self.largest_size - self.size);
        let widest = self.domains.iter().map(|domain| domain.as_slice().len()).max().unwrap_or(0) as u64;
        let (mut size, mut products) = ((count as u64).saturating_mul(widest * widest), Vec::new());
        if count > 0 && size <= room {
            // With all transmitters on one channel, every product hits.
            let crowd = Plan::new(vec![Some(Channel::default()); self.domains.len()]);
            problem.rules().breaches(&crowd, |breach, penalty| {
                let Breach::Product { product, .. } = breach else { return };
                let is_free = product.trxs.iter().any(|&trx| problem.pin(trx as usize).is_none());
                if if penalty.is_some() { self.has_soft_rules } else { is_free } {
                    products.push(Product { penalty, ..product });
                    size = size.saturating_add(u64::from(product.trxs[2] != product.trxs[3]) * widest.pow(3));
                }
            });
        }
        if size <= room {
            (self.size, self.products) = (self.size + size, products);
        } else {
            self.omitted = Some("intermodulation among so many transmitters and channels".into());
        }
    }
}

/// The live channels that a plan can lose. A cell's BCCH has to keep its own, and any TCH can keep any of the others.
/// `None` if two TCH of a cell could both keep the same channel.
fn carriers(problem: &Problem, live: &Plan) -> Option<Vec<Carrier>> {
    let (mut carriers, differ) = (Vec::new(), problem.own_channels_differ());
    for cell in problem.cell_ids() {
        let mut trxs = problem.trxs(cell);
        let bcch = trxs.next();
        carriers.extend(
            bcch.and_then(|trx| Some(Carrier { cell, channel: live.channels[trx]?, trxs: vec![trx] })),
        );
        let mut channels: Vec<Channel> =
            trxs.clone().filter_map(|trx| live.channels[trx]).chain(live.surplus_of(cell)).collect();
        channels.sort_unstable();
        for pin in trxs.clone().filter_map(|trx| problem.pin(trx)) {
            channels.binary_search(&pin).into_iter().for_each(|place| _ = channels.remove(place));
        }
        let free: Vec<usize> = trxs.filter(|&trx| problem.pin(trx).is_none()).collect();
        for (place, &channel) in channels.iter().enumerate() {
            let is_repeat = place > 0 && channels[place - 1] == channel;
            if is_repeat && free.len() > 1 && !differ[cell.index()] {
                return None;
            }
            carriers.push(Carrier { cell, channel, trxs: if is_repeat { Vec::new() } else { free.clone() } });
        }
    }
    Some(carriers)
}
