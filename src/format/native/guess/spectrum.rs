//! The channels and the bands that a live plan shows, and the separations for them.

use std::collections::{BTreeMap, HashSet};

use super::clues::mentions;
use super::draft::Draft;
use crate::format::channels;
use crate::format::keys::key_text;
use crate::model::{CellId, Channel, ChannelSet, Distance, Numbering, Plan, Problem};

/// The megahertz in the name of a GSM band, and its ranges of ARFCNs.
const GSM_BANDS: [(&[&str], &[[i32; 2]]); 3] =
    [(&["850"], &[[128, 251]]), (&["900"], &[[0, 124], [940, 1023]]), (&["1800", "1900"], &[[512, 885]])];
const PRIMARY_BAND: [i32; 2] = [1, 124];
/// That BCCH and TCH never share a channel is no accident once each has this many transmitters on average.
const USES_FOR_POOLS: usize = 2;
/// E-GSM starts here, and lies just below ARFCN 0.
const EXTENSION_BAND: [i32; 2] = [975, 1023];
/// GSM's usual separations within a cell, within a site and between neighbours.
const USUAL_SEPARATIONS: [u32; 3] = [3, 2, 1];
const ONE: Distance = Distance::whole(1);

/// The cells, and whatever channels they have.
pub struct Live {
    pub problem: Problem,
    pub plan: Plan,
}

fn list(set: &ChannelSet) -> String {
    channels::text(set, ONE, Numbering::Plain)
}

impl Live {
    pub fn without_plan(problem: Problem) -> Self {
        Self { plan: Plan::empty(&problem), problem }
    }

    fn of_cell(&self, cell: CellId) -> &[Option<Channel>] {
        &self.plan.channels[self.problem.trxs(cell)]
    }

    fn in_use(&self) -> ChannelSet {
        self.plan.channels.iter().flatten().copied().collect()
    }

    /// The channels that each band's cells have, or are allowed.
    fn bands(&self) -> BTreeMap<&str, ChannelSet> {
        let mut used: BTreeMap<&str, Vec<Channel>> = BTreeMap::new();
        for id in self.problem.cell_ids() {
            let cell = self.problem.cell(id);
            if let Some(band) = &cell.band {
                let allowed = cell.allowed.iter().flat_map(ChannelSet::as_slice);
                used.entry(band).or_default().extend(self.of_cell(id).iter().flatten().chain(allowed));
            }
        }
        used.into_iter()
            .map(|(name, used)| (name, self.of_all_bands(name, &used).unwrap_or(used.into())))
            .collect()
    }

    /// For cells of several bands, such as `GSM900/DCS1800`, the channels that any cell has in those.
    fn of_all_bands(&self, name: &str, used: &[Channel]) -> Option<ChannelSet> {
        let is_in = |ranges: &[[i32; 2]], channel: Channel| {
            ranges.iter().any(|&[low, high]| (Channel::whole(low)..=Channel::whole(high)).contains(&channel))
        };
        let is_meant = |(megahertz, ranges): &(&[&str], &[[i32; 2]])| {
            name.split(|letter: char| !letter.is_ascii_digit()).any(|number| megahertz.contains(&number))
                || used.iter().any(|&channel| is_in(ranges, channel))
        };
        // One cell on a channel of another band is a fault, and does not open that band to all the others.
        let is_multiband = name.contains(['/', '+', '&'])
            || mentions(name, &["dual", "multi", "9001800", "900dcs", "8501900"]);
        let meant: Vec<_> = GSM_BANDS.into_iter().filter(is_meant).collect();
        let is_open =
            |channel| used.contains(&channel) || meant.iter().any(|(_, ranges)| is_in(ranges, channel));
        is_multiband.then(|| self.channels().filtered(is_open))
    }

    /// Every channel that the tables show.
    fn channels(&self) -> ChannelSet {
        let allowed: HashSet<&ChannelSet> =
            self.problem.cells.iter().filter_map(|cell| cell.allowed.as_ref()).collect();
        allowed.into_iter().fold(self.in_use(), |all, more| all.union(more))
    }

    /// Writes the keys at the top of the file.
    pub fn write_channels(&self, draft: &mut Draft) {
        let used = self.in_use();
        let all = self.channels();
        if all.as_slice().is_empty() {
            return draft.ask("channels", "10-35, 68-90", "the channels that you are licensed to use");
        }
        let whose = if all == used { "the live plan uses" } else { "cells use or are allowed" };
        draft.note(format!("channels: those that {whose}: add any others that are yours"));
        draft.setting("channels", &list(&all));
        if channels::default_step(&all) == ONE {
            draft.line("step = 1 # the distance of adjacent channels");
        }
        let has_any =
            |[low, high]: [i32; 2]| !all.between(Channel::whole(low), Channel::whole(high)).is_empty();
        if has_any(EXTENSION_BAND)
            && has_any([0, PRIMARY_BAND[1]])
            && all.as_slice().last() <= Some(&Channel::whole(EXTENSION_BAND[1]))
        {
            draft.note("numbering: these look like ARFCNs, where 1023 lies just below 0");
            draft.setting("numbering", "arfcn");
        }
        let role = |is_bcch: bool| -> ChannelSet {
            let channels = self.problem.cell_ids().flat_map(|cell| self.of_cell(cell).iter().enumerate());
            channels
                .filter(|&(index, _)| (index == 0) == is_bcch)
                .filter_map(|(_, channel)| *channel)
                .collect()
        };
        let [bcch, tch] = [true, false].map(role);
        let are_apart = bcch.as_slice().len() + tch.as_slice().len() == used.as_slice().len();
        let is_telling =
            self.plan.channels.iter().flatten().count() >= USES_FOR_POOLS * used.as_slice().len();
        let serves_every_band = |pool: &ChannelSet| {
            !pool.as_slice().is_empty()
                && self
                    .bands()
                    .values()
                    .all(|band| band.as_slice().iter().any(|&channel| pool.contains(channel)))
        };
        if are_apart && is_telling && serves_every_band(&bcch) && serves_every_band(&tch) {
            draft.note("bcch_channels and tch_channels: the live plan keeps the two apart");
            draft.setting("bcch_channels", &list(&bcch));
            draft.setting("tch_channels", &list(&tch));
        }
    }

    pub fn write_bands(&self, draft: &mut Draft) {
        let bands = self.bands();
        if bands.len() > 1 {
            draft.line("");
            draft.note("bands: each has the channels that its cells use");
            draft.line("[bands]");
            for (name, channels) in bands {
                match channels.as_slice() {
                    [] => draft.ask(
                        &key_text(name),
                        "68-90",
                        "the channels of this band, which channels needs too",
                    ),
                    _ => draft.setting(&key_text(name), &list(&channels)),
                }
            }
        }
    }

    /// A live plan that keeps less is no reason to ask for less, as it may well be at fault.
    pub fn write_separations(&self, has_sites: bool, has_neighbours: bool, draft: &mut Draft) {
        let all = self.channels();
        let step = if all.as_slice().is_empty() { ONE } else { channels::default_step(&all) };
        let [co_cell, co_site, handover] =
            if step == ONE { USUAL_SEPARATIONS.map(Distance::whole) } else { [step; 3] };
        draft.line("");
        draft.note(match step == ONE {
            true => "separation: the usual ones for GSM: state your own, if they differ",
            false => "separation: these are not GSM's channels, so state the distances that yours need",
        });
        draft.line(format!("[separation]\nco_cell = {co_cell}"));
        match has_sites {
            true => draft.line(format!("co_site = {co_site}")),
            false => draft.note(
                "co_site: no column gives sites. If yours has one, name it under [columns] and add this",
            ),
        }
        if has_neighbours {
            draft.line(format!("handover = {handover}"));
        }
    }
}
