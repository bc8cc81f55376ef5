//! Stored numbers, and plans.

use serde::{Deserialize, Serialize};

use crate::model::{self, limits};

/// The most that a channel or a distance can be, in millionths. Sums of a few still fit 64 bits.
const MOST: i64 = 2 * limits::CHANNEL_VALUE * 1_000_000;

/// In millionths.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "i64")]
pub struct Channel(i64);

/// In millionths.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "i64")]
pub struct Distance(i64);

/// In units of 1e-18.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Cost(i128);

#[derive(Serialize, Deserialize)]
pub struct ChannelSet(Vec<Channel>);

/// By transmitter.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plan(Vec<Option<Channel>>);

impl TryFrom<i64> for Channel {
    type Error = &'static str;

    fn try_from(units: i64) -> Result<Self, Self::Error> {
        (-MOST..=MOST).contains(&units).then_some(Self(units)).ok_or("a channel is beyond the limit")
    }
}

impl TryFrom<i64> for Distance {
    type Error = &'static str;

    fn try_from(units: i64) -> Result<Self, Self::Error> {
        (0..=MOST).contains(&units).then_some(Self(units)).ok_or("a distance is negative or beyond the limit")
    }
}

impl From<model::Channel> for Channel {
    fn from(channel: model::Channel) -> Self {
        Self(channel.0)
    }
}

impl From<Channel> for model::Channel {
    fn from(channel: Channel) -> Self {
        Self(channel.0)
    }
}

impl From<model::Distance> for Distance {
    fn from(distance: model::Distance) -> Self {
        Self(distance.0)
    }
}

impl From<Distance> for model::Distance {
    fn from(distance: Distance) -> Self {
        Self(distance.0)
    }
}

impl From<model::Cost> for Cost {
    fn from(cost: model::Cost) -> Self {
        Self(cost.0)
    }
}

impl From<Cost> for model::Cost {
    fn from(cost: Cost) -> Self {
        Self(cost.0)
    }
}

impl From<&model::ChannelSet> for ChannelSet {
    fn from(set: &model::ChannelSet) -> Self {
        Self(super::each(set.as_slice().iter().copied()))
    }
}

impl From<ChannelSet> for model::ChannelSet {
    fn from(set: ChannelSet) -> Self {
        set.0.into_iter().map(Into::into).collect()
    }
}

impl Plan {
    pub fn transmitters(&self) -> usize {
        self.0.len()
    }
}

impl From<&model::Plan> for Plan {
    fn from(model::Plan { channels, surplus: _ }: &model::Plan) -> Self {
        Self(channels.iter().map(|channel| channel.map(Into::into)).collect())
    }
}

impl From<&Plan> for model::Plan {
    fn from(plan: &Plan) -> Self {
        Self::new(plan.0.iter().map(|channel| channel.map(Into::into)).collect())
    }
}
