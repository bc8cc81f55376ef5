//! The network colour codes that BSICs may use.
//!
//! A BSIC is 8 × NCC + BCC. Phones ignore a neighbour whose NCC their cell does not permit, so an operator has to keep
//! to its own.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::joined;
use crate::model::Channel;

/// There are so many NCCs, and so many BCCs under each.
pub const COLOURS: i32 = 8;

/// A set of NCCs, with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nccs(u8);

impl Nccs {
    pub const ALL: Self = Self(u8::MAX);

    /// Those of some BSICs, unless there are none.
    pub fn of(codes: impl IntoIterator<Item = Channel>) -> Option<Self> {
        Some(Self(codes.into_iter().fold(0, |bits, code| bits | bit(code)))).filter(|nccs| nccs.0 != 0)
    }

    pub fn permit(self, code: Channel) -> bool {
        self.0 & bit(code) != 0
    }
}

/// No bit for a number that is no BSIC.
fn bit(code: Channel) -> u8 {
    let ncc = code.as_whole().map(|code| code.div_euclid(COLOURS.into()));
    ncc.filter(|ncc| (0..COLOURS.into()).contains(ncc)).map_or(0, |ncc| 1 << ncc)
}

impl fmt::Display for Nccs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&joined((0..COLOURS).filter(|ncc| self.0 >> ncc & 1 == 1), ", "))
    }
}
