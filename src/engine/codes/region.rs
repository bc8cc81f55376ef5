//! Sets of cells that grow breadth first along the rules that tie them together.

use std::mem::replace;

use super::coding::Coding;
use crate::engine::instance::CodeNetwork;
use crate::engine::random::Rng;
use crate::engine::work;

/// Appends the cells that modulo rules, and `with_rivals` also rules on codes, tie to each of `cells` in turn, if it
/// `admits` them. `stops` sees the cells so far and the place of the next, and can end the walk before that one.
/// Returns whether the walk came to its end, and the work.
pub fn grow(
    network: &CodeNetwork,
    cells: &mut Vec<u32>,
    with_rivals: bool,
    stops: impl Fn(&[u32], usize) -> bool,
    mut admits: impl FnMut(usize) -> bool,
) -> (bool, u64) {
    let (mut next, mut work) = (0, 0);
    while next < cells.len() && !stops(cells, next) {
        let cell = cells[next] as usize;
        let rivals = if with_rivals { &network.rivals[cell] } else { &[][..] };
        for other in network.tied_to(cell).chain(rivals.iter().map(|&rival| rival as usize)) {
            if admits(other) {
                cells.push(other as u32);
            }
            work += work::PAIR;
        }
        next += 1;
    }
    (next == cells.len(), work)
}

/// Up to `size` cells that can move and lie around `centre`, in a random order: first along modulo rules, and where
/// those end, along the rules on codes.
pub fn region(
    network: &CodeNetwork,
    coding: &mut Coding,
    centre: u32,
    size: usize,
    rng: &mut Rng,
) -> Vec<u32> {
    let (mut cells, mut is_in) = (vec![centre], vec![false; network.cells.len()]);
    is_in[centre as usize] = true;
    for with_rivals in [false, true] {
        let admits = |other| !network.is_pinned(other) && !replace(&mut is_in[other], true);
        coding.work += grow(network, &mut cells, with_rivals, |cells, _| cells.len() >= size, admits).1;
    }
    cells.truncate(size);
    rng.shuffle(&mut cells);
    coding.work += work::copy(is_in.len());
    cells
}
