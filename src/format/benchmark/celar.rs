//! CELAR and GRAPH radio link problems, and the variant that is used in courses.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, quoted};
use crate::format::{Reading, Source, count};
use crate::model::{
    Cell, ChannelSet, Cost, Distance, Hold, Objective, Price, ProblemBuilder, Requirement, Spectrum,
};

fn find(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| has_prefix(path, prefix)).collect()
}

fn has_prefix(path: &Path, prefix: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.trim_end_matches(".gz");
    name == prefix || name.starts_with(prefix) && name.ends_with(".txt")
}

pub fn is_folder(folder: &Path) -> bool {
    ["var", "dom", "ctr"].iter().any(|prefix| !find(folder, prefix).is_empty())
}

/// Whether this is one of the files of a CELAR folder.
pub fn is_part(path: &Path) -> bool {
    ["var", "dom", "ctr", "cst"].iter().any(|prefix| has_prefix(path, prefix))
        && std::path::absolute(path)
            .is_ok_and(|path| path.parent().is_some_and(|folder| !find(folder, "dom").is_empty()))
}

pub fn read(folder: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
    let mut open = |prefix| match &find(folder, prefix)[..] {
        [] => Ok(None),
        [path] => reading.open(path).map(Some),
        _ => Err(Error::file(folder, format!("has several {prefix} files: keep one problem to a folder"))),
    };
    let mut need = |prefix| open(prefix)?.ok_or_else(|| Error::file(folder, format!("has no {prefix}.txt")));
    let (domains, links, rules) = (need("dom")?, need("var")?, need("ctr")?);
    parse([&domains, &links, &rules], open("cst")?.as_ref(), reading)
}

pub fn parse(
    [domains, links, rules]: [&Source; 3],
    notes: Option<&Source>,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    let prices = notes.map(read_prices).transpose()?.unwrap_or_default();
    let mut soft = false;
    let mut price = |kind: char, level: &str| match count(level, "level")? {
        0 => Ok(None),
        level => {
            soft = true;
            let found = prices.get(&format!("{kind}{level}")).copied().map(Some);
            found.ok_or_else(|| Error::input(format!("cst.txt gives no cost {kind}{level}")))
        }
    };

    let domains = read_domains(domains)?;
    let mut builder =
        ProblemBuilder::on(Spectrum::of(domains.values().flat_map(|set| set.as_slice().to_vec()).collect()));
    for_each_record(links, |words| {
        let ([name, domain] | [name, domain, _] | [name, domain, _, _]) = words else {
            return Err(Error::input("expected: link domain [frequency mobility]"));
        };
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
    for_each_record(rules, |words| {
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
        _ if soft => (Objective::Interference, "some rules are soft"),
        _ if prose.contains("largest") || prose.contains("span") => {
            (Objective::Highest, "a guess from the prose of cst.txt")
        }
        _ if prose.contains("number") => (Objective::Order, "a guess from the prose of cst.txt"),
        _ => (Objective::Interference, "no aim is stated, so any feasible plan is optimal"),
    };
    Ok(builder)
}

/// Reads each row. The course variant opens with a count of them, which shows up a truncated file.
fn for_each_record<'a>(source: &'a Source, mut read: impl FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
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
    for_each_record(source, |words| {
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

/// Picks `a1 = 1000` and its like out of the prose.
fn read_prices(source: &Source) -> Result<HashMap<String, Cost>> {
    let mut prices = HashMap::new();
    for (offset, _) in source.text.match_indices('=') {
        let (before, after) = source.text.split_at(offset);
        let name =
            before.trim_end().rsplit(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
        if let [b'a' | b'b', b'1'..=b'9'] = name.to_lowercase().as_bytes() {
            let value = after[1..].split_whitespace().next().unwrap_or_default().trim_end_matches([',', ';']);
            prices
                .insert(name.to_lowercase(), value.parse().map_err(|error| source.error_at(offset, error))?);
        }
    }
    Ok(prices)
}
