//! COST 259 assignments.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use super::UnknownCells;
use super::matching::{Entry, Matching};
use crate::error::{Error, Result, quoted};
use crate::format::Source;
use crate::format::benchmark::ids::{UNNAMED, cell_id, scenario_id, shared_id};
use crate::format::benchmark::scanner::Scanner;
use crate::format::source::check_name;
use crate::model::{CellId, Channel, Hold, Plan, Problem, name_key};

pub struct Assignment {
    pub matching: Matching,
    /// Where the channel of each entry stands in the text.
    pub spans: Vec<Range<usize>>,
    /// The end of the last word among the cells, or else of the word `CELLS`.
    pub end: usize,
    pub has_blocks: bool,
}

pub fn is_assignment(source: &Source) -> bool {
    matches!(Scanner::new(source).section(), Ok(Some("FORMAT" | "GENERAL_INFORMATION" | "CELLS")))
}

pub fn read(source: &Source, problem: &Problem, unknown_cells: UnknownCells) -> Result<Assignment> {
    let span = |word: &str| {
        let start = word.as_ptr().addr() - source.text.as_ptr().addr();
        start..start + word.len()
    };
    let (mut scanner, mut scenario) = (Scanner::new(source), None);
    let (mut entries, mut spans, mut end, mut has_blocks) = (Vec::new(), Vec::new(), None, false);
    while let Some(section) = scanner.section()? {
        if section != "CELLS" {
            scanner.items(|words| read_setting(words, &mut scenario))?;
            continue;
        }
        (end, has_blocks) = (Some(span(section).end), false);
        while scanner.block()? {
            let (cell, mut trxs) = (scanner.words.join(" "), 0..);
            check_name(&cell).map_err(|error| scanner.error(error))?;
            (end, has_blocks) = (scanner.words.last().map(|word| span(word).end), true);
            scanner.items(|words| {
                for (pair, trx) in words.chunks(2).zip(&mut trxs) {
                    let (channel, hold) = read_carrier(pair)?;
                    entries.push(Entry { cell: cell.clone(), trx: Some(trx), channel, hold });
                    spans.push(span(pair[0]));
                    end = Some(span(pair[1]).end);
                }
                Ok(())
            })?;
        }
    }
    let end = end.ok_or_else(|| scanner.error("the file ends without a CELLS section: is it truncated?"))?;

    let mut ids: HashMap<Cow<str>, CellId> = problem
        .cell_ids()
        .map(|id| (name_key(&cell_id(&problem.cell(id).name)).into_owned().into(), id))
        .collect();
    ids.extend(problem.cells_by_name());
    let cells = entries.iter().map(|entry| ids.get(&name_key(&entry.cell)).copied()).collect();
    let mut matching = Matching::new(&source.name, problem, entries, cells)
        .and_then(|matching| {
            matching.checked(problem, UnknownCells::Warn, unknown_cells == UnknownCells::Refuse)
        })
        .map_err(|faults| source.error_at(spans[faults[0].0].start, &faults[0].1))?;
    matching.note_unknown_cells(&source.name)?;
    let own = scenario_id(&problem.name);
    let differs = |stated: &String| own != UNNAMED && ![UNNAMED, &own].contains(&&*scenario_id(stated));
    matching.file.warnings.extend(scenario.filter(differs).map(|stated| {
        let [stated, own] = [&stated, &problem.name].map(|name| quoted(name));
        format!("{}: its SCENARIO_ID is {stated}, and the problem is {own}", source.name)
    }));
    Ok(Assignment { matching, spans, end, has_blocks })
}

fn read_setting(words: &[&str], scenario: &mut Option<String>) -> Result<()> {
    match words {
        ["TYPE", kind] if *kind != "ASSIGNMENT" => {
            return Err(Error::input(format!("this is a file of type {kind}, not an ASSIGNMENT")));
        }
        ["SCENARIO_ID", name @ ..] => *scenario = Some(name.join(" ")),
        _ => {}
    }
    Ok(())
}

fn read_carrier(pair: &[&str]) -> Result<(Option<Channel>, Hold)> {
    let hold = match pair.get(1) {
        Some(&"0") => Hold::Fixed,
        Some(&("+" | "-")) => Hold::Free,
        _ => {
            let found = quoted(&pair.join(", "));
            return Err(Error::input(format!("expected (channel, +) or (channel, 0), not {found}")));
        }
    };
    Ok(((pair[0] != "-").then(|| pair[0].parse()).transpose()?, hold))
}

/// Refuses a problem whose plans the format cannot hold, whichever plan it will be.
pub fn check_fits(problem: &Problem, plan: &Plan) -> Result<()> {
    let unfit = |cause: String| Err(Error::input(format!("{cause}: write the plan as .csv")));
    let listed = problem.spectrum.listed.iter().flat_map(|listed| listed.as_slice());
    if let Some(odd) =
        listed.chain(plan.channels.iter().flatten()).find(|channel| channel.as_whole().is_none())
    {
        return unfit(format!("a COST 259 assignment holds only whole channels, unlike {odd}"));
    }
    shared_id(problem).map_or(Ok(()), unfit)
}

/// A channel as the file numbers it, or the mark for none.
pub fn channel_text(channel: Option<Channel>) -> String {
    channel.map_or("-".into(), |number| number.to_string())
}

/// The pair for one transmitter, with a space in front.
pub fn carrier(problem: &Problem, trx: usize, channel: Option<Channel>) -> String {
    let is_pinned = channel.is_some() && problem.is_pinned_for_good(trx);
    format!(" ({}, {})", channel_text(channel), if is_pinned { '0' } else { '+' })
}

pub fn text(problem: &Problem, plan: &Plan) -> Result<String> {
    check_fits(problem, plan)?;
    let mut text = format!(
        "FORMAT {{\n  TYPE ASSIGNMENT;\n  VERSION 1.0;\n}}\n\nGENERAL_INFORMATION {{\n  SCENARIO_ID {};\n  \
         NAME |freqplan|;\n}}\n\nCELLS {{\n",
        scenario_id(&problem.name)
    );
    for cell in problem.cell_ids().filter(|&cell| problem.cell(cell).demand > 0) {
        let carriers: String =
            problem.trxs(cell).map(|trx| carrier(problem, trx, plan.number(problem, trx))).collect();
        let _ = writeln!(text, "  {} {{{carriers}; }}", cell_id(&problem.cell(cell).name));
    }
    Ok(text + "}\n")
}
