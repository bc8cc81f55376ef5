//! Checkpoints: a whole run in one file.
//!
//! The problem, the settings, the spent budget and each island's plans have a [`stored`] layout. What the
//! engine and the algorithms keep beyond that is versioned apart, and an island whose private state is
//! of another version carries on from its plans.

mod file;
mod glance;
mod occupant;
mod resume;
mod save;
mod stored;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub use self::glance::Glance;
pub use self::stored::fingerprint;
use self::stored::{Additions, Body, Head};
use super::{Ledger, RunConfig, Traffic};
use crate::error::{Error, Result};
use crate::model::Problem;

/// Where a run writes, and what it must not overwrite. The paths are absolute.
#[derive(Clone, Debug, Default)]
pub struct Destinations {
    /// `None` for standard output.
    pub plan: Option<PathBuf>,
    pub trace: Option<PathBuf>,
    pub migrations: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_every: Option<Duration>,
    /// The live plan, which only a feasible one may replace.
    pub from: Option<PathBuf>,
    /// The user's table, of which the plan's file is a copy.
    pub like: Option<PathBuf>,
    pub problem_files: Vec<PathBuf>,
    /// How the problem was named and read, for the summary.
    pub origin: serde_json::Map<String, serde_json::Value>,
}

/// A run as it was saved.
pub struct Checkpoint {
    config: RunConfig,
    ledger: Ledger,
    destinations: Destinations,
    additions: Additions,
    traffic: Traffic,
    body: Body,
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
            traffic: (&self.traffic).into(),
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
        let Head { config, ledger, destinations, additions, traffic } =
            serde_json::from_slice(head).map_err(|error| damaged(&error))?;
        let body = postcard::from_bytes(body).map_err(|error| damaged(&error))?;
        Ok(Self {
            config: config.into(),
            ledger: ledger.into(),
            destinations: destinations.into(),
            additions,
            traffic: traffic.into(),
            body,
        })
    }

    /// The problem alone.
    #[cfg(any(test, fuzzing))]
    pub fn into_problem(self) -> Result<Problem> {
        self.body.problem.rebuild(self.additions)
    }

    /// The files that writing a checkpoint to `path` replaces.
    pub fn files(path: &Path) -> [PathBuf; 2] {
        [path.into(), file::previous(path)]
    }
}

/// A file with a sound checksum may still have been put together wrongly.
fn check_fit(
    problem: &Problem,
    config: &RunConfig,
    ledger: &Ledger,
    islands: &[stored::Island],
    inherited: Option<&stored::Plan>,
) -> Result<()> {
    let mut plans = islands.iter().flat_map(|island| [&island.best, &island.current]).chain(inherited);
    if islands.is_empty()
        || [config.islands.len(), ledger.standings.len()] != [islands.len(); 2]
        || plans.any(|plan| plan.transmitters() != problem.transmitters())
    {
        return Err(Error::input("the checkpoint's islands do not fit its problem and settings"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{CellId, Channel, Mark};

    #[test]
    fn the_content_of_a_checkpoint_of_format_1_is_written_back_byte_for_byte() {
        let released = include_bytes!("../../../tests/fixtures/format-1.ckpt");
        let mut checkpoint = Checkpoint::from_bytes(released).unwrap();
        let Body { problem, inherited, trace, .. } = &mut checkpoint.body;
        let again = Checkpoint::from_bytes(released).unwrap().body;
        *problem = (&again.problem.rebuild(Additions::default()).unwrap()).into();
        *inherited = again.inherited.map(|plan| (&crate::model::Plan::from(&plan)).into());
        *trace = again.trace.into_iter().map(|point| (&crate::island::Point::from(point)).into()).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        checkpoint.write(file.path()).unwrap();
        assert!(
            super::file::unpack(&std::fs::read(file.path()).unwrap()).unwrap()
                == super::file::unpack(released).unwrap()
        );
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
