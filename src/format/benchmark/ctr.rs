//! Fixed-spectrum constraint lists: `a b R > s [p]` pays `p` when `a` and `b` are at most `s` apart.

use super::separations::penalty_within;
use super::{col, statements};
use crate::error::{Error, Result, option_as};
use crate::format::{Reading, Source, count};
use crate::model::{Cell, CellId, Cost, ProblemBuilder, Spectrum, limits};

/// What CELAR's rules, which look the same, have in place of the `R`.
const CELAR_TYPES: [&str; 5] = ["C", "D", "F", "L", "P"];

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    if statements(source).any(|(_, words)| matches!(words[..], ["e", _, _, _, _])) {
        return col::read(source, reading);
    }
    let mut builder = ProblemBuilder::on(Spectrum::unlimited());
    let mut read_rule = |words: &[&str]| {
        let ([a, b, kind, ">", limit] | [a, b, kind, ">", limit, _]) = words else {
            return Err(Error::input("expected: a b R > separation [penalty]"));
        };
        if CELAR_TYPES.contains(kind) && reading.options.format.is_none() {
            return Err(Error::input(format!(
                "this looks like CELAR's rules: name the folder that holds it with its var and dom files, or if it is \
                 a list of penalties, give {}",
                option_as("format", "ctr")
            )));
        }
        let [a, b] = [count(a, "transmitter")?, count(b, "transmitter")?];
        if a == b {
            return Err(Error::input("a transmitter cannot be constrained against itself"));
        }
        limits::check(u128::from(a.max(b)) + 1, limits::TRANSMITTERS, "transmitters")?;
        for id in builder.draft.cells.len() as u32..=a.max(b) {
            builder.cell(Cell::new(id.to_string(), 1))?;
        }
        let penalty = words.get(5).map_or(Ok(Cost::whole(1)), |penalty| penalty.parse())?;
        builder.relate(CellId(a), CellId(b), penalty_within(count(limit, "separation")?, penalty))
    };
    for (line, words) in statements(source) {
        read_rule(&words).map_err(|error| source.error_on(line, error))?;
    }
    reading.reason = "a .ctr file has a penalty on each rule";
    Ok(builder)
}
