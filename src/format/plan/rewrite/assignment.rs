//! New channels in the user's own COST 259 assignment.

use super::original::Original;
use super::revision::Revision;
use crate::error::Result;
use crate::format::Source;
use crate::format::benchmark::ids::cell_id;
use crate::format::plan::UnknownCells;
use crate::format::plan::assignment::{self, Assignment, carrier, channel_text};
use crate::format::spreadsheet::spliced;
use crate::model::{Plan, Problem};

pub fn revise(mut source: Source, original: &Original, problem: &Problem, plan: &Plan) -> Result<String> {
    assignment::check_fits(problem, plan).map_err(|error| error.at(&source.name))?;
    let text = &original.text;
    // This keeps every offset as it is in the original.
    source.text = text.replace('\r', "\n");
    let Assignment { matching, spans, end, has_blocks } =
        assignment::read(&source, problem, UnknownCells::Warn)?;
    let revision = Revision::new(problem, &matching, plan);
    let behind = |mark: char, start: usize| {
        let at = text[start..].find(mark).map_or(text.len(), |found| start + found + 1);
        &text[at..at]
    };

    let mut edits = Vec::new();
    for ((entry, &channel), span) in matching.entries.iter().zip(&revision.channels).zip(&spans) {
        edits.extend((entry.channel != channel).then(|| (&text[span.clone()], channel_text(channel))));
    }
    for addition in &revision.additions {
        let carriers: String =
            addition.trxs.iter().map(|&(trx, channel)| carrier(problem, trx, channel)).collect();
        edits.push(match addition.after {
            Some(entry) => (behind(')', spans[entry].end), carriers),
            None => {
                let block = format!(
                    "{}  {} {{{carriers}; }}",
                    original.line_end(),
                    cell_id(&problem.cell(addition.cell).name)
                );
                (behind(if has_blocks { '}' } else { '{' }, end), block)
            }
        });
    }

    Ok(spliced(text, edits))
}
