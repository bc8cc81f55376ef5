//! The rules that format 2 adds to a problem. Unlike its other [`Additions`](super::Additions), they are part of its
//! fingerprint.

use serde::{Deserialize, Serialize};

use super::units::Distance;
use crate::error::{Error, Result};
use crate::model;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Extensions {
    #[serde(skip_serializing_if = "Option::is_none")]
    codes: Option<Codes>,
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
        Self { codes }
    }
}

impl Extensions {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn add_to(self, draft: &mut model::Problem) -> Result<()> {
        let Self { codes } = self;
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
