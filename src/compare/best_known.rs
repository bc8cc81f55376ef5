//! A user's table of best-known values.

use std::path::{Path, PathBuf};

use super::outline::ProblemOutline;
use crate::error::Result;
use crate::format::table::{Column, Table, open_in};
use crate::model::{Cost, Dialect, Objective};

const PROBLEM: Column = Column::new("problem", &["instance", "name", "path", "file"]);
const VALUE: Column = Column::new("value", &["bestknown", "bestknownvalue", "best", "bks", "optimum"]);
const OBJECTIVE: Column = Column::new("objective", &[]);
const CHANNELS: Column = Column::new("channels", &[]);

#[derive(Clone, Debug)]
pub struct BestKnown {
    pub path: PathBuf,
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    /// A name or a path.
    problem: String,
    /// With whether `single` follows it.
    objective: Option<(Objective, bool)>,
    channels: Option<usize>,
    value: f64,
}

impl BestKnown {
    /// Rows without a value are passed over.
    pub fn read(path: &Path) -> Result<Self> {
        let source = open_in(path, &["best known"], &[], None)?;
        let table = Table::new(source, &[PROBLEM, VALUE], &[OBJECTIVE, CHANNELS], &Dialect::default())?;
        let mut rows = Vec::new();
        table.for_each_row(|row| {
            let Some(value) = row.number::<Cost>(VALUE)? else { return Ok(()) };
            let objective = |text: &str| {
                let name = text.trim_end_matches("single").trim_end_matches([' ', '-']);
                name.parse()
                    .map(|objective| (objective, name != text))
                    .map_err(|error| row.error(OBJECTIVE, error))
            };
            rows.push(Row {
                problem: row.name(PROBLEM)?.into(),
                objective: row.value(OBJECTIVE).map(objective).transpose()?,
                channels: row.count(CHANNELS)?.map(|count| count as usize),
                value: value.to_f64(),
            });
            Ok(())
        })?;
        Ok(Self { path: path.into(), rows })
    }

    /// The lowest value among the rows that fit the problem most closely.
    pub fn of(&self, problem: &ProblemOutline) -> Option<f64> {
        let fitting = self.rows.iter().filter_map(|row| Some((row.closeness(problem)?, row.value)));
        fitting.min_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1))).map(|(_, value)| value)
    }
}

impl Row {
    /// `None` if the row is about another problem. A row that has the problem's name is closest, and then one whose
    /// path has most folders in common with the problem's.
    fn closeness(&self, problem: &ProblemOutline) -> Option<usize> {
        if self.objective.is_some_and(|objective| objective != (problem.objective, problem.single)) {
            return None;
        }
        if self.problem == problem.name && (self.channels.is_none() || self.channels == problem.channels) {
            return Some(usize::MAX);
        }
        let own = Path::new(&self.problem);
        let Some(path) = problem.path.as_deref().map(Path::new) else {
            let is_called = |stem: &String| ProblemOutline::usual_name(stem, self.channels) == problem.name;
            return last_names(own).iter().any(is_called).then_some(0);
        };
        // An extension may be left off, but `DSJC250.5` is not `DSJC250.9`.
        let ([own_file, own_stem], [file, stem]) = (last_names(own), last_names(path));
        let is_same = own_file == file || own_file == stem || own_stem == file;
        let folders = own.iter().rev().zip(path.iter().rev()).skip(1).take_while(|(a, b)| a == b);
        (is_same && self.channels == problem.channels).then(|| folders.count())
    }
}

/// The last part of a path, with and without its extension.
fn last_names(path: &Path) -> [String; 2] {
    [path.file_name(), path.file_stem()].map(|name| name.unwrap_or_default().to_string_lossy().into())
}
