//! A problem as formats 1 and 2 have it: packed by position in the body, with what came later in the head.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::{
    Baseline, Cell, CellId, ChangeTerms, Channel, ChannelSet, CodeKind, Codes, Cost, Dialect, Distance,
    Equipment, Hold, Intermodulation, Mark, Numbering, Objective, Plan, Preset, Problem, ProblemBuilder,
    Relation, Spectrum, Triple,
};

#[derive(Serialize, Deserialize)]
pub struct PackedProblem {
    pub name: String,
    pub objective: Objective,
    /// The listed channels, the step and the numbering.
    pub spectrum: (Option<ChannelSet>, Distance, Numbering),
    pub pools: [Option<ChannelSet>; 2],
    pub co_cell: Distance,
    pub co_site: Distance,
    pub handover: [Distance; 4],
    pub cells: Vec<PackedCell>,
    pub geographic: bool,
    pub relations: Vec<Relation>,
    pub triples: Vec<([CellId; 3], Distance, Option<Cost>)>,
    /// The margin, whether only a site's signals mix, and whether three do.
    pub intermodulation: Option<(Distance, bool, bool)>,
    pub presets: Vec<(usize, Channel, Hold)>,
    /// The live plan, the cost of a change, and the most changes.
    pub baseline: Option<(Plan, Cost, Option<u64>)>,
}

/// The name, the site, the demand, the position as it was stated, the co-cell separation, and the allowed and the
/// blocked channels.
type PackedCell =
    (String, Option<String>, u32, Option<[f64; 2]>, Option<Distance>, Option<ChannelSet>, ChannelSet);

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Additions {
    columns: Vec<(String, String)>,
    decimal_mark: Option<Mark>,
    encoding: Option<String>,
    sheets: Vec<String>,
    left_alone: Vec<usize>,
    surplus: Vec<(CellId, Channel)>,
    bands: Vec<(String, ChannelSet)>,
    estimated: bool,
    scanned: ChannelSet,
    /// One for each cell, or none.
    cells: Vec<CellDetails>,
    extensions: Extensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct CellDetails {
    band: Option<String>,
    traffic: Option<f64>,
    azimuth: Option<f64>,
    beamwidth: Option<f64>,
    height: Option<f64>,
    indoor: bool,
}

/// The rules that format 2 added.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Extensions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub codes: Option<CodeRules>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub three_signal_margin: Option<Distance>,
    /// The types, and the place among them of each cell's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equipment: Option<(Vec<Equipment>, Vec<Option<u32>>)>,
    /// One for each cell, where they count and are not all 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priorities: Option<Vec<Cost>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct CodeRules {
    pub kind: CodeKind,
    pub site_modulo: Option<u32>,
    pub reuse_distance: Option<Distance>,
    pub counts_shuffles: bool,
    /// One for each cell.
    pub carriers: Vec<Option<String>>,
}

impl PackedProblem {
    /// The result has to be rebuilt, as one of format 3 has.
    pub(super) fn unpack(self, additions: Additions) -> Result<Problem> {
        let Additions { columns, decimal_mark, encoding, sheets, left_alone, surplus, extensions, .. } =
            additions;
        let (listed, step, numbering) = self.spectrum;
        let cell = |(name, site, demand, location, co_cell, allowed, blocked): PackedCell| {
            let geographic = location.filter(|_| self.geographic);
            Cell { site, location, geographic, co_cell, allowed, blocked, ..Cell::new(name, demand) }
        };
        let triple = |(cells, separation, penalty)| Triple { cells, separation, penalty };
        let intermodulation = |(margin, within_site, three_signal)| Intermodulation {
            within_site,
            three_signal,
            three_signal_margin: extensions.three_signal_margin,
            ..Intermodulation::new(margin)
        };
        let baseline = |(plan, cost, most)| Baseline {
            plan: Plan { surplus, ..plan },
            terms: ChangeTerms { cost, most },
            left_alone,
        };
        let encoding = encoding.and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
        let mut problem = Problem {
            name: self.name,
            objective: self.objective,
            pools: self.pools,
            bands: additions.bands,
            co_cell: self.co_cell,
            co_site: self.co_site,
            handover: self.handover,
            cells: self.cells.into_iter().map(cell).collect(),
            geographic: self.geographic,
            relations: self.relations,
            estimated: additions.estimated,
            triples: self.triples.into_iter().map(triple).collect(),
            intermodulation: self.intermodulation.map(intermodulation),
            scanned: additions.scanned,
            presets: self
                .presets
                .into_iter()
                .map(|(trx, channel, hold)| Preset { trx, channel, hold })
                .collect(),
            baseline: self.baseline.map(baseline),
            dialect: Dialect { renames: columns, mark: decimal_mark, encoding, sheets, ..Dialect::default() },
            ..ProblemBuilder::on(Spectrum { listed, step, numbering }).draft
        };
        problem.project();
        if !additions.cells.is_empty() {
            for (cell, CellDetails { band, traffic, azimuth, beamwidth, height, indoor }) in
                with_cells(&mut problem, additions.cells)?
            {
                (cell.band, cell.traffic, cell.indoor) = (band, traffic, indoor);
                (cell.azimuth, cell.beamwidth, cell.height) = (azimuth, beamwidth, height);
            }
        }
        extensions.add_to(&mut problem).map(|()| problem)
    }
}

impl Extensions {
    fn add_to(self, problem: &mut Problem) -> Result<()> {
        if let Some((types, of_cells)) = self.equipment {
            problem.equipment = types;
            with_cells(problem, of_cells)?.for_each(|(cell, equipment)| cell.equipment = equipment);
        }
        if let Some(priorities) = self.priorities {
            with_cells(problem, priorities)?.for_each(|(cell, priority)| cell.priority = priority);
        }
        if let Some(CodeRules { kind, site_modulo, reuse_distance, counts_shuffles, carriers }) = self.codes {
            problem.codes = Some(Codes { site_modulo, reuse_distance, counts_shuffles, ..Codes::new(kind) });
            with_cells(problem, carriers)?.for_each(|(cell, carrier)| cell.carrier = carrier);
        }
        Ok(())
    }
}

fn with_cells<T>(problem: &mut Problem, values: Vec<T>) -> Result<impl Iterator<Item = (&mut Cell, T)>> {
    if values.len() != problem.cells.len() {
        return Err(Error::input("the checkpoint's details of cells do not fit its problem"));
    }
    Ok(problem.cells.iter_mut().zip(values))
}
