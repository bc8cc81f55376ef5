//! Cells that cannot be planned together, and their rules in words.

use std::collections::BTreeMap;

use crate::error::{Error, joined, option, some_of};
use crate::format::channels;
use crate::model::{CellId, ChannelSet, Distance, Problem, Requirement, name_key};
use crate::sorting::Sorting;

/// The most cells whose rules are put in words.
const MOST_DESCRIBED: usize = 40;
/// A list of channels that has more letters is only spelt out once.
const SHORT_LIST: usize = 30;

/// A proof that blames these cells.
pub fn blaming(problem: &Problem, cells: &[CellId], proof: String) -> Error {
    let mut cells = cells.to_vec();
    cells.order();
    cells.dedup();
    Error::impossible(proof)
        .with_conflict(cells.into_iter().map(|cell| problem.cell(cell).name.clone()).collect())
}

/// That of the SAT solver.
pub fn proof(problem: &Problem, cells: &[CellId]) -> Error {
    let names = some_of(cells.iter().map(|&cell| format!("{:?}", problem.cell(cell).name)));
    let proof = match cells.len() {
        1 => format!("cell {names} cannot be planned, even by itself"),
        count => format!("{count} cells cannot be planned together: {names}"),
    };
    blaming(problem, cells, proof)
}

/// The hard rules among the cells of a conflict, as a sentence for each cell. A rule on two is given with the first.
pub fn conflict_rules(problem: &Problem, conflict: &[String]) -> Vec<String> {
    let known = problem.cells_by_name();
    let mut cells: Vec<CellId> =
        conflict.iter().filter_map(|name| known.get(&name_key(name)).copied()).collect();
    cells.order();
    let more = cells.len().saturating_sub(MOST_DESCRIBED);
    cells.truncate(MOST_DESCRIBED);
    let part = problem.part(&cells);
    // For each cell, the others by what it needs of them.
    let mut needs = vec![BTreeMap::<String, Vec<String>>::new(); cells.len()];
    part.rules().for_each(&mut |rule| {
        let [own, other] = rule.cells;
        let role = |cell: CellId, trxs: &std::ops::Range<usize>| match part.trxs(cell) {
            all if all == *trxs => "",
            all if all.start == trxs.start => "BCCH",
            _ => "TCH",
        };
        let subject = match role(own, &rule.a) {
            "" => String::new(),
            role => format!("its {role} "),
        };
        let name = if own == other { "its own".into() } else { format!("{:?}", part.cell(other).name) };
        let object = match role(other, &rule.b) {
            "" if own == other => "its own other transmitters".into(),
            "" => name,
            role => format!("{name} {role}"),
        };
        if rule.requirement.is_hard() {
            let need =
                format!("{subject}{}", wording(&part, rule.requirement, rule.origin.name(rule.requirement)));
            needs[own.index()].entry(need).or_default().push(object);
        }
    });
    let mut spelt_out = BTreeMap::new();
    let sentence = |(cell, needs): (CellId, BTreeMap<String, Vec<String>>)| {
        let needs = joined(needs.iter().map(|(need, others)| format!("{need} {}", others.join(", "))), "; ");
        format!(
            "{}{}{needs}",
            demand(&part, cell, &mut spelt_out),
            if needs.is_empty() { "" } else { ", and has to keep " }
        )
    };
    let mut lines: Vec<String> = part.cell_ids().zip(needs).map(sentence).collect();
    lines.extend((more > 0).then(|| format!("and so on for {more} more cells")));
    lines.extend(
        (part.count_all_products() > 0)
            .then(|| "they have to avoid each other's intermodulation products".into()),
    );
    lines.extend(
        problem.codes.map(|_| "their codes have to avoid confusion, and keep the rules under [codes]".into()),
    );
    let limit = |most| format!("at most {most} live transmitters may change ({})", option("max_changes"));
    lines.extend(problem.change_terms().most.filter(|_| !cells.is_empty()).map(limit));
    lines
}

/// Completes "it has to keep … the other".
fn wording(problem: &Problem, requirement: Requirement, origin: &str) -> String {
    let origin = if origin == requirement.names().0 { String::new() } else { format!(" ({origin})") };
    match (requirement.separation(), requirement.duplex_distance(), requirement.modulus()) {
        (Some(distance), ..) if distance == Distance::LEAST || problem.codes.is_some() => {
            format!("different{origin} from")
        }
        (Some(distance), ..) => format!("at least {distance}{origin} from"),
        (_, Some(distance), _) => format!("exactly {distance} from"),
        (.., Some(modulus)) => format!("different modulo {modulus} from"),
        _ if let Some(distance) = requirement.max_separation() => format!("at most {distance} from"),
        _ => format!("{} with", requirement.names().1),
    }
}

/// How many channels a cell needs, and which it may use. `spelt_out` has the first cell of each long list.
fn demand(problem: &Problem, cell: CellId, spelt_out: &mut BTreeMap<String, CellId>) -> String {
    let (spectrum, trxs, own) = (&problem.spectrum, problem.trxs(cell), problem.cell(cell));
    let list = |channels: &ChannelSet| match channels.as_slice() {
        [] => "none".into(),
        _ => channels::text(channels, spectrum.step, spectrum.numbering),
    };
    let usable = |index: usize| {
        let all = spectrum.listed.as_ref().or(own.allowed.as_ref()).or(problem.pools[index].as_ref());
        all.map_or("1 and up".into(), |all| {
            list(&all.filtered(|channel| problem.allows(cell, index, channel)))
        })
    };
    let kind = if problem.codes.is_some() { "codes" } else { "channels" };
    let pins: Vec<_> = trxs.clone().filter_map(|trx| problem.pin(trx)).collect();
    let mut text = format!("{:?} ", own.name)
        + &match (trxs.len(), usable(0), usable(1)) {
            (count, ..) if count > 0 && count == pins.len() => {
                format!("is pinned to {}", list(&pins.clone().into()))
            }
            (count, bcch, tch) if count < 2 || bcch == tch => {
                match *spelt_out.entry(bcch.clone()).or_insert(cell) {
                    first if first == cell || bcch.len() <= SHORT_LIST => {
                        format!("needs {count} of the {kind} {bcch}")
                    }
                    first => format!("needs {count} of the same {kind} as {:?}", problem.cell(first).name),
                }
            }
            (count, bcch, tch) => {
                format!("needs a BCCH of the channels {bcch} and {} TCH of {tch}", count - 1)
            }
        };
    if (1..trxs.len()).contains(&pins.len()) {
        text += &format!(" (pinned: {})", list(&pins.into()));
    }
    if let Some(live) = problem.baseline.as_ref().filter(|live| live.terms.most.is_some()) {
        text += &format!(" (live: {})", list(&live.plan.channels[trxs].iter().flatten().copied().collect()));
    }
    text
}
