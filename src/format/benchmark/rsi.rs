//! AT&T's RSI problems, by Londe, Andrade and Pessoa (Applied Soft Computing, 2022, DOI 10.1016/j.asoc.2022.109634).
//!
//! The first roots of two neighbours have to be within a range of distances, and nothing wraps round. So these are
//! problems of channels, unlike those with `assign = "rsi"`.

use super::sections::Sections;
use crate::error::Result;
use crate::format::{Reading, Source};
use crate::model::{Cell, Channel, Distance, Hold, Objective, Price, ProblemBuilder, Requirement, limits};

const RANGE: &str = "rsi_range";
const DISTANCES: &str = "rsi_min_max_distance";
const LIVE: &str = "original_rsis";
/// Those that a PCI problem does not have.
pub const OWN_KEYWORDS: [&str; 4] = [RANGE, DISTANCES, LIVE, "num_neighbors"];

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let sections = Sections::of(source, RANGE)?;
    let [lowest, highest] = sections.ascending_pair(RANGE, 0..=limits::CHANNELS as u32 - 1)?;
    let [least, most] = sections.ascending_pair(DISTANCES, 0..=u32::MAX)?;
    let cells = sections.one("num_nodes", 0..=limits::TRANSMITTERS as u32)?;

    let mut builder = ProblemBuilder::new((lowest as i32..=highest as i32).map(Channel::whole));
    builder.objective(Objective::Changes);
    builder.draft.name = sections.words("instance_name").next().unwrap_or_default().into();
    for (cell, live) in
        sections.numbers(LIVE, 0, cells as usize, 0..=u16::MAX.into())?.into_iter().enumerate()
    {
        builder.cell(Cell::new(cell.to_string(), 1))?;
        builder.preset(cell, Channel::whole(live as i32), Hold::Free);
    }
    for [a, b] in sections.edges("num_neighbors", cells)? {
        builder.relate(a, b, Requirement::Separation(Distance::whole(least), Price::Hard))?;
        if most < highest - lowest {
            builder.relate(a, b, Requirement::MaxSeparation(Distance::whole(most), Price::Hard))?;
        }
    }
    reading.reason = "an RSI problem of AT&T's counts the cells that change";
    Ok(builder)
}
