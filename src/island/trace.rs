//! The history of a run's improvements, in bounded space.

use serde::{Deserialize, Serialize};

use crate::format::table::Writer;
use crate::model::{Cost, Notation};
use crate::sorting::Sorting;

/// Beyond this many points the trace is thinned.
const MOST_POINTS: usize = 8192;

/// A new best plan on an island, or a stage that its method has finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// Wall-clock time since the run began.
    pub seconds: f64,
    /// The work that this island had done.
    pub work: u64,
    /// Its place among the islands, from 0.
    pub island: usize,
    /// The search's value of the plan, which may be rounded.
    pub value: Cost,
    /// The hard rules that the plan breaks.
    pub violations: u64,
    /// Empty for an improvement.
    pub stage: String,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    points: Vec<Point>,
}

impl FromIterator<Point> for Trace {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        Self { points: points.into_iter().collect() }
    }
}

impl Trace {
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn extend(&mut self, mut points: Vec<Point>, islands: usize) {
        points.order_by(|a, b| a.seconds.total_cmp(&b.seconds));
        self.points.append(&mut points);
        if self.points.len() > MOST_POINTS.max(8 * islands) {
            self.thin(islands);
        }
    }

    /// Keeps each island's last improvement and last stage within each of so many equal stretches of time.
    fn thin(&mut self, islands: usize) {
        let stretches = (MOST_POINTS / 4 / islands).max(2) as f64;
        let length = self.points.last().map_or(1.0, |last| last.seconds.max(1e-9)) / stretches;
        let mut kept = std::collections::HashSet::new();
        self.points.reverse();
        self.points.retain(|point| {
            kept.insert((point.island, point.stage.is_empty(), (point.seconds / length).ceil() as u64))
        });
        self.points.reverse();
    }

    /// With a last column for the `names` of the islands, if there are any.
    pub fn csv(&self, notation: Notation, names: &[&str]) -> String {
        let mut header = vec!["seconds", "work", "island", "value", "hard_violations", "stage"];
        header.extend(names.first().map(|_| "name"));
        let mut writer = Writer::new(&header);
        for point in &self.points {
            writer.number(format_args!("{:.4}", point.seconds)).number(point.work).number(point.island);
            writer
                .number(format_args!("{:.9}", notation.written(point.value)))
                .number(point.violations)
                .text(&point.stage);
            names.get(point.island).into_iter().fold(&mut writer, |writer, name| writer.text(name)).end_row();
        }
        writer.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_stays_bounded_and_keeps_its_last_points() {
        let mut trace = Trace::default();
        for step in 0..100_000_u64 {
            let (seconds, value) = (step as f64, Cost::whole(100_000 - step));
            let point =
                |island| Point { seconds, work: step, island, value, violations: 0, stage: String::new() };
            trace.extend(vec![point(0), point(1)], 2);
            assert!(trace.points().len() <= MOST_POINTS);
        }
        assert_eq!(trace.points().last().unwrap().value, Cost::whole(1));
        assert!(trace.points()[0].seconds < 200.0);
    }
}
