//! Contestants that are not freqplan's own: a command, or a set of plan files. Nothing that they say is believed, and
//! each plan is scored from scratch.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use super::problems::TestProblem;
use super::process::{Ended, Process};
use super::record::{Cause, Record};
use crate::checkpoint::read_plan;
use crate::error::{Error, Result};
use crate::format::keys::{Item, Keys};
use crate::format::output::absolute;
use crate::format::{UnknownCells, plan_bytes, write_atomically};
use crate::island::Budget;
use crate::model::{Plan, Problem};
use crate::report::figures::counted;
use crate::run::Control;
use crate::run::options::RunFile;

/// A command may pass its time by this share of it and these seconds, in which it starts up and writes its plan.
const GRACE: (f64, f64) = (0.1, 2.0);
/// A command cannot count work, so it gets a second of one thread for this much, and at least a second in all.
const WORK_PER_SECOND: f64 = 1e9;
/// After scoring an early plan, so many times as long passes before the next is looked for.
const REST_AFTER_SCORING: f64 = 20.0;
const LONGEST_QUOTE: usize = 200;

#[derive(Clone, Debug)]
pub struct Outside {
    kind: Kind,
    /// That of the run file. Paths are relative to it, and a command runs in it.
    folder: PathBuf,
}

#[derive(Clone, Debug)]
enum Kind {
    Command(Vec<String>),
    Plans(String),
}

/// One run, as an outside contestant is told of it.
pub struct Task<'a> {
    pub problem: &'a TestProblem,
    pub problem_file: PathBuf,
    pub seed: u64,
    pub budget: Budget,
    pub threads: usize,
    /// Its plan and its log go beside this.
    pub record_file: PathBuf,
}

impl Outside {
    /// Takes the key `command` or `plans`, if there is one.
    pub fn read(keys: &mut Keys, file: RunFile) -> Result<Option<Self>> {
        let text = |item: &Item| item.read(|text| Ok(text.to_string()));
        let kind = match (keys.take("command"), keys.take("plans")) {
            (None, None) => return Ok(None),
            (Some(item), Some(_)) => return Err(item.error("give either command or plans, not both")),
            (None, Some(item)) => Kind::Plans(text(&item)?),
            (Some(item), None) => {
                let words = item.clone().into_list();
                if !item.is_list() || words.is_empty() {
                    return Err(item.error(
                        "command has to list a program and its arguments, as in [\"./mine\", \"{problem}\", \"{plan}\"], \
                         since no shell splits it",
                    ));
                }
                Kind::Command(words.iter().map(text).collect::<Result<_>>()?)
            }
        };
        Ok(Some(Self { kind, folder: absolute(&Path::new(".").join(file.folder)) }))
    }

    pub fn is_command(&self) -> bool {
        matches!(self.kind, Kind::Command(_))
    }

    pub fn settings(&self, threads: usize) -> Value {
        match &self.kind {
            Kind::Command(words) => json!({ "command": words, "threads": threads }),
            Kind::Plans(pattern) => json!({ "plans": pattern }),
        }
    }

    /// The file that a result comes from: the plan, or the first of a command's words that names a file.
    pub fn source(&self, task: &Task) -> Option<PathBuf> {
        let candidates = match &self.kind {
            Kind::Command(words) => words.iter().map(OsString::from).collect(),
            Kind::Plans(pattern) => vec![task.filled_in(pattern)],
        };
        candidates.into_iter().map(|word| self.folder.join(word)).find(|path| path.is_file())
    }

    /// Fills in `record`. Whatever the contestant does wrong is a loss, and no error.
    pub fn run(&self, task: &Task, record: &mut Record, control: &Control) -> Result<()> {
        record.source_checksum = self.source(task).and_then(|path| checksum(&path));
        let (problem, own_plan) = (&task.problem.problem, task.record_file.with_extension("plan.csv"));
        match &self.kind {
            Kind::Command(words) => self.run_command(words, task, record, control),
            Kind::Plans(pattern) => {
                match judge(&self.folder.join(task.filled_in(pattern)), problem, record) {
                    Some(plan) => write_atomically(&own_plan, &plan_bytes(problem, &plan, &own_plan, None)?),
                    None => Ok(()),
                }
            }
        }
    }

    fn run_command(
        &self,
        words: &[String],
        task: &Task,
        record: &mut Record,
        control: &Control,
    ) -> Result<()> {
        let [plan, log] = ["plan.csv", "log"].map(|ending| task.record_file.with_extension(ending));
        let failed = |error| Error::failed(format!("{}: {error}", log.display()));
        // A run that was killed may have left them.
        for stale in [&plan, &log].into_iter().filter(|path| path.symlink_metadata().is_ok()) {
            fs::remove_file(stale).map_err(failed)?;
        }
        let output = File::options().append(true).create_new(true).open(&log).map_err(failed)?;
        let program = PathBuf::from(task.filled_in(&words[0]));
        let is_on_path = program.parent() == Some(Path::new(""));
        let mut command = Command::new(if is_on_path { program } else { self.folder.join(program) });
        command.args(words[1..].iter().map(|word| task.filled_in(word))).current_dir(&self.folder);
        command.env("OMP_NUM_THREADS", task.threads.to_string());
        record.seconds = Some(0.0);
        let process = match Process::start(command, output) {
            Ok(process) => process,
            Err(error) => {
                record.lose(Cause::NotStarted, format!("{}: {error}", words[0]));
                return Ok(());
            }
        };

        let (problem, limit) = (&task.problem.problem, task.seconds() * (1.0 + GRACE.0) + GRACE.1);
        let mut early = EarlyPlans::default();
        let ended = process.wait(&mut |seconds| {
            early.look(&plan, problem, seconds);
            seconds < limit && !control.is_cancelled()
        });
        let Ended { status, seconds, cpu_seconds } = ended.map_err(failed)?;
        (record.seconds, record.cpu_seconds) = (Some(seconds), cpu_seconds);
        match status {
            None => record.lose(
                Cause::Overran,
                format!("it had {} s, and was ended after {limit:.1} s", task.seconds()),
            ),
            Some(status) if !status.success() => {
                record.lose(Cause::Crashed, format!("{status}{}", last_words(&log)))
            }
            Some(_) => {
                judge(&plan, problem, record);
                record.trace_back(&early.values, seconds);
            }
        }
        Ok(())
    }
}

impl Task<'_> {
    fn seconds(&self) -> f64 {
        match self.budget {
            Budget::Time(time) => time.as_secs_f64(),
            Budget::Work(work) => (work as f64 / WORK_PER_SECOND / self.threads as f64).max(1.0),
        }
    }

    fn placeholder(&self, name: &str) -> Option<OsString> {
        let problem = &self.problem.problem;
        Some(match name {
            "problem" => self.problem_file.clone().into(),
            "plan" => self.record_file.with_extension("plan.csv").into(),
            "name" => self.problem.name().into(),
            "seed" => self.seed.to_string().into(),
            "seconds" => self.seconds().to_string().into(),
            "threads" => self.threads.to_string().into(),
            "objective" => problem.objective.name().into(),
            "channels" => problem.spectrum.channels().len().to_string().into(),
            _ => return None,
        })
    }

    /// Other braces stay as they are, and so do those in a value.
    fn filled_in(&self, text: &str) -> OsString {
        let mut parts = text.split('{');
        let mut filled = OsString::from(parts.next().unwrap_or_default());
        for part in parts {
            let found = part.split_once('}').and_then(|(name, rest)| Some((self.placeholder(name)?, rest)));
            let (value, rest) = found.unwrap_or(("{".into(), part));
            filled.extend([value, rest.into()]);
        }
        filled
    }
}

pub fn checksum(path: &Path) -> Option<u32> {
    fs::read(path).ok().map(|bytes| crc32fast::hash(&bytes))
}

fn read(path: &Path, problem: &Problem) -> Result<Plan> {
    read_plan(path, problem, UnknownCells::Refuse).map(|file| file.plan)
}

/// Puts a plan's score into the record, or why it loses.
fn judge(path: &Path, problem: &Problem, record: &mut Record) -> Option<Plan> {
    if !path.is_file() {
        record.lose(Cause::NoPlan, format!("there is no {}", path.display()));
        return None;
    }
    let first_line = |error: &Error| error.to_string().lines().next().unwrap_or_default().to_string();
    let plan =
        read(path, problem).inspect_err(|error| record.lose(Cause::Unreadable, first_line(error))).ok()?;
    let score = problem.score(&plan);
    record.set_score(&score);
    if !score.feasible() {
        let (broken, missing) = (score.hard_violations as usize, score.missing() as usize);
        let detail = format!(
            "it breaks {}, and leaves out {}",
            counted(broken, "hard rule"),
            counted(missing, "transmitter")
        );
        record.lose(Cause::Infeasible, detail);
    }
    Some(plan)
}

/// The last line of a log after a colon, if it has any.
fn last_words(log: &Path) -> String {
    let text = String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned();
    let last = text.lines().map(str::trim).rfind(|line| !line.is_empty());
    last.map(|line| format!(": {}", line.chars().take(LONGEST_QUOTE).collect::<String>())).unwrap_or_default()
}

/// The feasible plans that a command writes on its way, which give it a curve of convergence.
#[derive(Default)]
struct EarlyPlans {
    /// The seconds and the value of each.
    values: Vec<[f64; 2]>,
    /// The size and the time of the file that was last scored.
    seen: Option<(u64, Option<std::time::SystemTime>)>,
    rests_until: f64,
}

impl EarlyPlans {
    fn look(&mut self, path: &Path, problem: &Problem, seconds: f64) {
        let file = fs::metadata(path).ok().filter(|file| file.is_file());
        let (stamp, started) = (file.map(|file| (file.len(), file.modified().ok())), Instant::now());
        if stamp.is_some() && stamp != self.seen && seconds >= self.rests_until {
            let score = read(path, problem).ok().map(|plan| problem.score(&plan));
            self.values
                .extend(score.filter(|score| score.feasible()).map(|score| [seconds, score.value.to_f64()]));
            (self.seen, self.rests_until) =
                (stamp, seconds + REST_AFTER_SCORING * started.elapsed().as_secs_f64());
        }
    }
}
