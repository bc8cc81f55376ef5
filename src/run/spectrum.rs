//! Takes channels away from a problem for one run.

use crate::error::{Error, Result, option, option_as, quoted};
use crate::format::channels::{Selection, Selector};
use crate::format::native;
use crate::model::{CellId, ChannelSet, Problem, Spectrum};
use crate::report::figures::counted;

/// Leaves the problem only those of its channels that are on the `list`. Returns what there is to warn of.
pub fn narrow(problem: &mut Problem, list: &str) -> Result<Vec<String>> {
    let selected = Selector::new(&problem.spectrum).select(list, || problem.dialect.mark);
    let Selection { channels, misses } = selected.map_err(|error| error.at(option("spectrum")))?;
    let kept: ChannelSet =
        channels.as_slice().iter().copied().filter(|&channel| problem.spectrum.contains(channel)).collect();
    let stated = option_as("spectrum", list);
    if kept.as_slice().is_empty() {
        return Err(Error::input(format!("{stated} has none of the problem's channels")));
    }

    let stranded = strand(problem, &mut |problem| problem.spectrum.listed = Some(kept.clone()));
    let warnings = [
        misses.then(|| format!("{stated} names channels that lie between those of the problem")),
        stranded.map(|stranded| format!("{stated} {stranded}: it has to list what is kept of every band")),
    ];
    Ok(warnings.into_iter().flatten().collect())
}

/// Takes the channels on these `lists` away from every cell. Returns what there is to warn of.
pub fn block(problem: &mut Problem, lists: &[String]) -> Result<Option<String>> {
    // It is no slip to block what a scan has already taken.
    let listed = problem.spectrum.listed.as_ref().map(|listed| listed.union(&problem.scanned));
    let selector = Selector::new(&Spectrum { listed, ..problem.spectrum });
    let (key, mark, mut blocked) = (option("block"), problem.dialect.mark, ChannelSet::default());
    for list in lists {
        blocked = blocked.union(&selector.select(list, || mark).map_err(|error| error.at(&key))?.channels);
        if let Some(stray) = selector.stray_entry(list, || mark) {
            return Err(Error::input(format!(
                "{key} has {}, which names channels that the problem does not have: write it in the unit and steps \
                 of the spectrum, or give a range around it",
                quoted(&stray)
            )));
        }
    }
    let stranded = strand(problem, &mut |problem| native::block(problem, &blocked));
    if problem.spectrum.listed.as_ref().is_some_and(|listed| listed.as_slice().is_empty()) {
        return Err(Error::input(format!("{key} leaves no channel")));
    }
    Ok(stranded.map(|stranded| format!("{key} {stranded}")))
}

/// Takes channels away, and says so if that leaves some cells none.
fn strand(problem: &mut Problem, take_away: &mut dyn FnMut(&mut Problem)) -> Option<String> {
    let mut cells: Vec<CellId> = problem.cell_ids().filter(|&cell| has_channels(problem, cell)).collect();
    take_away(problem);
    cells.retain(|&cell| !has_channels(problem, cell));
    let example = quoted(&problem.cell(*cells.first()?).name);
    Some(format!(
        "leaves {} without a channel for some transmitter, such as {example}",
        counted(cells.len(), "cell")
    ))
}

/// Whether there is a channel for its BCCH, and one for its TCH.
fn has_channels(problem: &Problem, cell: CellId) -> bool {
    let Some(listed) = &problem.spectrum.listed else { return true };
    let mut roles = 0..problem.trxs(cell).len().min(2);
    roles.all(|index| listed.as_slice().iter().any(|&channel| problem.allows(cell, index, channel)))
}
