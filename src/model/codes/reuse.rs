//! How far apart the cells are that have the same code.

use std::collections::HashSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::geography::{in_space, is_on_earth};
use crate::model::{CellId, Channel, Distance, Plan, Problem};
use crate::sorting::Sorting;

/// A point in space, in metres. The straight line between two is their distance.
pub type Place = [f64; 3];

type Index = RTree<GeomWithData<Place, CellId>>;

/// A carrier, and a code unless the index is for all.
type IndexKey = (u32, Option<Channel>);

/// No map has larger coordinates, even in millimetres.
const FARTHEST: f64 = 1e11;

/// Two cells of one carrier that have the same code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reuse {
    /// In metres, cut to a decimetre.
    pub distance: Distance,
    /// Lower first.
    pub cells: [CellId; 2],
}

impl Problem {
    pub(crate) fn place(&self, cell: CellId) -> Option<Place> {
        let cell = self.cell(cell);
        let on_plane = cell.location.filter(|at| at.iter().all(|along| along.abs() <= FARTHEST));
        match cell.geographic.filter(|_| self.geographic) {
            Some(at) => is_on_earth(at).then(|| in_space(at)),
            None => on_plane.map(|[east, north]| [east, north, 0.0]),
        }
    }

    /// For each cell that shares its code, the closest that it shares it with. The closest pair comes first.
    pub(crate) fn closest_reuses(&self, plan: &Plan) -> Vec<Reuse> {
        let mut of_cells: Vec<Option<Reuse>> = vec![None; self.cells.len()];
        for (_, sharers) in self.indexes_by_code(plan) {
            for cell in sharers.iter() {
                let closest =
                    sharers.nearest_neighbor_iter(*cell.geom()).find(|other| other.data != cell.data);
                let known = &mut of_cells[cell.data.index()];
                *known = closest.map(|other| reuse(cell, other)).into_iter().chain(*known).min();
            }
        }
        let mut reuses: Vec<Reuse> = of_cells.into_iter().flatten().collect();
        reuses.order();
        reuses.dedup();
        reuses
    }

    /// Visits the pairs that are closer than the problem's reuse distance.
    pub(in crate::model) fn for_each_close_reuse(&self, plan: &Plan, visit: &mut dyn FnMut(Reuse)) {
        let Some(least) = self.reuse_metres() else { return };
        // Two runs of roots can share several.
        let mut seen = HashSet::new();
        for (_, sharers) in self.indexes_by_code(plan) {
            for cell in sharers.iter() {
                let later = within(&sharers, *cell.geom(), least).filter(|other| other.data > cell.data);
                later
                    .map(|other| reuse(cell, other))
                    .filter(|reuse| seen.insert(reuse.cells))
                    .for_each(&mut *visit);
            }
        }
    }

    /// Finds the cells on the carrier of a cell that are closer to it than so many metres, itself among them.
    pub(crate) fn cells_within(&self, metres: Option<f64>) -> impl Fn(CellId) -> Vec<CellId> {
        let carriers = self.carrier_numbers();
        let indexes = self.indexes(&|cell| metres.iter().map(|_| (carriers[cell.index()], None)).collect());
        move |cell| {
            let found = indexes.binary_search_by_key(&carriers[cell.index()], |((carrier, _), _)| *carrier);
            match (found, self.place(cell), metres) {
                (Ok(found), Some(place), Some(metres)) => {
                    within(&indexes[found].1, place, metres).map(|other| other.data).collect()
                }
                _ => Vec::new(),
            }
        }
    }

    pub(crate) fn reuse_metres(&self) -> Option<f64> {
        Some(self.codes?.reuse_distance?.0 as f64 / Distance::whole(1).0 as f64)
    }

    fn indexes_by_code(&self, plan: &Plan) -> Vec<(IndexKey, Index)> {
        let carriers = self.carrier_numbers();
        self.indexes(&|cell| {
            let taken = plan.position(cell.index()).into_iter().flat_map(|code| self.codes_taken(cell, code));
            taken.map(|code| (carriers[cell.index()], Some(code))).collect()
        })
    }

    /// One index for the cells of each key, in order of the keys.
    fn indexes(&self, keys: &dyn Fn(CellId) -> Vec<IndexKey>) -> Vec<(IndexKey, Index)> {
        let mut entries = Vec::new();
        for (cell, place) in self.cell_ids().filter_map(|cell| Some((cell, self.place(cell)?))) {
            entries.extend(keys(cell).into_iter().map(|key| (key, GeomWithData::new(place, cell))));
        }
        entries.order_by(|a, b| a.0.cmp(&b.0));
        let groups = entries.chunk_by(|a, b| a.0 == b.0);
        groups
            .map(|group| (group[0].0, RTree::bulk_load(group.iter().map(|entry| entry.1).collect())))
            .collect()
    }
}

fn within(index: &Index, place: Place, metres: f64) -> impl Iterator<Item = &GeomWithData<Place, CellId>> {
    let near = index.locate_within_distance(place, metres * metres);
    near.filter(move |other| squared_distance(place, *other.geom()) < metres * metres)
}

fn squared_distance(a: Place, b: Place) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

fn reuse(a: &GeomWithData<Place, CellId>, b: &GeomWithData<Place, CellId>) -> Reuse {
    const DECIMETRE: i64 = Distance::whole(1).0 / 10;
    let decimetres = (10.0 * squared_distance(*a.geom(), *b.geom()).sqrt()) as i64;
    Reuse { distance: Distance(decimetres * DECIMETRE), cells: [a.data.min(b.data), a.data.max(b.data)] }
}
