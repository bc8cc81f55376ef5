//! The results of a sweep, as a table, as JSON, and as a page with the curve.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::chart::{Chart, Series, Style};
use super::figures::{brief, counted, estimate_row, percent, rounded};
use super::html::{facts, page};
use super::{Column, Field, Results, Sheet};
use crate::model::{Cost, Problem};
use crate::sorting::Sorting;

/// A point of a sweep whose run is over.
pub struct SweepRow {
    pub setting: String,
    pub spectrum: Option<String>,
    pub channels: Option<usize>,
    pub max_changes: Option<u64>,
    /// The name of its file within the sweep's folder, and how it does.
    pub plan: Option<(String, Results)>,
    pub remark: Option<String>,
}

pub struct SweepReport<'a> {
    pub problem: &'a Problem,
    pub live: Option<&'a Results>,
    pub rows: Vec<SweepRow>,
    /// The points that there are to be.
    pub planned: usize,
    pub seed: u64,
}

impl SweepRow {
    pub fn is_feasible(&self) -> bool {
        self.plan.as_ref().is_some_and(|(_, results)| results.score.feasible())
    }

    /// A plan can be as cheap as one likes by breaking hard rules, so the figures of such a plan are not given.
    fn results(&self) -> Option<&Results> {
        self.plan.as_ref().map(|(_, results)| results).filter(|results| results.score.breaks_nothing_new())
    }

    fn value(&self) -> Option<Cost> {
        self.results().map(|results| results.notation.written(results.score.value))
    }

    fn changes(&self) -> Field {
        Field::optional(self.results().and_then(|results| results.score.changes))
    }

    fn file(&self) -> Field {
        self.plan.as_ref().map_or(Field::Blank, |(file, _)| Field::text(file))
    }
}

impl SweepReport<'_> {
    /// The table for programs.
    pub fn sheet(&self) -> Sheet {
        let row = |row: &SweepRow| {
            let (setting, feasible) = (Field::text(&row.setting), Field::Flag(row.is_feasible()));
            vec![setting, feasible, Field::optional(row.value()), row.changes(), row.file()]
        };
        Sheet::new(&["setting", "feasible", "value", "changes", "plan"], self.rows.iter().map(row))
    }

    pub fn json(&self) -> Value {
        let channels = self.rows.iter().map(|row| Field::optional(row.channels));
        let remarks = self.rows.iter().map(|row| row.remark.as_ref().map_or(Field::Blank, Field::text));
        let points = self.sheet().with_column("channels", channels).with_column("remark", remarks);
        json!({
            "objective": self.problem.objective,
            "estimated": self.problem.estimated,
            "seed": self.seed,
            "finished": self.rows.len() == self.planned,
            "points": points.json(),
        })
    }

    /// The table for people.
    pub fn overview(&self) -> Sheet {
        let traffic = |row: &SweepRow| Some(percent(row.results()?.traffic()?.share()));
        let columns: &[Column<SweepRow>] = &[
            ("setting", &|row| Field::text(&row.setting)),
            ("channels", &|row| Field::optional(row.channels.filter(|_| row.spectrum.is_some()))),
            ("feasible", &|row| Field::text(if row.is_feasible() { "yes" } else { "no" })),
            ("value", &|row| Field::optional(row.value().map(brief))),
            ("traffic_interfered", &|row| Field::optional(traffic(row))),
            ("changes", &SweepRow::changes),
            ("gain_per_further_retune", &|row| Field::optional(self.gain_per_retune(row).map(rounded))),
            ("plan", &SweepRow::file),
        ];
        Sheet::of(&self.rows, columns).without_blank_columns()
    }

    /// The live plan, unless it is cheap by leaving out transmitters that the sweep's plans have to have.
    fn comparable_live(&self) -> Option<&Results> {
        self.live.filter(|live| live.score.missing() == 0)
    }

    /// Against the plan in the same spectrum that makes the most retunes short of this one's.
    fn gain_per_retune(&self, row: &SweepRow) -> Option<f64> {
        let point =
            |row: &SweepRow| row.results().and_then(|own| Some((own.score.changes?, own.score.value)));
        let (changes, value) = point(row).filter(|_| self.varies_changes())?;
        let live = self.comparable_live().filter(|live| live.score.feasible() && row.spectrum.is_none());
        let others = self.rows.iter().filter(|other| other.spectrum == row.spectrum).filter_map(point);
        let others = others.chain(live.map(|live| (0, live.score.value)));
        let (fewer, dearer) = others.filter(|other| other.0 < changes).max_by_key(|other| other.0)?;
        Some((dearer - value).to_f64() / (changes - fewer) as f64)
    }

    /// For each row that has one, with its setting.
    pub fn remarks(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rows.iter().filter_map(|row| Some((&*row.setting, row.remark.as_deref()?)))
    }

    pub fn page(&self) -> String {
        let body = html! {
            @if self.rows.len() < self.planned {
                p #unfinished { strong { "This sweep is not finished. It has " (self.rows.len()) " of its " (self.planned) " points." } }
            }
            (facts(self.facts()))
            div.columns { (self.curve()) }
            (self.overview().html())
            @if self.remarks().next().is_some() {
                h2 { "Remarks" }
                @for (setting, remark) in self.remarks() { h3 { (setting) } pre { (remark) } }
            }
        };
        page(&format!("Cost against {} for {}", self.axis().0, self.problem.name), body)
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let live = self.live.map(|Results { score, notation, .. }| {
            let lacking = (score.unassigned > 0)
                .then(|| format!(", with {} unassigned", counted(score.unassigned, "transmitter")));
            ("live plan", brief(notation.written(score.value)) + &lacking.unwrap_or_default())
        });
        let fixed = [("objective", self.problem.objective.to_string()), ("seed", self.seed.to_string())];
        live.into_iter().chain(fixed).chain(estimate_row(self.problem.estimated)).collect()
    }

    fn varies_changes(&self) -> bool {
        self.rows.iter().any(|row| row.spectrum.is_none() || row.max_changes != self.rows[0].max_changes)
    }

    /// What the sweep varies, and the label of that axis.
    fn axis(&self) -> (&'static str, &'static str) {
        if self.varies_changes() { ("retunes", "retunes allowed") } else { ("spectrum", "channels") }
    }

    /// Where both vary, each spectrum has a line.
    fn curve(&self) -> Markup {
        let (by_changes, mut series) = (self.varies_changes(), Vec::<Series>::new());
        for row in &self.rows {
            let across = if by_changes { row.max_changes } else { row.channels.map(|count| count as u64) };
            let Some((across, results)) = across.zip(row.results()) else { continue };
            let name = row.spectrum.as_deref().filter(|_| by_changes).unwrap_or("best plan");
            let known = series.iter().position(|series| series.name == name).unwrap_or(series.len());
            series.extend((known == series.len()).then(|| Series::new(name, Vec::new())));
            series[known].points.push([across as f64, results.score.value.to_f64()]);
        }
        series.iter_mut().for_each(|series| {
            series.points.order_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])))
        });
        let places = || series.iter().flat_map(|series| &series.points).map(|point| point[0]);
        let ends = places().reduce(f64::min).zip(places().reduce(f64::max));
        series.extend(self.comparable_live().zip(ends).map(|(live, ends)| {
            Series::new(
                "live plan",
                <[f64; 2]>::from(ends).map(|end| [end, live.score.value.to_f64()]).into(),
            )
        }));
        let (labels, notation) = ([self.axis().1, self.problem.objective.name()], self.problem.notation());
        Chart { notation, ..Chart::new("The best plan at each setting", labels, Style::Line, series) }
            .render()
    }
}
