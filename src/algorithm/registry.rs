//! The algorithms by name.

use super::{Algorithm, Options, Setting, Status, Value};
use crate::engine::{Elite, Search};
use crate::error::{Result, unknown};

/// The algorithms that a run can name. The default has all built-in ones.
#[derive(Clone)]
pub struct Registry {
    entries: Vec<Entry>,
}

impl Default for Registry {
    fn default() -> Self {
        Self { entries: Vec::new() }
            .with::<super::sa::Annealer>()
            .with::<super::dts::DynamicTabu>()
            .with::<super::ga::Genetic>()
            .with::<super::grasp::Grasp>()
            .with::<super::divide::Divide<{ super::divide::ANNEALING }>>()
            .with::<super::divide::Divide<{ super::divide::TABU }>>()
            .with::<super::divide::Divide<{ super::divide::HYBRID }>>()
            .with::<super::lns::Regions>()
            .with::<super::memetic::Memetic>()
            .with::<super::pattern::Pattern>()
            .with::<super::timetable::Timetable>()
            .with::<super::weighting::Weighting>()
            .with::<super::classic::Classic<{ super::classic::METROPOLIS }>>()
            .with::<super::classic::Classic<{ super::classic::THRESHOLD }>>()
            .with::<super::ts::Tabu>()
            .with::<super::sequential::Sequential>()
            .with::<super::greedy::Greedy>()
            .with::<super::descent::Descent>()
            .with::<super::backtrack::Backtrack>()
    }
}

impl Registry {
    /// Adds an algorithm, in place of any with the same name.
    pub fn with<A: Algorithm>(mut self) -> Self {
        self.entries.retain(|entry| entry.name != A::NAME);
        self.entries.push(Entry {
            name: A::NAME,
            about: A::ABOUT,
            settings: A::SETTINGS,
            state_version: A::STATE_VERSION,
            scheduled: A::SCHEDULED,
            memory: A::memory,
            start: |options, search| Box::new(A::start(options, search)),
            restore: |bytes| Some(Box::new(postcard::from_bytes::<A>(bytes).ok()?)),
        });
        self
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn find(&self, name: &str) -> Result<&Entry> {
        let found = self.entries.iter().find(|entry| entry.name == name);
        found.ok_or_else(|| unknown("algorithm", name, self.entries.iter().map(|entry| entry.name)))
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub settings: &'static [Setting],
    pub state_version: u32,
    pub scheduled: bool,
    pub memory: fn(&Options, u64, u64) -> u64,
    pub start: fn(&Options, &mut Search) -> Box<dyn Method>,
    pub restore: fn(&[u8]) -> Option<Box<dyn Method>>,
}

impl Entry {
    /// Checks one option. `other_keys` are valid where it stands too, and so worth suggesting.
    pub fn check(&self, key: &str, value: &Value, other_keys: &[&'static str]) -> Result<()> {
        let keys = self.settings.iter().map(|setting| setting.key).chain(other_keys.iter().copied());
        let setting = self.settings.iter().find(|setting| setting.key == key);
        setting.ok_or_else(|| unknown(&format!("option of {}", self.name), key, keys))?.check(value)
    }
}

/// An [`Algorithm`] whose type is forgotten.
pub trait Method: Send + Sync {
    fn step(&mut self, search: &mut Search) -> Status;
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool;
    fn save(&self) -> Vec<u8>;
}

impl<A: Algorithm> Method for A {
    fn step(&mut self, search: &mut Search) -> Status {
        Algorithm::step(self, search)
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        Algorithm::receive(self, migrant, search)
    }

    /// A state that cannot be written comes back as unusable, and its island restarts from its plans.
    fn save(&self) -> Vec<u8> {
        postcard::to_stdvec(self).unwrap_or_default()
    }
}
