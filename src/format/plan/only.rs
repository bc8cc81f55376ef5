//! Re-planning some cells only: which they are, and how the others are held.
//!
//! The search needs no notion of a partial re-plan, because every other cell is pinned to its live channels before it
//! starts.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::error::{Error, Result, option, quoted, unknown};
use crate::format::Source;
use crate::format::table::clean;
use crate::model::{Breach, CellId, Channel, Hold, Plan, Preset, Problem, name_key};

/// The file that an entry of `only` may name, with or without `@` before it.
pub fn list_path(entry: &OsStr) -> &Path {
    entry.to_str().and_then(|entry| entry.strip_prefix('@')).map_or(Path::new(entry), Path::new)
}

/// The cells that `only` names: itself, in lists, or in files.
pub fn named_cells(only: &[OsString], problem: &Problem) -> Result<HashSet<CellId>> {
    let (cells, mut sites) = (problem.cells_by_name(), HashMap::<Cow<str>, Vec<CellId>>::new());
    for id in problem.cell_ids() {
        problem.cell(id).site.iter().for_each(|site| sites.entry(name_key(site)).or_default().push(id));
    }
    // The cells of a name as that of a cell, and as that of a site.
    let meanings = |name: &str| {
        let key = |prefix: &str| name_key(name.strip_prefix(prefix).unwrap_or(name)).into_owned();
        let cell = cells.get(&*name_key(name)).or(cells.get(&*key("cell:")));
        [cell.map(|&cell| vec![cell]), sites.get(&*name_key(name)).or(sites.get(&*key("site:"))).cloned()]
    };
    let find = |name: &str| {
        let name = clean(name);
        let known =
            || problem.cells.iter().flat_map(|cell| [Some(&*cell.name), cell.site.as_deref()]).flatten();
        match meanings(name) {
            [Some(cell), Some(site)] if cell != site => Err(Error::input(format!(
                "{} is both a cell and a site: write {} or {}",
                quoted(name),
                quoted(&format!("cell:{name}")),
                quoted(&format!("site:{name}"))
            ))),
            [cell, site] => cell.or(site).ok_or_else(|| unknown("cell or site", name, known())),
        }
    };
    // A name may have commas in it, so a whole list is first tried as one name.
    let list = |text: &str| -> Result<Vec<CellId>> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        let names = reader.records().flatten().next().unwrap_or_default();
        let each =
            || names.iter().filter(|name| !name.trim().is_empty()).map(find).collect::<Result<Vec<_>>>();
        if meanings(clean(text)) == [None, None] { each().map(|cells| cells.concat()) } else { find(text) }
    };
    let mut free = HashSet::new();
    for entry in only {
        let (path, entry) = (list_path(entry), &*entry.to_string_lossy());
        if meanings(entry) != [None, None] || !path.is_file() {
            free.extend(list(entry).map_err(|error| error.at(option("only")))?);
            continue;
        }
        let source = Source::read_in(path, problem.dialect.encoding)?;
        for (number, line) in (1..).zip(source.text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            match list(line) {
                Err(_)
                    if line.starts_with('#') || number == 1 && clean(line).eq_ignore_ascii_case("cell") => {}
                cells => free.extend(cells.map_err(|error| source.error_on(number, error))?),
            }
        }
    }
    Ok(free)
}

/// Keeps every cell but the `free` ones on its live channels: on those that it may use, unless it `holds_barred` ones
/// too. Returns the transmitters that this pins, and that were not pinned before.
pub fn hold_the_rest(
    problem: &mut Problem,
    live: &Plan,
    free: &HashSet<CellId>,
    holds_barred: bool,
) -> Vec<usize> {
    let differ = if live.surplus.is_empty() { Vec::new() } else { problem.own_channels_differ() };
    let mut pins = Vec::new();
    for cell in problem.cell_ids().filter(|cell| !free.contains(cell)) {
        let trxs = problem.trxs(cell);
        let pin = |trx: usize| Some(Preset { trx, channel: live.channels[trx]?, hold: Hold::Fixed });
        let is_usable = |pin: &&Preset| problem.allows(cell, pin.trx - trxs.start, pin.channel);
        let mut own: Vec<Preset> =
            trxs.clone().filter_map(pin).filter(|pin| holds_barred || is_usable(&pin)).collect();
        let spare: Vec<Channel> =
            live.surplus_of(cell).filter(|&channel| problem.allows(cell, 1, channel)).collect();
        let has_choice =
            !spare.is_empty() && own.iter().skip(1).filter(|pin| !is_usable(pin)).count() <= spare.len();
        // Pins would decide which carrier a cell with a surplus gives up. Its live channels are enough.
        if has_choice && trxs.len() > 1 && own.len() == trxs.len() && differ[cell.index()] {
            let earlier =
                trxs.clone().filter_map(|trx| problem.preset(trx).filter(|pin| pin.hold == Hold::Fixed));
            let channels =
                own.iter().chain(earlier).filter(is_usable).map(|pin| pin.channel).chain(spare).collect();
            problem.cells[cell.index()].allowed = Some(channels);
            own.truncate(1);
        }
        pins.extend(own);
    }
    let added = pins.iter().map(|pin| pin.trx).filter(|&trx| !problem.is_pinned_for_good(trx)).collect();
    problem.hold(pins);
    added
}

/// A hard rule that has to stay broken because the transmitters `left_alone` may not move.
pub fn clash(problem: &Problem, left_alone: &[usize]) -> Option<String> {
    let (mut pinned, mut clash) = (Plan::empty(problem), None);
    let pins = problem.presets.iter().filter(|preset| preset.hold == Hold::Fixed);
    pins.for_each(|pin| pinned.channels[pin.trx] = Some(pin.channel));
    let is_ours = |breach: &Breach| breach.trxs().iter().any(|trx| left_alone.binary_search(trx).is_ok());
    problem.rules().breaches(&pinned, |breach, cost| {
        if cost.is_none() && clash.is_none() && is_ours(&breach) {
            clash = Some(breach.describe(problem, &pinned));
        }
    });
    clash.map(|clash| {
        format!("{} leaves a hard rule broken, unless it names one of these: {clash}", option("only"))
    })
}
