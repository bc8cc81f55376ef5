//! Antennas that stand on one spot, and an index to find those near a place.

use libm::{exp, hypot, log};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::radio::Antenna;
use crate::sorting::Sorting;

/// More antennas on one spot count as several masts, which keeps the work for each within bounds.
const MOST_ANTENNAS: usize = 9;
/// The spacing around a mast is the geometric mean of the distances to this many masts of other sites.
const SPACING_MASTS: usize = 5;
/// They are looked for among this many.
const SPACING_SEARCH: usize = 32;
/// In metres. However far the next site is, a cell's users are not.
const WIDEST_SPACING: f64 = 15_000.0;
/// The size of a building, against that of an outdoor cell.
const INDOOR_SIZE: f64 = 0.15;
/// Masts that are closer than this are on one spot, in whatever unit.
const SAME_SPOT: f64 = 1e-6;

/// The position of a mast, and its index.
type Point = GeomWithData<[f64; 2], usize>;

/// Antennas of one layer, all indoors or all outdoors.
pub struct Mast {
    pub position: [f64; 2],
    pub antennas: Vec<usize>,
    /// How far apart sites stand around here.
    pub spacing: f64,
    indoor: bool,
    site: usize,
    layer: usize,
}

impl Mast {
    /// The length that its cells' extent goes by.
    pub fn size(&self) -> f64 {
        self.spacing * if self.indoor { INDOOR_SIZE } else { 1.0 }
    }
}

pub struct Masts {
    pub all: Vec<Mast>,
    /// For each layer, the outdoor masts and the indoor ones, which in a town centre could crowd the others out.
    trees: Vec<[RTree<Point>; 2]>,
}

impl Masts {
    pub fn new(antennas: &[Antenna]) -> Self {
        let spot = |&index: &usize| {
            let Antenna { layer, position, indoor, .. } = antennas[index];
            (layer, position.map(f64::to_bits), indoor)
        };
        let mut order: Vec<usize> = (0..antennas.len()).collect();
        order.order_by_key(spot);
        let spots = order.chunk_by(|a, b| spot(a) == spot(b));
        let mast = |members: &[usize]| {
            let Antenna { position, indoor, site, layer, .. } = antennas[members[0]];
            Mast { position, indoor, antennas: members.into(), spacing: WIDEST_SPACING, site, layer }
        };
        let all: Vec<Mast> = spots.flat_map(|members| members.chunks(MOST_ANTENNAS)).map(mast).collect();
        let mut points = vec![[Vec::new(), Vec::new()]; all.last().map_or(0, |mast| mast.layer + 1)];
        for (index, mast) in all.iter().enumerate() {
            points[mast.layer][usize::from(mast.indoor)].push(Point::new(mast.position, index));
        }
        let trees = points.into_iter().map(|points| points.map(RTree::bulk_load)).collect();
        let mut masts = Self { all, trees };
        for index in 0..masts.all.len() {
            masts.all[index].spacing = masts.spacing_around(index);
        }
        masts
    }

    /// The other indoor or outdoor masts of a mast's layer, nearest first.
    pub fn around(&self, index: usize, indoor: bool) -> impl Iterator<Item = &Mast> {
        let Mast { position, layer, .. } = self.all[index];
        let found = self.trees[layer][usize::from(indoor)].nearest_neighbor_iter(position);
        found.filter(move |point| point.data != index).map(|point| &self.all[point.data])
    }

    /// It goes by the outdoor masts of other sites, as those share the ground. Failing them, it goes by any.
    fn spacing_around(&self, index: usize) -> f64 {
        let Mast { position: [east, north], site, indoor, .. } = self.all[index];
        let mean = |(indoor, of_any_site): (bool, bool)| {
            let others = self
                .around(index, indoor)
                .take(SPACING_SEARCH)
                .filter(|other| of_any_site || other.site != site);
            let distances = others.map(|other| hypot(other.position[0] - east, other.position[1] - north));
            let logs: Vec<f64> =
                distances.filter(|&distance| distance > SAME_SPOT).take(SPACING_MASTS).map(log).collect();
            (!logs.is_empty()).then(|| exp(logs.iter().sum::<f64>() / logs.len() as f64))
        };
        let found = [(false, false), (indoor, false), (indoor, true)].into_iter().find_map(mean);
        found.map_or(WIDEST_SPACING, |spacing| spacing.min(WIDEST_SPACING))
    }
}
