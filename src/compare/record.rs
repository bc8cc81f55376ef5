//! What is kept of a finished run.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::settings;
use crate::error::{Error, Result, option};
use crate::guard;
use crate::island::{IslandReport, Outcome};
use crate::model::{Cost, Notation, Score};

/// Format 1 has no outside contestants or CPU times, and tells the threads only where they could change the result.
const FORMAT_VERSION: u32 = 2;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub problem: String,
    pub contestant: String,
    pub seed: u64,
    /// Everything else that decides the result: first for the problem, then for the contestant.
    pub settings: [Value; 2],
    pub feasible: bool,
    /// As exact decimal text, in the problem's notation. It is `None` without a plan.
    pub value: Option<String>,
    pub hard_violations: u64,
    pub optimal: bool,
    /// Whether an island panicked.
    pub failed: bool,
    /// Why an outside contestant lost the run.
    pub loss: Option<Loss>,
    /// Of the outside contestant's program or plan file.
    pub source_checksum: Option<u32>,
    /// A plan file has no times, and no outside contestant has work.
    pub seconds: Option<f64>,
    pub seconds_to_best: Option<f64>,
    pub cpu_seconds: Option<f64>,
    pub work: Option<u64>,
    /// The seconds and the value of each feasible plan that beat all before it, in that notation too.
    improvements: Vec<[f64; 2]>,
    /// The same by the work of the whole run, after each round. Version 0.1.0 stored neither this nor the migrants.
    #[serde(default)]
    improvements_by_work: Vec<[f64; 2]>,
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

#[derive(Clone, Serialize, Deserialize)]
pub struct Loss {
    pub cause: Cause,
    pub detail: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    NotStarted,
    Crashed,
    Overran,
    NoPlan,
    Unreadable,
    Infeasible,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::NotStarted => "could not be started",
            Self::Crashed => "crashed",
            Self::Overran => "overran its time",
            Self::NoPlan => "no plan",
            Self::Unreadable => "unreadable plan",
            Self::Infeasible => "infeasible plan",
        }
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.cause.name(), self.detail)
    }
}

impl Record {
    /// That of a run which has no result yet.
    pub fn new(
        [problem, contestant]: [&str; 2],
        seed: u64,
        settings: [Value; 2],
        notation: Notation,
    ) -> Self {
        Self {
            format: FORMAT_VERSION,
            problem: problem.into(),
            contestant: contestant.into(),
            seed,
            settings,
            version: env!("CARGO_PKG_VERSION").into(),
            hardware: hardware(),
            notation,
            ..Self::default()
        }
    }

    pub fn set_score(&mut self, score: &Score) {
        (self.feasible, self.hard_violations) = (score.feasible(), score.hard_violations);
        self.value = Some(self.notation.written(score.value).to_string());
    }

    pub fn lose(&mut self, cause: Cause, detail: String) {
        self.loss = Some(Loss { cause, detail });
    }

    /// `rounds` has the work and the best value after each round that gained.
    pub fn set_outcome(&mut self, outcome: &Outcome, rounds: &[(u64, Cost)]) {
        self.set_score(&outcome.score);
        let trace = outcome.trace.points().iter().filter(|point| point.stage.is_empty());
        let by_time = gains(&mut trace.map(|point| [point.seconds, point.value.to_f64()]));
        let by_work = rounds.iter().map(|&(work, value)| [work as f64, value.to_f64()]).collect();
        // The search's values are rounded, and the last has to be the exact one.
        let written = |mut points: Vec<[f64; 2]>| {
            points.last_mut().into_iter().for_each(|last| last[1] = outcome.score.value.to_f64());
            points.into_iter().map(|[at, value]| [at, self.notation.written_f64(value)]).collect()
        };
        (self.improvements, self.improvements_by_work) = (written(by_time), written(by_work));
        let total = |count: fn(&IslandReport) -> u64| outcome.islands.iter().map(count).sum();
        self.migrants = Some(Migrants {
            sent: total(|island| island.migrants_sent),
            received: total(|island| island.migrants_received),
            used: total(|island| island.migrants_used),
        });
        self.optimal = outcome.optimal;
        self.failed = outcome.islands.iter().any(|island| island.failure.is_some());
        (self.seconds, self.work) = (Some(outcome.seconds), Some(outcome.work));
        self.seconds_to_best = Some(self.improvements.last().map_or(outcome.seconds, |last| last[0]));
    }

    /// Gives a command's final plan its history, from the seconds and merits of its `earlier` ones. One that was better
    /// than the final plan counts as no better.
    pub fn trace_back(&mut self, earlier: &[[f64; 2]], seconds: f64) {
        let merit = self.merit();
        let points = earlier.iter().map(|&[at, value]| [at, value.max(merit)]).chain([[seconds, merit]]);
        let written = |[at, value]: [f64; 2]| [at, self.notation.written_f64(value)];
        self.improvements = gains(&mut points.filter(|_| self.feasible)).into_iter().map(written).collect();
        self.seconds_to_best = self.improvements.last().map(|last| last[0]);
    }

    /// A record does not store its notation. An older one may hold a position where a channel's number is due.
    pub fn in_notation(mut self, notation: Notation) -> Self {
        if let Some(position) = self.written().filter(|&value| value < 0.0) {
            self.value = Some(notation.written_f64(position).to_string());
        }
        Self { notation, ..self }
    }

    pub fn written(&self) -> Option<f64> {
        self.value.as_ref()?.parse().ok()
    }

    /// What runs are ranked by. An infeasible or lost one is worse than any other.
    pub fn merit(&self) -> f64 {
        self.written()
            .filter(|_| self.feasible)
            .map_or(f64::INFINITY, |written| self.notation.meant_f64(written))
    }

    pub fn threads(&self) -> Option<usize> {
        self.settings[1]["threads"].as_u64().map(|threads| threads as usize)
    }

    /// Whether its threads were dealt out as in 0.2.0 and before, where they depended on who else took part.
    pub fn is_of_format_1(&self) -> bool {
        self.format == 1
    }

    /// In seconds. It is `None` under a budget of work.
    pub fn time_budget(&self) -> Option<f64> {
        self.settings[0]["budget"][1].as_str()?.strip_suffix('s')?.parse().ok()
    }

    pub fn spent(&self, effort: Effort) -> Option<f64> {
        match effort {
            Effort::Seconds => self.seconds,
            Effort::Work => self.work.map(|work| work as f64),
        }
    }

    /// The effort and the merit of each feasible plan that beat all before it. A record that has them only by the
    /// clock is taken to have worked at an even pace.
    pub fn improvements(&self, effort: Effort) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        let (points, pace) = match (effort, self.work.zip(self.seconds)) {
            (Effort::Seconds, _) => (&self.improvements[..], 1.0),
            (Effort::Work, Some((work, seconds))) if self.improvements_by_work.is_empty() => {
                (&self.improvements[..], work as f64 / seconds.max(f64::MIN_POSITIVE))
            }
            (Effort::Work, _) => (&self.improvements_by_work[..], 1.0),
        };
        points.iter().map(move |&[at, written]| [at * pace, self.notation.meant_f64(written)])
    }

    pub fn spent_to(&self, target: f64, effort: Effort) -> Option<f64> {
        self.improvements(effort).find(|point| point[1] <= target).map(|point| point[0])
    }

    pub fn read(path: &Path) -> Result<Self> {
        let damaged = |cause: &dyn fmt::Display| {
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
        let mut record: Self = serde_json::from_value(value).map_err(|error| damaged(&error))?;
        if !record.written().map_or(record.loss.is_some() && !record.feasible, f64::is_finite) {
            return Err(damaged(&"it has no value"));
        }
        if record.is_of_format_1() {
            settings::upgrade(&mut record.settings);
        }
        Ok(record)
    }
}

/// The points that are lower than all before them.
fn gains(points: &mut dyn Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut gains: Vec<[f64; 2]> = Vec::new();
    for point in points {
        if gains.last().is_none_or(|last| point[1] < last[1]) {
            gains.push(point);
        }
    }
    gains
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
    /// Under a budget of work nothing that is compared depends on the clock, unless a command takes part.
    pub fn common_to(runs: &mut dyn Iterator<Item = &Record>) -> Self {
        let mut timed = runs.filter(|run| run.seconds.is_some());
        if timed.all(|run| run.time_budget().is_none() && run.work.is_some()) {
            Self::Work
        } else {
            Self::Seconds
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Work => "counted work",
        }
    }
}
