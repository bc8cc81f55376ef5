//! The first codes for a plan of residues, or for none.

use std::cmp::Reverse;

use super::coding::Coding;
use super::scales::Scales;
use super::seating::{CodeCandidates, FIRM, Prices, Seating, in_the_way};
use crate::engine::instance::{CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::sorting::Sorting;

impl Coding {
    /// Gives codes to as many cells as go without evicting any. Each keeps its live code where it can. With
    /// `residues`, which has one for each cell, each stays on its own.
    pub fn greedy(network: &CodeNetwork, residues: Option<&[usize]>, scales: Scales, rng: &mut Rng) -> Self {
        let (mut coding, standing) = (Self::new(network), vec![FIRM; network.cells.len()]);
        let residues = residues.map(|residues| aligned(network, residues));
        let wish =
            |cell: usize| CodeCandidates { residue: residues.as_ref().map(|all| all[cell]), except: NO_CODE };
        let mut order: Vec<usize> = network.movable().map(|cell| cell as usize).collect();
        order.order_by_key(|&cell| Reverse((network.cells[cell].priority, network.rivals[cell].len())));
        for &cell in &order {
            let live = network.cells[cell].live;
            let is_wanted = network
                .residue(live)
                .is_some_and(|own| wish(cell).residue.is_none_or(|wanted| own == wanted));
            if is_wanted
                && network.domain(cell)[usize::from(live)]
                && in_the_way(network, &coding, cell, live, &standing).is_none()
            {
                coding.set(network, cell, live);
            }
        }
        let (prices, mut seating) =
            (Prices { eviction: 1.0, ..scales.for_repair(network) }, Seating::default());
        for cell in order {
            if coding.code(cell) == NO_CODE {
                let code =
                    seating.choose((network, &mut coding), (cell, wish(cell)), (&prices, &standing), rng);
                coding.set(network, cell, code.unwrap_or(NO_CODE));
            }
        }
        coding
    }
}

/// The same residues under other names, so that as many cells as possible are on that of their live code.
///
/// Modulo rules only see differences. So each part of the network that they tie together can be shifted by any amount,
/// unless something else ties one of its cells to a residue.
fn aligned(network: &CodeNetwork, residues: &[usize]) -> Vec<usize> {
    let (width, mut aligned, mut is_seen) =
        (network.residues, residues.to_vec(), vec![false; residues.len()]);
    let is_whole = |domain: &Vec<bool>| {
        (0..width).all(|residue| network.of_residue[residue].iter().any(|&code| domain[usize::from(code)]))
    };
    let has_all_residues: Vec<bool> = network.domains.iter().map(is_whole).collect();
    let is_loose = |&cell: &usize| {
        let facts = &network.cells[cell];
        !network.is_pinned(cell) && facts.move_cost == 0 && has_all_residues[facts.domain as usize]
    };
    for first in 0..residues.len() {
        let part = part_around(network, first, &mut is_seen);
        if !part.is_empty() && part.iter().all(is_loose) {
            let pairs = part
                .iter()
                .filter_map(|&cell| Some([residues[cell], network.residue(network.cells[cell].live)?]));
            let names = best_names(network, &pairs.collect::<Vec<_>>());
            part.iter().for_each(|&cell| aligned[cell] = names[residues[cell]]);
        }
    }
    aligned
}

/// The cells that modulo rules tie to `first`, unless it has been seen.
fn part_around(network: &CodeNetwork, first: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let mut is_new = |cell: &usize| !std::mem::replace(&mut is_seen[*cell], true);
    let (mut part, mut next) = (Vec::from_iter(Some(first).filter(&mut is_new)), 0);
    while let Some(&cell) = part.get(next) {
        part.extend(network.tied_to(cell).filter(&mut is_new));
        next += 1;
    }
    part
}

/// The new name of each residue, given some cells' residues and their live ones. It is the best shift, and where no
/// rule has a smaller modulus, so that any two may trade names, as many such trades as gain.
fn best_names(network: &CodeNetwork, pairs: &[[usize; 2]]) -> Vec<usize> {
    let width = network.residues;
    let mut votes = vec![0; width];
    pairs.iter().for_each(|[own, live]| votes[(live + width - own) % width] += 1);
    let shift = (0..width).max_by_key(|&shift| (votes[shift], Reverse(shift))).unwrap_or(0);
    let mut names: Vec<usize> = (0..width).map(|residue| (residue + shift) % width).collect();
    if !network.has_one_modulus {
        return names;
    }
    let kept = |own: usize, name: usize| pairs.iter().filter(|&&pair| pair == [own, name]).count();
    let trades = || (0..width).flat_map(|a| (0..a).map(move |b| (a, b)));
    let gains = |names: &[usize], (a, b): (usize, usize)| {
        kept(a, names[b]) + kept(b, names[a]) > kept(a, names[a]) + kept(b, names[b])
    };
    while let Some((a, b)) = trades().find(|&trade| gains(&names, trade)) {
        names.swap(a, b);
    }
    names
}
