//! Each finished run on disk: its record, its plan and its trace.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, option};
use crate::format::{plan_bytes, write_atomically};
use crate::guard;
use crate::island::{Budget, IslandReport, Outcome};
use crate::model::{Cost, Notation, Problem};

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub problem: String,
    pub contestant: String,
    pub seed: u64,
    /// Everything else that decides the result: first for the problem, then for the contestant.
    pub settings: [Value; 2],
    pub feasible: bool,
    /// As exact decimal text, in the problem's notation.
    pub value: String,
    pub hard_violations: u64,
    pub optimal: bool,
    pub failed: bool,
    pub seconds: f64,
    pub seconds_to_best: f64,
    pub work: u64,
    /// The seconds and the value of each feasible plan that beat all before it, in that notation too.
    improvements: Vec<[f64; 2]>,
    /// The same by the work of the whole run, after each round. Version 0.1.0 stored neither this nor the migrants.
    #[serde(default)]
    improvements_by_work: Vec<[f64; 2]>,
    #[serde(default)]
    pub migrants: Option<Migrants>,
    pub version: String,
    pub hardware: String,
    #[serde(skip)]
    notation: Notation,
}

/// Summed over a run's islands.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Migrants {
    pub sent: u64,
    pub received: u64,
    pub used: u64,
}

impl Record {
    /// `rounds` has the work and the best value after each round that gained.
    pub fn new(
        names: [&str; 2],
        settings: [Value; 2],
        outcome: &Outcome,
        rounds: &[(u64, Cost)],
        notation: Notation,
    ) -> Self {
        let mut improvements: Vec<[f64; 2]> = Vec::new();
        for point in outcome.trace.points().iter().filter(|point| point.stage.is_empty()) {
            if improvements.last().is_none_or(|last| point.value.to_f64() < last[1]) {
                improvements.push([point.seconds, point.value.to_f64()]);
            }
        }
        let by_work = rounds.iter().map(|&(work, value)| [work as f64, value.to_f64()]).collect();
        // The search's values are rounded, and the last has to be the exact one.
        let written = |mut points: Vec<[f64; 2]>| {
            points.last_mut().into_iter().for_each(|last| last[1] = outcome.score.value.to_f64());
            points.into_iter().map(|[at, value]| [at, notation.written_f64(value)]).collect()
        };
        let total = |count: fn(&IslandReport) -> u64| outcome.islands.iter().map(count).sum();
        Self {
            format: FORMAT_VERSION,
            problem: names[0].into(),
            contestant: names[1].into(),
            seed: outcome.config.seed,
            settings,
            feasible: outcome.score.feasible(),
            value: notation.written(outcome.score.value).to_string(),
            hard_violations: outcome.score.hard_violations,
            optimal: outcome.optimal,
            failed: outcome.islands.iter().any(|island| island.failure.is_some()),
            seconds: outcome.seconds,
            seconds_to_best: improvements.last().map_or(outcome.seconds, |last| last[0]),
            work: outcome.work,
            improvements: written(improvements),
            improvements_by_work: written(by_work),
            migrants: Some(Migrants {
                sent: total(|island| island.migrants_sent),
                received: total(|island| island.migrants_received),
                used: total(|island| island.migrants_used),
            }),
            version: env!("CARGO_PKG_VERSION").into(),
            hardware: hardware(),
            notation,
        }
    }

    /// A record does not store its notation. An older one may hold a position where a channel's number is due.
    pub fn in_notation(mut self, notation: Notation) -> Self {
        if let Some(position) = self.value.parse().ok().filter(|&value: &f64| value < 0.0) {
            self.value = notation.written_f64(position).to_string();
        }
        Self { notation, ..self }
    }

    /// What runs are ranked by. An infeasible one is worse than any other.
    pub fn merit(&self) -> f64 {
        let written = self.value.parse().ok().filter(|_| self.feasible);
        written.map_or(f64::INFINITY, |written| self.notation.meant_f64(written))
    }

    pub fn spent(&self, effort: Effort) -> f64 {
        match effort {
            Effort::Seconds => self.seconds,
            Effort::Work => self.work as f64,
        }
    }

    /// The effort and the merit of each feasible plan that beat all before it. A record that has them only by the
    /// clock is taken to have worked at an even pace.
    pub fn improvements(&self, effort: Effort) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        let (points, pace) = match effort {
            Effort::Seconds => (&self.improvements, 1.0),
            Effort::Work if !self.improvements_by_work.is_empty() => (&self.improvements_by_work, 1.0),
            Effort::Work => (&self.improvements, self.work as f64 / self.seconds.max(f64::MIN_POSITIVE)),
        };
        points.iter().map(move |&[at, written]| [at * pace, self.notation.meant_f64(written)])
    }

    pub fn spent_to(&self, target: f64, effort: Effort) -> Option<f64> {
        self.improvements(effort).find(|point| point[1] <= target).map(|point| point[0])
    }

    /// The record goes last, so a run that has one is whole.
    pub fn save(&self, folder: &Path, problem: &Problem, outcome: &Outcome) -> Result<()> {
        let path = path(folder, [&self.problem, &self.contestant], self.seed);
        let plan = path.with_extension("plan.csv");
        write_atomically(&plan, &plan_bytes(problem, &outcome.plan, &plan, None)?)?;
        write_atomically(&path.with_extension("trace.csv"), outcome.trace.csv(self.notation).as_bytes())?;
        write_atomically(&path, serde_json::json!(self).to_string().as_bytes())
    }

    pub fn read(path: &Path) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::file(path, format!("cannot be read ({cause}): delete it to have that run done again"))
        };
        let value: Value = serde_json::from_slice(&std::fs::read(path).map_err(|error| damaged(&error))?)
            .map_err(|error| damaged(&error))?;
        if value["format"].as_u64() > Some(FORMAT_VERSION.into()) {
            return Err(Error::file(
                path,
                format!(
                    "was written by a newer freqplan: upgrade, or set {} to another folder",
                    option("out")
                ),
            ));
        }
        let record: Self = serde_json::from_value(value).map_err(|error| damaged(&error))?;
        record.value.trim_start_matches('-').parse::<f64>().map_err(|error| damaged(&error)).map(|_| record)
    }
}

pub fn runs_folder(folder: &Path) -> PathBuf {
    folder.join("runs")
}

/// The names in a form that any file system takes, and a checksum that tells apart what that form does not.
pub fn path(folder: &Path, names: [&str; 2], seed: u64) -> PathBuf {
    let [problem, contestant] = names.map(|name| {
        name.chars()
            .take(40)
            .map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '-' })
            .collect::<String>()
    });
    let checksum = crc32fast::hash(names.join("\0").as_bytes());
    runs_folder(folder).join(format!("{problem}_{contestant}_{checksum:08x}_{seed}.json"))
}

fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
        .map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let cores = guard::cores();
    format!("{model}, {cores} cores, {}, {}", crate::engine::Isa::detect().name(), std::env::consts::OS)
}

/// What a run's progress is measured in.
#[derive(Clone, Copy)]
pub enum Effort {
    Seconds,
    Work,
}

impl Effort {
    /// Under a budget of work, nothing that is compared depends on the clock.
    pub fn under(budget: Budget) -> Self {
        match budget {
            Budget::Time(_) => Self::Seconds,
            Budget::Work(_) => Self::Work,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Work => "counted work",
        }
    }
}
