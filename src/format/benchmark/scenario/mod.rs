//! COST 259 scenarios.

mod write;

pub use self::write::scenario_text;
use super::scanner::Scanner;
use crate::error::{Error, Result, nearest, quoted, unknown};
use crate::format::source::check_name;
use crate::format::{Reading, Source, count};
use crate::model::{Cell, ChannelSet, Cost, Distance, ProblemBuilder, Requirement, Spectrum};

const SECTIONS: [&str; 4] = ["FORMAT", "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS"];
const SETTINGS: [&str; 14] = [
    "SCENARIO_ID",
    "SPECTRUM",
    "GLOBALLY_BLOCKED_CHANNELS",
    "CO_SITE_SEPARATION",
    "DEFAULT_CO_CELL_SEPARATION",
    "HANDOVER_SEPARATION",
    "MINIMAL_SIGNIFICANT_INTERFERENCE",
    "DEMAND_MODEL",
    // These play no part in the cost.
    "ANNOTATION",
    "NAME",
    "NETWORK_TYPE",
    "MAXIMAL_TOLERABLE_INTERFERENCE",
    "SITE_LOCATIONS",
    "VERSION",
];

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let (mut scanner, mut builder) = (Scanner::new(source), ProblemBuilder::new([]));
    let (mut significant, mut seen) = (Cost::ZERO, Vec::new());
    while let Some(section) = scanner.section()? {
        if seen.contains(&section) {
            return Err(scanner.error(format!("a second {section} section")));
        }
        match section {
            "FORMAT" => scanner.items(|words| match words {
                ["TYPE", kind] if *kind != "SCENARIO" => {
                    Err(Error::input(format!("this is a file of type {kind}, not a SCENARIO")))
                }
                _ => Ok(()),
            })?,
            "GENERAL_INFORMATION" => significant = read_settings(&mut scanner, &mut builder)?,
            "CELLS" => read_cells(&mut scanner, &mut builder)?,
            "CELL_RELATIONS" if !seen.contains(&"GENERAL_INFORMATION") => {
                return Err(scanner.error("GENERAL_INFORMATION has to come before CELL_RELATIONS"));
            }
            "CELL_RELATIONS" => read_relations(&mut scanner, &mut builder, significant, reading)?,
            other => return Err(scanner.error(unknown("section", other, SECTIONS))),
        }
        seen.push(section);
    }
    if let Some(missing) = SECTIONS[1..].iter().find(|section| !seen.contains(section)) {
        return Err(scanner.error(format!("the file ends without a {missing} section: is it truncated?")));
    }
    reading.reason = "a COST 259 scenario has a fixed spectrum and interference costs";
    Ok(builder)
}

fn channels(words: &[&str]) -> Result<ChannelSet> {
    words.iter().map(|word| word.parse()).collect()
}

fn malformed(key: &str, words: &[&str]) -> Error {
    Error::input(format!("{key} cannot take {}: is a ; missing?", quoted(&words.join(" "))))
}

/// Whether a setting that is not known could change the score.
fn may_be_rule(key: &str) -> bool {
    let key = key.to_uppercase();
    nearest(&key, SETTINGS[1..8].iter().copied()).is_some()
        || ["SEP", "BLOCK", "CHANNEL", "INTERFERENCE"].iter().any(|word| key.contains(word))
}

/// Returns the least interference that counts.
fn read_settings(scanner: &mut Scanner, builder: &mut ProblemBuilder) -> Result<Cost> {
    let (mut band, mut blocked, mut significant) = (None, ChannelSet::default(), Cost::ZERO);
    let problem = &mut builder.draft;
    scanner.items(|words| {
        match *words {
            ["SCENARIO_ID", ref name @ ..] => problem.name = name.join(" "),
            ["SPECTRUM", low, high] => {
                band = Some(ChannelSet::range(low.parse()?, high.parse()?, Distance::whole(1))?)
            }
            ["GLOBALLY_BLOCKED_CHANNELS", ref list @ ..] => blocked = channels(list)?.union(&blocked),
            ["CO_SITE_SEPARATION", distance] => problem.co_site = distance.parse()?,
            ["DEFAULT_CO_CELL_SEPARATION", distance] => problem.co_cell = distance.parse()?,
            ["HANDOVER_SEPARATION", a, b, c, d] => {
                problem.handover = [a.parse()?, b.parse()?, c.parse()?, d.parse()?]
            }
            ["MINIMAL_SIGNIFICANT_INTERFERENCE", cost] => significant = cost.parse()?,
            ["DEMAND_MODEL", "ABSOLUTE"] | [] => {}
            ["DEMAND_MODEL", other] => {
                return Err(Error::input(format!(
                    "the demand model {other} is not supported, only ABSOLUTE"
                )));
            }
            [key, ref rest @ ..]
                if SETTINGS[..8].contains(&key) || rest.iter().any(|word| SETTINGS[..8].contains(word)) =>
            {
                return Err(malformed(key, rest));
            }
            [key, ..] if SETTINGS.contains(&key) => {}
            [key, ..] if may_be_rule(key) => return Err(unknown("setting", key, SETTINGS)),
            _ => {}
        }
        Ok(())
    })?;
    let band = band.ok_or_else(|| scanner.error("GENERAL_INFORMATION states no SPECTRUM"))?;
    problem.spectrum =
        Spectrum::of(band.as_slice().iter().copied().filter(|&channel| !blocked.contains(channel)).collect());
    Ok(significant)
}

fn read_cells(scanner: &mut Scanner, builder: &mut ProblemBuilder) -> Result<()> {
    while scanner.block()? {
        let [name] = scanner.words[..] else { return Err(scanner.error("a cell's name has to be one word")) };
        if builder.lookup(name).is_some() {
            return Err(scanner.error(format!("duplicate cell {}", quoted(name))));
        }
        let (mut cell, mut items) = (Cell::new(name, 0), 0);
        scanner.items(|words| {
            items += 1;
            match (items, words) {
                (1, site) => cell.site = Some(site.join(" ")),
                (2, _) | (4.., []) => {}
                (3, demand) => cell.demand = count(&demand.join(" "), "demand")?,
                (_, ["LOC", x, y]) => cell.location = Some([coordinate(x)?, coordinate(y)?]),
                (_, ["LBC", list @ ..]) => cell.blocked = channels(list)?.union(&cell.blocked),
                (_, ["CCS", distance]) => cell.co_cell = Some(distance.parse()?),
                (_, [key @ ("LOC" | "CCS"), rest @ ..]) => return Err(malformed(key, rest)),
                (_, other) => {
                    return Err(unknown(
                        "item of a cell",
                        other.first().unwrap_or(&""),
                        ["LOC", "LBC", "CCS"],
                    ));
                }
            }
            Ok(())
        })?;
        if items < 3 {
            return Err(scanner.error(format!("cell {} needs a site, a sector and a demand", quoted(name))));
        }
        [name]
            .into_iter()
            .chain(cell.site.as_deref())
            .try_for_each(check_name)
            .map_err(|error| scanner.error(error))?;
        builder.cell(cell).map_err(|error| scanner.error(error))?;
    }
    Ok(())
}

pub fn coordinate(text: &str) -> Result<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| Error::input(format!("{} is not a coordinate", quoted(text))))
}

fn read_relations(
    scanner: &mut Scanner,
    builder: &mut ProblemBuilder,
    significant: Cost,
    reading: &mut Reading,
) -> Result<()> {
    let counted =
        |text: &str| text.parse().map(|cost: Cost| if cost < significant { Cost::ZERO } else { cost });
    let (mut unscored, mut previous) = (false, [None; 2]);
    while scanner.block()? {
        let [from, to] = scanner.words[..] else {
            return Err(scanner.error("a relation has to name two cells"));
        };
        // A block mostly shares a cell or two with the one before it.
        let find = |name| match previous.into_iter().flatten().find(|&(known, _)| known == name) {
            Some(found) => Ok(found),
            None => builder.find(name).map(|cell| (name, cell)).map_err(|error| scanner.error(error)),
        };
        let pair = [find(from)?, find(to)?];
        previous = pair.map(Some);
        let [from, to] = pair.map(|(_, cell)| cell);
        scanner.items(|words| {
            let requirement = match *words {
                ["H", "0"] | [] => return Ok(()),
                ["H"] => Requirement::Handover,
                ["H", flag] => flag.parse::<Cost>().map(|_| Requirement::Handover)?,
                ["S", distance] => Requirement::Override(distance.parse()?),
                ["DA", co] => Requirement::Interference { co: counted(co)?, adjacent: Cost::ZERO },
                ["DA", co, adjacent] => {
                    Requirement::Interference { co: counted(co)?, adjacent: counted(adjacent)? }
                }
                [key @ ("H" | "S" | "DA"), ref rest @ ..] => return Err(malformed(key, rest)),
                ["UA" | "DT" | "UT", ..] => {
                    unscored = true;
                    return Ok(());
                }
                [key, ..] => {
                    return Err(unknown("item of a relation", key, ["H", "S", "DA", "UA", "DT", "UT"]));
                }
            };
            match requirement {
                Requirement::Interference { co: Cost::ZERO, adjacent: Cost::ZERO } => Ok(()),
                _ => builder.relate(from, to, requirement),
            }
        })?;
    }
    if unscored {
        reading.warnings.push("UA, DT and UT items are not scored: only DA counts as interference".into());
    }
    Ok(())
}

#[cfg(test)]
mod tests;
