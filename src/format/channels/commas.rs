//! Whether a comma between two digits separates two channels or starts the decimals of one.
//!
//! Both readings are tried. Where both make sense, the file's decimal mark decides, or else the list is refused.

use std::borrow::Cow;

use super::{Entry, entries, parse};
use crate::error::{Error, Result, quoted};
use crate::model::{Channel, Distance, Mark, Numbering, Spectrum};

/// The text with a point for each comma between two digits.
pub fn with_points(text: &str) -> String {
    let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_inside = |at: usize| is_digit(at.wrapping_sub(1)) && is_digit(at + 1);
    text.char_indices()
        .map(|(at, letter)| if letter == ',' && is_inside(at) { '.' } else { letter })
        .collect()
}

/// The reading with decimal commas, if there is one. A list that has decimal points has none.
fn as_decimals(text: &str) -> Option<(String, Vec<Entry>)> {
    let pointed = with_points(text);
    if pointed == text || text.replace("..", "").contains('.') {
        return None;
    }
    entries(&pointed).ok().map(|entries| (pointed, entries))
}

fn ambiguous(text: &str) -> Error {
    Error::input(format!(
        "the commas in {} could separate channels or start decimals: put a space after each comma that separates, \
         and write decimals with a point",
        quoted(text)
    ))
}

/// Whether the commas between digits are decimal, in the list that defines a spectrum.
pub fn are_decimal_in_spectrum(
    text: &str,
    mark: Option<Mark>,
    step: Distance,
    numbering: Numbering,
) -> Result<bool> {
    let is_valid = |text: &str| parse(text, step, numbering).is_ok();
    let Some((_, decimals)) = as_decimals(text).filter(|(pointed, _)| is_valid(pointed)) else {
        return Ok(false);
    };
    if !is_valid(text) {
        return Ok(mark != Some(Mark::Point));
    }
    // People list channels in order, which the halves of 470,1; 470,3 are not. And nobody plans with one channel.
    let ascends = entries(text)?.windows(2).all(|pair| pair[0].high < pair[1].low);
    match (mark, decimals.len()) {
        (Some(Mark::Point), _) => Ok(false),
        (Some(Mark::Comma), count) => Ok(count > 1 || !ascends),
        (None, count) if ascends || count == 1 => Ok(false),
        (None, _) => Err(ambiguous(text)),
    }
}

/// Rewrites a list that picks from `spectrum` so that every comma separates.
pub fn in_selection<'a>(
    text: &'a str,
    spectrum: &Spectrum,
    mark: &dyn Fn() -> Option<Mark>,
) -> Result<Cow<'a, str>> {
    let Some((pointed, decimals)) = as_decimals(text) else { return Ok(text.into()) };
    let is_interval = decimals.iter().any(|entry| entry.low != entry.high);
    let (listed, decimals) =
        (entries(text).ok().and_then(|list| fit(&list, spectrum)), fit(&decimals, spectrum));
    // Among whole channels, only the ends of an interval can have decimals.
    let is_decimal = if !spectrum.has_decimals() {
        is_interval && listed.is_none() && decimals.is_some()
    } else if listed != decimals {
        decimals > listed
    } else {
        mark().ok_or_else(|| ambiguous(text))? == Mark::Comma
    };
    Ok(if is_decimal { pointed.into() } else { text.into() })
}

/// How well a reading suits the spectrum, from worse to better.
#[derive(PartialEq, PartialOrd)]
enum Fit {
    /// Its numbers are of the right size.
    Near,
    /// And each one that stands alone is a channel.
    Exact,
}

fn fit(entries: &[Entry], spectrum: &Spectrum) -> Option<Fit> {
    let (channels, numbering) = (spectrum.listed.as_ref()?.as_slice(), spectrum.numbering);
    let (lowest, highest) = (*channels.first()?, *channels.last()?);
    let is_near = |number: Channel| (lowest.0 / 2..=highest.0 * 2).contains(&numbering.position(number).0);
    let is_range = |entry: &Entry| numbering.start_of_range(entry.low, entry.high) <= entry.high;
    let is_exact =
        |entry: &Entry| entry.low != entry.high || spectrum.contains(numbering.position(entry.low));
    // Wrapped ARFCNs have negative positions, and no decimals to confuse.
    let all_near = lowest.0 < 0 || entries.iter().all(|entry| is_near(entry.low) && is_near(entry.high));
    (all_near && entries.iter().all(is_range))
        .then(|| if entries.iter().all(is_exact) { Fit::Exact } else { Fit::Near })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pick(text: &str, spectrum: &str, mark: Option<Mark>) -> Result<String> {
        let spectrum = Spectrum::of(parse(spectrum, Distance::whole(1), Numbering::Plain).unwrap().channels);
        in_selection(text, &spectrum, &|| mark).map(String::from)
    }

    #[test]
    fn the_spectrum_settles_what_it_can_whatever_the_mark() {
        let cases = [
            ("606,607", "606-610 step 0.5", "606,607"),
            ("606,5", "606-610 step 0.5", "606.5"),
            ("606,5, 607,5", "606-610 step 0.5", "606.5, 607.5"),
            ("605,9-607,1", "606-610", "605.9-607.1"),
            ("606.5,607", "606-610 step 0.5", "606.5,607"),
            ("3,5", "1-9", "3,5"),
            ("1-3,5", "1-9", "1-3,5"),
        ];
        for (text, spectrum, meant) in cases {
            for mark in [None, Some(Mark::Point), Some(Mark::Comma)] {
                assert_eq!(pick(text, spectrum, mark).unwrap(), meant);
            }
        }
    }

    #[test]
    fn the_mark_settles_the_rest_or_nothing_does() {
        assert_eq!(pick("2,5", "1-9 step 0.5", Some(Mark::Comma)).unwrap(), "2.5");
        assert_eq!(pick("2,5", "1-9 step 0.5", Some(Mark::Point)).unwrap(), "2,5");
        assert!(pick("2,5", "1-9 step 0.5", None).is_err());
    }
}
