//! The band that a live channel lies in. A transmitter's radio is built for one band, so a retune cannot leave it.

use std::ops::RangeInclusive;

use super::{CellId, Channel, ChannelSet, Plan, Problem};

/// The ARFCNs of each GSM band. DCS 1800 and PCS 1900 share their numbers.
const GSM_900: &[RangeInclusive<i64>] = &[0..=124, 940..=1023];
const GSM_850: &[RangeInclusive<i64>] = &[128..=251];
const DCS_1800: &[RangeInclusive<i64>] = &[512..=885];
const GSM_BANDS: [&[RangeInclusive<i64>]; 3] = [GSM_900, GSM_850, DCS_1800];

/// The bands among which the transmitters of a live plan are divided.
pub struct LiveBands<'a> {
    problem: &'a Problem,
    /// The channels in each GSM band, live ones included. Empty unless they are ARFCNs.
    gsm: Vec<ChannelSet>,
    /// For each stated band that is the union of others, those.
    parts: Vec<(&'a str, Vec<&'a ChannelSet>)>,
}

impl<'a> LiveBands<'a> {
    /// `None` if there is only one band.
    pub fn new(problem: &'a Problem, live: &Plan) -> Option<Self> {
        let listed = problem.spectrum.listed.as_ref().filter(|_| problem.codes.is_none())?;
        let numbering = problem.spectrum.numbering;
        let lies_in = |band: &[RangeInclusive<i64>], channel: Channel| {
            let number = numbering.number(channel).as_whole();
            number.is_some_and(|number| band.iter().any(|range| range.contains(&number)))
        };
        let all = listed.union(&live.channels.iter().flatten().copied().collect());
        // Plain numbers are ARFCNs if they keep to the bands on both sides of the wide gap below 512.
        let are_arfcns = numbering.wraps()
            || listed.as_slice().iter().all(|&channel| GSM_BANDS.iter().any(|band| lies_in(band, channel)))
                && all.as_slice().iter().any(|&channel| lies_in(DCS_1800, channel));
        let mut gsm = GSM_BANDS.map(|band| all.filtered(|channel| lies_in(band, channel))).to_vec();
        gsm.retain(|band| are_arfcns && !band.as_slice().is_empty());

        let parts_of = |(name, whole): &'a (String, ChannelSet)| {
            let is_part = |part: &&ChannelSet| *part != whole && part.union(whole) == *whole;
            let parts: Vec<_> = problem.bands.iter().map(|(_, part)| part).filter(is_part).collect();
            let is_in_one =
                |&channel: &Channel| parts.iter().filter(|part| part.contains(channel)).count() == 1;
            whole.as_slice().iter().all(is_in_one).then_some((name.as_str(), parts))
        };
        let parts: Vec<_> = problem.bands.iter().filter_map(parts_of).collect();
        (gsm.len() > 1 || !parts.is_empty()).then_some(Self { problem, gsm, parts })
    }

    /// The band of one of a cell's live channels. There is none if the cell's own list moves it to another.
    pub fn of(&self, cell: CellId, channel: Channel) -> Option<&ChannelSet> {
        let cell = self.problem.cell(cell);
        let own = self.parts.iter().filter(|(name, _)| cell.band.as_deref() == Some(name));
        let mut bands =
            self.gsm.iter().filter(|_| self.gsm.len() > 1).chain(own.flat_map(|(_, parts)| parts).copied());
        let band = bands.find(|band| band.contains(channel))?;
        let reaches = |allowed: &ChannelSet| allowed.as_slice().iter().any(|&channel| band.contains(channel));
        cell.allowed.as_ref().is_none_or(reaches).then_some(band)
    }

    /// The transmitters of a cell in several bands that `plan` has on a channel for which the cell has no radio. The
    /// BCCH has its own, and the TCH may take theirs in any order.
    pub fn strays(&self, cell: CellId, live: &Plan, plan: &Plan) -> Vec<usize> {
        let trxs = self.problem.trxs(cell);
        // A transmitter without a live channel may have a radio for any band.
        let mut radios: Vec<_> = trxs.clone().map(|trx| self.of(cell, live.channels[trx]?)).collect();
        let mut known = radios.iter().flatten();
        if known.next().is_none_or(|first| known.all(|band| band == first)) {
            return Vec::new();
        }
        let mut bcch = vec![radios.remove(0)];
        radios.extend(live.surplus_of(cell).map(|channel| self.of(cell, channel)));
        let is_stray = |&trx: &usize| {
            let Some(channel) = plan.position(trx) else { return false };
            let radios = if trx == trxs.start { &mut bcch } else { &mut radios };
            let own = radios.iter().position(|band| band.is_some_and(|band| band.contains(channel)));
            own.or_else(|| radios.iter().position(Option::is_none))
                .map(|radio| radios.swap_remove(radio))
                .is_none()
        };
        trxs.clone().filter(is_stray).collect()
    }
}
