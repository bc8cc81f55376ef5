//! Tells a list of wireless microphones, and makes the problem one of an event.

use std::collections::BTreeMap;
use std::path::Path;

use super::clues::{Clue, Found, has_amounts, has_values, mentions};
use super::draft::{Draft, relative};
use crate::format::keys::{key_text, string_text};
use crate::format::native::cells::columns::{BAND, EQUIPMENT, PRIORITY, SITE};
use crate::format::table::{Column, Grid, letters};

/// In MHz. Analogue systems usually ask for these, and digital ones for less.
const SPACING: f64 = 0.4;
const MARGIN: f64 = 0.1;
/// In dBm. It is the threshold that coordination programs start with.
const LOUD: i32 = -85;
/// The equipment of a list that names none.
pub const ANY_EQUIPMENT: &str = "microphone";

/// What the headings of a cellular network or of links mention, and those of a show.
const NETWORK_HEADINGS: [&str; 10] =
    ["cell", "bcch", "trx", "arfcn", "azim", "bsic", "sector", "link", "demand", "latit"];
const SHOW_HEADINGS: [&str; 6] = ["stage", "bühne", "microphone", "mikro", "artist", "performer"];
/// How the names of microphones and in-ear monitors start.
const NAMES: [&str; 9] = ["mic", "vox", "vocal", "iem", "inear", "handheld", "lav", "headset", "bodypack"];

const FREQUENCY: Column = Column::new("channel", &[]);
const CLUES: [Clue; 3] = [
    Clue {
        column: FREQUENCY,
        words: &["freq", "fréq", "frec", "mhz"],
        unless: &["range", "band", "min", "max", "allow", "block", "old", "backup"],
        fits: |grid, place| !has_values(grid, place) || has_amounts(grid, place),
    },
    Clue {
        column: SITE,
        words: &["zone", "stage", "bühne", "room", "area", "venue", "location"],
        unless: &[],
        fits: has_values,
    },
    Clue {
        column: EQUIPMENT,
        words: &["model", "series", "device", "gerät", "system", "type"],
        unless: &[],
        fits: has_values,
    },
];

/// Whether the table looks like a list of microphones. `names` is the place of their names. Links have frequencies and
/// equipment too, but unlike microphones they cannot be planned without relations.
pub fn lists_microphones(grid: &Grid, names: usize, has_relations: bool) -> bool {
    let mut details = grid.headings.iter().enumerate().filter(|&(place, _)| place != names);
    if details.any(|(_, heading)| mentions(heading, &NETWORK_HEADINGS))
        || mentions(grid.heading(names), &["link"])
    {
        return false;
    }
    let mut found = Found::default();
    find_columns(grid, &mut found);
    let has = |column: Column| found.place(column.name).is_some();
    let is_named_so = |name: &&str| NAMES.iter().any(|start| letters(name).starts_with(start));
    let is_headed = |test: &dyn Fn(&str) -> bool| grid.headings.iter().any(|heading| test(heading));
    let has_equipment = is_headed(&|heading| EQUIPMENT.is_called(heading));
    let has_zones = is_headed(&|heading| letters(heading) == "zone");
    is_headed(&|heading| mentions(heading, &SHOW_HEADINGS) || letters(heading) == "mic")
        || 2 * grid.values(names).filter(is_named_so).count() > grid.sample.len()
        || has_zones && has_equipment
        || !has_relations
            && (has_zones
                || has_equipment
                || has(FREQUENCY) && !is_headed(&|heading| SITE.is_called(heading)))
}

pub fn find_columns(grid: &Grid, columns: &mut Found) {
    columns.add(grid, &[SITE, EQUIPMENT, PRIORITY], &CLUES);
}

/// What a scan covers is no licence, so the spectrum is left to the user.
pub fn write_channels(draft: &mut Draft) {
    draft.note("objective: this looks like a list of microphones. Where not all fit, state \"unserved\" to place the most");
    draft.ask("channels", "470.2-477.8, 486.2-493.8 step 0.025", "the frequencies in MHz that you may use");
}

pub fn write_scans(scans: &[&Path], folder: &Path, draft: &mut Draft) {
    if !scans.is_empty() {
        draft.note(format!("scan: what is louder than {LOUD} dBm is blocked, and so is what was not measured: check the level"));
        draft.line("scan = [");
        for scan in scans {
            let file = string_text(&relative(scan, folder));
            draft.line(format!("  {{ file = {file}, above = {LOUD}, guard = {MARGIN} }},"));
        }
        draft.line("]");
    }
}

pub fn write_rules(grid: &Grid, columns: &Found, draft: &mut Draft) {
    // The reader takes two spellings of a name for one.
    let names_in = |column: Column| {
        let place = columns.place(column.name)?;
        let names = grid.rows().filter_map(|row| row.into_iter().nth(place)).filter(|name| !name.is_empty());
        Some(names.map(|name| (letters(&name), name)).collect::<BTreeMap<_, _>>().into_values())
    };
    if let Some(bands) = names_in(BAND).filter(|bands| bands.len() > 0) {
        draft.line("\n[bands]");
        bands.for_each(|name| draft.ask(&key_text(&name), "470-534", "the frequencies of this band"));
    }
    draft.line("");
    draft.note(
        "intermodulation: a usual margin in MHz. Add three_signal = true for more safety and fewer \
         microphones",
    );
    draft.line(format!("[intermodulation]\nmargin = {MARGIN}\n"));
    draft.note(
        "equipment: a usual spacing in MHz. State the maker's own, and each type's tuning range as allowed",
    );
    for name in names_in(EQUIPMENT).map_or(vec![ANY_EQUIPMENT.into()], Iterator::collect) {
        draft.line(format!("[equipment.{}]\nspacing = {SPACING}", key_text(&name)));
    }
}
