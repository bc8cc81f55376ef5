use super::positions::distance;
use super::sectors::turn;
use super::*;
use crate::engine::Rng;
use crate::model::{Cell, Channel, Distance, Price, ProblemBuilder, Requirement};

fn network(cells: impl IntoIterator<Item = Cell>, duplex: &[[u32; 2]]) -> Vec<Symbol> {
    let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
    for (number, cell) in cells.into_iter().enumerate() {
        builder.cell(Cell { name: number.to_string(), ..cell }).unwrap();
    }
    for &[a, b] in duplex {
        builder.relate(CellId(a), CellId(b), Requirement::Exact(Distance::whole(4), Price::Hard)).unwrap();
    }
    symbols(&builder.build().unwrap())
}

fn cell_at(at: Point) -> Cell {
    Cell { location: Some(at), ..Cell::new("", 1) }
}

fn sector(symbol: &Symbol) -> Sector {
    let Shape::Sector(sector) = symbol.shape else { panic!("a link") };
    sector
}

/// Most of them are in a town centre.
fn town(rng: &mut Rng, count: usize) -> Vec<Point> {
    (0..count).map(|_| [(); 2].map(|()| (rng.below(2001) as f64 / 100.0 - 10.0).powi(3))).collect()
}

#[test]
fn no_sector_covers_another_and_each_points_along_its_azimuth() {
    let mut rng = Rng::new(2, 0);
    let mut cells = Vec::new();
    for at in town(&mut rng, 60) {
        cells.extend((0..1 + rng.below(8)).map(|_| Cell {
            azimuth: (rng.below(6) > 0).then(|| rng.below(360) as f64),
            beamwidth: rng.pick(&[None, Some(3.0), Some(120.0), Some(300.0)]),
            band: Some(rng.pick(&["low", "high"]).into()),
            ..cell_at(at)
        }));
    }
    let symbols = network(cells.clone(), &[]);
    for (index, a) in symbols.iter().enumerate() {
        assert!(cells[index].azimuth.is_none_or(|azimuth| azimuth == sector(a).bearing));
        assert!(a.radius > 0.0 && sector(a).inner < sector(a).outer && sector(a).outer <= 1.0);
        for b in &symbols[..index] {
            let (x, y) = (sector(a), sector(b));
            let is_beside = turn(x.bearing, y.bearing) + 1e-9 >= (x.width + y.width) / 2.0;
            match a.mast == b.mast {
                true => assert!(is_beside || x.outer <= y.inner || y.outer <= x.inner, "{x:?} {y:?}"),
                false => assert!(a.radius + b.radius < distance(a.at, b.at)),
            }
        }
    }
}

#[test]
fn antennas_on_one_roof_are_one_mast_and_a_remote_one_is_its_own() {
    let places =
        [("A", 0.0), ("A", 4.0), ("A", 700.0), ("B", 2000.0), ("C", 2001.0), ("D", 4000.0), ("E", 6000.0)];
    let symbols = network(places.map(|(site, x)| cell_at([x, 0.0]).on_site(site)), &[]);
    assert_eq!(symbols.iter().map(|symbol| symbol.mast).collect::<Vec<_>>(), [0, 0, 1, 2, 2, 3, 4]);
}

#[test]
fn a_sector_of_the_outer_ring_reaches_in_where_nothing_is_below_it() {
    let cells = [("low", 0.0), ("low", 180.0), ("high", 10.0)].map(|(band, azimuth)| Cell {
        band: Some(band.into()),
        azimuth: Some(azimuth),
        ..cell_at([0.0; 2])
    });
    let sectors: Vec<Sector> = network(cells, &[]).iter().map(sector).collect();
    assert_eq!([sectors[0].inner, sectors[1].inner, sectors[1].outer], [sectors[2].outer, 0.0, 1.0]);
}

#[test]
fn an_indoor_cell_is_a_disc_whatever_its_azimuth() {
    let symbols = network([Cell { indoor: true, azimuth: Some(0.0), ..cell_at([0.0; 2]) }], &[]);
    assert_eq!(sector(&symbols[0]).width, 360.0);
}

#[test]
fn the_directions_of_a_link_meet_and_parallel_links_part() {
    let ends = [[0.0, 0.0], [10.0, 4.0], [10.0, 4.0], [0.0, 0.0]];
    let symbols = network(ends.map(cell_at), &[[0, 1], [2, 3]]);
    let middle = |symbol: &Symbol| {
        let Shape::Link(link) = symbol.shape else { panic!("a sector") };
        link.middle(symbol.at, symbols[link.partner.index()].at)
    };
    let middles: Vec<Point> = symbols.iter().map(middle).collect();
    assert!(distance(middles[0], middles[1]) + distance(middles[2], middles[3]) < 1e-9);
    assert!(distance(middles[0], middles[2]) > 0.5);
}

#[test]
fn a_cell_without_coordinates_takes_its_sites_or_a_place_below_the_others() {
    let adrift = Cell::new("", 1);
    let symbols = network([adrift.clone().on_site("A"), cell_at([5.0, 7.0]).on_site("A"), adrift], &[[1, 2]]);
    assert_eq!((symbols[0].at, symbols[0].located_by), ([5.0, 7.0], Some(CellId(1))));
    assert!(symbols[2].located_by.is_none() && symbols[2].at[1] < 7.0);
    assert!(matches!(symbols[2].shape, Shape::Sector(_)));
}
