//! From a problem of cell codes to its [`CodeNetwork`].

use crate::engine::instance::{
    Code, CodeCell, CodeNetwork, CrowdedSite, GroupedSite, Lists, NO_CODE, Places, Runs, Tie, gcd,
};
use crate::error::{Error, Result};
use crate::guard::{Deadline, memory};
use crate::model::{CellId, Channel, Cost, ForcedChanges, GROUP_SIZE, Hold, Problem, even_shares, group_of};

/// All costs together come to at most about so many units, which a float still counts one by one.
const MOST_UNITS: i128 = 1 << 50;
/// With more residues than this, it does not pay to try trading their names.
const FEW_RESIDUES: usize = 8;

/// A rule on two cells: its modulus, or none if it is on the very codes, and its cost unless it is hard.
type PairRule = ([CellId; 2], Option<u32>, Option<Cost>);

pub fn network(problem: &Problem, deadline: &Deadline) -> Result<CodeNetwork> {
    let codes = problem.with_barred_channels(problem.spectrum.channels())?;
    let (count, residues) = (problem.cells.len(), problem.residue_count());
    let counts_shuffles = problem.codes.is_some_and(|codes| codes.counts_shuffles);
    let per_cell =
        residues as usize * size_of::<i64>() + usize::from(counts_shuffles) * codes.len() * size_of::<u16>();
    memory::check((count * per_cell) as u64, "the search", "use fewer different moduli")?;

    let (rules, terms) = (pair_rules(problem, deadline)?, problem.change_terms());
    let unit = unit(problem, &rules, terms.cost);
    let (mut cells, domains) = cells(problem, &codes, unit)?;
    let mut rivals = Lists::default();
    problem
        .for_each_with_rivals(deadline, &mut |_, others| rivals.push(others.iter().map(|other| other.0)))?;
    let both_ways = |keep: fn(Option<u32>, Option<Cost>) -> bool| {
        let kept = rules.iter().filter(move |&&(_, modulus, cost)| keep(modulus, cost));
        kept.flat_map(move |&([a, b], modulus, cost)| {
            let (modulus, cost) = (modulus.unwrap_or_default(), units(cost.unwrap_or_default(), unit));
            [(a, b), (b, a)].map(|(own, other)| (own.index(), Tie { other: other.0, modulus, cost }))
        })
    };
    let residue_of: Vec<u32> =
        codes.iter().map(|code| code.residue(residues).as_whole().unwrap_or(0) as u32).collect();
    let sites = crowded_sites(problem, &mut cells);
    let (group_of, of_group) = groups(&codes);
    let mut network = CodeNetwork {
        runs: runs(problem, &codes),
        group_of,
        of_group,
        grouped_sites: grouped_sites(problem, &mut cells),
        residues: residues as usize,
        has_one_modulus: residues as usize <= FEW_RESIDUES && problem.moduli().len() == 1,
        of_residue: Lists::grouped(
            residues as usize,
            residue_of.iter().map(|&residue| residue as usize).zip(0..),
        ),
        residue_of,
        hard_ties: Lists::grouped(count, both_ways(|_, cost| cost.is_none())),
        soft_ties: Lists::grouped(count, both_ways(|modulus, cost| modulus.is_some() && cost.is_some())),
        sharers: Lists::grouped(
            count,
            both_ways(|modulus, _| modulus.is_none()).map(|(cell, tie)| (cell, (tie.other, tie.cost))),
        ),
        site_modulus: problem.site_modulo().unwrap_or(1) as usize,
        shuffles: Vec::new(),
        places: places(problem),
        change_cost: units(terms.cost, unit),
        most_changes: terms.most,
        fewest_changes: ForcedChanges::of(problem).count() as i64,
        may_leave_out: problem.may_leave_out(),
        is_relaxed: sites.is_empty() && !problem.may_leave_out(),
        codes,
        cells,
        domains,
        rivals,
        sites,
        unit,
    };
    if counts_shuffles {
        network.shuffles = shuffles(problem, &network);
    }
    Ok(network)
}

fn runs(problem: &Problem, codes: &[Channel]) -> Option<Runs> {
    let preamble = problem.preamble()?;
    let firsts: Vec<u32> = codes.iter().map(|&code| preamble.root(code)).collect();
    Some(Runs {
        lengths: problem.cells.iter().map(|cell| cell.roots).collect(),
        starting_at: Lists::grouped(
            preamble.roots() as usize,
            firsts.iter().map(|&root| root as usize).zip(0..),
        ),
        firsts,
    })
}

/// All but those that only make two cells rivals. A cost that a hard rule keeps from ever being paid is left out.
fn pair_rules(problem: &Problem, deadline: &Deadline) -> Result<Vec<PairRule>> {
    let mut rules: Vec<PairRule> = Vec::new();
    problem.rules().for_each_until(deadline, &mut |rule| {
        let (modulus, cost) = (rule.requirement.modulus(), rule.requirement.price().cost());
        rules.extend(
            (modulus.is_some() || cost.is_some())
                .then(|| (rule.cells, modulus, problem.objective.price(cost))),
        );
    })?;
    let modulus = problem.site_modulo();
    for site in problem.spread_sites().into_iter().filter(|site| Some(site.len() as u32) <= modulus) {
        for (place, &second) in site.iter().enumerate() {
            rules.extend(site[..place].iter().map(|&first| ([first, second], modulus, None)));
        }
    }
    rules
        .extend(problem.pairs_in_one_group().into_iter().map(|cells| (cells, Some(GROUP_SIZE as u32), None)));
    let is_pinned = |cells: [CellId; 2]| cells.iter().all(|cell| problem.pin(cell.index()).is_some());
    rules.retain(|&(cells, _, cost)| cost.is_some() || !is_pinned(cells));
    rules.sort_unstable_by_key(|&(cells, modulus, cost)| (cells, cost, modulus));
    rules.dedup_by(|next, kept| next == kept && next.2.is_none());
    let payable = rules.chunk_by(|x, y| x.0 == y.0).flat_map(|of_pair| {
        let is_ruled_out = |soft: Option<u32>| {
            let mut hard = of_pair.iter().filter(|rule| rule.2.is_none()).filter_map(|rule| rule.1);
            hard.any(|hard| soft.is_none_or(|soft| soft.is_multiple_of(hard)))
        };
        of_pair.iter().copied().filter(move |&(_, modulus, cost)| cost.is_none() || !is_ruled_out(modulus))
    });
    Ok(payable.collect())
}

/// The greatest cost that divides all others, unless they would then count too high.
fn unit(problem: &Problem, rules: &[PairRule], change_cost: Cost) -> Cost {
    let of_cells = (0..problem.cells.len()).flat_map(|cell| [change_cost, move_cost(problem, cell)]);
    let priorities = problem.cells.iter().map(|cell| cell.priority).filter(|_| problem.may_leave_out());
    let costs = rules.iter().filter_map(|rule| rule.2).chain(of_cells).chain(priorities);
    let (divisor, total) =
        costs.fold((0, Cost::ZERO), |(divisor, total), cost| (gcd(cost.0, divisor), total + cost));
    Cost(divisor.max(total.0 / MOST_UNITS).max(1))
}

fn units(cost: Cost, unit: Cost) -> i64 {
    cost.in_units(unit) as i64
}

fn move_cost(problem: &Problem, cell: usize) -> Cost {
    match problem.preset(cell).map(|preset| problem.objective.hold(preset.hold)) {
        Some(Hold::MoveCost(cost)) => cost,
        Some(Hold::Free | Hold::Fixed) | None => Cost::ZERO,
    }
}

fn find(codes: &[Channel], code: Option<Channel>) -> Code {
    code.and_then(|code| codes.binary_search(&code).ok()).map_or(NO_CODE, |place| place as Code)
}

fn live_code(problem: &Problem, cell: usize) -> Option<Channel> {
    problem.baseline.as_ref()?.plan.channels[cell]
}

/// The cells, and their lists of usable codes.
fn cells(problem: &Problem, codes: &[Channel], unit: Cost) -> Result<(Vec<CodeCell>, Vec<Vec<bool>>)> {
    let (mut cells, mut domains, mut has_codes) =
        (Vec::<CodeCell>::new(), Vec::<Vec<bool>>::new(), Vec::new());
    for ((id, cell), first) in problem.cell_ids().zip(&problem.cells).zip(problem.first_with_same_lists()) {
        let domain = cells.get(first.index()).map_or(domains.len() as u32, |first| first.domain);
        if first == id {
            domains.push(codes.iter().map(|&code| problem.allows(id, 0, code)).collect());
            has_codes.push(domains[domain as usize].contains(&true));
        }
        let (trx, pin) = (id.index(), problem.pin(id.index()));
        let usable = |code: Option<Channel>| {
            find(codes, code.filter(|&code| pin == Some(code) || problem.allows(id, 0, code)))
        };
        if pin.is_none() && !has_codes[domain as usize] && !problem.may_leave_out() {
            return Err(Error::impossible(format!("{} has no usable code", problem.describe(trx))));
        }
        cells.push(CodeCell {
            domain,
            pin: usable(pin),
            live: usable(live_code(problem, trx)),
            is_on_air: live_code(problem, trx).is_some(),
            home: usable(problem.preset(trx).map(|preset| preset.channel)),
            move_cost: units(move_cost(problem, trx), unit),
            priority: if problem.may_leave_out() { units(cell.priority, unit) } else { 1 },
            site: None,
            grouped_site: None,
        });
    }
    Ok((cells, domains))
}

/// Pinned cells that are too many on their residue are left out, so that the others are spread as well as they can be.
fn crowded_sites(problem: &Problem, cells: &mut [CodeCell]) -> Vec<CrowdedSite> {
    let (modulus, pinned) = (problem.site_modulo().unwrap_or(1), problem.pinned_plan());
    let crowded = problem.spread_sites().into_iter().filter(|site| site.len() > modulus as usize);
    let site = |(number, mut site): (u32, Vec<CellId>)| {
        let ((each, spare), surplus) = (even_shares(site.len(), modulus), problem.crowding(&site, &pinned));
        site.retain(|&cell| surplus.iter().all(|&[_, one_too_many]| cell != one_too_many));
        site.iter().for_each(|cell| cells[cell.index()].site = Some(number));
        CrowdedSite {
            cells: site.iter().map(|cell| cell.0).collect(),
            each: each as u32,
            spare: spare as u32,
        }
    };
    (0..).zip(crowded).map(site).collect()
}

/// The group of each code, and the codes of each group.
fn groups(codes: &[Channel]) -> (Vec<u32>, Lists<Code>) {
    let groups = codes.chunk_by(|&a, &b| group_of(a) == group_of(b));
    let numbers: Vec<u32> =
        groups.clone().zip(0..).flat_map(|(codes, number)| vec![number; codes.len()]).collect();
    let lists = Lists::grouped(groups.count(), numbers.iter().map(|&number| number as usize).zip(0..));
    (numbers, lists)
}

fn grouped_sites(problem: &Problem, cells: &mut [CodeCell]) -> Vec<GroupedSite> {
    let site = |(number, site): (u32, Vec<CellId>)| {
        site.iter().for_each(|cell| cells[cell.index()].grouped_site = Some(number));
        GroupedSite { cells: site.iter().map(|cell| cell.0).collect(), most: problem.most_groups(&site) }
    };
    (0..).zip(problem.grouped_sites()).map(site).collect()
}

fn shuffles(problem: &Problem, network: &CodeNetwork) -> Vec<u16> {
    let CodeNetwork { codes, rivals, .. } = network;
    let live: Vec<Code> = (0..rivals.len()).map(|cell| find(codes, live_code(problem, cell))).collect();
    let mut counts = vec![0_u16; rivals.len() * codes.len()];
    for (cell, row) in counts.chunks_mut(codes.len().max(1)).enumerate() {
        for rival in rivals[cell].iter().map(|&rival| rival as usize) {
            network
                .for_each_shared(cell, (rival, live[rival]), |code| row[code] = row[code].saturating_add(1));
        }
    }
    counts
}

fn places(problem: &Problem) -> Places {
    let places = problem.cell_ids().zip(problem.carrier_numbers());
    Places::new(places.map(|(cell, carrier)| Some((carrier, problem.place(cell)?))).collect())
}
