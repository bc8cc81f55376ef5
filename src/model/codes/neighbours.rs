//! Neighbour lists, and the cells whose codes they keep apart.

use crate::error::Result;
use crate::guard::{Deadline, memory};
use crate::model::{CellId, Plan, Problem, Requirement};

/// Memory is checked after each so many cells.
const CELLS_PER_CHECK: usize = 256;

/// Two cells that some others cannot tell apart.
pub struct Confusion {
    /// Lower first.
    pub cells: [CellId; 2],
    /// Those that have both for neighbours.
    pub confused: Vec<CellId>,
}

impl Problem {
    /// For each cell, those in order that it has to tell apart by their codes: the cells that it hands over to. No cell
    /// is known by its roots, so those are never confused.
    pub(crate) fn neighbour_lists(&self) -> Vec<Vec<CellId>> {
        let mut lists = vec![Vec::new(); self.cells.len()];
        for relation in self.relations.iter().filter(|_| self.preamble().is_none()) {
            if relation.requirement == Requirement::Handover && relation.from != relation.to {
                lists[relation.from.index()].push(relation.to);
            }
        }
        lists.iter_mut().for_each(Vec::dedup);
        lists
    }

    /// Why two cells collide, in words that complete "they are …".
    pub(crate) fn collision_cause(&self, [a, b]: [CellId; 2]) -> &'static str {
        let pair = (a.min(b), a.max(b));
        let relations =
            self.relations[self.relations.partition_point(|relation| relation.pair() < pair)..].iter();
        let is_listed = relations.take_while(|relation| relation.pair() == pair).any(|relation| {
            relation.requirement == Requirement::Handover
                && !self.cell(relation.from).has_estimated_neighbours
        });
        match is_listed {
            true => "neighbours",
            false if self.site_index.are_mates(a, b) => "on one site",
            false => "estimated neighbours",
        }
    }

    /// What messages call the neighbours of a cell.
    pub(crate) fn neighbours_of(&self, cell: CellId) -> &'static str {
        if self.cell(cell).has_estimated_neighbours { "estimated neighbours" } else { "neighbours" }
    }

    /// In the order of their cells.
    pub(crate) fn confusions(&self, plan: &Plan) -> Vec<Confusion> {
        let (carriers, mut found) = (self.carrier_numbers(), Vec::new());
        for (confused, neighbours) in self.cell_ids().zip(self.neighbour_lists()) {
            let heard = |cell: CellId| Some((carriers[cell.index()], plan.position(cell.index())?, cell));
            let mut heard: Vec<_> = neighbours.into_iter().filter_map(heard).collect();
            heard.sort_unstable();
            for alike in heard.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
                for (place, second) in alike.iter().enumerate() {
                    found.extend(alike[..place].iter().map(|first| ([first.2, second.2], confused)));
                }
            }
        }
        found.sort_unstable();
        let of_pair = |found: &[([CellId; 2], CellId)]| Confusion {
            cells: found[0].0,
            confused: found.iter().map(|&(_, confused)| confused).collect(),
        };
        found.chunk_by(|x, y| x.0 == y.0).map(of_pair).collect()
    }

    /// Visits each cell in turn with all those, in order, that may not have the same code: by a collision, a
    /// confusion, a separation or the reuse distance.
    pub(crate) fn for_each_with_rivals(
        &self,
        deadline: &Deadline,
        visit: &mut dyn FnMut(CellId, &[CellId]),
    ) -> Result<()> {
        let (carriers, lists, count) = (self.carrier_numbers(), self.neighbour_lists(), self.cells.len());
        let (mut listers, mut separated) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (lister, list) in lists.iter().enumerate() {
            list.iter().for_each(|cell| listers[cell.index()].push(lister));
        }
        self.rules().for_each_until(deadline, &mut |rule| {
            if let (Some(_), [a, b]) = (rule.requirement.least_distance(), rule.cells) {
                separated[a.index()].push(b);
                separated[b.index()].push(a);
            }
        })?;
        let (within_reuse, mut total) = (self.cells_within(self.reuse_metres()), 0);
        for (cell, mut rivals) in self.cell_ids().zip(separated) {
            rivals.extend(listers[cell.index()].iter().flat_map(|&lister| &lists[lister]));
            rivals.extend(within_reuse(cell));
            rivals.retain(|&other| other != cell && carriers[other.index()] == carriers[cell.index()]);
            rivals.sort_unstable();
            rivals.dedup();
            visit(cell, &rivals);
            total += rivals.len();
            if (cell.index() + 1).is_multiple_of(CELLS_PER_CHECK) {
                deadline.check()?;
                let to_come = total / (cell.index() + 1) * (count - cell.index()) * size_of::<CellId>();
                let remedy = "shorten reuse_distance or the neighbour lists";
                memory::check(to_come as u64, "the pairs of cells that need different codes", remedy)?;
            }
        }
        Ok(())
    }

    /// How often a cell has the live code of one that it has to differ from. While codes are changed one at a time,
    /// each such pair clashes until the second has moved.
    pub(crate) fn count_shuffles(&self, live: &Plan, plan: &Plan) -> u64 {
        let mut shuffles = 0;
        let count = &mut |cell: CellId, rivals: &[CellId]| {
            let shared = |&rival: &CellId| {
                self.shared_code([
                    (cell, plan.position(cell.index())?),
                    (rival, live.channels[rival.index()]?),
                ])
            };
            shuffles += rivals.iter().filter_map(shared).count();
        };
        // This only fails where no search could have been prepared either.
        self.for_each_with_rivals(&Deadline::default(), count).map_or(u64::MAX, &mut |()| shuffles as u64)
    }
}
