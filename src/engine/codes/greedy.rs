//! The first codes for a plan of residues, or for none.
//!
//! Every change of a live code is work in the field. So all cells that can keep theirs are served first, and the
//! residues are renamed beforehand so that as many as possible can.

use std::cmp::Reverse;

use super::choice::{CodeCandidates, IMMOVABLE};
use super::coding::Coding;
use super::prices::{CostScales, Prices};
use super::region::grow;
use crate::engine::instance::{CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::sorting::Sorting;

impl Coding {
    /// Gives codes to as many cells as go without evicting any. Each keeps its live code where it can. With
    /// `residues`, which has one for each cell, each stays on its own.
    pub fn greedy(
        network: &CodeNetwork,
        residues: Option<&[usize]>,
        scales: CostScales,
        rng: &mut Rng,
    ) -> Self {
        let (mut coding, weights) = (Self::new(network), vec![IMMOVABLE; network.cells.len()]);
        let residues = residues.map(|residues| aligned(network, residues));
        let wanted = |cell: usize| residues.as_ref().map(|all| all[cell]);
        let mut order: Vec<usize> = network.movable().map(|cell| cell as usize).collect();
        order.order_by_key(|&cell| Reverse((network.cells[cell].priority, network.rivals[cell].len())));
        for &cell in &order {
            let live = network.cells[cell].live;
            let is_wanted = network.residue(live).is_some_and(|own| wanted(cell).unwrap_or(own) == own);
            if is_wanted
                && network.domain(cell)[usize::from(live)]
                && coding.in_the_way(network, cell, live, &weights).is_none()
            {
                coding.set(network, cell, live);
            }
        }
        let prices = Prices { eviction: 1.0, ..scales.for_repair(network) };
        for cell in order {
            if coding.code(cell) == NO_CODE {
                let candidates = CodeCandidates { residue: wanted(cell), except: NO_CODE };
                let code = coding.cheapest_code(network, (cell, candidates), &prices, &weights, rng);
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
    let is_loose = |cell: usize| {
        let facts = &network.cells[cell];
        !network.is_pinned(cell) && facts.move_cost == 0 && has_all_residues[facts.domain as usize]
    };
    for first in 0..residues.len() {
        let mut is_new = |cell: usize| !std::mem::replace(&mut is_seen[cell], true);
        let mut part = Vec::from_iter(is_new(first).then_some(first as u32));
        grow(network, &mut part, false, |_, _| false, is_new);
        let cells = part.iter().map(|&cell| cell as usize);
        if !part.is_empty() && cells.clone().all(is_loose) {
            let pair = |cell: usize| Some([residues[cell], network.residue(network.cells[cell].live)?]);
            let names = best_names(network, &cells.clone().filter_map(pair).collect::<Vec<_>>());
            cells.for_each(|cell| aligned[cell] = names[residues[cell]]);
        }
    }
    aligned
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
