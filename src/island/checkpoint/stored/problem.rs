//! A stored problem: what was stated, and nothing that the builder derives.

use serde::{Deserialize, Serialize};

use super::extensions::Extensions;
use super::parts::{Baseline, Cell, Objective, Preset, Spectrum};
use super::rules::{Intermodulation, Relation, Triple};
use super::units::{ChannelSet, Distance};
use super::{Additions, each};
use crate::error::{Error, Result};
use crate::model::{self, Cost, Hold, ProblemBuilder, limits};

#[derive(Serialize, Deserialize)]
pub struct Problem {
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

/// A checksum of everything about a problem but its name. Comparisons store it, so it is as fixed as the format.
pub fn fingerprint(problem: &model::Problem) -> u32 {
    let stored = Problem { name: String::new(), ..problem.into() };
    let mut bytes = postcard::to_stdvec(&stored).expect("every part of a problem has a known length");
    let extensions = Extensions::from(problem);
    if !extensions.is_empty() {
        bytes.extend(serde_json::to_vec(&extensions).expect("they have no map"));
    }
    crc32fast::hash(&bytes)
}

impl From<&model::Problem> for Problem {
    fn from(problem: &model::Problem) -> Self {
        Self {
            name: problem.name.clone(),
            objective: problem.objective.into(),
            spectrum: problem.spectrum.clone().into(),
            pools: problem.pools.each_ref().map(|pool| pool.as_ref().map(Into::into)),
            co_cell: problem.co_cell.into(),
            co_site: problem.co_site.into(),
            handover: problem.handover.map(Into::into),
            cells: each(problem.cells.iter().cloned()),
            geographic: problem.geographic,
            relations: problem.relations.iter().map(Relation::of).collect(),
            triples: each(problem.triples.iter().copied()),
            intermodulation: problem.intermodulation.map(Into::into),
            presets: each(problem.presets.iter().copied()),
            baseline: problem.baseline.as_ref().map(Into::into),
        }
    }
}

impl Problem {
    /// Goes through the builder, so that it is checked like any other problem.
    pub fn rebuild(self, additions: Additions) -> Result<model::Problem> {
        let mut builder = ProblemBuilder::on(self.spectrum.into());
        builder.objective(self.objective.into());
        builder.separations(self.co_cell.into(), self.co_site.into()).handover(self.handover.map(Into::into));
        self.cells.into_iter().try_for_each(|cell| builder.cell(cell.into()).map(drop))?;
        for model::Relation { from, to, requirement } in self.relations.into_iter().map(Into::into) {
            builder.relate(from, to, requirement)?;
        }
        for model::Triple { cells, separation, penalty } in self.triples.into_iter().map(Into::into) {
            builder.triple(cells, separation, penalty)?;
        }
        let draft = &mut builder.draft;
        draft.name = self.name;
        draft.pools = self.pools.map(|pool| pool.map(Into::into));
        draft.geographic = self.geographic;
        if self.geographic {
            draft.cells.iter_mut().for_each(|cell| cell.geographic = cell.location);
            draft.project();
        }
        draft.intermodulation = self.intermodulation.map(Into::into);
        draft.presets = each(self.presets);
        draft.baseline = self.baseline.map(Into::into);
        additions.add_to(draft)?;
        check(draft)?;
        builder.build()
    }
}

/// Refuses what no reader could have made, and the builder therefore takes on trust.
fn check(draft: &model::Problem) -> Result<()> {
    let possible = Cost::ZERO..=Cost::whole(limits::TOTAL_COST);
    if draft.spectrum.step == model::Distance::ZERO || !costs(draft).all(|cost| possible.contains(&cost)) {
        return Err(Error::input("the checkpoint's problem has an impossible cost or channel step"));
    }
    if draft.presets.iter().any(|preset| preset.trx >= draft.transmitters())
        || draft.baseline.iter().any(|live| live.plan.channels.len() != draft.transmitters())
    {
        return Err(Error::input("the checkpoint's plans do not fit its problem"));
    }
    Ok(())
}

fn costs(draft: &model::Problem) -> impl Iterator<Item = Cost> {
    let of_preset =
        |preset: &model::Preset| if let Hold::MoveCost(cost) = preset.hold { cost } else { Cost::ZERO };
    (draft.relations.iter().flat_map(|relation| relation.requirement.costs()))
        .chain(draft.triples.iter().filter_map(|triple| triple.penalty))
        .chain(draft.presets.iter().map(of_preset))
        .chain(draft.baseline.iter().map(|live| live.terms.cost))
}
