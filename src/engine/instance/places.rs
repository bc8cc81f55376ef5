//! Where the cells of a problem of codes stand, for finding those around one in order of distance.

use rstar::AABB;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::model::Place;

/// The most cells in a bucket. Passing over these takes about as long as finding the next bucket.
const BUCKET: usize = 64;

type Bucket = GeomWithData<Rectangle<Place>, Vec<(u32, Place)>>;

#[derive(Default)]
pub struct Places {
    /// Each cell's carrier and place, if it has one.
    of_cell: Vec<Option<(u32, Place)>>,
    of_carrier: Vec<RTree<Bucket>>,
}

impl Places {
    pub fn new(of_cell: Vec<Option<(u32, Place)>>) -> Self {
        let carriers = of_cell.iter().flatten().map(|&(carrier, _)| carrier as usize + 1).max().unwrap_or(0);
        let mut cells = vec![Vec::new(); carriers];
        for (cell, (carrier, place)) in (0..).zip(&of_cell).filter_map(|(cell, at)| Some((cell, (*at)?))) {
            cells[carrier as usize].push((cell, place));
        }
        let index = |mut cells: Vec<(u32, Place)>| {
            let mut buckets = Vec::new();
            divide(&mut cells, &mut buckets);
            RTree::bulk_load(buckets)
        };
        Self { of_carrier: cells.into_iter().map(index).collect(), of_cell }
    }

    pub fn are_known(&self) -> bool {
        !self.of_carrier.is_empty()
    }

    /// The cells on the carrier of `cell`, itself among them, in buckets, and each with its squared distance. With a
    /// bucket comes a squared distance that none of its cells or of any later one is below.
    pub fn around(
        &self,
        cell: usize,
    ) -> impl Iterator<Item = (f64, impl ExactSizeIterator<Item = (usize, f64)>)> {
        self.of_cell[cell].into_iter().flat_map(|(carrier, here)| {
            let buckets = self.of_carrier[carrier as usize].nearest_neighbor_iter_with_distance_2(here);
            let away = move |&(other, at): &(u32, Place)| {
                (other as usize, (0..3).map(|axis| (at[axis] - here[axis]).powi(2)).sum())
            };
            buckets.map(move |(bucket, floor)| (floor, bucket.data.iter().map(away)))
        })
    }
}

/// Halves the cells along their longest extent until the parts are small enough.
fn divide(cells: &mut [(u32, Place)], buckets: &mut Vec<Bucket>) {
    let extent = AABB::from_points(cells.iter().map(|(_, place)| place));
    if cells.len() <= BUCKET {
        return buckets.extend((!cells.is_empty()).then(|| Bucket::new(extent.into(), cells.to_vec())));
    }
    let length = |axis: &usize| extent.upper()[*axis] - extent.lower()[*axis];
    let axis = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
    cells.sort_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
    let (first, second) = cells.split_at_mut(cells.len() / 2);
    divide(first, buckets);
    divide(second, buckets);
}
