//! A live line for each island in a terminal, and a plain line now and then in a log.

use std::time::{Duration, SystemTime};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::{Console, printable};
use crate::island::Budget;
use crate::model::Notation;
use crate::run::{IslandProgress, Progress};

/// The most islands that get a line.
const SHOWN: usize = 16;
const STEPS: u64 = 1000;
/// A log gets its lines further and further apart, within these seconds.
const LOG_GAPS: [f64; 2] = [2.0, 600.0];

pub struct ProgressLines {
    console: Console,
    bar: Option<ProgressBar>,
    next_line: f64,
}

impl ProgressLines {
    pub fn new(console: Console) -> Self {
        Self { console, bar: None, next_line: 0.0 }
    }

    pub fn start(&mut self, progress: Progress) {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {prefix}\n{msg}")
            .expect("a valid template");
        self.bar = self.console.is_live().then(|| ProgressBar::new(STEPS).with_style(style));
        self.next_line = progress.seconds() + LOG_GAPS[0];
    }

    pub fn update(&mut self, progress: Progress) {
        let (seconds, leader) = (progress.seconds(), progress.leader());
        let (notation, phase) = (progress.problem().notation(), progress.phase());
        let (elapsed, best) =
            (clock(seconds), describe(IslandProgress { best: progress.best(), ..leader }, notation));
        let left = time_left(progress.time_left(), progress.config().budget);
        let left = left.map(|left| format!(", {left} left")).unwrap_or_default();
        if let Some(bar) = &self.bar {
            let mut lines: Vec<String> =
                progress.islands().take(SHOWN).map(|island| island_line(island, notation)).collect();
            let hidden = progress.islands().len() - lines.len();
            lines.extend((hidden > 0).then(|| format!("    and {hidden} more islands")));
            bar.update(|state| state.set_pos((progress.fraction() * STEPS as f64) as u64));
            bar.set_prefix(format!("{elapsed}{left}  {phase}  best {best}"));
            bar.set_message(printable(&lines.join("\n")).into_owned());
        } else if seconds >= self.next_line {
            self.next_line = seconds + (seconds / 4.0).clamp(LOG_GAPS[0], LOG_GAPS[1]);
            let (now, percent) =
                (humantime::format_rfc3339_seconds(SystemTime::now()), 100.0 * progress.fraction());
            let IslandProgress { index, name, .. } = leader;
            let holder = match leader.best == progress.best() {
                true => format!("on island {index} ({name})"),
                false => "from before".into(),
            };
            self.console.note(format_args!(
                "{now} {percent:3.0}% after {elapsed}: best {best} {holder}; {phase}{left}"
            ));
        }
    }

    /// Lets `print` write without the live lines getting in its way.
    pub fn above(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// Whole seconds, as in `1h 2m 3s`.
pub fn clock(seconds: f64) -> String {
    humantime::format_duration(Duration::from_secs(seconds as u64)).to_string()
}

pub fn budget(budget: Budget) -> String {
    match budget {
        Budget::Time(time) => {
            humantime::format_duration(Duration::from_millis(time.as_millis() as u64)).to_string()
        }
        Budget::Work(work) => format!("{:e} work", work as f64),
    }
}

pub fn time_left(left: Option<Duration>, budget: Budget) -> Option<String> {
    let about = if matches!(budget, Budget::Work(_)) { "about " } else { "" };
    left.map(|left| format!("{about}{}", clock(left.as_secs_f64().ceil())))
}

fn island_line(island: IslandProgress, notation: Notation) -> String {
    let IslandProgress { index, name, phase, migrants_used: used, migrants_received: received, .. } = island;
    let (best, work) = (describe(island, notation), island.work as f64);
    format!("{index:>3} {name:<11} {phase:<10} {best:<20} work {work:<8.2e} migrants used {used}/{received}")
}

pub fn describe(island: IslandProgress, notation: Notation) -> String {
    match island.best {
        Some(best) => format!("{:.6}", notation.written(best)),
        None => format!("{} hard violations", island.hard_violations),
    }
}
