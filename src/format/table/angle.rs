//! Longitudes and latitudes in degrees, minutes and seconds.

use crate::error::{Error, Result, quoted};

/// What may stand between the numbers, as in `53°48'3"`, `53:48:03` or `53d 48m 3s`.
const SIGNS: [char; 15] = ['°', 'º', '˚', '\'', '′', '’', '"', '″', '”', ':', ' ', '\u{a0}', 'd', 'm', 's'];
/// A millionth of a degree is 11 cm at most.
const PER_DEGREE: f64 = 1e6;

#[derive(Clone, Copy)]
pub struct Axis {
    name: &'static str,
    /// The positive one first.
    hemispheres: [char; 2],
    most_degrees: f64,
}

pub const LONGITUDE: Axis = Axis { name: "longitude", hemispheres: ['E', 'W'], most_degrees: 180.0 };
pub const LATITUDE: Axis = Axis { name: "latitude", hemispheres: ['N', 'S'], most_degrees: 90.0 };

impl Axis {
    /// Reads an angle in degrees. It is never large enough for a thousands separator, so a comma is decimal.
    pub fn parse(self, text: &str) -> Result<f64> {
        let pointed = text.replace(',', ".").replace('−', "-");
        let plain = pointed.parse().ok().filter(|degrees: &f64| degrees.is_finite());
        plain.or_else(|| self.sexagesimal(&pointed)).ok_or_else(|| {
            let [positive, negative] = self.hemispheres;
            Error::input(format!(
                "{} is not a {} such as -7.25, 7.25{positive} or 7°15'0\"{negative}",
                quoted(text),
                self.name
            ))
        })
    }

    fn sexagesimal(self, text: &str) -> Option<f64> {
        // After minutes marked with an m, a last s marks the seconds and not the south.
        let text = if text.contains('m') { text.strip_suffix('s').unwrap_or(text) } else { text };
        let without = |hemisphere: char| {
            let either_case = [hemisphere, hemisphere.to_ascii_lowercase()];
            text.strip_prefix(either_case).or(text.strip_suffix(either_case))
        };
        let [positive, negative] = self.hemispheres;
        let (sign, magnitude) = match without(negative).or(text.strip_prefix('-')) {
            Some(magnitude) => (-1.0, magnitude),
            None => (1.0, without(positive).or(text.strip_prefix('+')).unwrap_or(text)),
        };
        let number = |word: &str| {
            word.bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'.')
                .then(|| word.parse().ok())
                .flatten()
        };
        let parts: Vec<f64> =
            magnitude.split(SIGNS).filter(|word| !word.is_empty()).map(number).collect::<Option<_>>()?;
        let is_sound = (1..=3).contains(&parts.len())
            && parts[1..].iter().all(|&part| part <= 60.0)
            && parts[..parts.len() - 1].iter().all(|part| part.fract() == 0.0);
        let degrees = parts.iter().rev().fold(0.0, |smaller, part| part + smaller / 60.0);
        (is_sound && degrees <= self.most_degrees).then(|| sign * (degrees * PER_DEGREE).round() / PER_DEGREE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_usual_spelling() {
        let north = [
            "48°7'30\"N",
            "N 48° 07.5′",
            "48:07:30",
            "48 7 30 n",
            "48d7m30s",
            "48,125",
            "48.125°",
            "48°7'30,0''",
        ];
        for text in north {
            assert_eq!(LATITUDE.parse(text).unwrap(), 48.125, "{text}");
        }
        for text in ["0°30'S", "-0°30'", "S0.5", "0d30m0sS", "0 30 s"] {
            assert_eq!(LATITUDE.parse(text).unwrap(), -0.5, "{text}");
        }
        assert_eq!(LONGITUDE.parse("120°0'36\"W").unwrap(), -120.01);
    }

    #[test]
    fn refuses_the_other_axis_and_what_could_mean_two_things() {
        for text in ["48°7'N", "-3°W", "3°15'O", "3°75'E", "3.5°10'", "181°E", "1 2 3 4", "E", "NaN"] {
            assert!(LONGITUDE.parse(text).is_err(), "{text}");
        }
    }
}
