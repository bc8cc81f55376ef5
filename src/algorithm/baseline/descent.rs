//! Steepest descent, from the starting plan and then from random ones.
//!
//! It stops at the first plan that no single move improves, so it shows what other methods gain by going uphill.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::BestMoves;
use crate::engine::{Elite, Search};

const RESTART: Setting =
    Setting::flag("restart", true, "Start again from a random plan at each local minimum");

#[derive(Serialize, Deserialize)]
pub struct Descent {
    restart: bool,
    moves: BestMoves,
}

impl Algorithm for Descent {
    const NAME: &'static str = "descent";
    const ABOUT: &'static str = "A baseline: the best single move, until none improves the plan";
    const SETTINGS: &'static [Setting] = &[RESTART];

    fn start(options: &Options, search: &mut Search) -> Self {
        Self { restart: options.flag(&RESTART), moves: BestMoves::new(search) }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            if self.moves.descend(search) {
                continue;
            }
            if !search.settle() {
                if !self.restart {
                    return Status::Converged;
                }
                search.scatter();
            }
            self.moves.outdate_all(search);
        }
        Status::Searching
    }

    /// A better migrant gets polished.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let better = migrant.beats(search.best());
        if better {
            search.adopt(migrant);
            self.moves.outdate_all(search);
        }
        better
    }
}
