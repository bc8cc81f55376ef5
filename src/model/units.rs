//! Channels, distances and costs: exact decimals that cannot be mixed up.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{decimal, limits};
use crate::error::{Error, Result, quoted};

const CHANNEL_PLACES: u32 = 6;
const CHANNEL_ONE: i64 = 10_i64.pow(CHANNEL_PLACES);
const COST_PLACES: u32 = 18;
const COST_ONE: i128 = 10_i128.pow(COST_PLACES);

/// A channel number or a frequency, exact to six decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Channel(pub(crate) i64);

/// How far apart two channels are, in their own unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Distance(pub(crate) i64);

/// A cost or the value of an objective, exact to eighteen decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
// Aligned as a 64-bit number is, which takes a quarter off the memory of a network's relations.
#[repr(Rust, packed(8))]
pub struct Cost(pub(crate) i128);

/// A channel or a distance that has been read back and not yet checked.
#[derive(Deserialize)]
struct Stored(i64);

impl Channel {
    /// The channel with this whole number.
    pub const fn whole(number: i32) -> Self {
        Self(number as i64 * CHANNEL_ONE)
    }

    /// How far this is from `other`.
    pub fn distance(self, other: Self) -> Distance {
        Distance((self.0 - other.0).abs())
    }

    /// What is left of it modulo a whole number.
    pub(crate) fn residue(self, modulus: u32) -> Self {
        Self(self.0.rem_euclid(Distance::whole(modulus).0))
    }

    pub(crate) fn as_whole(self) -> Option<i64> {
        (self.0 % CHANNEL_ONE == 0).then_some(self.0 / CHANNEL_ONE)
    }
}

impl Distance {
    /// The distance of a channel from itself.
    pub const ZERO: Self = Self(0);
    /// The least distance between two different channels.
    pub(crate) const LEAST: Self = Self(1);

    /// This many whole channels.
    pub const fn whole(channels: u32) -> Self {
        Self(channels as i64 * CHANNEL_ONE)
    }
}

impl Cost {
    /// No cost.
    pub const ZERO: Self = Self(0);

    /// A whole-numbered cost.
    pub const fn whole(amount: u64) -> Self {
        Self(amount as i128 * COST_ONE)
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// This rate times a distance.
    pub(crate) fn per(self, distance: Distance) -> Self {
        Self(scale(self.0, distance.0.into(), CHANNEL_ONE.into()))
    }

    /// This cost, paid so many times.
    pub(crate) fn repeated(self, count: u64) -> Self {
        Self(self.0.saturating_mul(count.into()))
    }

    /// The nearest whole number of units. A positive cost never rounds to nothing.
    pub(crate) fn in_units(self, unit: Self) -> i128 {
        ((self.0 + unit.0 / 2) / unit.0).max((self > Self::ZERO).into())
    }

    /// This cost times a factor.
    pub(crate) fn times(self, factor: Self) -> Self {
        let (whole, fraction) = (factor.0 / COST_ONE, factor.0 % COST_ONE);
        Self(self.0.saturating_mul(whole).saturating_add(scale(self.0, fraction, COST_ONE)))
    }
}

/// `amount * numerator / denominator`, without forming the full product.
fn scale(amount: i128, numerator: i128, denominator: i128) -> i128 {
    (amount / denominator)
        .saturating_mul(numerator)
        .saturating_add(amount % denominator * numerator / denominator)
}

fn parse_position(text: &str) -> Result<i64> {
    let scaled = decimal::parse(text, CHANNEL_PLACES)?;
    // Spreadsheets write 470.1 as 470.09999999999997. Any other extra digit was meant.
    if scaled.rounded && decimal::parse(text, CHANNEL_PLACES + 3)?.units != scaled.units.saturating_mul(1000)
    {
        return Err(Error::input(format!("{} has more than {CHANNEL_PLACES} decimals", quoted(text))));
    }
    if scaled.units.abs() > i128::from(limits::CHANNEL_VALUE * CHANNEL_ONE) {
        return Err(Error::input(format!(
            "{} is beyond the limit of {:e}",
            quoted(text),
            limits::CHANNEL_VALUE
        )));
    }
    Ok(scaled.units as i64)
}

impl FromStr for Channel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_position(text).map(Self)
    }
}

impl FromStr for Distance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match parse_position(text)? {
            ..0 => Err(Error::input(format!("a distance cannot be negative, and this is {text}"))),
            units => Ok(Self(units)),
        }
    }
}

impl FromStr for Cost {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match decimal::parse(text, COST_PLACES)?.units {
            ..0 => Err(Error::input(format!("a cost cannot be negative, and this is {text}"))),
            units if Self(units) > Self::whole(limits::COST) => Err(Error::input(format!(
                "the cost {} is beyond the limit of {:e}",
                quoted(text),
                limits::COST
            ))),
            units => Ok(Self(units)),
        }
    }
}

/// Checks a channel as a checkpoint stores it.
impl TryFrom<Stored> for Channel {
    type Error = &'static str;

    fn try_from(Stored(units): Stored) -> Result<Self, Self::Error> {
        let most = 2 * limits::CHANNEL_VALUE * CHANNEL_ONE;
        (-most..=most).contains(&units).then_some(Self(units)).ok_or("a channel is beyond the limit")
    }
}

/// Checks a distance as a checkpoint stores it.
impl TryFrom<Stored> for Distance {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        let Channel(units) = stored.try_into()?;
        (units >= 0).then_some(Self(units)).ok_or("a distance is negative")
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        decimal::write(f, self.0.into(), CHANNEL_PLACES)
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        decimal::write(f, self.0.into(), CHANNEL_PLACES)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        decimal::write(f, self.0, COST_PLACES)
    }
}

impl From<Distance> for Cost {
    fn from(distance: Distance) -> Self {
        Self::whole(1).per(distance)
    }
}

impl From<Channel> for Cost {
    fn from(channel: Channel) -> Self {
        Distance(channel.0).into()
    }
}

impl Add<Distance> for Channel {
    type Output = Self;

    fn add(self, distance: Distance) -> Self {
        Self(self.0 + distance.0)
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cost(text: &str) -> Cost {
        text.parse().unwrap()
    }

    #[test]
    fn decimals_add_and_multiply_exactly() {
        assert_eq!(cost("0.1") + cost("0.2"), cost("0.3"));
        assert_eq!(cost("1e9").times(cost("1e-9")), cost("1"));
        assert_eq!(cost("2.5").per("0.3".parse().unwrap()), cost("0.75"));
        assert_eq!((cost("1e9") + cost("1e-9")).to_string(), "1000000000.000000001");
        assert_eq!(format!("{:.2} {:.2}", cost("0.126"), cost("100")), "0.13 100");
    }

    #[test]
    fn float_noise_in_a_frequency_is_forgiven_but_real_digits_are_not() {
        assert_eq!("470.09999999999997".parse::<Channel>().unwrap().to_string(), "470.1");
        assert!("470.1000004".parse::<Channel>().is_err());
    }
}
