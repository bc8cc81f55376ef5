//! Where a run writes, which its checkpoint remembers.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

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
}

/// A path need not be UTF-8, as JSON's strings have to be.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPath {
    Text(String),
    Raw(OsString),
}

impl StoredPath {
    fn of(path: &PathBuf) -> Self {
        OsString::from(path).into_string().map_or_else(Self::Raw, Self::Text)
    }

    fn path(self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Raw(raw) => raw.into(),
        }
    }
}

fn write_path<S: Serializer>(path: &Option<PathBuf>, format: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(StoredPath::of).serialize(format)
}

fn write_paths<S: Serializer>(paths: &[PathBuf], format: S) -> Result<S::Ok, S::Error> {
    format.collect_seq(paths.iter().map(StoredPath::of))
}

fn read_path<'de, D: Deserializer<'de>>(format: D) -> Result<Option<PathBuf>, D::Error> {
    Ok(Option::deserialize(format)?.map(StoredPath::path))
}

fn read_paths<'de, D: Deserializer<'de>>(format: D) -> Result<Vec<PathBuf>, D::Error> {
    Ok(Vec::deserialize(format)?.into_iter().map(StoredPath::path).collect())
}
