//! Puts a plan into the user's own file, and leaves everything but its channels as it is.

mod assignment;
mod lines;
mod original;
mod style;
mod tabular;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use self::original::Original;
use super::seating::Seating;
use super::{Collector, Strangers};
use crate::error::{Error, Result};
use crate::format::Source;
use crate::model::{CellId, Channel, Holders, Plan, Problem};

/// The bytes of the plan file `template`, with the channels of `plan`. Transmitters that it lacks are added,
/// and carriers beyond a cell's demand are blanked. The result has been read back, and gave `plan`.
pub fn rewrite(template: &Path, problem: &Problem, plan: &Plan) -> Result<Vec<u8>> {
    let (original, source) = Original::read(template, problem.dialect.encoding)?;
    let name = source.name.clone();
    let drafts = match super::assignment::is_assignment(&source) {
        true => vec![assignment::revise(source, &original, problem, plan)?],
        false => tabular::revise(source, &original, problem, plan)?,
    };
    for draft in drafts {
        let bytes = original.encode(&draft).map_err(|error| error.at(&name))?;
        let read = Source::from_bytes(name.clone(), bytes.clone())
            .and_then(|source| Collector::new(problem, Strangers::Warn).read(source));
        if read.is_ok_and(|read| problem.match_rows(&read.plan, plan, |_| true) == read.plan) {
            return Ok(bytes);
        }
    }
    Err(cannot_rewrite("it would not read back as the new plan").at(name))
}

fn cannot_rewrite(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot take the new plan, as {cause}: write the plan to another file"))
}

/// What has to be written for a file to hold a new plan. Channels are as files number them.
struct Revision {
    /// For each entry.
    channels: Vec<Option<Channel>>,
    additions: BTreeMap<CellId, Addition>,
}

/// The transmitters of one cell that have no entry.
#[derive(Default)]
struct Addition {
    /// The cell's last entry, if it has any.
    after: Option<usize>,
    trxs: Vec<(usize, Option<Channel>)>,
}

impl Revision {
    /// A traffic channel that a cell keeps stays in its entry.
    fn new(problem: &Problem, seating: &Seating, plan: &Plan) -> Self {
        let live = &seating.file.plan;
        let (plan, mut seats) = (problem.keep_rows(live, plan), seating.seats.clone());
        for surplus in seating.surplus.chunk_by(|&a, &b| seating.cells[a] == seating.cells[b]) {
            let traffic = seating.cells[surplus[0]].into_iter().flat_map(|cell| problem.trxs(cell).skip(1));
            let is_retuned = |&trx: &usize| seats[trx].is_some() && live.channels[trx] != plan.channels[trx];
            let mut retuned = Holders::new(&plan, traffic.filter(is_retuned));
            for &entry in surplus {
                if let Some(trx) = seating.position(problem, entry).and_then(|channel| retuned.take(channel))
                {
                    seats[trx] = Some(entry);
                }
            }
        }

        let entries = seating.entries.iter().zip(&seating.cells);
        let mut channels: Vec<_> =
            entries.map(|(entry, cell)| entry.channel.filter(|_| cell.is_none())).collect();
        let mut additions: BTreeMap<CellId, Addition> = BTreeMap::new();
        for (trx, seat) in seats.into_iter().enumerate() {
            let channel = plan.number(problem, trx);
            match seat {
                Some(entry) => channels[entry] = channel,
                None => additions.entry(problem.locate(trx).0).or_default().trxs.push((trx, channel)),
            }
        }
        for (entry, cell) in seating.cells.iter().enumerate() {
            if let Some(addition) = cell.and_then(|cell| additions.get_mut(&cell)) {
                addition.after = Some(entry);
            }
        }
        Self { channels, additions }
    }
}
