//! The runs in a folder of results.
//!
//! Every finished run has a record of its own, whose name follows from its problem, contestant and seed. So an
//! interrupted comparison carries on where it stopped, and several machines can fill one folder with no coordination.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::outline::{Outline, ProblemOutline};
use super::record::Record;
use crate::error::{Error, Result, option};
use crate::format::{check_writable, make_folder, write_atomically};
use crate::model::{Notation, Numbering, Objective};

const RUNS: &str = "runs";
const OUTLINE: &str = "outline.toml";

pub struct Folder {
    pub path: PathBuf,
    /// As they were when it was opened, by the names of their files.
    records: BTreeMap<String, Record>,
}

impl Folder {
    /// Reads all records. The folder need not exist.
    pub fn open(path: &Path) -> Result<Self> {
        let mut records = BTreeMap::new();
        for entry in std::fs::read_dir(path.join(RUNS)).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(".json") && !name.starts_with('.') {
                let record = Record::read(&entry.path())?;
                // A copy under another name is no further run.
                if name == file_name([&record.problem, &record.contestant], record.seed) {
                    records.insert(name, record);
                }
            }
        }
        Ok(Self { path: path.into(), records })
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.values()
    }

    /// `names` are the problem's and the contestant's.
    pub fn record(&self, names: [&str; 2], seed: u64) -> Option<&Record> {
        self.records.get(&file_name(names, seed))
    }

    /// A run's other files differ from this in their endings.
    pub fn record_file(&self, names: [&str; 2], seed: u64) -> PathBuf {
        self.path.join(RUNS).join(file_name(names, seed))
    }

    /// Where a problem that has no files is written for outside commands.
    pub fn problem_folder(&self, name: &str) -> PathBuf {
        self.path.join("problems").join(format!("{}_{:08x}", plain(name), crc32fast::hash(name.as_bytes())))
    }

    /// The record goes after the run's other files, so a run that has one is whole.
    pub fn save(&self, record: &Record) -> Result<()> {
        let path = self.record_file([&record.problem, &record.contestant], record.seed);
        write_atomically(&path, serde_json::json!(record).to_string().as_bytes())
    }

    pub fn refuse_mixing(&self, difference: &str) -> Error {
        let remedy = format!("set {} to another folder", option("out"));
        Error::file(&self.path, format!("holds results from different settings: {difference}; {remedy}"))
    }

    /// Makes the folder if need be, and keeps the outline there, with any further problems that it had.
    pub fn prepare(&self, mut outline: Outline) -> Result<()> {
        make_folder(&self.path).and_then(|()| make_folder(&self.path.join(RUNS)))?;
        check_writable(&self.path.join("runs.csv"))?;
        let mut others = self.saved_outline()?.problems;
        others.retain(|other| outline.problems.iter().all(|problem| problem.name != other.name));
        outline.problems.extend(others);
        let text = toml::to_string(&outline).map_err(|error| Error::failed(error.to_string()))?;
        write_atomically(&self.path.join(RUNS).join(OUTLINE), text.as_bytes())
    }

    fn saved_outline(&self) -> Result<Outline> {
        let path = self.path.join(RUNS).join(OUTLINE);
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        toml::from_str(&text)
            .map_err(|error| Error::file(&path, format!("cannot be read ({}): delete it", error.message())))
    }

    /// That of the last experiment in the folder, followed by whatever else has runs there.
    pub fn outline(&self) -> Result<Outline> {
        let mut outline = self.saved_outline()?;
        for record in self.records() {
            if !outline.contestants.contains(&record.contestant) {
                outline.contestants.push(record.contestant.clone());
            }
            if outline.problems.iter().all(|problem| problem.name != record.problem) {
                outline.problems.push(self.outline_from_runs(record));
            }
        }
        Ok(outline)
    }

    /// Versions 0.2.0 and before kept no outline. Their runs show that channel numbers wrap round wherever that
    /// affects a ranking, since the highest channel of some plan then is not its largest number.
    fn outline_from_runs(&self, first: &Record) -> ProblemOutline {
        let objective = serde_json::from_value(first.settings[0]["objective"].clone()).unwrap_or_default();
        let wraps = |run: &Record| {
            let plan = self.record_file([&run.problem, &run.contestant], run.seed).with_extension("plan.csv");
            let plan = std::fs::read_to_string(plan).unwrap_or_default();
            let mut channels = plan.lines().filter_map(|row| row.rsplit(',').next()?.parse::<f64>().ok());
            channels.any(|channel| Some(channel) > run.written())
        };
        let mut runs = self.records().filter(|run| run.problem == first.problem && run.feasible);
        let is_wrapped = objective == Objective::Highest && runs.any(wraps);
        let notation = Notation(if is_wrapped { Numbering::ArfcnWith850 } else { Numbering::Plain });
        ProblemOutline { name: first.problem.clone(), objective, notation, ..ProblemOutline::default() }
    }
}

/// A name in a form that any file system takes.
fn plain(name: &str) -> String {
    name.chars().take(40).map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '-' }).collect()
}

/// The checksum tells apart what the plain names do not.
fn file_name(names: [&str; 2], seed: u64) -> String {
    let ([problem, contestant], checksum) = (names.map(plain), crc32fast::hash(names.join("\0").as_bytes()));
    format!("{problem}_{contestant}_{checksum:08x}_{seed}.json")
}
