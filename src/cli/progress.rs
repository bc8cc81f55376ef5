//! A live line for each island in a terminal, and a plain line now and then in a log.

use std::fmt::Display;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::output::Console;
use crate::engine::Fitness;
use crate::island::Run;

/// The most islands that get a line.
const SHOWN: usize = 16;
const STEPS: u64 = 1000;
/// A log gets its lines further and further apart, within these seconds.
const LOG_GAPS: [f64; 2] = [2.0, 600.0];

pub struct Progress {
    console: Console,
    bar: Option<ProgressBar>,
    next_line: f64,
}

impl Progress {
    pub fn new(console: Console, run: &Run) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {prefix}\n{msg}")
            .expect("a valid template");
        let bar = console.is_live().then(|| ProgressBar::new(STEPS).with_style(style));
        Self { console, bar, next_line: run.seconds() + LOG_GAPS[0] }
    }

    pub fn update(&mut self, run: &Run) {
        let (seconds, standings) = (run.seconds(), &run.ledger.standings);
        let Some((leader, best)) =
            standings.iter().map(|standing| standing.best).enumerate().min_by_key(|&(_, best)| best)
        else {
            return;
        };
        let (elapsed, progress) =
            (humantime::format_duration(Duration::from_secs(seconds as u64)), run.ledger.schedule.progress());
        if let Some(bar) = &self.bar {
            let line = |(index, standing): (usize, &crate::island::Standing)| {
                let (name, best, work) =
                    (&run.config.islands[index].algorithm, describe(standing.best), standing.work as f64);
                format!(
                    "{index:>3} {name:<11} {best:<20} work {work:<8.2e} migrants used {}/{}",
                    standing.used, standing.received
                )
            };
            let mut lines: Vec<String> = standings.iter().enumerate().take(SHOWN).map(line).collect();
            lines.extend(
                (standings.len() > SHOWN)
                    .then(|| format!("    and {} more islands", standings.len() - SHOWN)),
            );
            bar.update(|state| state.set_pos((progress * STEPS as f64) as u64));
            bar.set_prefix(format!("{elapsed}  best {}", describe(best)));
            bar.set_message(lines.join("\n"));
        } else if seconds >= self.next_line {
            self.next_line = seconds + (seconds / 4.0).clamp(LOG_GAPS[0], LOG_GAPS[1]);
            let (now, name) = (
                humantime::format_rfc3339_seconds(std::time::SystemTime::now()),
                &run.config.islands[leader].algorithm,
            );
            let (percent, best) = (100.0 * progress, describe(best));
            self.console.note(format_args!(
                "{now} {percent:3.0}% after {elapsed}: best {best} on island {leader} ({name})"
            ));
        }
    }

    pub fn warn(&self, text: impl Display) {
        match &self.bar {
            Some(bar) => bar.suspend(|| self.console.warn(text)),
            None => self.console.warn(text),
        }
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn describe(fitness: Fitness) -> String {
    match fitness.violations {
        0 => format!("{:.6}", fitness.value),
        violations => format!("{violations} hard violations"),
    }
}
