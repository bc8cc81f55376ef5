//! How a user's tables are written.

use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::error::{Error, Result, unknown};

/// What a problem says about its tables. It holds for every plan that is read with the problem too.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// A column's proper name, and the user's.
    pub renames: Vec<(String, String)>,
    /// Settles whether `1,234` and `1.234` are decimals.
    pub mark: Option<Mark>,
    /// The encoding of files that are not UTF-8 and have no byte-order mark.
    pub encoding: Option<&'static Encoding>,
}

/// A problem is the same problem however its tables were written.
impl PartialEq for Dialect {
    fn eq(&self, _: &Self) -> bool {
        true
    }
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

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(if *self == Self::Comma { "," } else { "." })
    }
}
