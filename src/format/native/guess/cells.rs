//! Which table lists the cells, and which of its columns is which.

use std::collections::HashSet;

use super::clues::{Clue, Found, has_amounts, has_counts, has_values, mentions};
use super::key::{Key, Names};
use super::{codes, event};
use crate::format::native::cells::columns::{
    AZIMUTH, BAND, BEAMWIDTH, DEMAND, HEIGHT, INDOOR, LAT, LON, NEIGHBOURS, OPTIONAL, SITE, TRAFFIC, X, Y,
};
use crate::format::native::cells::is_indoor_kind;
use crate::format::native::role::Role;
use crate::format::native::rules::columns::{ENDS, rule_columns};
use crate::format::plan::CELL;
use crate::format::table::{Column, Grid, channel_column, roughly};

/// No cell has more transmitters.
const LARGEST_DEMAND: f64 = 64.0;
const GSM_BANDS: [&str; 6] = ["850", "900", "1800", "1900", "dcs", "pcs"];
const BCCH: Column = Column::new("bcch", &[]);

const CLUES: [Clue; 14] = [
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
        words: &["beamw", "hbw", "öffnungswinkel", "半功率角", "波束宽度", "波瓣"],
        unless: &["vert", "垂直"],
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
        column: BAND,
        words: &["layer", "system", "tech"],
        unless: &[],
        fits: |grid, place| {
            has_values(grid, place) && grid.values(place).all(|name| mentions(name, &GSM_BANDS))
        },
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
        words: &["site", "nodeb", "enb", "gnb", "standort", "station", "bts", "站名", "基站"],
        unless: &["type", "status", "state", "owner", "address", "pow", "pwr", "vendor"],
        fits: has_values,
    },
];

/// What is to be planned.
#[derive(Clone, Copy, PartialEq)]
pub enum Network {
    /// GSM cells, or anything else whose rules are in its tables.
    Channels,
    Pcis,
    Microphones,
}

pub struct CellTable {
    pub network: Network,
    /// Its place among the tables.
    pub index: usize,
    pub columns: Found,
    pub names: Names,
}

/// Whether a row has a heading that only a header would have.
pub fn has_usual_heading(row: &[String]) -> bool {
    row.iter()
        .any(|field| [CELL, SITE, DEMAND, LON, LAT, AZIMUTH].iter().any(|column| column.is_called(field)))
}

impl CellTable {
    /// Of the tables with a column of distinct names, the one that says most about its rows. A short table of
    /// relations may have such a column too.
    pub fn find(grids: &[&Grid], has_scan: bool) -> Option<Self> {
        let mut candidates: Vec<_> =
            (0..grids.len()).filter_map(|index| Self::of(index, grids, has_scan)).collect();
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
        let mut places = (0..grid.width()).filter(|&place| self.names.are_in(grid, &[place]));
        let in_first: HashSet<_> = grid.first.iter().filter(|field| self.names.has(field)).collect();
        in_first.len() > 1
            || places
                .next()
                .is_some_and(|first| places.any(|second| !grid.values(first).eq(grid.values(second))))
    }

    /// Also returns how many columns of other tables hold its names.
    fn of(index: usize, grids: &[&Grid], has_scan: bool) -> Option<(Self, usize)> {
        let grid = grids[index];
        let is_headed = |column: &Column| grid.headings.iter().any(|heading| column.is_called(heading));
        if is_headed(&ENDS[1]) && (is_headed(&ENDS[0]) || rule_columns(false).iter().any(is_headed)) {
            return None;
        }
        let others = [&grids[..index], &grids[index + 1..]].concat();
        let Key { places, names, references } = Key::of(grid, &others)?;
        // The first part of a name may well be the site too, so it is left free for now.
        let (&last, first) = places.split_last()?;
        let mut columns = Found(vec![(CELL.name, last)]);
        let network = match () {
            _ if codes::find_columns(grid, &mut columns) => Network::Pcis,
            _ if has_scan || event::lists_microphones(grid, last, references > 1) => Network::Microphones,
            _ => Network::Channels,
        };
        if network == Network::Microphones {
            event::find_columns(grid, &mut columns);
        }
        columns.add(grid, &[&OPTIONAL[..], &[BCCH, NEIGHBOURS]].concat(), &CLUES);
        let holds_kinds =
            |place| has_values(grid, place) && grid.values(place).all(|word| is_indoor_kind(word).is_some());
        columns.claim(grid, INDOOR.name, holds_kinds);
        codes::find_parts(grid, network == Network::Pcis, &mut columns);
        // The reader finds the columns of traffic channels by itself.
        columns.0.retain(|&(_, at)| at == last || channel_column(grid.heading(at), "tch").is_none());
        if network == Network::Pcis {
            columns.0.retain(|&(name, _)| ![DEMAND.name, BCCH.name].contains(&name));
        }
        columns.0.splice(..0, first.iter().map(|&place| (CELL.name, place)));
        Some((Self { network, index, columns, names }, references))
    }

    pub fn has(&self, column: Column) -> bool {
        self.columns.place(column.name).is_some()
    }

    /// How many of its columns are more than a plan would have.
    fn details(&self) -> usize {
        let of_plans = Role::Initial.columns();
        self.columns.0.iter().filter(|(name, _)| *name != DEMAND.name && !of_plans.contains(name)).count()
    }
}
