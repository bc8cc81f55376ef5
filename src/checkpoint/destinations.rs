//! Where a run writes, which its checkpoint remembers.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::format::output::{absolute, is_stream, rebased, same_file};

/// The files of a run, and what it must not overwrite. The paths are absolute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Destinations {
    /// `None` for standard output.
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub plan: Option<PathBuf>,
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub trace: Option<PathBuf>,
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub migrations: Option<PathBuf>,
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub report: Option<PathBuf>,
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_every: Option<Duration>,
    /// The live plan, which only a feasible one may replace.
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub from: Option<PathBuf>,
    /// The user's table, of which the plan's file is a copy.
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub like: Option<PathBuf>,
    #[serde(serialize_with = "write_paths", deserialize_with = "read_paths")]
    pub problem_files: Vec<PathBuf>,
    /// How the problem was named and read, for the summary.
    pub origin: serde_json::Map<String, serde_json::Value>,
    pub inputs: Vec<Input>,
}

/// A file that the problem or the live plan was read from, and the checksum of what it held.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    #[serde(serialize_with = "StoredPath::write", deserialize_with = "StoredPath::read")]
    path: PathBuf,
    checksum: u32,
}

impl Input {
    /// `None` for what cannot be read again, such as a pipe.
    pub fn of(path: &Path) -> Option<Self> {
        let bytes = (!is_stream(path)).then(|| std::fs::read(path).ok())??;
        Some(Self { path: absolute(path), checksum: crc32fast::hash(&bytes) })
    }
}

impl Destinations {
    /// Takes the paths to where they stand beside a checkpoint that has been copied or moved to `path`. An input that
    /// has not come along stays where it was.
    pub fn follow_checkpoint(&mut self, path: &Path) {
        let new = absolute(path);
        let Some(old) = self.checkpoint.replace(new.clone()) else { return };
        let Some((old, new)) = old.parent().zip(new.parent()).filter(|(old, new)| !same_file(old, new))
        else {
            return;
        };
        for output in
            [&mut self.plan, &mut self.trace, &mut self.migrations, &mut self.report].into_iter().flatten()
        {
            if !is_stream(output) {
                *output = rebased(output, old, new);
            }
        }
        let checked = self.inputs.iter_mut().map(|input| &mut input.path);
        for input in checked.chain(&mut self.from).chain(&mut self.like).chain(&mut self.problem_files) {
            *input = Some(rebased(input, old, new)).filter(|moved| moved.exists()).unwrap_or(input.clone());
        }
    }

    /// Refuses to go on if an input has been edited, since the plan would be for the problem as it was.
    pub fn check_inputs(&self) -> Result<()> {
        let has_changed =
            |input: &&Input| Input::of(&input.path).is_some_and(|now| now.checksum != input.checksum);
        self.inputs.iter().find(has_changed).map_or(Ok(()), |Input { path, .. }| {
            let cause = "has changed since the run began, and its plan would not fit: undo the edit, or start a new run";
            Err(Error::file(path, cause))
        })
    }

    /// Takes note that the run itself has written this file, which may be an input.
    pub fn note_written(&mut self, written: &Path) {
        for input in &mut self.inputs {
            if same_file(&input.path, written) {
                *input = Input::of(written).unwrap_or(input.clone());
            }
        }
    }
}

/// A path need not be UTF-8, as JSON's strings have to be.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPath {
    Text(String),
    Raw(OsString),
}

impl StoredPath {
    fn of(path: impl AsRef<Path>) -> Self {
        OsString::from(path.as_ref()).into_string().map_or_else(Self::Raw, Self::Text)
    }

    fn path(self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Raw(raw) => raw.into(),
        }
    }

    fn write<S: Serializer>(path: &Path, format: S) -> std::result::Result<S::Ok, S::Error> {
        Self::of(path).serialize(format)
    }

    fn read<'de, D: Deserializer<'de>>(format: D) -> std::result::Result<PathBuf, D::Error> {
        Self::deserialize(format).map(Self::path)
    }
}

fn write_path<S: Serializer>(path: &Option<PathBuf>, format: S) -> std::result::Result<S::Ok, S::Error> {
    path.as_ref().map(StoredPath::of).serialize(format)
}

fn write_paths<S: Serializer>(paths: &[PathBuf], format: S) -> std::result::Result<S::Ok, S::Error> {
    format.collect_seq(paths.iter().map(StoredPath::of))
}

fn read_path<'de, D: Deserializer<'de>>(format: D) -> std::result::Result<Option<PathBuf>, D::Error> {
    Ok(Option::deserialize(format)?.map(StoredPath::path))
}

fn read_paths<'de, D: Deserializer<'de>>(format: D) -> std::result::Result<Vec<PathBuf>, D::Error> {
    Ok(Vec::deserialize(format)?.into_iter().map(StoredPath::path).collect())
}
