//! The main table as a paper prints it. It needs no package.

use super::analysis::{Analysis, Results, median, merits};
use super::statistics as stats;
use super::tables::losses;
use crate::error::joined;

/// Values that are not whole get the decimals that give a problem's best median this many digits.
const DIGITS: f64 = 4.0;
const NONE: &str = "--";
/// The lines that fit on a page. The table starts anew with the problem that would pass them.
const PAGE: usize = 45;
/// A name of more letters is broken into lines.
const LONGEST_LINE: usize = 40;
/// From α on. pdfLaTeX has these only as symbols.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathrm{o} pi rho \
    varsigma sigma tau upsilon phi chi psi omega";

impl Analysis {
    /// The best median on each problem is bold. Why runs were lost stands under the table.
    pub fn latex(&self) -> String {
        let has_gaps = self.problems.iter().any(|results| results.problem.best_known.is_some());
        let header = ["Problem", "Contestant", "Feasible", "Best", "Median", "Mean", "SD", "Gap (\\%)"];
        let columns = header.len() - usize::from(!has_gaps);
        let line = |fields: &[String; 8]| format!("{} \\\\\n", fields[..columns].join(" & "));
        let block = |results| rows(results).iter().map(line).collect::<String>() + "\\hline\n";
        let note = |(contestant, name): (usize, &String)| {
            let runs: Vec<_> =
                self.problems.iter().flat_map(|results| results.runs[contestant].clone()).collect();
            let text = escaped(&format!("Runs that {name} lost: {}.", losses(&runs)?));
            Some(format!("\\multicolumn{{{columns}}}{{@{{}}p{{0.8\\linewidth}}}}{{{text}}} \\\\\n"))
        };
        let lines: usize = self.contestants.iter().map(|name| 1 + name.chars().count() / LONGEST_LINE).sum();
        let pages = self.problems.chunks((PAGE / lines).max(1));
        let mut bodies: Vec<String> = pages.map(|problems| problems.iter().map(block).collect()).collect();
        bodies
            .last_mut()
            .into_iter()
            .for_each(|last| last.extend(self.contestants.iter().enumerate().filter_map(note)));
        let (alignment, header) = ("r".repeat(columns - 2), line(&header.map(String::from)));
        let table = |body| {
            format!(
                "\\begin{{tabular}}{{@{{}}ll{alignment}@{{}}}}\n\\hline\n{header}\\hline\n{body}\\end{{tabular}}"
            )
        };
        let tables = joined(bodies.iter().map(table), "\\par\\medskip\\noindent\n");
        format!(
            "{{\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\\renewcommand{{\\arraystretch}}{{1.15}}%\n{tables}}}\n"
        )
    }
}

fn rows(results: &Results) -> Vec<[String; 8]> {
    let problem = &results.problem;
    let best = results.samples().map(|(_, runs)| median(runs)).fold(f64::INFINITY, f64::min);
    let feasible = || results.runs.iter().flatten().map(|run| run.merit()).filter(|merit| merit.is_finite());
    let is_whole = feasible().all(|merit| merit.fract() == 0.0);
    let size = if best > 0.0 && best.is_finite() { best } else { feasible().fold(0.0, f64::max) };
    let decimals = if is_whole { 1 } else { (DIGITS - 1.0 - size.log10().floor()).clamp(1.0, 9.0) as usize };
    let number = |number: f64, decimals: usize| match number.is_finite() {
        true => format!("{number:.decimals$}").replace('-', "$-$"),
        false => NONE.into(),
    };
    let value = |merit: f64, decimals| number(problem.notation.written_f64(merit), decimals);
    let mut rows = Vec::new();
    for (_, runs) in results.samples() {
        let (merits, median) = (merits(runs), median(runs));
        let written = value(median, decimals);
        rows.push([
            if rows.is_empty() { name(&problem.name) } else { String::new() },
            name(&runs[0].contestant),
            format!("{}/{}", runs.iter().filter(|run| run.feasible).count(), runs.len()),
            value(stats::quantile(&merits, 0.0), if is_whole { 0 } else { decimals }),
            if median == best && best.is_finite() { format!("\\textbf{{{written}}}") } else { written },
            value(stats::mean(&merits), decimals),
            number(stats::deviation(&merits), decimals),
            number(problem.gap(median), 2),
        ]);
    }
    rows
}

fn name(name: &str) -> String {
    if name.chars().count() <= LONGEST_LINE {
        return escaped(name);
    }
    let breakable = |word: &str| {
        let letters: Vec<char> = word.chars().collect();
        joined(
            letters.chunks(LONGEST_LINE / 2).map(|part| escaped(&String::from_iter(part))),
            "\\allowbreak{}",
        )
    };
    format!(
        "\\parbox[t]{{18em}}{{\\raggedright\\hangindent=1em {}\\strut}}",
        joined(name.split(' ').map(breakable), " ")
    )
}

fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // Only the typewriter font has a straight one, and babel gives the bare character a meaning.
        '"' => "\\texttt{\\char34}".into(),
        // After the end of a row, these would be read as its arguments.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '`' => "\\textasciigrave{}".into(),
        'α'..='ω' if let Some(symbol) = GREEK.split(' ').nth(letter as usize - 'α' as usize) => {
            format!("$\\{symbol}$")
        }
        _ if letter.is_control() => " ".into(),
        _ => letter.to_string(),
    };
    // Two hyphens would become a dash.
    text.chars().map(escape).collect::<String>().replace("--", "-{}-{}")
}
