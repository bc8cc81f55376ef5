//! Cells that hop. Their lists of frequencies are no channels of transmitters, so a plan for them would be wrong.

use crate::error::{Result, quoted, some_of};
use crate::format::plan::CELL;
use crate::format::table::{Table, is_about_hopping, is_no, letters, plain};

/// The headings of what only a hopping cell has.
const PARAMETERS: [&str; 7] =
    ["ma", "mal", "malist", "mobileallocation", "mobileallocationlist", "maio", "hsn"];
/// How a mode says that a cell does not hop, besides a plain no.
const STILL: [&str; 9] =
    ["nh", "nofh", "nohop", "nohopping", "nonhopping", "disabled", "na", "null", "不跳频"];

/// The mode decides, where there is one: a cell that no longer hops may still have its parameters.
pub fn refuse(table: &Table) -> Result<()> {
    let is_parameter =
        |heading: &str| PARAMETERS.contains(&plain(heading).trim_end_matches(char::is_numeric));
    let mut columns: Vec<_> = table.unread().filter(|(_, heading)| is_about_hopping(heading)).collect();
    if columns.is_empty() {
        columns.extend(table.unread().filter(|(_, heading)| is_parameter(heading)));
    }
    if columns.is_empty() {
        return Ok(());
    }
    let (mut names, mut first) = (Vec::new(), None);
    table.for_each_row(|row| {
        let hops = |&&(place, _): &&(usize, &str)| {
            !is_no(row.field(place)) && !STILL.contains(&&*letters(row.field(place)))
        };
        if let Some(&(_, heading)) = columns.iter().find(hops) {
            first.get_or_insert((row.line(), quoted(heading)));
            names.push(quoted(row.name(CELL)?));
        }
        Ok(())
    })?;
    first.map_or(Ok(()), |(line, heading)| {
        Err(table.error_on(
            line,
            format!(
                "{heading} says that the cells {} use frequency hopping, and freqplan gives each transmitter one fixed \
                 channel: leave them out, or to plan them without hopping, state ignore = [{heading}]",
                some_of(names)
            ),
        ))
    })
}
