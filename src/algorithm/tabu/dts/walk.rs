//! The iteration of dynamic tabu search: the best move that is not on the list.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::engine::moves::{BestMove, Neighbourhood, best_for_cell};
use crate::engine::{Energy, Search, Slot};

/// What lets a tabu move through if it gives the lowest energy so far.
#[derive(Serialize, Deserialize)]
struct Aspiration {
    /// With nothing tabu.
    moves: Neighbourhood,
    lowest: Energy,
}

#[derive(Serialize, Deserialize)]
pub struct TabuWalk {
    /// The moves on the list, oldest first.
    list: VecDeque<(u32, Slot)>,
    moves: Neighbourhood,
    aspiration: Option<Aspiration>,
    pub iterations: u64,
    /// The iterations that have been reported.
    reported: u64,
}

impl TabuWalk {
    pub fn new(search: &mut Search, aspires: bool) -> Self {
        let aspiration =
            aspires.then(|| Aspiration { moves: Neighbourhood::new(search), lowest: search.energy() });
        let moves = Neighbourhood::new(search);
        Self { list: VecDeque::new(), moves, aspiration, iterations: 0, reported: 0 }
    }

    /// Call this when something else has changed the plan or its costs.
    pub fn refresh(&mut self, search: &mut Search) {
        self.moves.refresh(search);
        if let Some(aspiration) = &mut self.aspiration {
            aspiration.moves.refresh(search);
            aspiration.lowest = aspiration.lowest.min(search.energy());
        }
    }

    /// Makes one move, and cuts the list to `length`. Where every move is tabu, the oldest is set free instead.
    pub fn iterate(&mut self, search: &mut Search, length: usize) {
        match self.aspiring(search).or_else(|| self.moves.best(search)) {
            Some(BestMove { trx, slot, .. }) => self.make(search, trx, slot),
            None => self.shorten(search, self.list.len().saturating_sub(1)),
        }
        self.shorten(search, length);
        self.iterations += 1;
    }

    fn aspiring(&mut self, search: &mut Search) -> Option<BestMove> {
        let Aspiration { moves, lowest } = self.aspiration.as_mut()?;
        let best = moves.best(search).filter(|best| search.energy() + best.change < *lowest)?;
        search.count("aspirations", self.moves.is_tabu(best.trx, best.slot).into());
        Some(best)
    }

    pub fn report(&mut self, search: &mut Search) {
        search.count("iterations", self.iterations - std::mem::replace(&mut self.reported, self.iterations));
    }

    /// One step of steepest descent, which empties the list. Returns `false` at a local minimum.
    pub fn descend(&mut self, search: &mut Search) -> bool {
        self.shorten(search, 0);
        let best = self.moves.best(search).filter(|best| best.change < 0);
        best.map(|BestMove { trx, slot, .. }| self.make(search, trx, slot)).is_some()
    }

    /// Gives a cell's transmitters the best slots that they can have together.
    pub fn reoptimise(&mut self, search: &mut Search, trxs: &[u32]) {
        let slots = (trxs.len() > 1).then(|| best_for_cell(&mut search.state, trxs)).flatten();
        for (&trx, slot) in trxs.iter().zip(slots.unwrap_or_default()) {
            if search.slot(trx as usize) != slot {
                search.without_recording(|search| self.make(search, trx as usize, slot));
            }
        }
    }

    fn make(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        let left = search.slot(trx);
        search.assign(trx, slot);
        if !self.moves.is_tabu(trx, slot) {
            self.moves.forbid(trx, slot);
            self.list.push_back((trx as u32, slot));
        }
        self.moves.follow(search, trx, left);
        if let Some(aspiration) = &mut self.aspiration {
            aspiration.moves.follow(search, trx, left);
            aspiration.lowest = aspiration.lowest.min(search.energy());
        }
    }

    pub fn shorten(&mut self, search: &mut Search, length: usize) {
        while self.list.len() > length
            && let Some((trx, slot)) = self.list.pop_front()
        {
            self.moves.allow(search, trx as usize, slot);
        }
    }
}
