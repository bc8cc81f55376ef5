//! A problem as a checkpoint stores it: what was stated, and nothing that the builder derives.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::{
    Baseline, Cell, ChannelSet, Cost, Distance, Hold, Intermodulation, Objective, Preset, Price, Problem,
    ProblemBuilder, Relation, Requirement, Spectrum, Triple, limits,
};

/// The order of these fields, and of those in their types, is part of format version 1.
#[derive(Serialize, Deserialize)]
pub struct StoredProblem {
    name: String,
    objective: Objective,
    spectrum: Spectrum,
    pools: [Option<ChannelSet>; 2],
    co_cell: Distance,
    co_site: Distance,
    handover: [Distance; 4],
    cells: Vec<Cell>,
    geographic: bool,
    relations: Vec<Relation>,
    triples: Vec<Triple>,
    intermodulation: Option<Intermodulation>,
    presets: Vec<Preset>,
    baseline: Option<Baseline>,
}

/// A checksum of everything about a problem but its name.
pub fn fingerprint(problem: &Problem) -> u32 {
    let stored = StoredProblem { name: String::new(), ..StoredProblem::new(problem) };
    crc32fast::hash(&postcard::to_stdvec(&stored).expect("every part of a problem has a known length"))
}

impl StoredProblem {
    pub fn new(problem: &Problem) -> Self {
        Self {
            name: problem.name.clone(),
            objective: problem.objective,
            spectrum: problem.spectrum.clone(),
            pools: problem.pools.clone(),
            co_cell: problem.co_cell,
            co_site: problem.co_site,
            handover: problem.handover,
            cells: problem.cells.clone(),
            geographic: problem.geographic,
            relations: problem
                .relations
                .iter()
                .filter(|relation| relation.requirement != Requirement::Together)
                .copied()
                .collect(),
            triples: problem.triples.clone(),
            intermodulation: problem.intermodulation,
            presets: problem.presets.clone(),
            baseline: problem.baseline.clone(),
        }
    }

    fn costs(&self) -> impl Iterator<Item = Cost> {
        let of_relation = |relation: &Relation| match relation.requirement {
            Requirement::Interference { co, adjacent } => [co, adjacent],
            Requirement::Separation(_, Price::Penalty(cost) | Price::Shortfall(cost))
            | Requirement::Exact(_, Price::Penalty(cost) | Price::Shortfall(cost)) => [cost; 2],
            _ => [Cost::ZERO; 2],
        };
        let of_preset =
            |preset: &Preset| if let Hold::MoveCost(cost) = preset.hold { cost } else { Cost::ZERO };
        (self.relations.iter().flat_map(of_relation))
            .chain(self.triples.iter().filter_map(|triple| triple.penalty))
            .chain(self.presets.iter().map(of_preset))
            .chain(self.baseline.iter().map(|live| live.terms.cost))
    }

    /// Goes through the builder, so that it is checked like any other problem.
    pub fn rebuild(self) -> Result<Problem> {
        let possible = Cost::ZERO..=Cost::whole(limits::TOTAL_COST);
        if self.spectrum.step == Distance::ZERO || !self.costs().all(|cost| possible.contains(&cost)) {
            return Err(Error::input("the checkpoint's problem has an impossible cost or channel step"));
        }
        let mut builder = ProblemBuilder::on(self.spectrum);
        builder.objective(self.objective).separations(self.co_cell, self.co_site).handover(self.handover);
        self.cells.into_iter().try_for_each(|cell| builder.cell(cell).map(drop))?;
        self.relations
            .iter()
            .try_for_each(|relation| builder.relate(relation.from, relation.to, relation.requirement))?;
        self.triples
            .iter()
            .try_for_each(|triple| builder.triple(triple.cells, triple.separation, triple.penalty))?;
        let (problem, count) =
            (&mut builder.draft, self.presets.iter().map(|preset| preset.trx.saturating_add(1)).max());
        if count > Some(problem.transmitters())
            || self.baseline.iter().any(|live| live.plan.channels.len() != problem.transmitters())
        {
            return Err(Error::input("the checkpoint's plans do not fit its problem"));
        }
        (problem.name, problem.pools, problem.geographic) = (self.name, self.pools, self.geographic);
        (problem.intermodulation, problem.presets, problem.baseline) =
            (self.intermodulation, self.presets, self.baseline);
        builder.build()
    }
}
