//! How a user's tables are written.

use std::str::FromStr;

use crate::error::{Error, Result, unknown};

/// What a problem says about its tables. It holds for every plan that is read with the problem too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialect {
    /// A column's proper name, and the user's.
    pub renames: Vec<(String, String)>,
    /// Settles whether `1,234` and `1.234` are decimals.
    pub mark: Option<Mark>,
}

/// What stands before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
