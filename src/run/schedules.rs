//! Warns of a schedule that keeps its own pace, and that the budget is too short for.

use super::observer::Observer;
use crate::island::{Run, StopReason};

/// From this share of the budget on, a schedule is given up on if it would not get this far at its pace so far.
/// The pace of a search changes as it cools, so a nearer miss only shows at the end.
const EARLY: f64 = 0.05;
const HOPELESS: f64 = 0.5;

/// The islands that have been warned of. Of several with the same settings, one is enough.
#[derive(Default)]
pub(super) struct ScheduleWarnings(Vec<usize>);

impl ScheduleWarnings {
    pub fn look(&mut self, run: &Run, observer: &mut Observer) {
        let (progress, islands) = (run.progress.schedule.progress(), &run.config.islands);
        let has_ended = matches!(run.stop_reason(), Some(StopReason::Time | StopReason::Work));
        for (index, status) in run.progress.statuses.iter().enumerate() {
            let Some(done) = status.stats.schedule_done.filter(|_| status.is_searching()) else {
                continue;
            };
            let (spent, is_over) = (
                islands[index].window.within(progress),
                has_ended || islands[index].window.is_over(progress),
            );
            let misses = if is_over { done < 1.0 } else { spent >= EARLY && done < HOPELESS * spent };
            if misses && !self.0.iter().any(|&warned| islands[warned] == islands[index]) {
                self.0.push(index);
                observer.warn_of([warning(index, islands[index].name(), done / spent, is_over)]);
            }
        }
    }
}

fn warning(index: usize, name: &str, share: f64, is_over: bool) -> String {
    let (gets, percent) = (if is_over { "got" } else { "will get" }, (100.0 * share).floor());
    let how_far = if percent < 1.0 { "under 1%".into() } else { format!("about {percent}%") };
    format!(
        "the schedule that its options give island {index} ({name}) does not fit the budget: it {gets} through \
         {how_far} of it. Raise the budget, or leave out `shrink` or `cooling` so that the schedule follows it"
    )
}
