//! The columns that hold a code in two parts, and the BSICs beside a plan of channels.
//!
//! A PCI is 3 × SSS + PSS, and a BSIC is 8 × NCC + BCC. Where a table has the whole code too, that decides: someone who
//! types or clears a code seldom thinks of its parts.

use crate::error::{Error, Result};
use crate::format::table::{Column, Row, Table};
use crate::model::{COLOURS, Channel, CodeKind, GROUP_SIZE};

pub const BSIC: Column = Column::detail("bsic", &["basestationidentitycode", "bsiccode"]);
const NCC: Column =
    Column::detail("ncc", &["bsicncc", "bsidentitycodencc", "networkcolourcode", "networkcolorcode"]);
const BCC: Column =
    Column::detail("bcc", &["bsicbcc", "bsidentitycodebcc", "basestationcolourcode", "basestationcolorcode"]);
const TSC: Column = Column::detail("tsc", &["trainingsequence", "trainingsequencecode"]);
const SSS: Column = Column::detail("sss", &["sssid", "nid1", "pcigroup", "physicallayercellidgroup"]);
const PSS: Column = Column::detail("pss", &["pssid", "nid2", "pcimod3", "physicallayersubcellid"]);

/// All that a plan of this kind of code may have, or without a kind, a plan of channels.
pub fn code_columns(kind: Option<CodeKind>) -> &'static [Column] {
    match kind {
        None => &[BSIC, NCC, BCC, TSC],
        Some(CodeKind::Bsic) => &[NCC, BCC, TSC],
        Some(CodeKind::Pci) => &[SSS, PSS],
        Some(CodeKind::Rsi(_)) => &[],
    }
}

/// Where a table has the parts of its codes.
#[derive(Clone, Copy)]
pub struct CodeParts {
    /// The quotient's, and the remainder's.
    places: [Option<usize>; 2],
    /// How many values each can have.
    counts: [i64; 2],
    /// The training sequence, which on a BCCH has to be the BCC.
    pub tsc: Option<usize>,
}

impl CodeParts {
    pub fn of(table: &Table, kind: CodeKind) -> Self {
        let (columns, base) =
            if kind == CodeKind::Bsic { ([NCC, BCC], COLOURS) } else { ([SSS, PSS], GROUP_SIZE as i32) };
        Self {
            places: columns.map(|column| table.place(column)),
            counts: [kind.count() / base, base].map(i64::from),
            tsc: table.place(TSC).filter(|_| kind == CodeKind::Bsic),
        }
    }

    pub fn places(self) -> impl Iterator<Item = usize> {
        self.places.into_iter().flatten()
    }

    /// Whether they are enough to give a code.
    pub fn are_whole(self) -> bool {
        !self.places.contains(&None)
    }

    /// The code that both parts of a row give. Half of one is refused.
    pub fn read(self, row: &Row) -> Result<Option<Channel>> {
        let [Some(first), Some(second)] = self.places else { return Ok(None) };
        match [self.part(row, 0)?, self.part(row, 1)?] {
            [Some(quotient), Some(remainder)] => {
                Ok(Some(Channel::whole((quotient * self.counts[1] + remainder) as i32)))
            }
            [None, None] => Ok(None),
            [quotient, _] => Err(row.error_in(
                if quotient.is_none() { first } else { second },
                "this half of the code is missing: fill it in, or clear the other half too",
            )),
        }
    }

    /// The place of a part that a row has, and that is not the part of `code`.
    pub fn differing(self, row: &Row, code: Channel) -> Option<usize> {
        let wanted = self.split(code)?;
        let differs = |&index: &usize| {
            self.part(row, index).is_ok_and(|part| part.is_some_and(|part| part != wanted[index]))
        };
        self.places[(0..2).find(differs)?]
    }

    /// Each place with what belongs there. A training sequence changes only with a code that `is_new`.
    pub fn fields(self, code: Option<Channel>, is_new: bool) -> impl Iterator<Item = (usize, Option<i64>)> {
        let parts = code.and_then(|code| self.split(code));
        let places = [(self.places[0], 0), (self.places[1], 1), (self.tsc.filter(|_| is_new), 1)];
        places.into_iter().filter_map(move |(place, index)| Some((place?, parts.map(|parts| parts[index]))))
    }

    fn split(self, code: Channel) -> Option<[i64; 2]> {
        code.as_whole().map(|code| [code.div_euclid(self.counts[1]), code.rem_euclid(self.counts[1])])
    }

    fn part(self, row: &Row, index: usize) -> Result<Option<i64>> {
        let (Some(place), count) = (self.places[index], self.counts[index]) else { return Ok(None) };
        row.read_at(place, |text| {
            let part = text.parse::<Channel>()?.as_whole().filter(|part| (0..count).contains(part));
            part.ok_or_else(|| Error::input(format!("{text} is no whole number from 0 to {}", count - 1)))
        })
    }
}
