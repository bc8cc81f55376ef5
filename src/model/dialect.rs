//! How a user's tables are written.

use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;

use serde::{Deserialize, Serialize};

use super::codes::Nccs;
use crate::error::{Error, Result, unknown};

/// What a problem says about its tables. It holds for every plan that is read with the problem too.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Dialect {
    /// A column's proper name, and the user's. Those under [`Self::IGNORED`] are not to be read at all.
    pub renames: Vec<(String, String)>,
    /// Settles whether `1,234` and `1.234` are decimals.
    pub mark: Option<Mark>,
    /// The encoding of files that are not UTF-8 and have no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The sheets that the problem names for its plan to start from and its cells. Either may hold a live plan.
    pub sheets: Vec<String>,
    /// The headings of the table of cells. A plan that has them too needs no second warning about them.
    pub familiar: Vec<String>,
    /// Whether interference is estimated for every cell that the tables give none.
    pub estimates_the_rest: bool,
    /// The NCCs that BSICs may use, if the problem states them.
    pub nccs: Option<Nccs>,
    /// Whether BSICs are written from 0 to 63, and not as two octal digits.
    pub has_decimal_bsics: bool,
}

impl Dialect {
    /// What stands for the proper name of a column that the user does not want.
    pub const IGNORED: &str = "ignore";
    /// What stands between the user's headings, where a name is made of several columns.
    pub const BETWEEN_PARTS: &str = "\u{1f}";

    /// The sheets of a workbook in which a plan is looked for, in that order.
    pub fn plan_sheets(&self) -> Vec<&str> {
        ["plan", "initial"].into_iter().chain(self.sheets.iter().map(String::as_str)).collect()
    }
}

/// A problem is the same problem however its tables were written.
impl PartialEq for Dialect {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What stands before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    Point,
    Comma,
}

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "." | "point" => Ok(Self::Point),
            "," | "comma" => Ok(Self::Comma),
            _ => Err(unknown("decimal mark", text, [".", ","])),
        }
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(if *self == Self::Comma { "," } else { "." })
    }
}
