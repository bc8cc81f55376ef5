//! What a problem has gained since the body's layout was fixed. It goes into the head, and only if there is any.

use serde::{Deserialize, Serialize};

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
    /// Of the live plan.
    left_alone: Vec<usize>,
    surplus: Vec<(u32, Channel)>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mark {
    Point,
    Comma,
}

impl From<&model::Problem> for Additions {
    fn from(problem: &model::Problem) -> Self {
        let Dialect { renames, mark, encoding } = problem.dialect.clone();
        let live = || problem.baseline.iter();
        Self {
            columns: renames,
            decimal_mark: mark.map(|mark| match mark {
                model::Mark::Point => Mark::Point,
                model::Mark::Comma => Mark::Comma,
            }),
            encoding: encoding.map(|encoding| encoding.name().into()),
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
        let Self { columns, decimal_mark, encoding, left_alone, surplus } = self;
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
        draft.dialect = Dialect { renames: columns, mark, encoding };
        if let Some(live) = &mut draft.baseline {
            live.left_alone = left_alone;
            live.plan.surplus = surplus.into_iter().map(|(cell, at)| (CellId(cell), at.into())).collect();
        }
        Ok(())
    }
}
