//! A checksum of a problem's rules, by which a comparison knows its problems again.
//!
//! Comparisons store it, so that of a problem may never change. It is taken over the problem's bytes in format 2. A new
//! kind of rule adds bytes of its own, and only for the problems that have one.

use super::legacy::{CodeRules, Extensions, PackedProblem};
use crate::model::{Cell, Codes, Problem};

pub fn fingerprint(problem: &Problem) -> u32 {
    let mut bytes =
        postcard::to_stdvec(&packed(problem)).expect("every part of a problem has a known length");
    let extensions = extensions(problem);
    if extensions != Extensions::default() {
        bytes.extend(serde_json::to_vec(&extensions).expect("they have no map"));
    }
    let fifth_order =
        problem.intermodulation.map(|rule| rule.fifth_order_margin.0).filter(|&margin| margin > 0);
    bytes.extend(fifth_order.iter().flat_map(|margin| margin.to_le_bytes()));
    bytes.extend(problem.has_site_groups().then_some(b"site_group").into_iter().flatten());
    bytes.extend(
        problem.codes.and_then(|codes| codes.live_nccs).iter().flat_map(|nccs| nccs.to_string().into_bytes()),
    );
    let roots = problem.cells.iter().filter(|_| problem.preamble().is_some()).map(|cell| cell.roots);
    bytes.extend(roots.flat_map(u32::to_le_bytes));
    crc32fast::hash(&bytes)
}

/// All but its name.
fn packed(problem: &Problem) -> PackedProblem {
    let cell = |cell: &Cell| {
        let Cell { name, site, demand, co_cell, allowed, blocked, .. } = cell.clone();
        (name, site, demand, problem.stated_position(cell), co_cell, allowed, blocked)
    };
    PackedProblem {
        name: String::new(),
        objective: problem.objective,
        spectrum: (problem.spectrum.listed.clone(), problem.spectrum.step, problem.spectrum.numbering),
        pools: problem.pools.clone(),
        co_cell: problem.co_cell,
        co_site: problem.co_site,
        handover: problem.handover,
        cells: problem.cells.iter().map(cell).collect(),
        geographic: problem.geographic,
        relations: problem.relations.clone(),
        triples: problem
            .triples
            .iter()
            .map(|triple| (triple.cells, triple.separation, triple.penalty))
            .collect(),
        intermodulation: problem
            .intermodulation
            .map(|rule| (rule.margin, rule.within_site, rule.three_signal)),
        presets: problem.presets.iter().map(|preset| (preset.trx, preset.channel, preset.hold)).collect(),
        baseline: problem.baseline.as_ref().map(|live| (live.plan.clone(), live.terms.cost, live.terms.most)),
    }
}

fn extensions(problem: &Problem) -> Extensions {
    let cells = || problem.cells.iter();
    let codes =
        |Codes { kind, site_modulo, reuse_distance, counts_shuffles, site_group: _, live_nccs: _ }| {
            let carriers = cells().map(|cell| cell.carrier.clone()).collect();
            CodeRules { kind, site_modulo, reuse_distance, counts_shuffles, carriers }
        };
    let has_priorities = problem.may_leave_out() && !cells().all(Cell::has_usual_priority);
    Extensions {
        codes: problem.codes.map(codes),
        three_signal_margin: problem.intermodulation.and_then(|rule| rule.three_signal_margin),
        equipment: (!problem.equipment.is_empty())
            .then(|| (problem.equipment.clone(), cells().map(|cell| cell.equipment).collect())),
        priorities: has_priorities.then(|| cells().map(|cell| cell.priority).collect()),
    }
}
