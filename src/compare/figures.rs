//! The figures of a comparison, each with the numbers that it shows.

use super::analysis::{Analysis, Results, expected_effort, median, merits};
use super::friedman::{Friedman, critical_difference};
use super::record::{Effort, Record};
use super::settings::THREADS;
use super::statistics::{SIGNIFICANCE, quantile, sorted};
use super::tables;
use super::variants::{self, Family};
use crate::report::chart::{Chart, Drawing, RankDiagram, Scale, Series, Style};
use crate::report::figures::counted;
use crate::report::{Field, Sheet};
use crate::sorting::Sorting;

/// The moments at which convergence is sampled.
const MOMENTS: u32 = 120;
/// The top of a chart of convergence is where the worst curve stands after this share of its length.
const SETTLED: usize = 8;
const QUARTILES: &str = "Median and quartiles of the runs";
const LONGEST_FILE_NAME: usize = 50;
const COLUMNS: [&str; 9] = ["figure", "problem", "contestant", "x_axis", "x", "y_axis", "y", "low", "high"];

pub struct Figure {
    /// That of its file, without the ending.
    pub name: String,
    pub caption: String,
    pub drawing: Drawing,
    /// Under all [`COLUMNS`] but the first.
    rows: Vec<Vec<Field>>,
}

pub struct Figures {
    /// One for each problem.
    pub convergence: Vec<Figure>,
    pub overall: Vec<Figure>,
}

impl Figures {
    pub fn all(&self) -> impl Iterator<Item = &Figure> {
        self.convergence.iter().chain(&self.overall)
    }
}

/// A row for each point of the figures.
pub fn curves<'a>(figures: impl Iterator<Item = &'a Figure>) -> Sheet {
    let rows =
        |figure: &'a Figure| figure.rows.iter().map(|row| [&[Field::text(&figure.name)], &row[..]].concat());
    Sheet::new(&COLUMNS, figures.flat_map(rows))
}

impl Figure {
    /// Each panel comes with the name of its problem, which is empty if it is about all.
    fn of(name: String, caption: &str, panels: Vec<(&str, Chart)>) -> Self {
        let mut rows = Vec::new();
        for (problem, chart) in &panels {
            let height = |y: f64| {
                if y.is_finite() { tables::value(chart.notation.written_f64(y)) } else { Field::Blank }
            };
            for series in &chart.series {
                for (index, &[x, y]) in series.points.iter().enumerate() {
                    let x = match &chart.scales[0] {
                        Scale::Names(names) => Field::text(&names[x as usize]),
                        _ => tables::value(x),
                    };
                    let [low, high] = series.spread.get(index).copied().unwrap_or([f64::NAN; 2]).map(height);
                    let [problem, name, across, up] =
                        [problem, &*series.name, chart.labels[0], chart.labels[1]].map(Field::text);
                    rows.push(vec![problem, name, across, x, up, height(y), low, high]);
                }
            }
        }
        let charts: Vec<Chart> = panels.into_iter().map(|(_, chart)| chart).collect();
        Self { name, caption: caption.into(), drawing: Chart::draw(&charts), rows }
    }
}

impl Analysis {
    pub fn figures(&self) -> Figures {
        let families = variants::families(&self.contestants);
        let (by_threads, by_option): (Vec<&Family>, Vec<&Family>) =
            families.iter().partition(|family| family.option == THREADS);
        let mut options: Vec<&str> = by_option.iter().map(|family| family.option).collect();
        options.order();
        options.dedup();
        let sweep = |option| {
            self.sweep(
                &by_option.iter().copied().filter(|family| family.option == option).collect::<Vec<_>>(),
            )
        };
        let all =
            [Some(time_to_target(&self.problems)), self.critical_difference(), self.speed_up(&by_threads)];
        let mut figures = Figures {
            convergence: self.problems.iter().map(convergence).collect(),
            overall: all.into_iter().flatten().chain(options.into_iter().map(sweep)).collect(),
        };
        // Some file systems ignore the case of letters.
        let mut taken = std::collections::HashSet::new();
        for figure in figures.convergence.iter_mut().chain(&mut figures.overall) {
            let mut names = (1..)
                .map(|turn| if turn == 1 { figure.name.clone() } else { format!("{}-{turn}", figure.name) });
            figure.name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
        }
        figures
    }

    /// It ranks the medians on each problem, or where there is only one problem, the runs of each seed.
    fn critical_difference(&self) -> Option<Figure> {
        let by_seed;
        let (friedman, rows, over) = match &self.overall {
            Some(overall) => (&overall.friedman, overall.problems, counted(overall.problems, "problem")),
            None => {
                let results =
                    self.problems.iter().find(|results| results.is_complete() && results.runs.len() > 1)?;
                let merit =
                    |runs: &Vec<Record>, seed| runs.iter().find(|run| run.seed == seed).map(Record::merit);
                let row = |first: &Record| results.runs.iter().map(|runs| merit(runs, first.seed)).collect();
                let rows: Vec<Vec<f64>> = results.runs[0].iter().filter_map(row).collect();
                by_seed = (!rows.is_empty()).then(|| Friedman::test(&rows))?;
                (&by_seed, rows.len(), format!("{} of {}", counted(rows.len(), "seed"), results.problem.name))
            }
        };
        let ranks: Vec<(&str, f64)> =
            self.contestants.iter().map(String::as_str).zip(friedman.mean_ranks.clone()).collect();
        let critical_difference = critical_difference(ranks.len(), rows);
        let row = |name, axis, x: f64| {
            [vec![Field::Blank, name, Field::text(axis), tables::value(x)], vec![Field::Blank; 4]].concat()
        };
        let rows = ranks.iter().map(|&(name, rank)| row(Field::text(name), "mean rank", rank));
        let rows = rows.chain([row(Field::Blank, "critical difference", critical_difference)]).collect();
        let heading = &format!("Mean rank over {over}");
        Some(Figure {
            name: "critical-difference".into(),
            caption: "Critical difference: a bar joins those that Nemenyi's test cannot tell apart".into(),
            drawing: RankDiagram {
                heading,
                ranks,
                critical_difference,
                any_differ: friedman.p < SIGNIFICANCE,
            }
            .draw(),
            rows,
        })
    }

    /// The families have one option in common. Each problem gets a panel.
    fn sweep(&self, families: &[&Family]) -> Figure {
        let (option, values) = (families[0].option, variants::values(families));
        let panel = |results: &'_ Results| {
            let series = |(number, family): (usize, &&Family)| {
                let samples = values.iter().enumerate().filter_map(|(place, value)| {
                    let &(_, contestant) = family.members.iter().find(|(own, _)| own == value)?;
                    Some((place as f64, merits(&results.runs[contestant])))
                });
                with_spread(&family.name, number, &mut samples.filter(|(_, merits)| !merits.is_empty()))
            };
            families.iter().enumerate().map(series).collect()
        };
        let names = Scale::Names(values.iter().map(|value| value.to_string()).collect());
        let panels = self.problems.iter().map(|results| {
            let chart = chart_of_values(results, option, Style::Line, panel(results));
            (&*results.problem.name, Chart { scales: [names.clone(), Scale::Wide], note: QUARTILES, ..chart })
        });
        Figure::of(file_name("sweep", option), &format!("Final values by {option}"), panels.collect())
    }

    /// How much sooner more threads reach a target than the fewest do, by the expected running time.
    fn speed_up(&self, families: &[&Family]) -> Option<Figure> {
        let (mut series, mut ideal) = (Vec::new(), Vec::new());
        for (number, family) in families.iter().enumerate() {
            let member =
                |&(threads, contestant): &(&str, usize)| Some((threads.parse::<u32>().ok()?, contestant));
            let mut members: Vec<(u32, usize)> = family.members.iter().filter_map(member).collect();
            members.order();
            let by_problem: Vec<Vec<f64>> =
                self.problems.iter().filter_map(|results| speed_ups(results, &members)).collect();
            // A family that starts at four threads is taken to have gained fourfold until there.
            let sample = |(place, &(threads, _)): (usize, &(u32, usize))| {
                (
                    f64::from(threads),
                    by_problem.iter().map(|row| row[place] * f64::from(members[0].0)).collect(),
                )
            };
            let samples = members.iter().enumerate().filter(|_| !by_problem.is_empty());
            series.push(with_spread(&family.name, number, &mut samples.map(sample)));
            ideal.extend(members.iter().map(|&(threads, _)| [f64::from(threads); 2]));
        }
        ideal.order_by(|a, b| a[0].total_cmp(&b[0]));
        let guide = Some(Series::new("linear", vec![*ideal.first()?, *ideal.last()?]));
        let chart = Chart {
            guide,
            heading: &about(&self.problems),
            note: if self.problems.len() > 1 { "Median and quartiles over the problems" } else { "" },
            ..Chart::new("", [THREADS, "speed-up"], Style::Line, series)
        };
        Some(Figure::of("speed-up".into(), "Speed-up", vec![("", chart)]))
    }
}

/// Against the first of `members`. Unless a target is stated it is their worst median, which each of them reaches.
fn speed_ups(results: &Results, members: &[(u32, usize)]) -> Option<Vec<f64>> {
    let samples = || members.iter().map(|&(_, contestant)| &results.runs[contestant][..]);
    if samples().any(<[Record]>::is_empty) {
        return None;
    }
    let target = results.stated_target().or(samples().map(median).reduce(f64::max))?;
    let seconds =
        samples().map(|runs| expected_effort(runs, target, Effort::Seconds)).collect::<Option<Vec<_>>>()?;
    let first = seconds.first().filter(|first| first.is_finite())?;
    Some(seconds.iter().map(|own| first / own).collect())
}

/// A series through the median of each sample at its x, where that is finite, with the quartiles for its spread.
fn with_spread(name: &str, number: usize, samples: &mut dyn Iterator<Item = (f64, Vec<f64>)>) -> Series {
    let quartiles = samples.map(|(x, sample)| (x, [0.25, 0.5, 0.75].map(|share| quantile(&sample, share))));
    let finite = quartiles.filter(|(_, [_, median, _])| median.is_finite());
    let (points, spread): (Vec<_>, _) =
        finite.map(|(x, [low, median, high])| ([x, median], [low, high])).unzip();
    let name = if points.is_empty() { format!("{name} (no result)") } else { name.into() };
    Series { name, points, spread, number: Some(number) }
}

/// A chart whose heights are values of a problem's objective.
pub fn chart_of_values<'a>(
    results: &'a Results,
    across: &'a str,
    style: Style,
    series: Vec<Series>,
) -> Chart<'a> {
    let problem = &results.problem;
    let chart = Chart::new("", [across, problem.objective.name()], style, series);
    Chart {
        heading: &problem.name,
        scales: [Scale::FromZero, Scale::Wide],
        notation: problem.notation,
        ..chart
    }
}

fn convergence(results: &Results) -> Figure {
    let (effort, problem) = (results.effort(), &results.problem);
    let longest = longest(std::slice::from_ref(results), effort);
    let curve = |(contestant, runs): (usize, &[Record])| {
        let sample = |moment: u32| {
            let spent = longest * (f64::from(moment) / f64::from(MOMENTS));
            // A plan file has no history, and is drawn as a level line.
            let reached = |run: &Record| match run.seconds {
                Some(_) => run
                    .improvements(effort)
                    .rfind(|point| point[0] <= spent)
                    .map_or(f64::INFINITY, |point| point[1]),
                None => run.merit(),
            };
            (spent, runs.iter().map(reached).collect())
        };
        with_spread(&runs[0].contestant, contestant, &mut (0..=MOMENTS).map(sample))
    };
    let series: Vec<Series> = results.samples().map(curve).collect();
    let settled = |series: &Series| {
        let (place, last) = (series.points.len() / SETTLED, series.spread.last()?[1]);
        Some(series.points[place][1].max(if last.is_finite() { last } else { f64::MIN }))
    };
    let ceiling = series.iter().filter_map(settled).reduce(f64::max);
    let known = problem.best_known.map(|known| problem.notation.meant_f64(known));
    let chart = Chart {
        guide: known.map(|known| Series::new("best known", vec![[0.0, known], [longest, known]])),
        note: QUARTILES,
        ceiling: ceiling.map(|ceiling| ceiling.max(known.unwrap_or(ceiling))),
        ..chart_of_values(results, effort.label(), Style::Steps, series)
    };
    Figure::of(file_name("convergence", &problem.name), "Convergence", vec![(&problem.name, chart)])
}

/// The share of all runs on these problems that have reached their targets.
pub fn time_to_target(problems: &[Results]) -> Figure {
    let runs = || problems.iter().flat_map(|results| results.runs.iter().flatten());
    let (effort, targets) =
        (Effort::common_to(&mut runs()), problems.iter().map(Results::target).collect::<Vec<_>>());
    let timed = |contestant: usize| {
        let own = problems.iter().zip(&targets).flat_map(|(results, &target)| {
            results.runs[contestant].iter().filter(|run| run.seconds.is_some()).map(move |run| (run, target))
        });
        let own: Vec<(&Record, f64)> = own.collect();
        let times: Vec<f64> = own.iter().filter_map(|(run, target)| run.spent_to(*target, effort)).collect();
        Some((contestant, &own.first()?.0.contestant, sorted(&times), own.len()))
    };
    let timed: Vec<_> = (0..problems[0].runs.len()).filter_map(timed).collect();
    let longest = longest(problems, effort);
    let first =
        timed.iter().filter_map(|(_, _, times, _)| times.first()).copied().reduce(f64::min).unwrap_or(0.0);
    let curve = |(contestant, name, times, all): (usize, &String, Vec<f64>, usize)| {
        let percent = |count: usize| 100.0 * count as f64 / all as f64;
        let reached = times.iter().enumerate().map(|(index, &spent)| [spent, percent(index + 1)]);
        let points = [[0.8 * first, 0.0]].into_iter().chain(reached).chain([[longest, percent(times.len())]]);
        Series { number: Some(contestant), ..Series::new(name, points.collect()) }
    };
    let heading = &match (problems, targets[0]) {
        ([only], f64::MAX) => format!("{}, any feasible plan", only.problem.name),
        ([only], target) => {
            format!(
                "{}, target {}",
                only.problem.name,
                tables::value(only.problem.notation.written_f64(target)).as_str()
            )
        }
        _ => about(problems),
    };
    let (labels, series) =
        ([effort.label(), "% of the runs at the target"], timed.into_iter().map(curve).collect());
    let chart = Chart {
        heading,
        scales: [Scale::Wide, Scale::Percent],
        ..Chart::new("", labels, Style::Steps, series)
    };
    Figure::of("time-to-target".into(), "Time to target", vec![("", chart)])
}

/// Where an axis of effort ends. A command that hung does not stretch it.
fn longest(problems: &[Results], effort: Effort) -> f64 {
    let runs = problems.iter().flat_map(|results| results.runs.iter().flatten());
    runs.filter(|run| run.loss.is_none()).filter_map(|run| run.spent(effort)).reduce(f64::max).unwrap_or(1.0)
}

fn about(problems: &[Results]) -> String {
    if let [only] = problems { only.problem.name.clone() } else { counted(problems.len(), "problem") }
}

/// As in `convergence-GSM2-227-29-channels`, which a shell and LaTeX take as it is.
fn file_name(kind: &str, subject: &str) -> String {
    let words = subject.split(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter));
    let words: Vec<&str> = words.map(|word| word.trim_matches('.')).filter(|word| !word.is_empty()).collect();
    format!("{kind}-{}", words.join("-").chars().take(LONGEST_FILE_NAME).collect::<String>())
}
