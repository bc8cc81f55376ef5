//! Stages 4 to 8 of divide and conquer: what searches within a band, or over the whole spectrum.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::algorithm::Sliding;
use crate::algorithm::anneal::Turn;
use crate::algorithm::baseline::classic::{METROPOLIS, walk};
use crate::algorithm::baseline::ts::Walk;
use crate::engine::moves::Sweeper;
use crate::engine::tiles::Team;
use crate::engine::{Energy, Search, SubBand, work};

#[derive(Serialize, Deserialize)]
pub enum Improver {
    HeatBath(Sweeper),
    Metropolis,
    Tabu(Box<Walk>),
    /// The heat bath on a team, which is only for the whole spectrum.
    Shared(Sweeper, Team),
}

impl Improver {
    /// The same with its work shared by a team, if there is one and it draws from the heat bath.
    pub fn on(self, team: Option<Team>) -> Self {
        match (self, team) {
            (Self::HeatBath(sweeper), Some(team)) => Self::Shared(sweeper, team),
            (improver, _) => improver,
        }
    }

    /// Searches the whole spectrum, and returns the moves that it tried.
    pub fn over_all(&mut self, search: &mut Search, turn: &Turn) -> u64 {
        match self {
            Self::HeatBath(sweeper) => turn.sweep(search, sweeper, None),
            Self::Shared(sweeper, team) => turn.sweep(search, sweeper, Some(team)),
            _ => self.run(search, &search.state.instance.clone().trxs.movable, turn.temperature, turn.work),
        }
    }

    /// Searches over `trxs` on the exact table for this much work, and returns the moves that it tried. May leave the
    /// list of broken rules out of date.
    fn run(&mut self, search: &mut Search, trxs: &[u32], temperature: f64, work: u64) -> u64 {
        match self {
            Self::HeatBath(sweeper) | Self::Shared(sweeper, _) => {
                sweeper.sweep(search, trxs, temperature, work)
            }
            Self::Metropolis if trxs.is_empty() => 0,
            Self::Metropolis => {
                let pick = |search: &mut Search| search.rng.pick(trxs) as usize;
                walk::<METROPOLIS>(&mut Sliding::new(search), pick, temperature, work)
            }
            Self::Tabu(walk) => search.without_recording(|search| walk_to_lowest(walk, search, work)),
        }
    }
}

/// Ends on the lowest plan that the walk has moved to, which need not beat the one that it started from.
fn walk_to_lowest(walk: &mut Walk, search: &mut Search, work: u64) -> u64 {
    let mut moves = 0;
    let (end, mut lowest, mut slots) = (search.work() + work, Energy::MAX, search.state.slots().to_vec());
    walk.refresh(search);
    while search.work() < end {
        walk.make_move(search);
        moves += 1;
        if search.energy() <= lowest {
            lowest = search.energy();
            slots.copy_from_slice(search.state.slots());
            search.charge(work::copy(slots.len()));
        }
    }
    search.state.adopt(&slots);
    moves
}

/// The bands, and what searches in each and over all.
#[derive(Serialize, Deserialize)]
pub struct Searchers {
    pub bands: Vec<Range<usize>>,
    pub local: Vec<Improver>,
    pub global: Improver,
}

impl Searchers {
    pub fn split(&self, search: &Search) -> Vec<SubBand> {
        SubBand::split(&search.state, &self.bands)
    }

    /// Searches all bands at once, for the turn's work in all. Returns the moves that were tried.
    pub fn in_bands(&mut self, search: &mut Search, turn: &Turn) -> u64 {
        let (temperature, work) = (turn.temperature, turn.work.div_ceil(self.local.len() as u64));
        if matches!(self.local[..], [Improver::HeatBath(_), ..]) {
            search.choose_table(temperature, turn.range.cold);
        } else {
            search.catch_up();
        }
        let bands = SubBand::guarded(search.instance(), &self.bands);
        if let Some(trials) = search.on_tiles(|tiles, rng| tiles.sweep_bands(&bands, temperature, work, rng))
        {
            return trials;
        }
        let bands = self.split(search);
        let mut turns: Vec<_> = self.local.iter_mut().map(|improver| (improver, 0)).collect();
        search.in_bands(&bands, &mut turns, |search, band, (improver, trials)| {
            *trials = improver.run(search, &band.trxs, temperature, work);
        });
        turns.iter().map(|(_, trials)| trials).sum()
    }
}
