//! The BSICs in a table that takes a plan of channels. They change where the new BCCHs would make them ambiguous.

use super::draft::Draft;
use super::recolouring::{CellBsic, recolour};
use crate::error::{Error, Result, quoted, some_of};
use crate::format::plan::code_columns::{BSIC, CodeParts};
use crate::format::plan::layout::PlanTable;
use crate::format::table::Row;
use crate::model::{COLOURS, CellId, Channel, CodeKind, Nccs, Numbering, Plan, Problem};

/// What may stand between the two digits of a BSIC, as in `3-5`.
const BETWEEN_DIGITS: [char; 6] = ['-', '/', ':', ';', '_', ' '];

/// The rows that get another BSIC.
#[derive(Clone)]
pub struct NewBsics {
    place: Option<usize>,
    parts: CodeParts,
    numbering: Numbering,
    between: Option<char>,
    rows: Vec<(usize, Option<Channel>)>,
    /// What the user has to know of them.
    pub warning: Option<String>,
}

impl NewBsics {
    /// `None` if the table has no BSICs to go by.
    pub fn find(problem: &Problem, read: &PlanTable, plan: &Plan) -> Result<Option<Self>> {
        let (place, parts) = (read.table.place(BSIC), read.layout.parts);
        if place.is_none() && (problem.codes.is_some() || !parts.are_whole()) {
            return Ok(None);
        }
        let mut new = Self {
            place,
            parts,
            numbering: Numbering::Plain,
            between: None,
            rows: Vec::new(),
            warning: None,
        };
        let (old, is_certain) = new.read(problem, read)?;
        let cell_of = |row: usize| read.matching.cells[read.rows[row].start];
        let mut cells: Vec<Option<CellBsic>> = vec![None; problem.cells.len()];
        for (row, &code) in old.iter().enumerate() {
            let Some(cell) = cell_of(row) else { continue };
            let Some(trx) = problem.trxs(cell).next() else { continue };
            let Some(bcch) = plan.position(trx) else { continue };
            let is_retuned = read.matching.file.plan.position(trx) != Some(bcch);
            let known = cells[cell.index()].get_or_insert(CellBsic { bcch, is_retuned, code });
            known.code = known.code.or(code);
        }
        let in_use = old.iter().enumerate().filter_map(|(row, code)| cell_of(row).and(*code));
        let Some(nccs) = problem.dialect.nccs.or(Nccs::of(in_use.clone())) else { return Ok(None) };
        // Where the digits could be decimal too, a new code should be the operator's in that reading as well.
        let in_decimal = Nccs::of(in_use.map(|code| Numbering::Octal.number(code))).filter(|_| !is_certain);
        let is_safe = |code| in_decimal.is_none_or(|nccs| nccs.permit(Numbering::Octal.number(code)));
        let codes = (0..CodeKind::Bsic.count()).map(Channel::whole).filter(|&code| nccs.permit(code));
        let changes = recolour(problem, &cells, &codes.map(|code| (code, is_safe(code))).collect::<Vec<_>>());

        // Of a cell's several rows, those with a BSIC get the new one, or else its BCCH's.
        for (row, entries) in read.rows.iter().enumerate() {
            let Some(cell) = cell_of(row) else { continue };
            let Ok(found) = changes.binary_search_by_key(&cell, |&(cell, _)| cell) else { continue };
            let bcch = read.matching.entry_of[problem.trxs(cell).start];
            if old[row].is_some() || bcch.is_none_or(|entry| entries.contains(&entry)) {
                new.rows.push((row, changes[found].1));
            }
        }
        new.warning = warning(problem, &changes, nccs);
        Ok(Some(new))
    }

    /// The BSIC of each row, and whether their notation is beyond doubt. It is octal unless they can only be decimal.
    fn read(&mut self, problem: &Problem, read: &PlanTable) -> Result<(Vec<Option<Channel>>, bool)> {
        let between =
            self.place.and_then(|place| read.table.values(place).find_map(|text| between_digits(&text)));
        let read_as = |numbering: Numbering| {
            let (mut codes, mut agreeing) = (Vec::new(), 0_usize);
            read.table.for_each_row(|row| {
                let code = self.code_in(row, numbering)?;
                agreeing += usize::from(code.is_some_and(|code| self.parts.differing(row, code).is_none()));
                codes.push(code);
                Ok(())
            })?;
            Ok((codes, agreeing))
        };
        let (numbering, codes, is_certain) = match (read_as(Numbering::Octal), read_as(Numbering::Plain)) {
            (_, decimal) if problem.dialect.has_decimal_bsics => (Numbering::Plain, decimal?.0, true),
            (Ok(octal), Ok(decimal)) if octal.1 >= decimal.1 => {
                let is_certain =
                    between.is_some() || self.parts.are_whole() || problem.dialect.nccs.is_some();
                (Numbering::Octal, octal.0, is_certain)
            }
            (_, Ok(decimal)) => (Numbering::Plain, decimal.0, true),
            (octal, Err::<_, Error>(_)) => (Numbering::Octal, octal?.0, true),
        };
        (self.numbering, self.between) = (numbering, between);
        Ok((codes, is_certain))
    }

    fn code_in(&self, row: &Row, numbering: Numbering) -> Result<Option<Channel>> {
        let Some(place) = self.place else { return self.parts.read(row) };
        let text = row.field(place);
        let number = match between_digits(text) {
            Some(between) => text.replace(between, "").parse().map(Some),
            None => row.read_at(place, str::parse),
        };
        let numbering = if between_digits(text).is_some() { Numbering::Octal } else { numbering };
        match number.map(|number| number.map(|number| numbering.position(number))) {
            Ok(code) if code.is_none_or(|code| Nccs::ALL.permit(code)) => Ok(code),
            _ => Err(row.error_in(
                place,
                format!(
                    "{} is no BSIC like the others, and they have to follow the new BCCHs: correct it, or to leave \
                     them as they are, list the column under ignore",
                    quoted(text)
                ),
            )),
        }
    }

    pub fn write(&self, draft: &mut Draft) {
        for &(row, code) in &self.rows {
            let line = &mut draft.lines[draft.body[row]];
            let text = code.and_then(Channel::as_whole).map(|code| {
                let (ncc, bcc) = (code / i64::from(COLOURS), code % i64::from(COLOURS));
                match (self.between, self.numbering) {
                    (Some(between), _) => format!("{ncc}{between}{bcc}"),
                    (None, Numbering::Octal) => format!("{ncc}{bcc}"),
                    (None, _) => code.to_string(),
                }
            });
            self.place
                .into_iter()
                .for_each(|place| line.set_value(place, text.as_deref().unwrap_or_default()));
            self.parts.fields(code, true).for_each(|(place, part)| line.set_number(place, part));
        }
    }
}

fn between_digits(text: &str) -> Option<char> {
    match *text.as_bytes() {
        [b'0'..=b'7', between, b'0'..=b'7'] => {
            Some(between.into()).filter(|between| BETWEEN_DIGITS.contains(between))
        }
        _ => None,
    }
}

fn warning(problem: &Problem, changes: &[(CellId, Option<Channel>)], nccs: Nccs) -> Option<String> {
    let names = |has_code: bool| {
        let cells = changes.iter().filter(|(_, code)| code.is_some() == has_code);
        let (count, names) =
            (cells.clone().count(), cells.map(|&(cell, _)| quoted(&problem.cell(cell).name)));
        (count > 0).then(|| format!("{} ({count} in all)", some_of(names)))
    };
    let given = names(true).map(|names| format!("the new BCCHs come with new BSICs for {names}"));
    let blank = names(false).map(|names| {
        format!(
            "the BSIC is left blank for {names}, as none of NCC {nccs} was found that is unambiguous: state more NCCs \
             with ncc under [codes]"
        )
    });
    given.into_iter().chain(blank).reduce(|given, blank| format!("{given}, and {blank}"))
}
