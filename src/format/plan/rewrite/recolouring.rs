//! New BSICs for the cells that a plan of channels makes ambiguous.
//!
//! A phone reports a cell by its BCCH and BSIC. So two cells of one BCCH need different BSICs if they are neighbours, on
//! one site, or both neighbours of a third. A retuned cell has to be touched anyway, so it is the one that gives way.
//! Where it finds no free code it evicts the lightest holders, and each eviction makes a cell heavier. There is no
//! chance in this, so the same plan always gives the same table.

use std::collections::{HashMap, VecDeque};

use crate::model::{COLOURS, CellId, Channel, Nccs, Problem};
use crate::sorting::Sorting;

/// The eviction weight of a cell that keeps its BCCH. That of a retuned one starts at 1.
const UNTOUCHED: u64 = 20;
/// The codes that may be given out for each cell that needs one, and on top of that.
const TRIES_EACH: usize = 20;
const SPARE_TRIES: usize = 20_000;

/// A cell of the table that has a BCCH in the new plan.
#[derive(Clone, Copy)]
pub struct CellBsic {
    pub bcch: Channel,
    pub is_retuned: bool,
    pub code: Option<Channel>,
}

/// For each cell, others on its BCCH.
struct Rivals {
    /// Those that need another code.
    hard: Vec<Vec<usize>>,
    /// Those that had better have one: interferers, and those that would be hard if every handover went both ways.
    near: Vec<Vec<usize>>,
}

impl Rivals {
    fn new(problem: &Problem, cells: &[Option<CellBsic>]) -> Self {
        let bcch = |cell: CellId| cells[cell.index()].map(|cell| cell.bcch);
        let sharing = |crowds: &mut dyn Iterator<Item = Vec<CellId>>| {
            let mut lists = vec![Vec::new(); cells.len()];
            for mut crowd in crowds {
                crowd.retain(|&cell| bcch(cell).is_some());
                crowd.order_by_key(|&cell| bcch(cell));
                for alike in crowd.chunk_by(|&a, &b| bcch(a) == bcch(b)) {
                    for cell in alike {
                        lists[cell.index()]
                            .extend(alike.iter().filter(|&other| other != cell).map(|other| other.index()));
                    }
                }
            }
            for list in &mut lists {
                list.order();
                list.dedup();
            }
            lists
        };
        let mut heard = problem.neighbour_lists();
        let mut both_ways = heard.clone();
        for (cell, list) in problem.cell_ids().zip(&mut heard) {
            list.push(cell);
            list.iter().for_each(|other| both_ways[other.index()].push(cell));
        }
        let related = problem.relations.iter().filter(|rule| bcch(rule.from) == bcch(rule.to));
        Self {
            hard: sharing(&mut heard.into_iter().chain(problem.sites())),
            near: sharing(&mut both_ways.into_iter().chain(related.map(|rule| vec![rule.from, rule.to]))),
        }
    }
}

/// The cells whose BSIC changes, in order, each with its new one if any was found. `codes` are those to choose from,
/// each with whether it is to be preferred.
pub fn recolour(
    problem: &Problem,
    cells: &[Option<CellBsic>],
    codes: &[(Channel, bool)],
) -> Vec<(CellId, Option<Channel>)> {
    let old = |cell: usize| cells[cell].and_then(|cell| cell.code);
    let is_retuned = |cell: usize| cells[cell].is_some_and(|cell| cell.is_retuned);
    let Rivals { hard, near } = Rivals::new(problem, cells);
    let mut given: Vec<_> = (0..cells.len()).map(|cell| old(cell).filter(|_| !is_retuned(cell))).collect();
    let mut waiting = VecDeque::new();
    for cell in (0..cells.len()).filter(|&cell| is_retuned(cell)) {
        given[cell] = old(cell)
            .filter(|&code| hard[cell].iter().chain(&near[cell]).all(|&rival| given[rival] != Some(code)));
        waiting.extend(given[cell].is_none().then_some(cell));
    }
    // A pinned cell has no weight, as it stays.
    let weight = |cell: CellId| match is_retuned(cell.index()) {
        true => Some(1),
        false => problem.pin(problem.trxs(cell).start).is_none().then_some(UNTOUCHED),
    };
    let (mut weights, mut uses): (Vec<_>, HashMap<_, usize>) =
        (problem.cell_ids().map(weight).collect(), HashMap::new());
    let key = |cell: usize, code: Channel| (cells[cell].map(|cell| cell.bcch), code);
    for (cell, code) in given.iter().enumerate() {
        code.iter().for_each(|&code| *uses.entry(key(cell, code)).or_default() += 1);
    }
    // In a crowd that has too few codes, the evictions never end. So the first state with the most codes is kept.
    let (mut hopeless, mut fewest, mut since_best) = (0, waiting.len(), Vec::new());
    for _ in 0..SPARE_TRIES + TRIES_EACH * waiting.len() {
        let Some(cell) = waiting.pop_front() else { break };
        let rank = |&(code, is_preferred): &(Channel, bool)| {
            let evictions = hard[cell].iter().filter(|&&rival| given[rival] == Some(code));
            let evictions: u64 = evictions.map(|&rival| weights[rival]).sum::<Option<_>>()?;
            let near_codes = || near[cell].iter().filter_map(|&other| given[other]);
            let bcc = |code: Channel| code.residue(COLOURS as u32);
            let clashes = (evictions, near_codes().filter(|&theirs| theirs == code).count());
            let change = (
                old(cell) != Some(code),
                Nccs::of(old(cell)).is_some_and(|own| !own.permit(code)),
                !is_preferred,
            );
            // The BCC picks the training sequence, which cells that hear each other should not share.
            let alike = near_codes().filter(|&theirs| bcc(theirs) == bcc(code)).count();
            Some((clashes, change, alike, uses.get(&key(cell, code)).copied(), code))
        };
        let Some((.., code)) = codes.iter().filter_map(rank).min() else {
            hopeless += 1;
            continue;
        };
        for &rival in &hard[cell] {
            if given[rival].take_if(|theirs| *theirs == code).is_some() {
                since_best.push((rival, Some(code)));
                weights[rival] = weights[rival].map(|weight| weight + 1);
                waiting.push_back(rival);
            }
        }
        since_best.push((cell, given[cell].replace(code)));
        *uses.entry(key(cell, code)).or_default() += 1;
        if waiting.len() + hopeless < fewest {
            fewest = waiting.len() + hopeless;
            since_best.clear();
        }
    }
    since_best.into_iter().rev().for_each(|(cell, code)| given[cell] = code);
    let differs = |&(cell, code): &(CellId, Option<Channel>)| {
        code != old(cell.index()) || code.is_none() && is_retuned(cell.index())
    };
    problem.cell_ids().zip(given).filter(differs).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Rng;
    use crate::model::{Cell, Hold, ProblemBuilder, Requirement};

    const CELLS: usize = 7;
    const CODES: usize = 3;

    #[test]
    fn nothing_becomes_ambiguous_and_a_blank_is_the_last_resort() {
        let (mut blank, mut untouched) = (0, 0);
        for seed in 0..300 {
            let (rng, mut builder) =
                (&mut Rng::new(seed, 0), ProblemBuilder::new((0..2).map(Channel::whole)));
            let mut draw = |count: usize| Channel::whole(rng.below(count) as i32);
            let cells = [(); CELLS].map(|()| CellBsic {
                bcch: draw(2),
                is_retuned: draw(2).0 > 0,
                code: Some(draw(CODES)),
            });
            let ids = [0, 1, 2, 3, 4, 5, 6].map(|name| builder.cell(Cell::new(name.to_string(), 1)).unwrap());
            let lists = ids.map(|_| Vec::from_iter((0..CELLS).filter(|_| rng.below(4) == 0)));
            for (from, to) in
                lists.iter().enumerate().flat_map(|(from, list)| list.iter().map(move |&to| (from, to)))
            {
                (from != to).then(|| builder.relate(ids[from], ids[to], Requirement::Handover).unwrap());
            }
            let is_pinned = |cell: usize| cell < 2 && !cells[cell].is_retuned;
            (0..CELLS)
                .filter(|&cell| is_pinned(cell))
                .for_each(|cell| builder.preset(cell, cells[cell].bcch, Hold::Fixed));
            let is_sound = |codes: [Option<Channel>; CELLS]| {
                let is_as_it_was = |cell: usize| !cells[cell].is_retuned && codes[cell] == cells[cell].code;
                let clash = |a: usize, b: usize| {
                    a != b
                        && codes[a].is_some()
                        && (cells[a].bcch, codes[a]) == (cells[b].bcch, codes[b])
                        && !(is_as_it_was(a) && is_as_it_was(b))
                };
                (0..CELLS).all(|cell| {
                    let heard = || lists[cell].iter().copied().chain([cell]);
                    (!is_pinned(cell) || is_as_it_was(cell)) && !heard().any(|a| heard().any(|b| clash(a, b)))
                })
            };

            let mut codes = cells.map(|cell| cell.code);
            let all = Vec::from_iter((0..CODES as i32).map(|code| (Channel::whole(code), true)));
            for (cell, code) in recolour(&builder.build().unwrap(), &cells.map(Some), &all) {
                codes[cell.index()] = code;
                untouched += usize::from(!cells[cell.index()].is_retuned);
            }
            assert!(is_sound(codes), "{seed}");
            if codes.contains(&None) {
                let plan = |number: usize| {
                    std::array::from_fn(|cell| Some(all[number / CODES.pow(cell as u32) % CODES].0))
                };
                assert!(!(0..CODES.pow(CELLS as u32)).map(plan).any(is_sound), "{seed}");
                blank += 1;
            }
        }
        assert!(blank > 10 && untouched > 5, "{blank} {untouched}");
    }
}
