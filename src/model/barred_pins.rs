//! Transmitters that are pinned to a channel that they may not use.
//!
//! A pin of the user's then contradicts the problem. A live transmitter that a re-plan leaves alone is only a fault
//! that was already there: it stays on the air, and the others have to be planned around it.

use super::{Channel, ChannelSet, Problem, limits};
use crate::error::{Error, Result};

impl Problem {
    /// Each with its channel.
    pub(crate) fn barred_pins(&self) -> impl Iterator<Item = (usize, Channel)> {
        let pins = self.presets.iter().filter_map(|preset| Some((preset.trx, self.pin(preset.trx)?)));
        pins.filter(|&(trx, pin)| {
            let (cell, index) = self.locate(trx);
            !self.allows(cell, index, pin)
        })
    }

    /// Refuses those that the user has stated.
    pub(crate) fn refuse_barred_pins(&self) -> Result<()> {
        let stated = self.barred_pins().find(|&(trx, _)| !self.is_left_alone(trx));
        stated.map_or(Ok(()), |(trx, pin)| {
            let (name, pin) = (self.describe(trx), self.channel_text(pin));
            let kind = if self.codes.is_some() { "" } else { "channel " };
            Err(Error::impossible(format!("{name} is pinned to {kind}{pin}, which it may not use")))
        })
    }

    /// These channels and those of the barred pins, in order.
    pub(crate) fn with_barred_channels(&self, channels: &[Channel]) -> Result<Vec<Channel>> {
        let all: ChannelSet =
            self.barred_pins().map(|(_, pin)| pin).chain(channels.iter().copied()).collect();
        limits::check(all.as_slice().len() as u128, limits::CHANNELS, "channels")?;
        Ok(all.as_slice().to_vec())
    }

    /// The problem with the bars lifted that its pins break, if they break any. Other transmitters may then use those
    /// channels too, so this is only good for bounds. A spectrum without a list stays as it is.
    pub(crate) fn with_pins_allowed(&self) -> Option<Self> {
        let channels: ChannelSet = self.barred_pins().map(|(_, pin)| pin).collect();
        let mut relaxed = (!channels.as_slice().is_empty()).then(|| self.clone())?;
        for list in relaxed.pools.iter_mut().chain([&mut relaxed.spectrum.listed]).flatten() {
            *list = list.union(&channels);
        }
        for (trx, pin) in self.barred_pins() {
            let cell = &mut relaxed.cells[self.locate(trx).0.index()];
            cell.allowed = cell.allowed.as_ref().map(|allowed| allowed.union(&vec![pin].into()));
            cell.blocked = cell.blocked.filtered(|channel| channel != pin);
        }
        Some(relaxed)
    }
}
