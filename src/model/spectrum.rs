//! The channels that exist, and how people number them.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Channel, Distance, limits};
use crate::error::{Error, Result};

/// A sorted set of channels that is cheap to share between cells.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<Channel>")]
pub struct ChannelSet(Arc<[Channel]>);

impl ChannelSet {
    pub fn contains(&self, channel: Channel) -> bool {
        self.0.binary_search(&channel).is_ok()
    }

    pub fn as_slice(&self) -> &[Channel] {
        &self.0
    }

    /// Those from `low` to `high`, both included.
    pub fn between(&self, low: Channel, high: Channel) -> &[Channel] {
        let rest = &self.0[self.0.partition_point(|&channel| channel < low)..];
        &rest[..rest.partition_point(|&channel| channel <= high)]
    }

    /// The distance between the closest two.
    pub fn least_gap(&self) -> Option<Distance> {
        self.0.windows(2).map(|pair| pair[0].distance(pair[1])).min()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(other.0.iter()).copied().collect()
    }

    /// Those that pass a test.
    pub fn filtered(&self, keep: impl Fn(Channel) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|&channel| keep(channel)).collect())
    }

    /// `low`, `low + step`, … up to `high`.
    pub fn range(low: Channel, high: Channel, step: Distance) -> Result<Self> {
        if high < low {
            return Err(Error::input(format!("the range {low}-{high} runs backwards")));
        }
        if step == Distance::ZERO {
            return Err(Error::input("the step between channels cannot be 0"));
        }
        let count = (high.0 - low.0) / step.0 + 1;
        limits::check(count as u128, limits::CHANNELS, "channels")?;
        Ok((0..count).map(|index| Channel(low.0 + index * step.0)).collect())
    }
}

impl FromIterator<Channel> for ChannelSet {
    fn from_iter<I: IntoIterator<Item = Channel>>(channels: I) -> Self {
        Vec::from_iter(channels).into()
    }
}

impl From<Vec<Channel>> for ChannelSet {
    fn from(mut channels: Vec<Channel>) -> Self {
        channels.sort_unstable();
        channels.dedup();
        Self(channels.into())
    }
}

/// How the channel numbers in files map to positions in the spectrum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Numbering {
    /// The number is the position.
    #[default]
    Plain,
    /// GSM 900 numbers, where the extension bands end at 1023, just below 0.
    Arfcn,
    /// The same, beside GSM 850, whose numbers follow on from 124 though its band lies far below.
    ArfcnWith850,
    /// Two octal digits, as a BSIC is written. The number 77 is the position 63.
    Octal,
}

impl Numbering {
    const WRAP: i64 = Channel::whole(1024).0;
    /// The lowest number of the railway bands, which lie below E-GSM's 975.
    const FIRST_WRAPPED: Channel = Channel::whole(940);

    const GSM_850: Range<i64> = Channel::whole(128).0..Channel::whole(252).0;
    /// ARFCN 128 is at 869.2 MHz, which is 329 channels of 0.2 MHz below ARFCN 0.
    const GSM_850_SHIFT: i64 = Channel::whole(128 + 329).0;

    /// A number that is no two octal digits lies this far beyond itself, and so in no spectrum.
    const NOT_OCTAL: i64 = Channel::whole(100).0;

    /// The digits to which leading zeros fill a number.
    pub fn digits(self) -> usize {
        if self == Self::Octal { 2 } else { 0 }
    }

    /// Whether numbers run through 1023 and on from 0.
    pub fn wraps(self) -> bool {
        matches!(self, Self::Arfcn | Self::ArfcnWith850)
    }

    /// Refuses a number that cannot be a channel's in this numbering.
    pub fn check(self, number: Channel) -> Result<Channel> {
        let is_odd = self == Self::Octal && !(0..Self::NOT_OCTAL).contains(&self.position(number).0);
        let fault = || {
            Error::input(format!(
                "{number} is no BSIC, which is two digits from 0 to 7: the NCC and then the BCC. If yours run \
                 from 0 to 63, state notation = \"decimal\" under [codes]"
            ))
        };
        if is_odd { Err(fault()) } else { Ok(number) }
    }

    pub fn position(self, number: Channel) -> Channel {
        match self {
            Self::Plain => number,
            Self::Octal => match number.as_whole() {
                Some(digits @ 0..=77) if digits % 10 < 8 => {
                    Channel::whole((digits / 10 * 8 + digits % 10) as i32)
                }
                _ if number.0 < 0 => number,
                _ => Channel(number.0 + Self::NOT_OCTAL),
            },
            Self::ArfcnWith850 if Self::GSM_850.contains(&number.0) => {
                Channel(number.0 - Self::GSM_850_SHIFT)
            }
            _ if (Self::FIRST_WRAPPED.0..Self::WRAP).contains(&number.0) => Channel(number.0 - Self::WRAP),
            _ => number,
        }
    }

    pub fn number(self, position: Channel) -> Channel {
        let unshifted = position.0 + Self::GSM_850_SHIFT;
        match self {
            Self::Plain => position,
            Self::Octal => match position.as_whole() {
                Some(code @ 0..64) => Channel::whole((code / 8 * 10 + code % 8) as i32),
                _ if position.0 < Self::NOT_OCTAL => position,
                _ => Channel(position.0 - Self::NOT_OCTAL),
            },
            Self::ArfcnWith850 if Self::GSM_850.contains(&unshifted) => Channel(unshifted),
            _ if position.0 < 0 => Channel(position.0 + Self::WRAP),
            _ => position,
        }
    }

    pub fn numbers(self, positions: &ChannelSet) -> ChannelSet {
        positions.as_slice().iter().map(|&position| self.number(position)).collect()
    }

    /// Where the range of numbers `low-high` starts. With ARFCNs, 975-124 runs through 1023 and on from 0.
    pub fn start_of_range(self, low: Channel, high: Channel) -> Channel {
        let wraps = self.wraps() && low > high && high < Self::FIRST_WRAPPED;
        if wraps { Self::Arfcn.position(low) } else { low }
    }

    /// The number after which such a range goes on from 0.
    pub fn last_number(self) -> Channel {
        Channel(Self::WRAP - 1)
    }
}

/// The channels of a problem, as positions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// The listed channels, or `None` for every whole number from 1 up.
    pub listed: Option<ChannelSet>,
    /// The distance at which two channels are adjacent.
    pub step: Distance,
    pub numbering: Numbering,
}

impl Spectrum {
    pub fn of(channels: ChannelSet) -> Self {
        Self { listed: Some(channels), ..Self::unlimited() }
    }

    pub fn unlimited() -> Self {
        Self { listed: None, step: Distance::whole(1), numbering: Numbering::Plain }
    }

    /// Channels 1 to `count`.
    pub fn first(count: usize) -> Result<Self> {
        limits::check(count as u128, limits::CHANNELS, "channels")?;
        Ok(Self::of((1..=count as i32).map(Channel::whole).collect()))
    }

    /// Moves GSM 850 to its own place, if these are ARFCNs of both that band and GSM 900.
    pub fn with_bands_apart(self) -> Self {
        let Some(listed) = self.listed.as_ref().filter(|_| self.numbering == Numbering::Arfcn) else {
            return self;
        };
        let has_850 = listed.as_slice().iter().any(|channel| Numbering::GSM_850.contains(&channel.0));
        if !has_850 || listed.as_slice()[0].0 >= Numbering::GSM_850.start {
            return self;
        }
        let numbering = Numbering::ArfcnWith850;
        let moved = listed.as_slice().iter().map(|&position| numbering.position(position)).collect();
        Self { listed: Some(moved), numbering, ..self }
    }

    /// The listed channels, of which an unlimited spectrum has none.
    pub fn channels(&self) -> &[Channel] {
        self.listed.as_ref().map_or(&[], ChannelSet::as_slice)
    }

    /// From the lowest listed channel to the highest.
    pub fn width(&self) -> Distance {
        match self.channels() {
            [low, .., high] => low.distance(*high),
            _ => Distance::ZERO,
        }
    }

    /// Whether some channel is no whole number.
    pub fn has_decimals(&self) -> bool {
        self.channels().iter().any(|channel| channel.as_whole().is_none())
    }

    pub fn contains(&self, channel: Channel) -> bool {
        match &self.listed {
            Some(channels) => channels.contains(channel),
            None => channel.as_whole().is_some_and(|number| number >= 1),
        }
    }
}
