//! Tells a table of LTE or 5G cells, and makes the problem one of PCIs.

use super::clues::{Clue, Found, has_counts, has_values, mentions};
use super::draft::Draft;
use super::spectrum::Live;
use crate::error::{Error, Result};
use crate::format::native::cells::columns::{CARRIER, SITE, TECHNOLOGY};
use crate::format::native::codes::headings;
use crate::format::plan::code_columns;
use crate::format::table::{Column, Grid, plain, roughly};
use crate::model::{CellId, CodeKind, GROUP_SIZE};

const LAST_OF_LTE: f64 = 503.0;
/// The tenths of the live sites that have to keep their PCIs in groups for that to be taken for the operator's rule.
const GROUPED_TENTHS: usize = 9;
/// The EARFCNs of LTE's bands end below this, and the NR-ARFCNs of 5G's start above it.
const FIRST_NR_ARFCN: f64 = 100_000.0;
/// What only the headings of one technology mention, or its name in a column.
const LTE_HEADINGS: [&str; 1] = ["earfcn"];
const NR_HEADINGS: [&str; 7] = ["nrpci", "nrarfcn", "ssbfreq", "frequencyssb", "ssbarfcn", "gscn", "nrcell"];
const LTE_NAMES: [&str; 3] = ["lte", "4g", "eutra"];
const NR_NAMES: [&str; 2] = ["nr", "5g"];
const GSM_NAMES: [&str; 2] = ["gsm", "2g"];
const UMTS_HEADINGS: [&str; 2] = ["uarfcn", "scrambling"];
const UMTS_NAMES: [&str; 3] = ["umts", "wcdma", "3g"];

/// A plan's column of codes.
const CODE: Column = Column::new("channel", &[]);
const PCI_WORDS: &[&str] = &["pci", "physicalcellid", "physcellid", "phycellid", "物理小区"];
const NOT_A_PCI: [&str; 15] = [
    "mod", "模", "group", "sub", "neighb", "nbr", "conf", "block", "allow", "lock", "old", "prev", "new",
    "plan", "propos",
];
/// How many at the end of [`NOT_A_PCI`] may head the column that is still to be filled.
const OF_NEW_PCIS: usize = 3;
const NOT_A_CARRIER: &[&str] = &[
    "ul", "uplink", "上行", "band", "width", "offset", "period", "spacing", "pow", "count", "numberof",
    "agg", "prio",
];

/// What the headings of the SSS and the PSS mention.
const PCI_PART_WORDS: [&[&str]; 2] = [&["sss", "group"], &["pss", "mod3", "模3", "subcell"]];
/// The same for the BSIC, the NCC and the BCC, and for columns that only look like them.
const BSIC_WORDS: [&[&str]; 3] = [&["bsic"], &["ncc"], &["bcc"]];
const NOT_A_BSIC: &[&str] =
    &["bcch", "perm", "allow", "old", "prev", "neighb", "nbr", "conf", "decod", "fail"];
const LAST_BSIC: f64 = 77.0;
const LAST_COLOUR: f64 = 7.0;

const PCI_CLUES: [Clue; 2] = [
    Clue { column: CODE, words: PCI_WORDS, unless: &NOT_A_PCI, fits: holds_codes },
    Clue {
        column: CODE,
        words: PCI_WORDS,
        unless: NOT_A_PCI.split_at(NOT_A_PCI.len() - OF_NEW_PCIS).0,
        fits: holds_codes,
    },
];
/// A phone finds a 5G cell by its synchronisation block, so cells with different centre frequencies can clash.
const SSB_CLUE: Clue = Clue {
    column: CARRIER,
    words: &["ssbfreq", "frequencyssb", "ssbarfcn", "ssbnrarfcn", "arfcnssb", "ssb频点", "gscn"],
    unless: &["offset"],
    fits: has_values,
};
const CLUES: [Clue; 3] = [
    Clue { column: CARRIER, words: &["arfcn", "频点"], unless: NOT_A_CARRIER, fits: has_values },
    Clue {
        column: CARRIER,
        words: &["carrier", "freq", "channel", "layer"],
        unless: NOT_A_CARRIER,
        fits: has_values,
    },
    Clue {
        column: TECHNOLOGY,
        words: &["tech", "rat", "system", "type", "制式"],
        unless: &[],
        fits: holds_technologies,
    },
];

fn holds_codes(grid: &Grid, place: usize) -> bool {
    !has_values(grid, place) || has_counts(grid, place, f64::MAX)
}

fn holds_technologies(grid: &Grid, place: usize) -> bool {
    let is_one =
        |name| [&LTE_NAMES[..], &NR_NAMES, &GSM_NAMES, &UMTS_NAMES].iter().any(|names| mentions(name, names));
    has_values(grid, place) && grid.values(place).all(is_one)
}

fn has_heading(grid: &Grid, words: &[&str]) -> bool {
    grid.headings.iter().any(|heading| mentions(heading, words))
}

/// Adds the columns of a table of LTE or 5G cells. Says whether it is one.
pub fn find_columns(grid: &Grid, columns: &mut Found) -> bool {
    let mut found = columns.clone();
    let is_usual =
        |place| headings(CodeKind::Pci).iter().any(|usual| plain(usual) == plain(grid.heading(place)));
    found.claim(grid, CODE.name, is_usual);
    found.add(grid, &[], &PCI_CLUES);
    found.add(grid, &[], &[SSB_CLUE]);
    found.claim(grid, CARRIER.name, |place| plain(grid.heading(place)) == "ssb");
    found.claim(grid, CARRIER.name, |place| {
        CARRIER.is_called(grid.heading(place)) && !mentions(grid.heading(place), &["bcch"])
    });
    found.add(grid, &[], &CLUES);
    let is_filled = |place: usize| has_values(grid, place);
    let has_bcchs =
        (0..grid.width()).any(|place| mentions(grid.heading(place), &["bcch"]) && is_filled(place));
    let is_named_modern =
        |place| grid.values(place).any(|name| mentions(name, &LTE_NAMES) || mentions(name, &NR_NAMES));
    let is_modern = found.place(CODE.name).is_some()
        || places_of_parts(grid).is_some()
        || has_heading(grid, &LTE_HEADINGS)
        || has_heading(grid, &NR_HEADINGS)
        || found.place(TECHNOLOGY.name).is_some_and(is_named_modern);
    let is_theirs = found.place(CODE.name).is_some_and(is_filled) || is_modern && !has_bcchs;
    if is_theirs {
        *columns = found;
    }
    is_theirs
}

/// Adds the columns that have to be kept true when a plan is written: the parts of PCIs, or else the BSICs.
pub fn find_parts(grid: &Grid, has_pcis: bool, columns: &mut Found) {
    let known = code_columns(has_pcis.then_some(CodeKind::Pci));
    if !has_pcis {
        let fits: [fn(&Grid, usize) -> bool; 3] = [
            |grid, place| has_counts(grid, place, LAST_BSIC),
            |grid, place| has_counts(grid, place, LAST_COLOUR),
            |grid, place| has_counts(grid, place, LAST_COLOUR),
        ];
        let clue = |index: usize| Clue {
            column: known[index],
            words: BSIC_WORDS[index],
            unless: NOT_A_BSIC,
            fits: fits[index],
        };
        // The headings of the parts may mention the whole.
        return columns.add(grid, known, &[1, 2, 0].map(clue));
    }
    columns.add(grid, known, &[]);
    let Some(code) = columns.place(CODE.name) else { return };
    let parts: [fn(f64, f64) -> f64; 2] = [f64::div_euclid, f64::rem_euclid];
    for ((column, words), part) in known.iter().zip(PCI_PART_WORDS).zip(parts) {
        columns.claim(grid, column.name, |place| {
            let numbers = |row: &Vec<String>| Some([roughly(row.get(code)?)?, roughly(row.get(place)?)?]);
            let mut pairs = grid.sample.iter().filter_map(numbers).peekable();
            mentions(grid.heading(place), words)
                && pairs.peek().is_some()
                && pairs.all(|[pci, value]| value == part(pci, GROUP_SIZE as f64))
        });
    }
}

/// UMTS cells share a carrier, so a plan of channels would be nonsense.
pub fn refuse_umts(grid: &Grid) -> Result<()> {
    let says_so = |place| {
        plain(grid.heading(place)) == "psc"
            || TECHNOLOGY.is_called(grid.heading(place))
                && grid.values(place).any(|name| mentions(name, &UMTS_NAMES))
    };
    match (has_heading(grid, &UMTS_HEADINGS) || (0..grid.width()).any(says_so))
        && !has_heading(grid, &["bcch"])
    {
        true => Err(Error::input(format!(
            "{}: these are UMTS cells, and freqplan plans no scrambling codes: give it GSM, LTE or 5G cells",
            grid.name()
        ))),
        false => Ok(()),
    }
}

/// Writes the keys at the top of the file.
pub fn write_range(grid: &Grid, columns: &Found, draft: &mut Draft) -> Result<()> {
    let (mut has_lte, mut has_nr, mut has_high_codes) = (false, false, false);
    let [code, carrier, technology] = [CODE, CARRIER, TECHNOLOGY].map(|column| columns.place(column.name));
    let sss = places_of_parts(grid).map(|places| places[0]);
    for row in grid.rows() {
        let number = |place: Option<usize>| roughly(row.get(place?)?);
        has_high_codes |=
            number(code).or(number(sss).map(|group| GROUP_SIZE as f64 * group)) > Some(LAST_OF_LTE);
        let is_nr = match technology.and_then(|place| row.get(place)) {
            Some(name) => Some(!mentions(name, &LTE_NAMES)),
            None => number(carrier).map(|arfcn| arfcn > FIRST_NR_ARFCN),
        };
        has_nr |= is_nr == Some(true);
        has_lte |= is_nr == Some(false);
    }
    let is_5g = match () {
        _ if technology.is_some() => has_nr,
        _ if has_lte && has_nr && has_high_codes => {
            return Err(Error::input(format!(
                "{}: it has carriers of both LTE and 5G, whose PCIs end at 503 and 1007: add a column \"technology\" \
                 that says lte or nr",
                grid.name()
            )));
        }
        _ if has_nr => !has_lte,
        _ if has_heading(grid, &LTE_HEADINGS) => false,
        _ => has_heading(grid, &NR_HEADINGS) || has_high_codes && !has_lte,
    };
    draft.note("assign: these are LTE or 5G cells, so their PCIs are planned");
    draft.setting("assign", CodeKind::Pci.name());
    let whose = match (is_5g, has_lte && technology.is_some()) {
        (true, true) => "5G, of which an LTE cell gets those up to 503",
        (true, false) => "5G",
        (false, _) => "LTE",
    };
    draft.note(format!("channels: all PCIs of {whose}: leave out any that you keep in reserve"));
    draft.setting("channels", if is_5g { "0-1007" } else { "0-503" });
    Ok(())
}

pub fn write_rules(columns: &Found, live: &Live, draft: &mut Draft) {
    draft.line("");
    if columns.place(SITE.name).is_none() {
        draft.note(
            "codes: no column gives sites. If yours has one, name it under [columns] and add \
             site_modulo = 3 under [codes]",
        );
        return;
    }
    draft.note(
        "codes: the cells of a site are spread over the residues modulo 3. Add reuse_distance, \
         in metres, if you have one",
    );
    draft.line("[codes]\nsite_modulo = 3");
    let Live { problem, plan } = live;
    let is_live =
        |site: &Vec<CellId>| site.iter().filter(|cell| plan.position(cell.index()).is_some()).count() > 1;
    let sites: Vec<_> = problem.sites_by_carrier().into_iter().filter(is_live).collect();
    let (all, grouped) =
        (sites.len(), sites.iter().filter(|site| problem.scattering(site, plan).is_none()).count());
    let is_kept = all > 0 && 10 * grouped >= GROUPED_TENTHS * all;
    draft.note(format!(
        "site_group: {grouped} of {all} live sites keep the PCIs of a carrier in groups 3n, 3n + 1, 3n + 2. {}",
        if is_kept { "So all have to" } else { "Set it if all have to" }
    ));
    draft.line(format!("site_group = {is_kept}"));
}

/// The places of the columns SSS and PSS, if it has both.
fn places_of_parts(grid: &Grid) -> Option<Vec<usize>> {
    let place = |column: &Column| (0..grid.width()).find(|&place| column.is_called(grid.heading(place)));
    code_columns(Some(CodeKind::Pci)).iter().map(place).collect()
}
