//! The keys of a native problem that make it one of cell codes.

use super::cells::columns::{CARRIER, RADIUS, ROOTS, TECHNOLOGY};
use super::entry::{Entry, either};
use super::rules::columns::RULES;
use crate::error::{Error, Result, unknown};
use crate::format::keys::{Item, Keys};
use crate::format::{channels, count};
use crate::model::{
    COLOURS, Channel, CodeKind, Codes, Dialect, Distance, Nccs, Numbering, Preamble, Requirement,
};

const REMEDY: &str = "add assign = \"pci\", \"bsic\" or \"rsi\"";

/// Reads `assign` and `[codes]`, and notes in the `dialect` what that says of BSICs. `None` for a problem of channels.
pub fn read(keys: &mut Keys, dialect: &mut Dialect) -> Result<Option<Codes>> {
    let kind = keys.read("assign", kind_named)?.flatten();
    let Some(mut table) = keys.table("codes")? else { return Ok(kind.map(Codes::new)) };
    if matches!(kind, None | Some(CodeKind::Bsic)) {
        dialect.nccs = table.take("ncc").map(read_nccs).transpose()?;
        dialect.has_decimal_bsics =
            table.read("notation", either("notation", ["octal", "decimal"]))? == Some(true);
    }
    let Some(kind) = kind else {
        let remedy = format!("any other key of [codes] is for a plan of cell codes: {REMEDY}");
        return table.finish().map(|()| None).map_err(|error| error.with_remedy(&remedy));
    };
    let is_short = matches!(kind, CodeKind::Rsi(_))
        && table.read("preamble", either("preamble", ["long", "short"]))? == Some(true);
    let codes = Codes {
        kind: if is_short { CodeKind::Rsi(Preamble::Short) } else { kind },
        site_modulo: table.read("site_modulo", |text| Requirement::check_modulus(count(text, "modulus")?))?,
        site_group: table.flag("site_group")?.unwrap_or(false),
        live_nccs: None,
        reuse_distance: table.read("reuse_distance", str::parse)?.filter(|&metres| metres > Distance::ZERO),
        counts_shuffles: table.flag("shuffles")?.unwrap_or(false),
    };
    table.finish().map(|()| Some(codes))
}

fn read_nccs(item: Item) -> Result<Nccs> {
    let (none, mut codes) = (item.error("ncc names no NCC: list yours, as in \"3, 5\""), Vec::new());
    let first_code = |ncc: &Channel| match ncc.as_whole().filter(|ncc| (0..COLOURS.into()).contains(ncc)) {
        Some(ncc) => Ok(Channel::whole(ncc as i32 * COLOURS)),
        None => Err(Error::input(format!("{ncc} is no NCC, as those are the whole numbers from 0 to 7"))),
    };
    for entry in item.into_list() {
        codes.extend(entry.read(|text| {
            let nccs = channels::parse(text, Distance::whole(1), Numbering::Plain)?.channels;
            nccs.as_slice().iter().map(first_code).collect::<Result<Vec<_>>>()
        })?);
    }
    Nccs::of(codes).ok_or(none)
}

fn kind_named(name: &str) -> Result<Option<CodeKind>> {
    let kinds = [
        ("channels", None),
        ("pci", Some(CodeKind::Pci)),
        ("bsic", Some(CodeKind::Bsic)),
        ("rsi", Some(CodeKind::Rsi(Preamble::Long))),
    ];
    let found = kinds.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(_, kind)| kind).ok_or_else(|| unknown("kind of plan", name, kinds.map(|(name, _)| name)))
}

pub fn numbering(kind: CodeKind, dialect: &Dialect) -> Numbering {
    if kind == CodeKind::Bsic && !dialect.has_decimal_bsics { Numbering::Octal } else { Numbering::Plain }
}

/// What the column of a cell's code is usually headed.
pub fn headings(kind: CodeKind) -> &'static [&'static str] {
    match kind {
        CodeKind::Pci => {
            &["PCI", "Physical Cell ID", "Physical Cell Identity", "physCellId", "nRPCI", "PhyCellId"]
        }
        CodeKind::Bsic => &["BSIC"],
        CodeKind::Rsi(_) => &[
            "RSI",
            "Root",
            "First Root",
            "PRACH Root",
            "Root Sequence",
            "rootSequenceIndex",
            "rootSequenceIdx",
            "rootSeqIndex",
            "rachRootSequence",
            "prachRootSequenceIndex",
            "logicalRootSequenceIndex",
        ],
    }
}

/// Refuses a problem of channels that names a column which only codes have. `renames` are those under `[columns]`.
pub fn refuse_their_columns(
    tables: &[Entry],
    renames: &[(String, String)],
    at_top: impl Fn(Error) -> Error,
) -> Result<()> {
    let fault = |name: &String| {
        let is_theirs = [CARRIER.name, TECHNOLOGY.name, ROOTS.name, RADIUS.name].contains(&&**name)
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
