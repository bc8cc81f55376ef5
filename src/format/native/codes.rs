//! The keys of a native problem that make it one of cell codes.

use super::cells::columns::{CARRIER, TECHNOLOGY};
use super::entry::Entry;
use super::rules::columns::RULES;
use crate::error::{Error, Result, unknown};
use crate::format::count;
use crate::format::keys::Keys;
use crate::model::{CodeKind, Codes, Distance, Numbering, Requirement};

const REMEDY: &str = "add assign = \"pci\" or \"bsic\"";

/// Reads `assign` and `[codes]`. `None` for a problem of channels.
pub fn read(keys: &mut Keys) -> Result<Option<Codes>> {
    let kind = keys.read("assign", kind_named)?.flatten();
    let Some(mut table) = keys.table("codes")? else { return Ok(kind.map(Codes::new)) };
    let kind = kind.ok_or_else(|| table.error(format!("[codes] is for a plan of cell codes: {REMEDY}")))?;
    let codes = Codes {
        kind,
        site_modulo: table.read("site_modulo", |text| Requirement::check_modulus(count(text, "modulus")?))?,
        reuse_distance: table.read("reuse_distance", str::parse)?.filter(|&metres| metres > Distance::ZERO),
        counts_shuffles: table.flag("shuffles")?.unwrap_or(false),
    };
    table.finish().map(|()| Some(codes))
}

fn kind_named(name: &str) -> Result<Option<CodeKind>> {
    let kinds = [("channels", None), ("pci", Some(CodeKind::Pci)), ("bsic", Some(CodeKind::Bsic))];
    let found = kinds.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(_, kind)| kind).ok_or_else(|| unknown("kind of plan", name, kinds.map(|(name, _)| name)))
}

pub fn numbering(kind: CodeKind) -> Numbering {
    if kind == CodeKind::Bsic { Numbering::Octal } else { Numbering::Plain }
}

/// What the column of a cell's code is usually headed.
pub fn headings(kind: CodeKind) -> &'static [&'static str] {
    match kind {
        CodeKind::Pci => {
            &["PCI", "Physical Cell ID", "Physical Cell Identity", "physCellId", "nRPCI", "PhyCellId"]
        }
        CodeKind::Bsic => &["BSIC"],
    }
}

/// Refuses a problem of channels that names a column which only codes have. `renames` are those under `[columns]`.
pub fn refuse_their_columns(
    tables: &[Entry],
    renames: &[(String, String)],
    at_top: impl Fn(Error) -> Error,
) -> Result<()> {
    let fault = |name: &String| {
        let is_theirs = [CARRIER.name, TECHNOLOGY.name].contains(&&**name)
            || RULES.iter().any(|(column, meaning)| meaning.needs_codes() && column.name == name);
        is_theirs.then(|| Error::input(format!("the column {name} is for a plan of cell codes: {REMEDY}")))
    };
    for Entry { form, .. } in tables {
        let named = form.renames.iter().chain(&form.constants).map(|(name, _)| name);
        named
            .chain(form.positions.iter().flatten())
            .find_map(fault)
            .map_or(Ok(()), |fault| Err(form.error(fault)))?;
    }
    renames.iter().find_map(|(name, _)| fault(name)).map_or(Ok(()), |fault| Err(at_top(fault)))
}
