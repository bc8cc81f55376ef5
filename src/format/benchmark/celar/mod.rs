//! CELAR and GRAPH radio link problems, and the variant that is used in courses.

mod files;
mod prices;

use std::collections::HashMap;
use std::path::Path;

use self::files::{FileKind, Files};
pub use self::files::{is_folder, is_part};
use self::prices::Prices;
use crate::error::{Error, Result, quoted};
use crate::format::source::check_name;
use crate::format::{Reading, Source, count};
use crate::model::{
    Cell, ChannelSet, Distance, Hold, Objective, Price, ProblemBuilder, Requirement, Spectrum,
};

/// Reads the problem of a folder, or the one that a file is part of.
pub fn read(path: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let files = Files::of(path);
    let mut need = |kind| files.open(kind, reading)?.ok_or_else(|| files.lacks(kind));
    let (domains, links, rules) = (need(FileKind::Domains)?, need(FileKind::Links)?, need(FileKind::Rules)?);
    let notes = files.open(FileKind::Notes, reading)?;
    parse([&domains, &links, &rules], notes.as_ref(), reading)
}

fn parse(
    [domains, links, rules]: [&Source; 3],
    notes: Option<&Source>,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    let mut prices = Prices::read(notes, reading.options.objective)?;
    let mut price = |kind, level: &str| prices.of(kind, count(level, "level")?);

    let domains = read_domains(domains)?;
    let mut builder =
        ProblemBuilder::on(Spectrum::of(domains.values().flat_map(|set| set.as_slice().to_vec()).collect()));
    for_each_record(links, &mut |words| {
        let ([name, domain] | [name, domain, _] | [name, domain, _, _]) = words else {
            return Err(Error::input("expected: link domain [frequency mobility]"));
        };
        check_name(name)?;
        let allowed = domains.get(&count(domain, "domain")?);
        let allowed = allowed.ok_or_else(|| Error::input(format!("unknown domain {}", quoted(domain))))?;
        let trx = builder.cell(Cell { allowed: Some(allowed.clone()), ..Cell::new(*name, 1) })?.index();
        match words[2..] {
            [channel] => builder.preset(trx, channel.parse()?, Hold::Free),
            [channel, level] => {
                builder.preset(trx, channel.parse()?, price('b', level)?.map_or(Hold::Fixed, Hold::MoveCost))
            }
            _ => {}
        }
        Ok(())
    })?;
    for_each_record(rules, &mut |words| {
        let (a, b, operator, distance, level) = match *words {
            [a, b, operator @ (">" | "="), distance] | [a, b, _, operator @ (">" | "="), distance] => {
                (a, b, operator, distance, "0")
            }
            [a, b, operator @ (">" | "="), distance, level]
            | [a, b, _, operator @ (">" | "="), distance, level] => (a, b, operator, distance, level),
            _ => return Err(Error::input("expected: link link [type] > or = distance [level]")),
        };
        let (distance, price) =
            (count(distance, "distance")?, price('a', level)?.map_or(Price::Hard, Price::Penalty));
        let requirement = match operator {
            "=" => Requirement::Exact(Distance::whole(distance), price),
            _ => Requirement::Separation(Distance::whole(distance.saturating_add(1)), price),
        };
        let (a, b) = (builder.find(a)?, builder.find(b)?);
        if a == b {
            return Err(Error::input("a link cannot be constrained against itself"));
        }
        builder.relate(a, b, requirement)
    })?;

    let prose = notes.map(|notes| notes.text.to_lowercase()).unwrap_or_default();
    (builder.draft.objective, reading.reason) = match () {
        _ if prices.any_soft => (Objective::Interference, "some rules are soft"),
        _ if prose.contains("largest") || prose.contains("span") => {
            (Objective::Highest, "a guess from the prose of cst.txt")
        }
        _ if prose.contains("number") => (Objective::Order, "a guess from the prose of cst.txt"),
        _ => (Objective::Interference, "no aim is stated, so any feasible plan is optimal"),
    };
    Ok(builder)
}

/// Reads each row. The course variant opens with a count of them, which shows up a truncated file.
fn for_each_record<'a>(source: &'a Source, read: &mut dyn FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
    let (mut stated, mut found) = (None, 0);
    source.for_each_row(|words| match words {
        [only] if stated.is_none() && found == 0 => count(only, "count").map(|count| stated = Some(count)),
        _ => read(words).map(|()| found += 1),
    })?;
    match stated {
        Some(stated) if stated != found => {
            Err(source.error_on(1, format!("{stated} rows are announced, and {found} follow")))
        }
        _ => Ok(()),
    }
}

fn read_domains(source: &Source) -> Result<HashMap<u32, ChannelSet>> {
    let mut domains = HashMap::new();
    for_each_record(source, &mut |words| {
        let [id, size, values @ ..] = words else {
            return Err(Error::input("expected: domain size frequencies"));
        };
        if count(size, "size")? as usize != values.len() {
            return Err(Error::input(format!(
                "{size} frequencies are announced, and {} follow",
                values.len()
            )));
        }
        let values = values.iter().map(|value| value.parse()).collect::<Result<_>>()?;
        domains
            .insert(count(id, "domain")?, values)
            .map_or(Ok(()), |_| Err(Error::input(format!("duplicate domain {id}"))))
    })?;
    Ok(domains)
}
