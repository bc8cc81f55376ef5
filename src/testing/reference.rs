//! A second scorer, written from the manual. It takes every two transmitters in turn and reads what the problem
//! states about them, so it shares neither the walk through the rules nor the products with the real one.

use crate::model::{CellId, Channel, Cost, Distance, Equipment, Hold, Plan, Price, Problem, Requirement};

/// The broken rules of a plan, by the prices as they are stated.
#[derive(Debug, Default, PartialEq)]
pub struct Tally {
    pub hard: u64,
    pub soft: u64,
    pub cost: Cost,
}

#[derive(Clone, Copy)]
struct Transmitter {
    cell: CellId,
    is_bcch: bool,
    channel: Channel,
}

impl Tally {
    fn charge(&mut self, cost: Option<Cost>) {
        self.hard += u64::from(cost.is_none());
        self.soft += u64::from(cost > Some(Cost::ZERO));
        self.cost += cost.unwrap_or_default();
    }
}

/// The problem must not state one triple twice. Only a problem without presets may have an incomplete plan.
pub fn tally(problem: &Problem, plan: &Plan) -> Tally {
    let cells =
        problem.cell_ids().flat_map(|cell| (0..problem.cell(cell).demand).map(move |index| (cell, index)));
    let trxs: Vec<Transmitter> = (cells.zip(&plan.channels))
        .filter_map(|((cell, index), &channel)| {
            Some(Transmitter { cell, is_bcch: index == 0, channel: channel? })
        })
        .collect();
    let mut tally = Tally::default();
    for (index, &a) in trxs.iter().enumerate() {
        tally.hard += u64::from(!problem.allows(a.cell, usize::from(!a.is_bcch), a.channel));
        trxs[..index].iter().for_each(|&b| pair(problem, [a, b], &mut tally));
    }
    for preset in problem.presets.iter().filter(|preset| trxs[preset.trx].channel != preset.channel) {
        match preset.hold {
            Hold::Free => {}
            Hold::MoveCost(cost) => tally.charge(Some(cost)),
            Hold::Fixed => tally.charge(None),
        }
    }
    if problem.intermodulation.is_some() || !problem.triples.is_empty() {
        products(problem, &trxs, &mut tally);
    }
    tally
}

fn share_a_site(problem: &Problem, a: Transmitter, b: Transmitter) -> bool {
    let [first, second] = [a, b].map(|trx| &problem.cell(trx.cell).site);
    a.cell == b.cell || first.is_some() && first == second
}

fn equipment(problem: &Problem, trx: Transmitter) -> Option<&Equipment> {
    problem.cell(trx.cell).equipment.map(|place| &problem.equipment[place as usize])
}

fn pair(problem: &Problem, [a, b]: [Transmitter; 2], tally: &mut Tally) {
    let apart = a.channel.distance(b.channel);
    let mut implied = match share_a_site(problem, a, b) {
        true if a.cell == b.cell => problem.cell(a.cell).co_cell.unwrap_or(problem.co_cell),
        true => problem.co_site,
        false => Distance::ZERO,
    };
    let (mut replaced, mut required, mut interference) = (None, Distance::ZERO, Cost::ZERO);
    let mut is_too_far = false;
    let mut modulo = std::collections::BTreeMap::new();
    for relation in &problem.relations {
        let directions = [[a, b], [b, a]]
            .map(|[from, to]| ((from.cell, to.cell) == (relation.from, relation.to)).then_some([from, to]));
        if directions.iter().all(Option::is_none) {
            continue;
        }
        let mut miss = |needed: Distance, price| match price {
            Price::Hard => tally.charge(None),
            Price::Penalty(cost) => tally.charge(Some(cost)),
            Price::Shortfall(rate) => tally.charge(Some(rate.per(Distance((needed.0 - apart.0).abs())))),
        };
        match relation.requirement {
            Requirement::Handover => {
                for [from, to] in directions.into_iter().flatten() {
                    implied = implied
                        .max(problem.handover[2 * usize::from(!from.is_bcch) + usize::from(!to.is_bcch)]);
                }
            }
            Requirement::Override(distance) => replaced = replaced.max(Some(distance)),
            Requirement::Separation(distance, Price::Hard) => required = required.max(distance),
            Requirement::Separation(distance, price) if apart < distance => miss(distance, price),
            Requirement::Exact(distance, price) if apart != distance => miss(distance, price),
            Requirement::MaxSeparation(distance, Price::Hard) => is_too_far |= apart > distance,
            Requirement::MaxSeparation(distance, price) if apart > distance => miss(distance, price),
            Requirement::Interference { co, .. } if apart == Distance::ZERO => interference += co,
            Requirement::Interference { adjacent, .. } if apart == problem.spectrum.step => {
                interference += adjacent
            }
            Requirement::Modulo(modulus, price) if apart.0 % Distance::whole(modulus).0 == 0 => {
                let sum =
                    modulo.entry((modulus, price == Price::Hard)).or_insert(price.cost().map(|_| Cost::ZERO));
                sum.iter_mut().for_each(|sum| *sum += price.cost().unwrap_or_default());
            }
            Requirement::Separation(..)
            | Requirement::Exact(..)
            | Requirement::MaxSeparation(..)
            | Requirement::Interference { .. }
            | Requirement::Modulo(..) => {}
        }
    }
    let spacings = [a, b].into_iter().filter_map(|trx| equipment(problem, trx)).map(|own| own.spacing);
    required = spacings.fold(required, Distance::max);
    tally.hard += u64::from(apart < replaced.unwrap_or(implied).max(required));
    tally.hard += u64::from(is_too_far);
    tally.charge(Some(interference));
    modulo.into_values().for_each(|cost| tally.charge(cost));
}

fn products(problem: &Problem, trxs: &[Transmitter], tally: &mut Tally) {
    let pairs = || (0..trxs.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let miss = |members: [usize; 4]| {
        let [a, b, c, d] = members.map(|trx| trxs[trx].channel.0);
        Distance((a + b - c - d).abs())
    };
    let mixes = |trx: usize| !equipment(problem, trxs[trx]).is_some_and(|own| own.causes_no_products);
    let rule_among = |members: &[usize]| {
        let is_one_site = members.iter().all(|&trx| share_a_site(problem, trxs[trx], trxs[members[0]]));
        problem.intermodulation.filter(|rule| is_one_site || !rule.within_site)
    };
    let margin = |members: [usize; 4]| {
        let rule = rule_among(&members)?;
        let is_two_signal = members[2] == members[3];
        let needed = |&victim: &usize| {
            let own = equipment(problem, trxs[victim]).cloned().unwrap_or_default();
            let of_three = own.three_signal_margin.or(own.margin).or(rule.three_signal_margin);
            (if is_two_signal { own.margin } else { of_three }).unwrap_or(rule.margin)
        };
        let is_victim = |&&victim: &&usize| members.iter().all(|&trx| trx == victim || mixes(trx));
        members[..if is_two_signal { 2 } else { 4 }].iter().filter(is_victim).map(needed).max()
    };
    for (a, b) in pairs().flat_map(|[a, b]| [(a, b), (b, a)]).filter(|&(a, b)| mixes(a) && mixes(b)) {
        for victim in (0..trxs.len()).filter(|&victim| victim != a && victim != b) {
            let Some(rule) = rule_among(&[a, b, victim]) else { continue };
            let own = equipment(problem, trxs[victim]).cloned().unwrap_or_default();
            let needed = match (own.fifth_order_margin, own.margin) {
                (Some(stated), _) => stated,
                (None, Some(Distance::ZERO)) => Distance::ZERO,
                (None, _) => rule.fifth_order_margin,
            };
            let [a, b, victim] = [a, b, victim].map(|trx| trxs[trx].channel.0);
            tally.hard += u64::from((3 * a - 2 * b - victim).abs() < needed.0);
        }
    }
    for [a, b] in pairs() {
        for c in (0..trxs.len()).filter(|&c| c != a && c != b) {
            let [x, y, z] = [a, b, c].map(|trx| trxs[trx].cell);
            let stated =
                problem.triples.iter().filter(|triple| [[x, y, z], [y, x, z]].contains(&triple.cells));
            let mut rules: Vec<_> = stated.map(|triple| (triple.separation, triple.penalty)).collect();
            rules.extend(
                margin([a, b, c, c]).map(|margin| (margin, None)).filter(|rule| !rules.contains(rule)),
            );
            rules.iter().filter(|rule| miss([a, b, c, c]) < rule.0).for_each(|rule| tally.charge(rule.1));
        }
        if problem.intermodulation.is_some_and(|rule| rule.three_signal) {
            let others = pairs().filter(|&[c, d]| a < c && c != b && d != b);
            tally.hard +=
                others.filter(|&[c, d]| Some(miss([a, b, c, d])) < margin([a, b, c, d])).count() as u64;
        }
    }
}
