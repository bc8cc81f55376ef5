//! Decimal text to and from fixed-point integers, with no detour through binary floats.

use std::fmt;

use crate::error::{Error, Result, quoted};

/// A number scaled by a power of ten.
pub struct Scaled {
    pub units: i128,
    /// Whether digits beyond the scale had to be rounded away.
    pub rounded: bool,
}

/// Reads `-12.5`, `.5` or `1e-9` as a count of `10^-places`.
pub fn parse(text: &str, places: u32) -> Result<Scaled> {
    if let Some(units) = parse_short(text, places) {
        return Ok(Scaled { units, rounded: false });
    }
    let not_a_number = || Error::input(format!("{} is not a number", quoted(text)));
    let too_large = || Error::input(format!("{} is too large", quoted(text)));
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().map_err(|_| not_a_number())?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    if whole.len() + fraction.len() == 0 || !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return Err(not_a_number());
    }

    // The power of ten that the next digit counts.
    let mut power = whole.len() as i64 - 1 + i64::from(exponent) + i64::from(places);
    let mut scaled = Scaled { units: 0, rounded: false };
    for digit in digits.map(|digit| i128::from(digit - b'0')) {
        if power >= 0 {
            scaled.units =
                scaled.units.checked_mul(10).and_then(|x| x.checked_add(digit)).ok_or_else(too_large)?;
        } else {
            scaled.rounded |= digit != 0;
            scaled.units = scaled.units.saturating_add(i128::from(power == -1 && digit >= 5));
        }
        power -= 1;
    }
    if power >= 0 && scaled.units != 0 {
        let shift = u32::try_from(power + 1).ok().and_then(|zeros| 10_i128.checked_pow(zeros));
        scaled.units = shift.and_then(|shift| scaled.units.checked_mul(shift)).ok_or_else(too_large)?;
    }
    if text.starts_with('-') {
        scaled.units = -scaled.units;
    }
    Ok(scaled)
}

/// Reads the few digits and the point that nearly every number of a large file has, in 64 bits.
fn parse_short(text: &str, places: u32) -> Option<i128> {
    let (mut digits, mut decimals) = (None, None);
    for byte in text.bytes() {
        match byte {
            b'0'..=b'9' => {
                digits = Some(digits.unwrap_or(0_u64).checked_mul(10)?.checked_add(u64::from(byte - b'0'))?);
                decimals = decimals.map(|count: u32| count.saturating_add(1));
            }
            b'.' if decimals.is_none() => decimals = Some(0),
            _ => return None,
        }
    }
    let shift = 10_i64.checked_pow(places.checked_sub(decimals.unwrap_or(0))?)?;
    Some(i128::from(digits?) * i128::from(shift))
}

/// Writes a count of `10^-places` without trailing zeros, rounded to the formatter's precision if it has one.
pub fn write(f: &mut fmt::Formatter, units: i128, places: u32) -> fmt::Result {
    let shown = f.precision().map_or(places, |precision| places.min(precision as u32));
    let dropped = 10_u128.pow(places - shown);
    let magnitude = (units.unsigned_abs() + dropped / 2) / dropped;
    let one = 10_u128.pow(shown);
    let text = format!("{}.{:0width$}", magnitude / one, magnitude % one, width = shown as usize);
    f.pad_integral(units >= 0, "", text.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn reads_every_usual_spelling() {
        let cases =
            [("12", 12_000), ("-1.5", -1500), (".25", 250), ("3.", 3000), ("+2e-3", 2), ("1E3", 1_000_000)];
        for (text, units) in cases {
            assert_eq!(parse(text, 3).unwrap().units, units, "{text}");
        }
    }

    #[test]
    fn rounds_half_up_and_says_so() {
        let scaled = parse("0.0015", 3).unwrap();
        assert_eq!((scaled.units, scaled.rounded), (2, true));
        assert!(!parse("0.0010000", 3).unwrap().rounded);
        assert_eq!(parse("1e-999999", 3).unwrap().units, 0);
    }

    #[test]
    fn refuses_what_is_no_finite_number() {
        for text in ["", ".", "-", "NaN", "inf", "1,5", "1e", "1.2.3", "1e99", "--1"] {
            assert!(parse(text, 3).is_err(), "{text}");
        }
    }
}
