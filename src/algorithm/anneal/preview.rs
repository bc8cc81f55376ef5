//! Short anneals on the side, so that a long run has a good plan whenever it is stopped.
//!
//! A long anneal is hot for most of its budget, and a hot plan is a poor one. So it opens with whole short anneals,
//! each some times as long as the last, and later cools a copy of its plan a few times. Each of these previews
//! leaves only its best plan behind. They go by counted work and by the budget's progress, never by a clock.

use serde::{Deserialize, Serialize};

use super::range::TemperatureRange;
use super::round::{ShortAnneal, round_work};
use super::schedule::AnnealSchedule;
use crate::engine::{Search, Slot, goal, weights};

/// An anneal of fewer rounds is hardly better than the first plan.
const FEWEST_ROUNDS: u64 = 24;
/// With this factor between the opening anneals, the last one to have ended took at least 2/9 of the time so far.
const GROWTH: u64 = 3;
/// The opening ends within this share of the budget.
const OPENING: f64 = 0.015;
/// The points of the schedule at which a copy is cooled, and the share of the budget that each gets. An early copy has
/// most of its cooling still to do, so it beats the one before only by taking about twice as long.
const MARKS: [(f64, f64); 6] =
    [(0.06, 0.008), (0.12, 0.014), (0.21, 0.022), (0.4, 0.004), (0.55, 0.004), (0.7, 0.004)];
/// A preview is given up after this share of the budget, which happens if the budget has been cut since it began.
const LONGEST: f64 = 0.05;

#[derive(Serialize, Deserialize)]
pub struct Previews {
    /// The progress and the work from which the pace of the run is measured.
    since: (f64, u64),
    /// The rounds of the next opening anneal, while there are any.
    opening: Option<u64>,
    marks_passed: usize,
    open: Option<Preview>,
}

#[derive(Serialize, Deserialize)]
struct Preview {
    anneal: ShortAnneal,
    /// What the main anneal goes on from.
    slots: Vec<Slot>,
    weights: Vec<i32>,
}

impl Previews {
    /// Where the aim is to save spectrum, every clean plan is recorded as it comes, and none are needed.
    pub fn new(search: &Search) -> Self {
        let (opening, marks_passed) = if goal::is_feasibility(search.instance()) {
            (None, MARKS.len())
        } else {
            (Some(FEWEST_ROUNDS), 0)
        };
        Self { since: (search.progress, search.work()), opening, marks_passed, open: None }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_opening(&self) -> bool {
        self.opening.is_some()
    }

    /// Starts a preview if one is due.
    pub fn consider(&mut self, search: &mut Search, schedule: &AnnealSchedule, range: TemperatureRange) {
        if self.is_open() {
            return;
        }
        let (spent, work) = (search.progress - self.since.0, search.work() - self.since.1);
        let rounds_in_budget = work as f64 / round_work(search.instance()) as f64 / spent;
        let from = schedule.progress(search);
        self.opening.take_if(|rounds| spent + *rounds as f64 / rounds_in_budget > OPENING);
        let rounds = if let Some(rounds) = &mut self.opening {
            std::mem::replace(rounds, GROWTH * *rounds)
        } else {
            let passed = MARKS.partition_point(|&(mark, _)| mark <= from).max(self.marks_passed);
            let is_due = std::mem::replace(&mut self.marks_passed, passed) < passed && schedule.anneals == 1;
            if is_due { (MARKS[passed - 1].1 * rounds_in_budget) as u64 } else { 0 }
        };
        self.open = (rounds >= FEWEST_ROUNDS).then(|| {
            search.catch_up();
            let (slots, weights) = (search.state.slots().to_vec(), weights::save(&search.state));
            weights::start_anneal(&mut search.state, range.weight, rounds as f64);
            Preview { anneal: ShortAnneal::new(from, rounds), slots, weights }
        });
    }

    /// The preview under way.
    pub fn anneal(&mut self) -> Option<&mut ShortAnneal> {
        self.open.as_mut().map(|preview| &mut preview.anneal)
    }

    /// After a preview's last round, puts the main anneal's plan back.
    pub fn close_if_over(&mut self, search: &mut Search, schedule: &AnnealSchedule) {
        let earliest = schedule.progress(search) - LONGEST * schedule.anneals as f64;
        let is_over = |Preview { anneal, .. }: &mut Preview| anneal.is_over() || anneal.from < earliest;
        if let Some(preview) = self.open.take_if(is_over) {
            search.catch_up();
            search.state.adopt(&preview.slots);
            weights::restore(&mut search.state, &preview.weights);
        }
    }
}
