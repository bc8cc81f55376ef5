//! COST 259 assignments.

use std::fmt::Write;

use super::Collector;
use crate::error::{Error, Result, quoted};
use crate::format::Source;
use crate::format::benchmark::scanner::{Scanner, word};
use crate::model::{Hold, Plan, Problem};

pub fn is_assignment(source: &Source) -> bool {
    matches!(Scanner::new(source).section(), Ok(Some("FORMAT" | "GENERAL_INFORMATION" | "CELLS")))
}

pub fn read(source: &Source, collector: &mut Collector) -> Result<()> {
    let (mut scanner, mut has_cells) = (Scanner::new(source), false);
    while let Some(section) = scanner.section()? {
        if section != "CELLS" {
            scanner.items(|words| match words {
                ["TYPE", kind] if *kind != "ASSIGNMENT" => {
                    Err(Error::input(format!("this is a file of type {kind}, not an ASSIGNMENT")))
                }
                _ => Ok(()),
            })?;
            continue;
        }
        has_cells = true;
        while scanner.block()? {
            let (name, mut trxs) = (scanner.words.join(" "), 0..);
            scanner.items(|words| {
                for (entry, index) in words.chunks(2).zip(&mut trxs) {
                    let hold = match entry.get(1) {
                        Some(&"0") => Hold::Fixed,
                        Some(&("+" | "-")) => Hold::Free,
                        _ => {
                            return Err(Error::input(format!(
                                "expected (channel, +) or (channel, 0), not {}",
                                quoted(&entry.join(", "))
                            )));
                        }
                    };
                    let channel = (entry[0] != "-").then(|| entry[0].parse()).transpose()?;
                    collector.add(&name, Some(index), channel, hold)?;
                }
                Ok(())
            })?;
        }
    }
    if has_cells {
        Ok(())
    } else {
        Err(scanner.error("the file ends without a CELLS section: is it truncated?"))
    }
}

pub fn text(problem: &Problem, plan: &Plan) -> Result<String> {
    let mut text = format!(
        "FORMAT {{\n  TYPE ASSIGNMENT;\n  VERSION 1.0;\n}}\n\nGENERAL_INFORMATION {{\n  SCENARIO_ID {};\n  \
         NAME |freqplan|;\n}}\n\nCELLS {{\n",
        word(&problem.name.replace('|', " "))?
    );
    for cell in problem.cell_ids().filter(|&cell| problem.cell(cell).demand > 0) {
        let entry = |trx: usize| {
            let channel =
                plan.channels[trx].map_or("-".into(), |at| problem.spectrum.numbering.number(at).to_string());
            let fixed = problem.is_pinned_for_good(trx);
            format!(" ({channel}, {})", if fixed { '0' } else { '+' })
        };
        let entries: String = problem.trxs(cell).map(entry).collect();
        let _ = writeln!(text, "  {} {{{entries}; }}", word(&problem.cell(cell).name)?);
    }
    Ok(text + "}\n")
}
