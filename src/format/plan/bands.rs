//! Keeps each transmitter of a live plan in its band.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::model::{ChannelSet, LiveBands, Plan, Problem};

/// Limits each cell to the bands in which it is live. Where those are several, the search also keeps each of its
/// transmitters in its own. If they `may_move`, each has to have a usable channel there.
pub fn keep_bands(problem: &mut Problem, live: &Plan, may_move: bool) -> Result<()> {
    let Some(bands) = LiveBands::new(problem, live) else { return Ok(()) };
    let (mut lists, mut narrowed) = (HashMap::new(), Vec::new());
    for cell in problem.cell_ids() {
        let mut own: Vec<Option<&ChannelSet>> = Vec::new();
        for (index, trx) in problem.trxs(cell).enumerate() {
            let Some(channel) = live.channels[trx] else { continue };
            let band = bands.of(cell, channel);
            if may_move
                && band.is_some_and(|band| {
                    !band.as_slice().iter().any(|&other| problem.allows(cell, index, other))
                })
            {
                return Err(Error::input(format!(
                    "{} is live on {}, and may use no channel of that band: give it some, or if it is to change its \
                     band, take its channel out of the live plan",
                    problem.describe(trx),
                    problem.channel_text(channel)
                )));
            }
            own.extend((!own.contains(&band)).then_some(band));
        }
        let Some(own) = own.into_iter().collect::<Option<Vec<_>>>().filter(|own| !own.is_empty()) else {
            continue;
        };
        let list = lists.entry((&problem.cell(cell).allowed, own)).or_insert_with_key(|(allowed, own)| {
            let channels =
                allowed.as_ref().map_or(problem.spectrum.channels(), ChannelSet::as_slice).iter().copied();
            channels.filter(|&channel| own.iter().any(|band| band.contains(channel))).collect::<ChannelSet>()
        });
        narrowed.push((cell, list.clone()));
    }
    narrowed.into_iter().for_each(|(cell, list)| problem.cells[cell.index()].allowed = Some(list));
    Ok(())
}
