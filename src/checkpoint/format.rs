//! Writes checkpoints in format 3, and reads them in any format.
//!
//! The head is one JSON object, which has the run's own types under the names of their fields. So a new field needs
//! `#[serde(default)]` and a renamed one an `alias`, and nothing else. Lists that can have millions of rows would be
//! slow as text, and are packed with postcard into named sections of the body. Postcard knows fields and variants by
//! their order, so a row can only gain a variant at the end of an enum. Any other change needs a section of a new name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::frame::{self, damaged};
use super::{Checkpoint, Destinations, Stamp, legacy, problem};
use crate::error::{Error, Result};
use crate::island::{Flow, MigrationLog, Point, RunConfig, RunProgress};
use crate::model::Problem;

const RELATIONS: &str = "relations";
const ARRIVALS: &str = "arrivals";
const INHERITED: &str = "inherited";
const ELITES: &str = "elites";
const ISLANDS: &str = "islands";

#[derive(Serialize, Deserialize)]
struct Head {
    config: RunConfig,
    progress: RunProgress,
    destinations: Destinations,
    #[serde(default)]
    stamp: Option<Stamp>,
    #[serde(serialize_with = "problem::write", deserialize_with = "problem::read")]
    problem: Arc<Problem>,
    trace: Vec<Point>,
    /// By sender and receiver.
    flows: Vec<([usize; 2], Flow)>,
}

impl Checkpoint {
    /// Replaces `path`, and keeps what was there as the previous checkpoint.
    pub fn write(&self, path: &Path) -> Result<()> {
        let unwritable = |error| Error::failed(format!("{}: cannot be written: {error}", path.display()));
        frame::write(path, &self.to_bytes().map_err(unwritable)?)
    }

    pub(super) fn to_bytes(&self) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
        let head = Head {
            config: self.config.clone(),
            progress: self.progress.clone(),
            destinations: self.destinations.clone(),
            stamp: self.stamp.clone(),
            problem: self.problem.clone(),
            trace: self.trace.points().into(),
            flows: self.migration_log.flows.clone().into_iter().collect(),
        };
        let sections = vec![
            (RELATIONS, postcard::to_stdvec(&self.problem.relations)?),
            (ARRIVALS, postcard::to_stdvec(&self.migration_log.arrivals)?),
            (INHERITED, postcard::to_stdvec(&self.inherited)?),
            (ELITES, postcard::to_stdvec(&self.elites)?),
            (ISLANDS, postcard::to_stdvec(&self.islands)?),
        ];
        Ok(frame::pack(&serde_json::to_vec(&head)?, &postcard::to_stdvec(&sections)?))
    }

    /// Reads `path`, or if that is unsound, the previous checkpoint. The second value then says why.
    pub fn read(path: &Path) -> Result<(Self, Option<String>)> {
        let read = |path: &Path| {
            let bytes =
                std::fs::read(path).map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
            Self::from_bytes(&bytes).map_err(|error| error.at(path.display()))
        };
        let previous = frame::previous(path);
        read(path).map(|sound| (sound, None)).or_else(|error| match read(&previous) {
            Ok(sound) => {
                Ok((sound, Some(format!("{error}; using the previous checkpoint, {}", previous.display()))))
            }
            Err(_) => Err(error),
        })
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (version, head, body) = frame::unpack(bytes)?;
        if version <= legacy::LAST_VERSION {
            return legacy::read(head, body)?.checked();
        }
        let Head { config, progress, destinations, stamp, problem, trace, flows } =
            serde_json::from_slice(head).map_err(damaged)?;
        let sections: Vec<(&str, &[u8])> = postcard::from_bytes(body).map_err(damaged)?;
        let mut stated = Arc::unwrap_or_clone(problem);
        stated.relations = section(&sections, RELATIONS)?;
        let (flows, arrivals) = (flows.into_iter().collect(), section(&sections, ARRIVALS)?);
        let checkpoint = Self {
            problem: problem::rebuild(stated)?.into(),
            config,
            progress,
            destinations,
            stamp,
            trace: trace.into_iter().collect(),
            migration_log: MigrationLog { flows, arrivals, is_listed: false },
            inherited: section(&sections, INHERITED)?,
            elites: section(&sections, ELITES)?,
            islands: section(&sections, ISLANDS)?,
        };
        checkpoint.checked()
    }

    /// The files that writing a checkpoint to `path` replaces.
    pub fn files(path: &Path) -> [PathBuf; 2] {
        [path.into(), frame::previous(path)]
    }
}

fn section<'a, T: Deserialize<'a>>(sections: &[(&str, &'a [u8])], name: &str) -> Result<T> {
    let found = sections.iter().find(|section| section.0 == name);
    postcard::from_bytes(found.ok_or_else(|| damaged(format!("it has no {name}")))?.1).map_err(damaged)
}
