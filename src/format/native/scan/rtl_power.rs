//! The files of `rtl_power`, and of `hackrf_sweep` and `soapy_power`, which copy its layout.
//!
//! A row is one tuning of the receiver: `date, time, Hz low, Hz high, Hz step, samples, dB, dB, …`.

use std::collections::HashMap;

use super::bins::Bin;
use super::unit::Unit;
use crate::error::{Result, quoted};
use crate::format::Source;
use crate::format::table::decimal;

/// The lowest and the highest frequency of a row, its step, and its levels.
fn tuning(line: &str) -> Option<([f64; 3], Vec<Option<f64>>)> {
    let fields: Vec<&str> = line.trim_end_matches([',', ' ']).split(',').map(str::trim).collect();
    let [_date, time, low, high, step, _samples, levels @ ..] = &fields[..] else { return None };
    let [low, high, step] = [decimal(low)?, decimal(high)?, decimal(step)?];
    let is_sound = time.contains(':') && low < high && step > 0.0 && !levels.is_empty();
    // A bin without a measurement says `nan` or `-inf`.
    is_sound.then(|| ([low, high, step], levels.iter().map(|level| decimal(level)).collect()))
}

/// The numbered lines, without comments or a header that somebody has added.
fn rows(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(source.text.lines()).filter(|(_, text)| text.trim_start().starts_with(char::is_numeric))
}

pub fn is_its_file(source: &Source) -> bool {
    rows(source).next().is_some_and(|(_, text)| tuning(text).is_some())
}

pub fn read(source: &Source) -> Result<Vec<Bin>> {
    // A night's recording repeats each bin thousands of times.
    let mut loudest: HashMap<[i64; 2], f64> = HashMap::new();
    for (line, text) in rows(source) {
        let ([low, high, step], mut levels) = tuning(text).ok_or_else(|| {
            let layout = "date, time, Hz low, Hz high, Hz step, samples and levels";
            source.error_on(line, format!("expected {layout}, and found {}", quoted(text)))
        })?;
        // rtl_power writes the last level of a row twice.
        if levels.len() as f64 > ((high - low) / step).round() && matches!(levels[..], [.., a, b] if a == b) {
            levels.pop();
        }
        for (index, level) in levels.into_iter().enumerate() {
            let Some(level) = level else { continue };
            let ends = [index, index + 1].map(|edge| Unit::HERTZ.hertz(low + edge as f64 * step));
            loudest.entry(ends).and_modify(|known| *known = known.max(level)).or_insert(level);
        }
    }
    // The programs differ on whether a bin starts at its frequency or is centred on it, so a signal may be in either.
    let bin = |([start, end], level): ([i64; 2], f64)| Bin {
        frequency: start,
        level,
        measured: [start, end],
        affected: [start - (end - start) / 2, end - 1],
    };
    Ok(loudest.into_iter().map(bin).collect())
}
