//! Which entry of a plan file gets which new channel.

use crate::format::plan::matching::Matching;
use crate::model::{CellId, Channel, Holders, Plan, Problem};

/// What has to be written for a file to hold a new plan. Channels are as files number them.
pub struct Revision {
    /// For each entry.
    pub channels: Vec<Option<Channel>>,
    /// In the order of their cells.
    pub additions: Vec<Addition>,
}

/// The transmitters of one cell that have no entry.
pub struct Addition {
    pub cell: CellId,
    /// The cell's last entry, if it has any.
    pub after: Option<usize>,
    pub trxs: Vec<(usize, Option<Channel>)>,
}

impl Revision {
    /// A traffic channel that a cell keeps stays in its entry.
    pub fn new(problem: &Problem, matching: &Matching, plan: &Plan) -> Self {
        let live = &matching.file.plan;
        let (plan, mut entry_of) = (problem.keep_rows(live, plan), matching.entry_of.clone());
        for surplus in matching.surplus.chunk_by(|&a, &b| matching.cells[a] == matching.cells[b]) {
            let traffic = matching.cells[surplus[0]].into_iter().flat_map(|cell| problem.trxs(cell).skip(1));
            let is_retuned =
                |&trx: &usize| entry_of[trx].is_some() && live.channels[trx] != plan.channels[trx];
            let mut retuned = Holders::new(&plan, traffic.filter(is_retuned));
            for &entry in surplus {
                if let Some(trx) = matching.position(problem, entry).and_then(|channel| retuned.take(channel))
                {
                    entry_of[trx] = Some(entry);
                }
            }
        }

        let entries = matching.entries.iter().zip(&matching.cells);
        let mut channels: Vec<_> =
            entries.map(|(entry, cell)| entry.channel.filter(|_| cell.is_none())).collect();
        let mut last_entries = vec![None; problem.cells.len()];
        for (entry, cell) in matching.cells.iter().enumerate() {
            cell.iter().for_each(|cell| last_entries[cell.index()] = Some(entry));
        }
        let mut additions = Vec::new();
        for (cell, after) in problem.cell_ids().zip(last_entries) {
            let mut trxs = Vec::new();
            for trx in problem.trxs(cell) {
                match entry_of[trx] {
                    Some(entry) => channels[entry] = plan.number(problem, trx),
                    None => trxs.push((trx, plan.number(problem, trx))),
                }
            }
            additions.extend((!trxs.is_empty()).then_some(Addition { cell, after, trxs }));
        }
        matching.repeats.iter().for_each(|&(repeat, first)| channels[repeat] = channels[first]);
        Self { channels, additions }
    }
}
