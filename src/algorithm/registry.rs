//! The algorithms by name.

use std::sync::Arc;

use super::anneal::{Annealer, Coder, Regions, Replicas, Retuner};
use super::baseline::classic::{Classic, METROPOLIS, THRESHOLD};
use super::baseline::descent::Descent;
use super::baseline::greedy::Greedy;
use super::baseline::ts::Tabu;
use super::construct::{Backtrack, Grasp, Pattern, Sequential, Timetable};
use super::divide::{ANNEALING, Divide, HYBRID, TABU};
use super::evolve::{Genetic, Memetic};
use super::exact::Sat;
use super::method::{Algorithm, Sizes, Status};
use super::setting::{Options, Setting, Value};
use super::tabu::{DynamicTabu, Graded, Partial, Weighting};
use crate::engine::{Elite, Instance, Search};
use crate::error::{Error, Result, unknown};
use crate::model::Problem;

/// The algorithms that a run can name. The default has all built-in ones.
#[derive(Clone)]
pub struct Registry {
    entries: Vec<Entry>,
}

impl Default for Registry {
    fn default() -> Self {
        Self { entries: Vec::new() }
            .with::<Annealer>()
            .with::<DynamicTabu>()
            .with::<Genetic>()
            .with::<Grasp>()
            .with::<Divide<ANNEALING>>()
            .with::<Divide<TABU>>()
            .with::<Divide<HYBRID>>()
            .with::<Regions>()
            .with::<Memetic>()
            .with::<Pattern>()
            .with::<Timetable>()
            .with::<Weighting>()
            .with::<Graded>()
            .with::<Classic<METROPOLIS>>()
            .with::<Classic<THRESHOLD>>()
            .with::<Tabu>()
            .with::<Sequential>()
            .with::<Greedy>()
            .with::<Descent>()
            .with::<Backtrack>()
            .with::<Sat>()
            .with::<Partial>()
            .with::<Coder>()
            .with::<Retuner>()
    }
}

impl Registry {
    /// Each algorithm with the types, ranges and defaults of its options, as `freqplan algorithms --json` prints them.
    pub fn to_json(&self) -> String {
        let describe = |entry: &Entry| {
            let options: Vec<_> = entry.settings.iter().map(Setting::json).collect();
            serde_json::json!({ "name": entry.name, "about": entry.about, "options": options })
        };
        serde_json::json!({ "algorithms": self.entries().iter().map(describe).collect::<Vec<_>>() })
            .to_string()
    }

    /// Adds an algorithm, in place of any with the same name.
    pub fn with<A: Algorithm>(mut self) -> Self {
        self.entries.retain(|entry| entry.name != A::NAME);
        self.entries.push(Entry {
            name: A::NAME,
            about: A::ABOUT,
            settings: A::SETTINGS,
            state_version: A::STATE_VERSION,
            scheduled: A::SCHEDULED,
            chooses_codes: A::CHOOSES_CODES,
            footprint: A::footprint,
            threads: A::threads,
            largest_team: A::largest_team,
            shared_population: A::shared_population,
            start: |options, search| Box::new(A::start(options, search)),
            restore: restore::<A>,
        });
        self
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Case matters only between names that differ in nothing else.
    pub(crate) fn find(&self, name: &str) -> Result<&Entry> {
        let exact = self.entries.iter().find(|entry| entry.name == name);
        let found = exact.or_else(|| self.entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name)));
        found.ok_or_else(|| unknown("algorithm", name, self.entries.iter().map(|entry| entry.name)))
    }
}

fn restore<A: Algorithm>(version: u32, bytes: &[u8]) -> Option<Box<dyn Method>> {
    let state = if version == A::STATE_VERSION {
        postcard::from_bytes(bytes).ok()
    } else {
        A::upgrade(version, bytes)
    };
    Some(Box::new(state?))
}

/// Brings back a method from the version and the bytes of its saved state.
type Restore = fn(u32, &[u8]) -> Option<Box<dyn Method>>;

/// The constants and functions of an [`Algorithm`], which is all that a run knows about it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub settings: &'static [Setting],
    pub state_version: u32,
    pub scheduled: bool,
    pub chooses_codes: bool,
    pub footprint: fn(&Options, Sizes) -> u64,
    pub threads: fn(&Options) -> usize,
    pub largest_team: fn(&Options, &Instance, f64) -> Option<usize>,
    pub shared_population: fn(&Options, &Search) -> Option<Options>,
    pub start: fn(&Options, &mut Search) -> Box<dyn Method>,
    pub restore: Restore,
}

impl Entry {
    /// Checks one option. `other_keys` are valid where it stands too, and so worth suggesting.
    pub fn check(&self, key: &str, value: &Value, other_keys: &[&'static str]) -> Result<()> {
        let keys = self.settings.iter().map(|setting| setting.key).chain(other_keys.iter().copied());
        let setting = self.settings.iter().find(|setting| setting.key == key);
        setting.ok_or_else(|| unknown(&format!("option of {}", self.name), key, keys))?.check(value)
    }

    /// Checks each option, and then how they go together.
    pub fn check_all(&self, options: &Options) -> Result<()> {
        options.0.iter().try_for_each(|(key, value)| self.check(key, value, &[]))?;
        self.settings
            .iter()
            .try_for_each(|setting| options.check_ceiling(setting).map_err(|error| error.at(self.name)))
    }
}

/// An [`Algorithm`] whose type is forgotten.
pub trait Method: Send + Sync {
    fn step(&mut self, search: &mut Search) -> Status;
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool;
    fn phase(&self, search: &Search) -> &'static str;
    fn replicas(&mut self) -> Option<&mut dyn Replicas>;
    fn load(&mut self, problem: &Arc<Problem>) -> bool;
    fn finding(&self) -> Option<Error>;
    fn save(&self) -> Vec<u8>;
}

impl<A: Algorithm> Method for A {
    fn step(&mut self, search: &mut Search) -> Status {
        Algorithm::step(self, search)
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        Algorithm::receive(self, migrant, search)
    }

    fn phase(&self, search: &Search) -> &'static str {
        Algorithm::phase(self, search)
    }

    fn replicas(&mut self) -> Option<&mut dyn Replicas> {
        Algorithm::replicas(self)
    }

    fn load(&mut self, problem: &Arc<Problem>) -> bool {
        Algorithm::load(self, problem)
    }

    fn finding(&self) -> Option<Error> {
        Algorithm::finding(self)
    }

    /// A state that cannot be written comes back as unusable, and its island restarts from its plans.
    fn save(&self) -> Vec<u8> {
        postcard::to_stdvec(self).unwrap_or_default()
    }
}
