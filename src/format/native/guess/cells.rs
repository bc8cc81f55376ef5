//! Which table lists the cells, and which of its columns is which.

use std::collections::HashSet;

use super::clues::{Clue, Found, has_amounts, has_counts, has_values, mentions};
use crate::format::native::cells::columns::{
    AZIMUTH, BAND, BEAMWIDTH, DEMAND, HEIGHT, INDOOR, LAT, LON, OPTIONAL, SITE, TRAFFIC, X, Y,
};
use crate::format::native::cells::is_indoor_kind;
use crate::format::native::rules::columns::{ENDS, rule_columns};
use crate::format::plan::CELL;
use crate::format::table::{Column, Grid, channel_column, roughly};
use crate::model::name_key;

/// No cell has more transmitters.
const LARGEST_DEMAND: f64 = 64.0;
const NAME_WORDS: [&str; 8] = ["cell", "sector", "transmitter", "zelle", "celda", "sektor", "name", "小区"];
const BCCH: Column = Column::new("bcch", &[]);

const CLUES: [Clue; 13] = [
    Clue {
        column: LON,
        words: &["longit", "länge", "laenge", "经度", "долгота", "lon"],
        unless: &["along"],
        fits: has_values,
    },
    Clue {
        column: LAT,
        words: &["latit", "breite", "纬度", "широта", "lat"],
        unless: &["strahl", "late", "latio"],
        fits: has_values,
    },
    Clue {
        column: X,
        words: &["easting", "rechtswert", "xcoord", "coordx", "utmx"],
        unless: &[],
        fits: has_values,
    },
    Clue {
        column: Y,
        words: &["northing", "hochwert", "ycoord", "coordy", "utmy"],
        unless: &[],
        fits: has_values,
    },
    Clue {
        column: AZIMUTH,
        words: &[
            "azim",
            "acimut",
            "bearing",
            "orientation",
            "direction",
            "richtung",
            "方位角",
            "方向角",
            "азимут",
        ],
        unless: &[],
        fits: |grid, place| grid.values(place).any(|value| roughly(value).is_some()),
    },
    Clue {
        column: BEAMWIDTH,
        words: &["beamw", "hbw", "öffnungswinkel"],
        unless: &["vert"],
        fits: has_amounts,
    },
    Clue {
        column: HEIGHT,
        words: &["height", "höhe", "hoehe", "hauteur", "altura", "挂高", "высота"],
        unless: &["ground", "sea", "terrain", "building"],
        fits: has_amounts,
    },
    Clue {
        column: BAND,
        words: &["band", "频段"],
        unless: &["width", "breite", "baseband"],
        fits: has_values,
    },
    Clue {
        column: TRAFFIC,
        words: &["erlang", "traffic", "verkehr", "trafic", "tráfico", "话务量"],
        unless: &["channel", "sdcch", "data"],
        fits: has_amounts,
    },
    Clue { column: INDOOR, words: &["indoor"], unless: &[], fits: has_values },
    Clue {
        column: BCCH,
        words: &["bcch"],
        unless: &["non", "old", "prev", "pow", "pwr", "trx"],
        fits: has_amounts,
    },
    Clue {
        column: DEMAND,
        words: &["trx", "transceiver", "carriers", "bedarf", "载频数"],
        unless: &["index", "id", "type", "freq", "arfcn", "pow", "pwr"],
        fits: |grid, place| has_counts(grid, place, LARGEST_DEMAND),
    },
    Clue {
        column: SITE,
        words: &["site", "nodeb", "standort", "station", "bts", "站名", "基站"],
        unless: &["type", "status", "state", "owner", "address", "pow", "pwr", "vendor"],
        fits: has_values,
    },
];

pub struct CellTable {
    /// Its place among the tables.
    pub index: usize,
    pub columns: Found,
    /// As they are matched.
    pub names: HashSet<String>,
}

/// Whether a good part of a column's values are among the names. A table of relations may reach beyond the network.
pub fn names_cells(grid: &Grid, place: usize, names: &HashSet<String>) -> bool {
    3 * grid.values(place).filter(|value| names.contains(&*name_key(value))).count() > grid.sample.len()
}

/// Whether a row has a heading that only a header would have.
pub fn has_usual_heading(row: &[String]) -> bool {
    row.iter()
        .any(|field| [CELL, SITE, DEMAND, LON, LAT, AZIMUTH].iter().any(|column| column.is_called(field)))
}

impl CellTable {
    /// Of the tables with a column of distinct names, the one that says most about its rows. A short table of
    /// relations may have such a column too.
    pub fn find(grids: &[&Grid]) -> Option<Self> {
        let mut candidates: Vec<_> = (0..grids.len()).filter_map(|index| Self::of(index, grids)).collect();
        let merit = |&place: &usize| {
            let (table, references) = &candidates[place];
            let is_relations =
                |(other, _): &(Self, _)| other.index != table.index && other.is_paired_in(grids[table.index]);
            (table.details() > 1, !candidates.iter().any(is_relations), table.details(), *references)
        };
        let best = (0..candidates.len()).rev().max_by_key(merit)?;
        Some(candidates.swap_remove(best).0)
    }

    /// Whether a table has two different columns of these cells, or several in its first row, as a matrix has.
    fn is_paired_in(&self, grid: &Grid) -> bool {
        let mut places = (0..grid.width()).filter(|&place| names_cells(grid, place, &self.names));
        let in_first: HashSet<_> =
            grid.first.iter().filter(|field| self.names.contains(&*name_key(field))).collect();
        in_first.len() > 1
            || places
                .next()
                .is_some_and(|first| places.any(|second| !grid.values(first).eq(grid.values(second))))
    }

    /// Also returns how many columns of other tables hold its names.
    fn of(index: usize, grids: &[&Grid]) -> Option<(Self, usize)> {
        let grid = grids[index];
        let is_headed = |column: &Column| grid.headings.iter().any(|heading| column.is_called(heading));
        if is_headed(&ENDS[1]) && (is_headed(&ENDS[0]) || rule_columns(false).iter().any(is_headed)) {
            return None;
        }
        // A duplicate or a footer is for the reader to report.
        let is_distinct =
            |&place: &usize| 10 * grid.values(place).collect::<HashSet<_>>().len() > 9 * grid.sample.len();
        let weigh = |place: usize| {
            let names: HashSet<String> =
                grid.rows().filter_map(|row| Some(name_key(row.get(place)?).into())).collect();
            let others = grids.iter().enumerate().filter(|&(other, _)| other != index);
            let references: usize = others
                .map(|(_, other)| (0..other.width()).filter(|&at| names_cells(other, at, &names)).count())
                .sum();
            let (heading, is_text) = (grid.heading(place), grid.numbers(place).is_none());
            let is_named =
                CELL.is_called(heading) || mentions(heading, &NAME_WORDS) && !SITE.is_called(heading);
            let merit = (references.min(2), is_named, is_text, CELL.is_called(heading), references);
            (is_named || is_text || references > 1).then_some((merit, place, names))
        };
        let candidates = (0..grid.width()).rev().filter(is_distinct).filter_map(weigh);
        let ((.., references), place, names) = candidates.max_by_key(|(merit, ..)| *merit)?;

        let mut columns = Found(vec![(CELL.name, place)]);
        columns.add(grid, &[&OPTIONAL[..], &[BCCH]].concat(), &CLUES);
        let holds_kinds =
            |place| has_values(grid, place) && grid.values(place).all(|word| is_indoor_kind(word).is_some());
        columns.claim(grid, INDOOR.name, holds_kinds);
        // The reader finds the columns of traffic channels by itself.
        columns.0.retain(|&(_, at)| at == place || channel_column(grid.heading(at), "tch").is_none());
        Some((Self { index, columns, names }, references))
    }

    /// How many of its columns are more than a plan would have.
    fn details(&self) -> usize {
        self.columns.0.iter().filter(|(name, _)| ![CELL.name, BCCH.name, DEMAND.name].contains(name)).count()
    }
}
