//! The tables of rules: relations, square matrices and triples.

use std::collections::{BTreeMap, HashMap};

use super::Manifest;
use crate::error::{Error, Result, quoted};
use crate::format::table::{Column, Row, Table};
use crate::format::{Reading, Source};
use crate::model::{CellId, Cost, Distance, Price, ProblemBuilder, Requirement};

const FROM: Column = Column::new("from", &["fromcell", "source", "victim", "serving", "servingcell"]);
const TO: Column = Column::new("to", &["tocell", "target", "interferer", "neighbour", "neighbor"]);
pub const SEPARATION: Column = Column::new("separation", &["sep", "minseparation"]);
const EXACT: Column = Column::new("exact", &["duplex"]);
const PENALTY: Column = Column::new("penalty", &[]);
const SHORTFALL: Column = Column::new("shortfall", &[]);
const HANDOVER: Column = Column::new("handover", &["ho"]);
const OVERRIDE: Column = Column::new("override", &[]);
pub const CO: Column = Column::new("co", &["cochannel"]);
pub const ADJACENT: Column = Column::new("adjacent", &["adj", "adjacentchannel", "adjchannel"]);
const CORNERS: [Column; 3] = [Column::new("a", &[]), Column::new("b", &[]), Column::new("c", &[])];

/// Collects rules from several tables, which may repeat or mirror each other.
pub struct Rules<'a> {
    manifest: &'a Manifest,
    builder: &'a mut ProblemBuilder,
    traffic: Vec<Cost>,
    /// Whether a direction has had its `co`, and its `adjacent`.
    stated: HashMap<(CellId, CellId), [bool; 2]>,
    /// How often a rule that adds up has been stated forwards, and backwards.
    mirrored: BTreeMap<(CellId, CellId, Requirement), [u32; 2]>,
    skipped: usize,
}

impl<'a> Rules<'a> {
    pub fn new(manifest: &'a Manifest, builder: &'a mut ProblemBuilder, traffic: Vec<Cost>) -> Self {
        Self { manifest, builder, traffic, stated: HashMap::new(), mirrored: BTreeMap::new(), skipped: 0 }
    }

    /// `None` for an unknown cell that is to be skipped.
    fn find(&self, name: &str) -> Result<Option<CellId>> {
        if self.manifest.skip_unknown {
            Ok(self.builder.lookup(name))
        } else {
            self.builder.find(name).map(Some)
        }
    }

    fn cells<const N: usize>(&mut self, row: &Row, columns: [Column; N]) -> Result<Option<[CellId; N]>> {
        let find = |column| self.find(row.name(column)?).map_err(|error| row.error(column, error));
        let found = columns.into_iter().map(find).collect::<Result<Option<Vec<_>>>>()?;
        self.skipped += usize::from(found.is_none());
        Ok(found.and_then(|cells| cells.try_into().ok()))
    }

    pub fn read_relations(&mut self, source: Source, reading: &mut Reading) -> Result<()> {
        let values = [SEPARATION, EXACT, HANDOVER, OVERRIDE, CO, ADJACENT, PENALTY, SHORTFALL];
        let table = self.manifest.table(source, &[FROM, TO], &values)?;
        if !values[..6].iter().any(|&column| table.has(column)) {
            return Err(table
                .missing(SEPARATION)
                .at("the relations state no rule, such as co or separation"));
        }
        table.for_each_row(|row| {
            self.cells(row, [FROM, TO])?.map_or(Ok(()), |cells| self.read_relation(row, cells))
        })?;
        reading.warnings.extend(table.unknown_columns());
        Ok(())
    }

    fn read_relation(&mut self, row: &Row, [from, to]: [CellId; 2]) -> Result<()> {
        let (separation, exact) = (row.number::<Distance>(SEPARATION)?, row.number::<Distance>(EXACT)?);
        let price = match (row.number(PENALTY)?, row.number(SHORTFALL)?) {
            (None, None) => Price::Hard,
            (Some(cost), None) | (Some(cost), Some(Cost::ZERO)) => Price::Penalty(cost),
            (None, Some(rate)) | (Some(Cost::ZERO), Some(rate)) => Price::Shortfall(rate),
            _ => return Err(row.error(SHORTFALL, "a row can have a penalty or a shortfall, but not both")),
        };
        if separation.or(exact).is_none()
            && !matches!(price, Price::Hard | Price::Penalty(Cost::ZERO) | Price::Shortfall(Cost::ZERO))
        {
            return Err(
                row.error(SEPARATION, "a penalty or a shortfall needs a separation or an exact distance")
            );
        }
        if row.flag(HANDOVER)? && self.builder.draft.handover == [Distance::ZERO; 4] {
            return Err(row.error(HANDOVER, "a handover needs a distance: state handover under [separation]"));
        }
        let requirements = [
            (SEPARATION, separation.map(|distance| Requirement::Separation(distance, price))),
            (EXACT, exact.map(|distance| Requirement::Exact(distance, price))),
            (OVERRIDE, row.number(OVERRIDE)?.map(Requirement::Override)),
            (HANDOVER, row.flag(HANDOVER)?.then_some(Requirement::Handover)),
        ];
        for (column, requirement) in requirements {
            requirement
                .map_or(Ok(()), |requirement| self.require(from, to, requirement))
                .map_err(|error| row.error(column, error))?;
        }
        self.interfere(from, to, [row.number(CO)?, row.number(ADJACENT)?])
            .map_err(|error| row.error(CO, error))
    }

    fn require(&mut self, from: CellId, to: CellId, requirement: Requirement) -> Result<()> {
        if matches!(
            requirement,
            Requirement::Exact(..) | Requirement::Separation(_, Price::Penalty(_) | Price::Shortfall(_))
        ) {
            let counts = self.mirrored.entry((from.min(to), from.max(to), requirement)).or_default();
            let side = usize::from(from > to);
            counts[side] += 1;
            if counts[side] <= counts[1 - side] {
                return Ok(());
            }
        }
        self.builder.relate(from, to, requirement)
    }

    fn interfere(&mut self, from: CellId, to: CellId, costs: [Option<Cost>; 2]) -> Result<()> {
        let costs = costs.map(|cost| cost.unwrap_or_default());
        if costs == [Cost::ZERO; 2] {
            return Ok(());
        }
        for (stated, cost) in self.stated.entry((from, to)).or_default().iter_mut().zip(costs) {
            if cost > Cost::ZERO && std::mem::replace(stated, true) {
                let [from, to] = [from, to].map(|cell| quoted(&self.builder.draft.cell(cell).name));
                return Err(Error::input(format!("the interference from {from} to {to} is stated twice")));
            }
        }
        let [co, adjacent] = costs.map(|cost| cost.times(self.traffic[from.index()]));
        self.builder.relate(from, to, Requirement::Interference { co, adjacent })
    }

    /// Reads a square matrix of what `kind` would hold in a relations table.
    pub fn read_matrix(&mut self, source: Source, kind: Column) -> Result<()> {
        let merit = |header: &csv::StringRecord| {
            let is_cell = |name: &str| self.builder.lookup(crate::format::table::clean(name)).is_some();
            // With cells named by numbers a row of values can look like names, but it cannot hold more of them.
            header.iter().skip(1).filter(|name| is_cell(name)).collect::<std::collections::HashSet<_>>().len()
        };
        let table = Table::with_header(source, merit)?.with_mark(self.manifest.dialect.mark);
        let mut columns = Vec::new();
        for (place, name) in table.header().enumerate().skip(1).filter(|(_, name)| !name.is_empty()) {
            let cell = self
                .find(name)
                .map_err(|error| table.header_error(format!("column {}: {error}", place + 1)))?;
            self.skipped += usize::from(cell.is_none());
            columns.extend(cell.map(|cell| (place, cell)));
        }
        if let Some(first) = table.header().next().and_then(|name| self.builder.lookup(name))
            && columns.iter().all(|&(_, cell)| cell != first)
        {
            return Err(table.header_error("the header needs a corner field above the names of the rows"));
        }
        table.for_each_row(|row| {
            let Some(from) = self.find(row.field(0)).map_err(|error| row.error_in(0, error))? else {
                self.skipped += 1;
                return Ok(());
            };
            columns.iter().try_for_each(|&(place, to)| {
                let read = row.read_at(place, |text| match kind {
                    CO => self.interfere(from, to, [Some(text.parse()?), None]),
                    ADJACENT => self.interfere(from, to, [None, Some(text.parse()?)]),
                    _ => match text.parse()? {
                        Distance::ZERO => Ok(()),
                        distance => self.require(from, to, Requirement::Separation(distance, Price::Hard)),
                    },
                });
                read.map(drop)
            })
        })
    }

    pub fn read_triples(&mut self, source: Source, reading: &mut Reading) -> Result<()> {
        let table = self.manifest.table(source, &[&CORNERS[..], &[SEPARATION]].concat(), &[PENALTY])?;
        table.for_each_row(|row| {
            let Some(cells @ [a, b, c]) = self.cells(row, CORNERS)? else { return Ok(()) };
            let separation =
                row.number(SEPARATION)?.ok_or_else(|| row.error(SEPARATION, "the separation is missing"))?;
            let too_small = |cell| {
                (self.builder.draft.cell(cell).demand as usize)
                    < cells.iter().filter(|&&other| other == cell).count()
            };
            if (a == b || b == c || a == c) && cells.into_iter().any(too_small) {
                return Err(row.whole_error("a triple needs three different transmitters"));
            }
            self.builder.triple(cells, separation, row.number(PENALTY)?)
        })?;
        reading.warnings.extend(table.unknown_columns());
        Ok(())
    }

    pub fn finish(self, reading: &mut Reading) {
        if self.skipped > 0 {
            reading
                .warnings
                .push(format!("skipped {} rows or columns that name unknown cells", self.skipped));
        }
    }
}
