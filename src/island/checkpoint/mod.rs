//! Checkpoints: a whole run in one file.
//!
//! The problem, the settings, the spent budget and each island's plans have a [`stored`] layout. What the
//! engine and the algorithms keep beyond that is versioned apart, and an island whose private state is
//! of another version carries on from its plans.

mod file;
mod occupant;
mod stored;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use self::stored::fingerprint;
use self::stored::{Additions, Body, Head};
use super::island::{Condition, Island};
use super::run::{Ledger, check_memory, thread_pool};
use super::{Budget, Host, Run, RunConfig, Trace};
use crate::engine::{Elite, Fitness, Instance, Isa, SearchSnapshot};
use crate::error::{Error, Result};
use crate::guard::Watch;

/// Raise this when compiling a problem, or anything in [`Private`], changes.
const ENGINE_VERSION: u32 = 2;

/// Where a run writes, and what it must not overwrite. The paths are absolute.
#[derive(Clone, Debug, Default)]
pub struct Destinations {
    /// `None` for standard output.
    pub plan: Option<PathBuf>,
    pub trace: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_every: Option<Duration>,
    /// The live plan, which only a feasible one may replace.
    pub from: Option<PathBuf>,
    pub problem_files: Vec<PathBuf>,
    /// How the problem was named and read, for the summary.
    pub origin: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
struct Private {
    search: SearchSnapshot,
    method: Option<Vec<u8>>,
    mail: Vec<Arc<Elite>>,
    elite: VecDeque<Arc<Elite>>,
}

/// A run as it was saved.
pub struct Checkpoint {
    config: RunConfig,
    ledger: Ledger,
    destinations: Destinations,
    additions: Additions,
    body: Body,
}

impl Island {
    fn store(&self) -> stored::Island {
        // An island that panicked may have left its search in any state, but its best plan is whole.
        let private = (!matches!(self.standing.condition, Condition::Panicked(_))).then(|| Private {
            search: SearchSnapshot::of(&self.search),
            method: self.method.as_ref().map(|method| method.save()),
            mail: self.mailbox.peek(),
            elite: self.elite.clone(),
        });
        let instance = self.search.instance();
        stored::Island {
            index: self.index,
            best: (&instance.plan(&self.search.best().slots)).into(),
            current: (&instance.plan(self.search.state.slots())).into(),
            versions: [ENGINE_VERSION, self.entry.state_version],
            private: private.and_then(|private| postcard::to_stdvec(&private).ok()).unwrap_or_default(),
        }
    }
}

impl Run {
    /// Every rank has to call this.
    pub fn checkpoint(&self, destinations: &Destinations) -> Checkpoint {
        let own: Vec<stored::Island> = self.islands.iter().map(Island::store).collect();
        let mut islands: Vec<stored::Island> =
            self.host.cluster.exchange(own).into_iter().flatten().collect();
        islands.sort_by_key(|island| island.index);
        Checkpoint {
            config: self.config.clone(),
            ledger: self.ledger.clone(),
            destinations: destinations.clone(),
            additions: (&*self.problem).into(),
            body: Body {
                problem: (&*self.problem).into(),
                inherited: self.inherited.as_ref().map(|(plan, _)| plan.into()),
                trace: self.trace.points().iter().map(Into::into).collect(),
                islands,
            },
        }
    }

    /// Carries on from a checkpoint, on any number of threads and ranks. Also returns what there is to warn of.
    pub fn resume(checkpoint: Checkpoint, threads: Option<usize>, host: Host) -> Result<(Self, Vec<String>)> {
        let Checkpoint {
            mut config,
            ledger,
            additions,
            body: Body { problem, inherited, trace, islands },
            ..
        } = checkpoint;
        let trace: Trace = trace.into_iter().map(Into::into).collect();
        config.threads = threads;
        let pause = host.pause.clone();
        let watch = Watch::new(None, &pause);
        let prepare = || {
            config.check(&host.registry)?;
            let problem = problem.rebuild(additions)?;
            let mut plans =
                islands.iter().flat_map(|island| [&island.best, &island.current]).chain(&inherited);
            if islands.is_empty()
                || [config.islands.len(), ledger.standings.len()] != [islands.len(); 2]
                || plans.any(|plan| plan.transmitters() != problem.transmitters())
            {
                return Err(Error::input("the checkpoint's islands do not fit its problem and settings"));
            }
            let instance = Instance::new(&problem, Isa::detect(), &watch)?;
            check_memory(&instance, &config, &host)?;
            Ok((Arc::new(problem), Arc::new(instance), thread_pool(&config)?))
        };
        let (problem, instance, pool) = host.cluster.agree(prepare())?;
        config.threads = Some(pool.current_num_threads());
        let earlier_seconds = ledger.schedule.seconds;
        let mut run = Self {
            problem,
            config,
            ledger,
            trace,
            host,
            instance,
            pool,
            islands: Vec::new(),
            inherited: None,
            earlier_seconds,
        };
        run.inherit(inherited.as_ref().map(Into::into));

        let mut warnings = Vec::new();
        let bring_back = |(index, stored)| {
            watch.check()?;
            run.revive(index, stored).map_or_else(
                || {
                    let name = &run.config.islands[index].algorithm;
                    warnings.push(format!(
                        "island {index} ({name}) cannot use its saved state, and carries on from its plans"
                    ));
                    run.restart(index, stored, &watch)
                },
                Ok,
            )
        };
        let own = islands.iter().enumerate().filter(|(index, _)| run.host.cluster.owns(*index));
        run.islands = run.host.cluster.agree(own.map(bring_back).collect())?;
        run.take_stock();
        let warnings = run.host.cluster.exchange(warnings).concat();
        Ok((run, warnings))
    }

    fn revive(&self, index: usize, stored: &stored::Island) -> Option<Island> {
        let entry = self.host.registry.find(&self.config.islands[index].algorithm).ok()?;
        if stored.versions != [ENGINE_VERSION, entry.state_version] {
            return None;
        }
        let private: Private = postcard::from_bytes(&stored.private).ok()?;
        let mut island = self.island(index, private.search.restore(&self.instance)?);
        island.method = private.method.map_or(Some(None), |bytes| (entry.restore)(&bytes).map(Some))?;
        island.elite = private.elite;
        private.mail.into_iter().for_each(|migrant| island.mailbox.post(migrant));
        Some(island)
    }

    fn restart(&self, index: usize, stored: &stored::Island, watch: &Watch) -> Result<Island> {
        let mut search = self.new_search(
            index,
            Some(&self.instance.slots(&(&stored.best).into())),
            self.ledger.rounds as u64,
            watch,
        )?;
        search.state.adopt(&self.instance.slots(&(&stored.current).into()));
        search.complete(watch)?;
        let mut island = self.island(index, search);
        island.standing.has_mail = false;
        if matches!(island.standing.condition, Condition::Panicked(_)) {
            island.standing.condition = Condition::Searching;
        }
        Ok(island)
    }

    /// Adds to the budget. A run that was over starts a new schedule from its best plan, without its target.
    pub fn extend(&mut self, extra: Budget) -> Result<()> {
        self.config.budget = extra;
        self.config.check(&self.host.registry)?;
        let outcome = self.outcome();
        let afresh = self.stop_reason().is_some() && !outcome.optimal && outcome.proof.is_none();
        self.ledger.schedule.seconds = self.earlier_seconds;
        self.ledger.schedule.extend(extra, afresh);
        self.ledger.open_round = None;
        self.config.budget = self.ledger.schedule.end;
        for standing in &mut self.ledger.standings {
            standing.quota = [standing.work; 2];
            if afresh {
                (standing.condition, standing.best, standing.has_mail) =
                    (Condition::Searching, Fitness::WORST, false);
            }
        }
        if afresh {
            self.config.target.take_if(|target| outcome.score.feasible() && outcome.score.value <= *target);
            let pause = self.host.pause.clone();
            self.found_islands(
                Some(&outcome.plan),
                self.ledger.rounds as u64 + 1,
                &Watch::new(None, &pause),
            )?;
            self.inherited = Some((outcome.plan, outcome.score));
            self.take_stock();
        }
        Ok(())
    }
}

impl Checkpoint {
    pub fn destinations(&self) -> &Destinations {
        &self.destinations
    }

    /// Replaces `path`, and keeps what was there as the previous checkpoint.
    pub fn write(&self, path: &Path) -> Result<()> {
        let unwritable = |error: &dyn std::fmt::Display| {
            Error::failed(format!("{}: cannot be written: {error}", path.display()))
        };
        let head = Head {
            config: self.config.clone().into(),
            ledger: self.ledger.clone().into(),
            destinations: self.destinations.clone().into(),
            additions: self.additions.clone(),
        };
        let head = serde_json::to_vec(&head).map_err(|error| unwritable(&error))?;
        let body = postcard::to_stdvec(&self.body).map_err(|error| unwritable(&error))?;
        file::write(path, &file::pack(&head, &body))
    }

    /// Reads `path`, or if that is unsound, the previous checkpoint. The second value then says why.
    pub fn read(path: &Path) -> Result<(Self, Option<String>)> {
        let read = |path: &Path| {
            let bytes =
                std::fs::read(path).map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
            Self::from_bytes(&bytes).map_err(|error| error.at(path.display()))
        };
        let previous = file::previous(path);
        read(path).map(|sound| (sound, None)).or_else(|error| match read(&previous) {
            Ok(sound) => {
                Ok((sound, Some(format!("{error}; using the previous checkpoint, {}", previous.display()))))
            }
            Err(_) => Err(error),
        })
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (head, body) = file::unpack(bytes)?;
        let damaged = |error: &dyn std::fmt::Display| {
            Error::input(format!("the checkpoint's content is damaged: {error}"))
        };
        let Head { config, ledger, destinations, additions } =
            serde_json::from_slice(head).map_err(|error| damaged(&error))?;
        let body = postcard::from_bytes(body).map_err(|error| damaged(&error))?;
        Ok(Self {
            config: config.into(),
            ledger: ledger.into(),
            destinations: destinations.into(),
            additions,
            body,
        })
    }

    /// The problem alone.
    #[cfg(any(test, fuzzing))]
    pub fn into_problem(self) -> Result<crate::model::Problem> {
        self.body.problem.rebuild(self.additions)
    }

    /// The files that writing a checkpoint to `path` replaces.
    pub fn files(path: &Path) -> [PathBuf; 2] {
        [path.into(), file::previous(path)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{CellId, Channel, Mark};

    #[test]
    fn a_checkpoint_of_format_1_is_written_back_byte_for_byte() {
        let released = include_bytes!("../../../tests/fixtures/format-1.ckpt");
        let mut checkpoint = Checkpoint::from_bytes(released).unwrap();
        let Body { problem, inherited, trace, .. } = &mut checkpoint.body;
        let again = Checkpoint::from_bytes(released).unwrap().body;
        *problem = (&again.problem.rebuild(Additions::default()).unwrap()).into();
        *inherited = again.inherited.map(|plan| (&crate::model::Plan::from(&plan)).into());
        *trace = again.trace.into_iter().map(|point| (&crate::island::Point::from(point)).into()).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        checkpoint.write(file.path()).unwrap();
        assert!(std::fs::read(file.path()).unwrap() == released);
    }

    #[test]
    fn what_a_problem_has_gained_since_comes_back_too() {
        let released = include_bytes!("../../../tests/fixtures/format-1.ckpt");
        let mut checkpoint = Checkpoint::from_bytes(released).unwrap();
        let mut problem = Checkpoint::from_bytes(released).unwrap().into_problem().unwrap();
        problem.dialect.renames = vec![("cell".into(), "Zelle".into())];
        problem.dialect.mark = Some(Mark::Comma);
        let live = problem.baseline.as_mut().unwrap();
        (live.left_alone, live.plan.surplus) = (vec![0, 2], vec![(CellId(1), Channel::whole(7))]);

        checkpoint.additions = (&problem).into();
        let file = tempfile::NamedTempFile::new().unwrap();
        checkpoint.write(file.path()).unwrap();
        let again = Checkpoint::read(file.path()).unwrap().0.into_problem().unwrap();
        // Equality passes over some of these.
        assert_eq!(
            format!("{:?}", (again.dialect, again.baseline)),
            format!("{:?}", (problem.dialect, problem.baseline))
        );
    }
}
