//! A stored problem: what was stated, and nothing that the builder derives.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::model::{
    Baseline, Cell, ChannelSet, Codes, Cost, Dialect, Distance, Equipment, Hold, InitialNotes,
    Intermodulation, Objective, Preset, Problem, ProblemBuilder, Relation, SiteIndex, Spectrum, Triple,
    limits,
};

/// The fields of a [`Problem`], which has no such methods itself, since what is read has to be checked.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Problem")]
struct Fields {
    name: String,
    objective: Objective,
    codes: Option<Codes>,
    spectrum: Spectrum,
    pools: [Option<ChannelSet>; 2],
    bands: Vec<(String, ChannelSet)>,
    co_cell: Distance,
    co_site: Distance,
    handover: [Distance; 4],
    cells: Vec<Cell>,
    geographic: bool,
    estimated: bool,
    triples: Vec<Triple>,
    intermodulation: Option<Intermodulation>,
    equipment: Vec<Equipment>,
    scanned: ChannelSet,
    presets: Vec<Preset>,
    baseline: Option<Baseline>,
    dialect: Dialect,
    /// They are in a section of the body.
    #[serde(skip)]
    relations: Vec<Relation>,
    #[serde(skip)]
    initial_notes: InitialNotes,
    #[serde(skip)]
    first_trx: Vec<usize>,
    #[serde(skip)]
    site_index: SiteIndex,
}

pub fn write<S: Serializer>(problem: &Arc<Problem>, format: S) -> std::result::Result<S::Ok, S::Error> {
    Fields::serialize(problem, format)
}

/// The result has to be [rebuilt](rebuild).
pub fn read<'de, D: Deserializer<'de>>(format: D) -> std::result::Result<Arc<Problem>, D::Error> {
    Fields::deserialize(format).map(Arc::new)
}

/// Takes what was read through the builder, so that it is checked like any other problem.
pub fn rebuild(mut stated: Problem) -> Result<Problem> {
    use std::mem::take;
    let (cells, relations, triples) =
        (take(&mut stated.cells), take(&mut stated.relations), take(&mut stated.triples));
    let mut builder = ProblemBuilder::new([]);
    builder.draft = Problem { first_trx: builder.draft.first_trx, ..stated };
    for cell in cells {
        builder.cell(cell)?;
    }
    for Relation { from, to, requirement } in relations {
        builder.relate(from, to, requirement)?;
    }
    for Triple { cells, separation, penalty } in triples {
        builder.triple(cells, separation, penalty)?;
    }
    check(&builder.draft)?;
    builder.build()
}

/// Refuses what no reader could have made, and the builder therefore takes on trust.
fn check(draft: &Problem) -> Result<()> {
    let possible = Cost::ZERO..=Cost::whole(limits::TOTAL_COST);
    if draft.spectrum.step == Distance::ZERO || !costs(draft).all(|cost| possible.contains(&cost)) {
        return Err(Error::input("the checkpoint's problem has an impossible cost or channel step"));
    }
    let transmitters = draft.transmitters();
    let fits = |Baseline { plan, left_alone, .. }: &Baseline| {
        plan.channels.len() == transmitters
            && left_alone.is_sorted()
            && left_alone.last().is_none_or(|&trx| trx < transmitters)
            && plan.surplus.is_sorted_by_key(|&(cell, _)| cell)
            && plan.surplus.last().is_none_or(|&(cell, _)| cell.index() < draft.cells.len())
    };
    if draft.presets.iter().any(|preset| preset.trx >= transmitters) || !draft.baseline.iter().all(fits) {
        return Err(Error::input("the checkpoint's plans do not fit its problem"));
    }
    Ok(())
}

fn costs(draft: &Problem) -> impl Iterator<Item = Cost> {
    let of_preset = |preset: &Preset| if let Hold::MoveCost(cost) = preset.hold { cost } else { Cost::ZERO };
    (draft.relations.iter().flat_map(|relation| relation.requirement.costs()))
        .chain(draft.triples.iter().filter_map(|triple| triple.penalty))
        .chain(draft.presets.iter().map(of_preset))
        .chain(draft.baseline.iter().map(|live| live.terms.cost))
}

#[derive(Serialize, Deserialize)]
struct Whole(#[serde(serialize_with = "write", deserialize_with = "read")] Arc<Problem>);

impl Problem {
    /// The problem as bytes, to pass it to another process that runs the same release. This is no format to store it in.
    pub fn to_bytes(self: &Arc<Self>) -> Vec<u8> {
        let fields = serde_json::to_string(&Whole(self.clone())).expect("a problem has no map");
        let parts = (env!("CARGO_PKG_VERSION"), fields, &self.relations, &self.initial_notes);
        postcard::to_stdvec(&parts).expect("every part of a problem has a known length")
    }

    /// Reads what [`to_bytes`](Self::to_bytes) has made.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let foreign = || Error::input("these bytes are not a problem from this release of freqplan");
        let parts = postcard::from_bytes::<(&str, &str, _, _)>(bytes).ok();
        let (_, fields, relations, initial_notes) =
            parts.filter(|parts| parts.0 == env!("CARGO_PKG_VERSION")).ok_or_else(foreign)?;
        let Whole(stated) = serde_json::from_slice(fields.as_bytes()).map_err(|_| foreign())?;
        rebuild(Self { relations, initial_notes, ..Arc::unwrap_or_clone(stated) })
    }
}
