//! The carrier and the technology of each cell, in a problem of codes.

use super::columns::{CARRIER, TECHNOLOGY};
use crate::error::{Error, Result, quoted};
use crate::format::table::{Row, Table, letters};
use crate::model::{Cell, Channel, ChannelSet, CodeKind, Problem, Spectrum, name_key};

const LAST_LTE_PCI: i32 = 503;
/// Parts of what exports call the two technologies.
const LTE: [&str; 4] = ["lte", "4g", "eutra", "nbiot"];
const NR: [&str; 3] = ["nr", "5g", "newradio"];

pub struct Carriers {
    /// The codes that an LTE cell may have, where the problem has others too.
    of_lte: Option<ChannelSet>,
    /// Whether there has been an LTE cell, and one of NR.
    technologies: [bool; 2],
}

impl Carriers {
    pub fn new(spectrum: &Spectrum) -> Self {
        let codes = spectrum.channels();
        let lower = &codes[..codes.partition_point(|&code| code <= Channel::whole(LAST_LTE_PCI))];
        Self { of_lte: (lower.len() < codes.len()).then(|| lower.to_vec().into()), technologies: [false; 2] }
    }

    /// A number is the same carrier however it is written, and a name whatever its case. A blank would keep a cell from
    /// every rule.
    pub fn read(&mut self, table: &Table, row: &Row, cell: &mut Cell) -> Result<()> {
        if table.has(CARRIER) {
            let missing = || {
                row.error(
                    CARRIER,
                    format!("cell {} has no carrier, so nothing could clash with it", quoted(&cell.name)),
                )
            };
            let text = row.value(CARRIER).ok_or_else(missing)?;
            cell.carrier = Some(match row.number::<Channel>(CARRIER) {
                Ok(Some(number)) => number.to_string(),
                _ => name_key(text).to_lowercase(),
            });
        }
        if table.has(TECHNOLOGY) { self.read_technology(row, cell) } else { Ok(()) }
    }

    fn read_technology(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let text = row.text(TECHNOLOGY).unwrap_or_default();
        let name = letters(text);
        let found = [&LTE[..], &NR].iter().position(|parts| parts.iter().any(|part| name.contains(part)));
        found.into_iter().for_each(|technology| self.technologies[technology] = true);
        match (found, &self.of_lte) {
            (Some(0), Some(codes)) => {
                let own = cell.allowed.as_ref().map(|own| own.filtered(|code| codes.contains(code)));
                cell.allowed = Some(own.unwrap_or_else(|| codes.clone()));
                Ok(())
            }
            (None, Some(_)) => Err(row.error(
                TECHNOLOGY,
                format!(
                    "{} does not say whether the PCI may be above {LAST_LTE_PCI}: write lte or nr",
                    quoted(text)
                ),
            )),
            _ => Ok(()),
        }
    }

    /// One carrier is usual for PCIs of one band and technology, but never for BSICs.
    pub fn fault(&self, table: &Table, problem: &Problem, kind: CodeKind) -> Option<Error> {
        let is_mixed =
            self.technologies == [true; 2] || problem.label_numbers(|cell| &cell.band).contains(&1);
        (!table.has(CARRIER) && (kind == CodeKind::Bsic || is_mixed)).then(|| {
            table.header_error(
                "no column gives a carrier: add a column \"carrier\", name yours under [columns], or if all cells are \
                 on one, give their table set = { carrier = 1 }",
            )
        })
    }
}
