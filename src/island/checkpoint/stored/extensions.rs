//! The rules that format 2 adds to a problem. Unlike its other [`Additions`](super::Additions), they are part of its
//! fingerprint.

use serde::{Deserialize, Serialize};

use super::each;
use super::units::{Cost, Distance};
use crate::error::{Error, Result};
use crate::model;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Extensions {
    #[serde(skip_serializing_if = "Option::is_none")]
    codes: Option<Codes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    three_signal_margin: Option<Distance>,
    /// The types, and the place among them of each cell's.
    #[serde(skip_serializing_if = "Option::is_none")]
    equipment: Option<(Vec<Equipment>, Vec<Option<u32>>)>,
    /// One for each cell, where they count and are not all 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    priorities: Option<Vec<Cost>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Equipment {
    name: String,
    spacing: Distance,
    margin: Option<Distance>,
    three_signal_margin: Option<Distance>,
}

impl From<model::Equipment> for Equipment {
    fn from(model::Equipment { name, spacing, margin, three_signal_margin }: model::Equipment) -> Self {
        let [margin, three_signal_margin] =
            [margin, three_signal_margin].map(|margin| margin.map(Into::into));
        Self { name, spacing: spacing.into(), margin, three_signal_margin }
    }
}

impl From<Equipment> for model::Equipment {
    fn from(Equipment { name, spacing, margin, three_signal_margin }: Equipment) -> Self {
        let [margin, three_signal_margin] =
            [margin, three_signal_margin].map(|margin| margin.map(Into::into));
        Self { name, spacing: spacing.into(), margin, three_signal_margin }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Codes {
    kind: CodeKind,
    site_modulo: Option<u32>,
    reuse_distance: Option<Distance>,
    counts_shuffles: bool,
    /// One for each cell.
    carriers: Vec<Option<String>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CodeKind {
    Pci,
    Bsic,
}

impl From<&model::Problem> for Extensions {
    fn from(problem: &model::Problem) -> Self {
        let codes =
            problem.codes.map(|model::Codes { kind, site_modulo, reuse_distance, counts_shuffles }| Codes {
                kind: match kind {
                    model::CodeKind::Pci => CodeKind::Pci,
                    model::CodeKind::Bsic => CodeKind::Bsic,
                },
                site_modulo,
                reuse_distance: reuse_distance.map(Into::into),
                counts_shuffles,
                carriers: problem.cells.iter().map(|cell| cell.carrier.clone()).collect(),
            });
        let (cells, has_priorities) =
            (&problem.cells, !problem.cells.iter().all(model::Cell::has_usual_priority));
        Self {
            codes,
            three_signal_margin: problem
                .intermodulation
                .and_then(|rule| rule.three_signal_margin)
                .map(Into::into),
            equipment: (!problem.equipment.is_empty()).then(|| {
                (each(problem.equipment.clone()), cells.iter().map(|cell| cell.equipment).collect())
            }),
            priorities: (has_priorities && problem.may_leave_out())
                .then(|| each(cells.iter().map(|cell| cell.priority))),
        }
    }
}

impl Extensions {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn add_to(self, draft: &mut model::Problem) -> Result<()> {
        let Self { codes, three_signal_margin, equipment, priorities } = self;
        draft
            .intermodulation
            .iter_mut()
            .for_each(|rule| rule.three_signal_margin = three_signal_margin.map(Into::into));
        if let Some((types, of_cells)) = equipment {
            draft.equipment = each(types);
            for_each_cell(draft, of_cells, |cell, equipment| cell.equipment = equipment)?;
        }
        if let Some(priorities) = priorities {
            let priorities =
                each(priorities).into_iter().map(model::Cell::check_priority).collect::<Result<_>>()?;
            for_each_cell(draft, priorities, |cell, priority| cell.priority = priority)?;
        }
        if let Some(Codes { kind, site_modulo, reuse_distance, counts_shuffles, carriers }) = codes {
            let kind = match kind {
                CodeKind::Pci => model::CodeKind::Pci,
                CodeKind::Bsic => model::CodeKind::Bsic,
            };
            let reuse_distance = reuse_distance.map(Into::into);
            draft.codes = Some(model::Codes { kind, site_modulo, reuse_distance, counts_shuffles });
            for_each_cell(draft, carriers, |cell, carrier| cell.carrier = carrier)?;
        }
        Ok(())
    }
}

fn for_each_cell<T>(
    draft: &mut model::Problem,
    values: Vec<T>,
    set: impl Fn(&mut model::Cell, T),
) -> Result<()> {
    if values.len() != draft.cells.len() {
        return Err(Error::input("the checkpoint's details of cells do not fit its problem"));
    }
    draft.cells.iter_mut().zip(values).for_each(|(cell, value)| set(cell, value));
    Ok(())
}
