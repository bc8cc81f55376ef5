//! What a problem has gained since the body's layout was fixed. It goes into the head, and only if there is any.

use serde::{Deserialize, Serialize};

use super::each;
use super::extensions::Extensions;
use super::units::Channel;
use crate::error::{Error, Result};
use crate::model::{self, CellId, Dialect};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Additions {
    /// How the user's tables are written, which re-planning in place needs to read the live plan again.
    columns: Vec<(String, String)>,
    decimal_mark: Option<Mark>,
    encoding: Option<String>,
    sheets: Vec<String>,
    /// Of the live plan.
    left_alone: Vec<usize>,
    surplus: Vec<(u32, Channel)>,
    bands: Vec<(String, Vec<Channel>)>,
    estimated: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    scanned: Vec<Channel>,
    /// One for each cell, or none if they would all be blank.
    cells: Vec<CellDetails>,
    #[serde(skip_serializing_if = "Extensions::is_empty")]
    extensions: Extensions,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct CellDetails {
    band: Option<String>,
    traffic: Option<f64>,
    azimuth: Option<f64>,
    beamwidth: Option<f64>,
    height: Option<f64>,
    indoor: bool,
}

impl From<&model::Cell> for CellDetails {
    fn from(cell: &model::Cell) -> Self {
        let &model::Cell {
            ref band,
            traffic,
            azimuth,
            beamwidth,
            height,
            indoor,
            // The extensions have these.
            carrier: _,
            equipment: _,
            priority: _,
            // The body has these.
            name: _,
            site: _,
            demand: _,
            location: _,
            geographic: _,
            co_cell: _,
            allowed: _,
            blocked: _,
        } = cell;
        Self { band: band.clone(), traffic, azimuth, beamwidth, height, indoor }
    }
}

impl CellDetails {
    fn add_to(self, cell: &mut model::Cell) {
        let Self { band, traffic, azimuth, beamwidth, height, indoor } = self;
        (cell.band, cell.traffic, cell.indoor) = (band, traffic, indoor);
        (cell.azimuth, cell.beamwidth, cell.height) = (azimuth, beamwidth, height);
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mark {
    Point,
    Comma,
}

impl From<&model::Problem> for Additions {
    fn from(problem: &model::Problem) -> Self {
        let Dialect { renames, mark, encoding, sheets, familiar: _ } = problem.dialect.clone();
        let has_details = problem.cells.iter().any(|cell| CellDetails::from(cell) != CellDetails::default());
        let live = || problem.baseline.iter();
        Self {
            columns: renames,
            decimal_mark: mark.map(|mark| match mark {
                model::Mark::Point => Mark::Point,
                model::Mark::Comma => Mark::Comma,
            }),
            encoding: encoding.map(|encoding| encoding.name().into()),
            sheets,
            bands: (problem.bands.iter())
                .map(|(name, channels)| (name.clone(), each(channels.as_slice().iter().copied())))
                .collect(),
            estimated: problem.estimated,
            scanned: each(problem.scanned.as_slice().iter().copied()),
            extensions: problem.into(),
            cells: if has_details { each(&problem.cells) } else { Vec::new() },
            left_alone: live().flat_map(|live| &live.left_alone).copied().collect(),
            surplus: live()
                .flat_map(|live| &live.plan.surplus)
                .map(|&(cell, at)| (cell.0, at.into()))
                .collect(),
        }
    }
}

impl Additions {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn add_to(self, draft: &mut model::Problem) -> Result<()> {
        let Self {
            columns,
            decimal_mark,
            encoding,
            sheets,
            left_alone,
            surplus,
            bands,
            estimated,
            scanned,
            cells,
            extensions,
        } = self;
        if !cells.is_empty() && cells.len() != draft.cells.len() {
            return Err(Error::input("the checkpoint's details of cells do not fit its problem"));
        }
        let fits = left_alone.is_sorted()
            && left_alone.last().is_none_or(|&trx| trx < draft.transmitters())
            && surplus.is_sorted_by_key(|&(cell, _)| cell)
            && surplus.last().is_none_or(|&(cell, _)| CellId(cell).index() < draft.cells.len());
        if !fits {
            return Err(Error::input("the checkpoint's live plan does not fit its problem"));
        }
        let mark = decimal_mark.map(|mark| match mark {
            Mark::Point => model::Mark::Point,
            Mark::Comma => model::Mark::Comma,
        });
        let encoding = encoding.and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
        draft.dialect = Dialect { renames: columns, mark, encoding, sheets, familiar: Vec::new() };
        draft.bands = bands.into_iter().map(|(name, channels)| (name, each(channels).into())).collect();
        (draft.estimated, draft.scanned) = (estimated, each(scanned).into());
        cells.into_iter().zip(&mut draft.cells).for_each(|(details, cell)| details.add_to(cell));
        if let Some(live) = &mut draft.baseline {
            live.left_alone = left_alone;
            live.plan.surplus = surplus.into_iter().map(|(cell, at)| (CellId(cell), at.into())).collect();
        }
        extensions.add_to(draft)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Problem, fingerprint};
    use super::*;
    use crate::model::{Cell, ProblemBuilder};

    /// One cell at longitude 7 and latitude 50.
    fn problem(change: impl FnOnce(&mut model::Problem)) -> model::Problem {
        let mut builder = ProblemBuilder::new([1, 2].map(model::Channel::whole));
        builder.cell(Cell { geographic: Some([7.0, 50.0]), ..Cell::new("A", 1) }).unwrap();
        builder.draft.geographic = true;
        builder.draft.project();
        change(&mut builder.draft);
        builder.build().unwrap()
    }

    #[test]
    fn bands_and_antennas_come_back_and_leave_the_fingerprint_as_it_was() {
        let detailed = problem(|draft| {
            draft.bands = vec![("low".into(), vec![model::Channel::whole(1)].into())];
            draft.estimated = true;
            let [traffic, azimuth, beamwidth, height] = [2.5, 120.0, 65.0, 30.0].map(Some);
            let details =
                CellDetails { band: Some("low".into()), traffic, azimuth, beamwidth, height, indoor: true };
            details.add_to(&mut draft.cells[0]);
        });
        let head = serde_json::to_string(&Additions::from(&detailed)).unwrap();
        assert_eq!(Problem::from(&detailed).rebuild(serde_json::from_str(&head).unwrap()).unwrap(), detailed);

        let in_degrees = problem(|draft| draft.cells[0].location = draft.cells[0].geographic.take());
        assert_eq!(fingerprint(&detailed), fingerprint(&in_degrees));
    }
}
