//! Fixed-spectrum constraint lists: `a b R > s [p]` pays `p` when `a` and `b` are at most `s` apart.

use crate::error::{Error, Result};
use crate::format::{Reading, Source, count};
use crate::model::{Cell, CellId, Cost, Distance, Price, ProblemBuilder, Requirement, Spectrum, limits};

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let mut builder = ProblemBuilder::on(Spectrum::unlimited());
    source.for_each_row(|words| {
        let ([a, b, _, ">", limit] | [a, b, _, ">", limit, _]) = words else {
            return Err(Error::input("expected: a b R > separation [penalty]"));
        };
        let [a, b] = [count(a, "transmitter")?, count(b, "transmitter")?];
        if a == b {
            return Err(Error::input("a transmitter cannot be constrained against itself"));
        }
        limits::check(u128::from(a.max(b)) + 1, limits::TRANSMITTERS, "transmitters")?;
        for id in builder.draft.cells.len() as u32..=a.max(b) {
            builder.cell(Cell::new(id.to_string(), 1))?;
        }
        let penalty = words.get(5).map_or(Ok(Cost::whole(1)), |penalty| penalty.parse())?;
        let separation = Distance::whole(count(limit, "separation")?.saturating_add(1));
        builder.relate(CellId(a), CellId(b), Requirement::Separation(separation, Price::Penalty(penalty)))
    })?;
    reading.reason = "a .ctr file has a penalty on each rule";
    Ok(builder)
}
