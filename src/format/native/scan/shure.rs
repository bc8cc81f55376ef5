//! The `.sdb2` files of Shure's Wireless Workbench.
//!
//! They are XML: a `<freq_set>` has an `<f>` for each frequency, and each `<data_set>` after it a `<v>` for each level.

use super::unit::{Row, Trace};
use crate::error::{Result, quoted};
use crate::format::Source;
use crate::format::table::decimal;

pub fn is_its_file(source: &Source) -> bool {
    source.text.trim_start().starts_with('<') && source.text.contains("<scan_data_source")
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!("{name}="))?.1.split(['"', '\'']).nth(1)
}

pub fn read(source: &Source) -> Result<Trace> {
    let (mut trace, mut frequencies, mut levels) = (Trace::default(), Vec::new(), Vec::new());
    let (mut no_data, mut line) = (None, 1);
    for piece in source.text.split('<') {
        let (tag, text) = piece.split_once('>').unwrap_or((piece, ""));
        let number = || {
            decimal(text.trim())
                .ok_or_else(|| source.error_on(line, format!("{} is not a number", quoted(text.trim()))))
        };
        match tag.split_whitespace().next().unwrap_or_default() {
            "data_sets" => no_data = attribute(tag, "no_data_value").and_then(decimal),
            "freq_set" => frequencies.clear(),
            "f" => frequencies.push((line, number()?)),
            "data_set" => trace.unit = attribute(tag, "freq_units").and_then(|name| name.parse().ok()),
            "v" => levels.push(Some(number()?).filter(|&level| Some(level) != no_data)),
            "/data_set" if levels.len() != frequencies.len() => {
                let cause =
                    format!("{} levels end here, for {} frequencies", levels.len(), frequencies.len());
                return Err(source.error_on(line, cause + ": export the scan again"));
            }
            "/data_set" => {
                let readings = frequencies.iter().zip(levels.drain(..));
                trace.rows.extend(readings.map(|(&(line, frequency), level)| Row { line, frequency, level }));
            }
            _ => {}
        }
        line += piece.matches('\n').count();
    }
    match levels.is_empty() {
        true => Ok(trace),
        false => Err(source.error_on(line, "the file ends within a <data_set>: export the scan again")),
    }
}
