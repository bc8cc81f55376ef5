//! Path relinking: a walk from one plan towards another, one transmitter at a time.
//!
//! Every plan on the way keeps all that the two ends agree on, which is likely to be right if both are good. So the
//! lowest point between them is a better start for a local search than a new plan is.

use serde::{Deserialize, Serialize};

use crate::algorithm::anneal::ThermalCycle;
use crate::algorithm::evolve::Pool;
use crate::engine::construct::evict;
use crate::engine::{Elite, Energy, Search, Slot};

/// One part in so many at each end of a path is too close to that end to be worth a local search.
const MARGIN: usize = 20;

#[derive(Serialize, Deserialize)]
pub struct Path {
    /// Each transmitter in which the ends differ, with its slot in both.
    moves: Vec<(usize, Slot, Slot)>,
    made: usize,
    /// The lowest energy so far, and the moves that had been made at it.
    lowest: (Energy, usize),
}

impl Path {
    /// Puts the search on `from`. The moves come in a random order.
    pub fn start(search: &mut Search, from: &[Slot], to: &[Slot]) -> Self {
        search.state.adopt(from);
        evict(&mut search.state);
        let moves = (0..to.len()).map(|trx| (trx, search.slot(trx), to[trx]));
        let mut moves: Vec<_> =
            moves.filter(|&(trx, from, to)| from != to && search.state.usable(trx, to)).collect();
        search.rng.shuffle(&mut moves);
        search.count("paths", 1);
        Self { moves, made: 0, lowest: (Energy::MAX, 0) }
    }

    /// Makes one move. At the end, goes back to the lowest point away from both ends, and returns `false`.
    pub fn step(&mut self, search: &mut Search) -> bool {
        let margin = self.moves.len().div_ceil(MARGIN);
        let goes_on = self.made + margin < self.moves.len();
        if goes_on {
            let (trx, _, to) = self.moves[self.made];
            search.state.assign(trx, to);
            search.record();
            self.made += 1;
            if self.made >= margin {
                self.lowest = (search.state.energy(), self.made).min(self.lowest);
            }
        } else {
            for &(trx, from, _) in &self.moves[self.lowest.1..self.made] {
                search.state.slide(trx, from);
            }
        }
        goes_on
    }
}

/// GRASP among better methods: it relinks the plans that they send, and improves what it finds.
///
/// Once a migrant beats all that GRASP has built, nothing that it can build will matter. Its local search would not
/// mend the middle of a path between such plans either, so a thermal cycle follows.
#[derive(Serialize, Deserialize)]
pub struct MigrantRelinker {
    guides: Pool,
    cycle: ThermalCycle,
    /// The path under way, and the guide that it started from.
    path: Option<(Path, Elite)>,
}

impl MigrantRelinker {
    /// `guides` are its own best plans, and `capacity` their greatest number.
    pub fn new(guides: Vec<Elite>, capacity: usize, search: &mut Search) -> Self {
        let mut pool = Pool::new(capacity);
        guides.into_iter().for_each(|guide| _ = pool.admit(guide, search));
        search.state.adopt(&search.best().slots.clone());
        Self { guides: pool, cycle: ThermalCycle::new(search), path: None }
    }

    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.guides.receive(migrant, search)
    }

    pub fn step(&mut self, search: &mut Search) {
        let Some(range) = self.cycle.prepare(search) else { return };
        if self.cycle.is_open() {
            self.cycle.step(search, range).into_iter().for_each(|plan| _ = self.guides.absorb(plan, search));
            return;
        }
        let (mut path, start) = self.path.take().unwrap_or_else(|| self.next_path(search));
        let end = search.work() + Search::STEP;
        while search.work() < end {
            if !path.step(search) {
                return self.cycle.begin(search, range, start);
            }
        }
        self.path = Some((path, start));
    }

    /// From the best guide towards any other.
    fn next_path(&self, search: &mut Search) -> (Path, Elite) {
        let guides = self.guides.members();
        let other = guides.get(1 + search.rng.below(guides.len() - 1)).unwrap_or(&guides[0]);
        (Path::start(search, &guides[0].slots, &other.slots), guides[0].clone())
    }
}
