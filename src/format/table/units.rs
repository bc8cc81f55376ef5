//! The units that headings state, or a row under them. Each is converted, or found to be the right one, or refused.

use super::{Column, Row, Table, number};
use crate::error::{Result, quoted};
use crate::model::{Channel, Cost, Distance};

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Percent,
    PerMille,
    Decibels,
    /// As a power of ten of hertz.
    Frequency(u8),
    /// In metres.
    Length(f64),
    /// In degrees.
    Angle(f64),
}

const MEGAHERTZ: Unit = Unit::Frequency(6);
const GIGAHERTZ: Unit = Unit::Frequency(9);
/// Channels from this number up are no MHz, and from a thousand times as much no kHz either.
const LEAST_KILOHERTZ: i32 = 100_000;
const MOST_GIGAHERTZ: i32 = 100;
const LAST_ARFCN: i32 = 1023;

const COSTS: [&str; 11] = [
    "co",
    "adjacent",
    "penalty",
    "shortfall",
    "traffic",
    "reported_traffic",
    "mod3",
    "mod4",
    "mod6",
    "mod8",
    "mod30",
];
const DISTANCES: [&str; 5] = ["separation", "max_separation", "exact", "override", "co_cell"];
const CHANNELS: [&str; 5] = ["channel", "bcch", "tch", "allowed", "blocked"];

impl Unit {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "%" | "percent" | "percentage" | "pct" => Self::Percent,
            "‰" | "permille" => Self::PerMille,
            "db" | "dbm" | "dbc" => Self::Decibels,
            "hz" => Self::Frequency(0),
            "khz" => Self::Frequency(3),
            "mhz" => MEGAHERTZ,
            "ghz" => GIGAHERTZ,
            "m" | "metres" | "meters" => Self::Length(1.0),
            "cm" => Self::Length(0.01),
            "km" => Self::Length(1000.0),
            "ft" | "feet" => Self::Length(0.3048),
            "mi" | "miles" => Self::Length(1609.344),
            "rad" | "radians" => Self::Angle(1_f64.to_degrees()),
            "microdegrees" | "microdegree" | "µdeg" | "μdeg" | "udeg" => Self::Angle(1e-6),
            _ => return None,
        })
    }
}

impl Table {
    /// The last unit in the heading at a place, or in the row of units.
    fn unit(&self, place: usize) -> Option<Unit> {
        let under = self.units().and_then(|units| units.get(place).map(String::from)).unwrap_or_default();
        let label = format!("{} {under}", self.heading(place)).to_lowercase();
        super::words(&label).iter().rev().find_map(|word| Unit::named(word))
    }

    /// What turns a column's lengths into metres, or its angles into degrees, if it states a unit.
    pub fn factor(&self, column: Column) -> Option<f64> {
        match self.unit(self.place(column)?)? {
            Unit::Length(factor) | Unit::Angle(factor) => Some(factor),
            _ => None,
        }
    }

    /// Refuses the units that the columns cannot be in, and returns the places of those in per cent.
    pub(super) fn check_units(&self) -> Result<Vec<usize>> {
        self.places.iter().try_for_each(|&(name, place)| self.check_unit(place, name))?;
        let places = self.places.iter().map(|&(_, place)| place).chain(self.is_matrix().then_some(0));
        Ok(places.filter(|&place| self.unit(place) == Some(Unit::Percent)).collect())
    }

    /// The same for one heading, under which stands what the column of this proper name would hold.
    pub fn check_unit(&self, place: usize, name: &str) -> Result<()> {
        let is_used = |_: &Unit| self.values(place).next().is_some();
        let Some(unit) = self.unit(place).filter(is_used) else { return Ok(()) };
        let (is_cost, is_distance) = (COSTS.contains(&name), DISTANCES.contains(&name));
        let is_in_channels = is_distance || CHANNELS.contains(&name);
        let cause = match unit {
            Unit::Decibels if is_cost => {
                "a level in dB is no cost, as the higher C/I is the better one: give the share of traffic that is \
                 interfered, or C/I histograms with a ci_threshold"
            }
            Unit::Percent if is_cost && self.may_hold_shares(place) => {
                "no number here is above 1, and a workbook stores 5% as 0.05: if these are such shares, take the \
                 % out of the heading, and otherwise divide them by 100 too"
            }
            Unit::PerMille if is_cost => "costs are read as shares or per cent: convert these",
            Unit::Percent if matches!(name, "demand" | "move_cost") => {
                "this cannot be in per cent: convert it"
            }
            _ if is_in_channels && !self.may_be_in(unit, is_distance) => {
                "these numbers have to be in the unit of the problem's channels: convert them, and take the unit \
                 out of the heading"
            }
            _ => return Ok(()),
        };
        Err(self.header_error(format!(
            "column {} is headed {}, but {cause}",
            place + 1,
            quoted(self.heading(place))
        )))
    }

    /// Whether a workbook's numbers could be formatted as per cent, which its reader cannot see.
    fn may_hold_shares(&self, place: usize) -> bool {
        let is_share = |value: String| number::decimal(&value).is_some_and(|share| share <= 1.0);
        self.source.sheet.is_some() && !self.is_matrix() && self.values(place).all(is_share)
    }

    /// Whether the spectrum could be in this unit, going by the size of its numbers.
    fn may_be_in(&self, unit: Unit, is_distance: bool) -> bool {
        let (spectrum, channels) = (&self.spectrum, self.spectrum.channels());
        let Some(&highest) = channels.last() else { return matches!(unit, Unit::Frequency(_)) };
        let are_numbers = !spectrum.has_decimals()
            && spectrum.step == Distance::whole(1)
            && highest <= Channel::whole(LAST_ARFCN);
        match unit {
            _ if highest >= Channel::whole(1000 * LEAST_KILOHERTZ) => unit == Unit::Frequency(0),
            _ if highest >= Channel::whole(LEAST_KILOHERTZ) => unit == Unit::Frequency(3),
            GIGAHERTZ => spectrum.has_decimals() && highest < Channel::whole(MOST_GIGAHERTZ),
            // Above channel numbers, "900 MHz" only names their band.
            MEGAHERTZ => !(are_numbers && is_distance),
            _ => false,
        }
    }
}

impl Row<'_> {
    /// A cost or a weight, which its heading may state to be in per cent. The corner of a matrix heads all its fields.
    pub fn share_at(&self, place: usize) -> Result<Option<Cost>> {
        let is_percent = self.percentages.contains(&if self.table.is_matrix() { 0 } else { place })
            && number::without_percent(self.field(place)).is_none();
        let hundredth = Cost(Cost::whole(1).0 / 100);
        Ok(self.cost_at(place)?.map(|cost| if is_percent { cost.times(hundredth) } else { cost }))
    }

    pub fn share(&self, column: Column) -> Result<Option<Cost>> {
        self.table.place(column).map_or(Ok(None), |place| self.share_at(place))
    }
}
