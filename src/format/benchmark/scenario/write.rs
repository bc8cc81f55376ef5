//! Writes a problem as a COST 259 scenario, or refuses one that the format cannot hold whole.

use std::fmt::{Display, Write};

use crate::error::{Error, Result, quoted};
use crate::format::benchmark::ids::{cell_id, scenario_id, shared_id};
use crate::model::{
    Cell, Channel, ChannelSet, Cost, Distance, Numbering, Objective, Price, Problem, Requirement,
};

/// Any higher channel is taken to be in the 1800 MHz band.
const HIGHEST_OF_GSM_900: Channel = Channel::whole(124);

pub fn scenario_text(problem: &Problem) -> Result<String> {
    check_features(problem)?;
    if let Some(clash) = shared_id(problem) {
        return Err(Error::input(format!("{clash}: name a folder or a .toml file instead")));
    }
    let channels = problem.spectrum.listed.as_ref().ok_or_else(|| unfit("an unlimited spectrum"))?;
    let located = problem.cells.iter().all(|cell| cell.location.is_some());
    let names: Vec<String> = problem.cells.iter().map(|cell| cell_id(&cell.name)).collect();
    let sections = [
        ("FORMAT", "  TYPE SCENARIO;\n  VERSION 1.0;\n".into()),
        ("GENERAL_INFORMATION", settings(problem, channels, located)?),
        ("CELLS", cells(problem, channels, &names)?),
        ("CELL_RELATIONS", relations(problem, &names)?),
    ];
    Ok(sections.map(|(name, body)| format!("{name} {{\n{body}}}\n")).join("\n"))
}

fn unfit(what: impl Display) -> Error {
    Error::input(format!("a .scen file cannot hold {what}: name a folder or a .toml file instead"))
}

/// Refuses what the format has no item for.
fn check_features(problem: &Problem) -> Result<()> {
    let located = problem.cells.iter().filter(|cell| cell.location.is_some()).count();
    let features = [
        (problem.codes.is_some(), "cell codes"),
        (!problem.equipment.is_empty(), "types of equipment"),
        (problem.objective != Objective::Interference, "any objective but interference"),
        (problem.spectrum.step != Distance::whole(1), "a step between channels other than 1"),
        (problem.spectrum.numbering != Numbering::Plain, "channel numbers that wrap around"),
        (problem.pools.iter().any(Option::is_some), "separate channels for BCCH and TCH"),
        (!problem.triples.is_empty() || problem.intermodulation.is_some(), "intermodulation rules"),
        (!problem.presets.is_empty() || problem.baseline.is_some(), "a plan to start from"),
        (problem.geographic, "longitudes and latitudes"),
        (located != 0 && located != problem.cells.len(), "locations for only some cells"),
    ];
    features.into_iter().find(|&(present, _)| present).map_or(Ok(()), |(_, what)| Err(unfit(what)))
}

/// A separation in whole channels. Any distance between 0 and 1 keeps the same pairs apart as 1 does.
fn whole(distance: Distance) -> Distance {
    let one = Distance::whole(1).0;
    Distance((distance.0 + one - 1) / one * one)
}

/// The item `KEY a b c;`, or nothing if there are no channels.
fn list(key: &str, channels: impl Iterator<Item = Channel>) -> Option<String> {
    let numbers: String = channels.map(|channel| format!(" {channel}")).collect();
    (!numbers.is_empty()).then(|| format!("{key}{numbers};"))
}

fn settings(problem: &Problem, channels: &ChannelSet, located: bool) -> Result<String> {
    let listed = channels.as_slice();
    if let Some(odd) = listed.iter().find(|channel| channel.as_whole().is_none_or(|number| number < 0)) {
        return Err(unfit(format_args!("the channel {odd}, which is not a whole number from 0 up")));
    }
    let (&low, &high) = listed.first().zip(listed.last()).ok_or_else(|| unfit("an empty spectrum"))?;
    let band = ChannelSet::range(low, high, Distance::whole(1))?;
    let gaps = band.as_slice().iter().copied().filter(|&channel| !channels.contains(channel));
    let [bb, bt, tb, tt] = problem.handover.map(whole);
    let items = [
        Some(format!("SCENARIO_ID {};", scenario_id(&problem.name))),
        Some("ANNOTATION |Written by freqplan.|;".into()),
        Some(format!("NETWORK_TYPE {};", if high <= HIGHEST_OF_GSM_900 { "GSM900" } else { "GSM1800" })),
        Some(format!("SPECTRUM ({low}, {high});")),
        list("GLOBALLY_BLOCKED_CHANNELS", gaps),
        Some(format!("CO_SITE_SEPARATION {};", whole(problem.co_site))),
        Some(format!("DEFAULT_CO_CELL_SEPARATION {};", whole(problem.co_cell))),
        Some(format!("HANDOVER_SEPARATION {bb} {bt} {tb} {tt};")),
        Some("DEMAND_MODEL ABSOLUTE;".into()),
        Some(format!("SITE_LOCATIONS {};", u8::from(located))),
    ];
    Ok(items.into_iter().flatten().map(|item| format!("  {item}\n")).collect())
}

fn cells(problem: &Problem, channels: &ChannelSet, names: &[String]) -> Result<String> {
    let (mut lines, mut site_names) = (vec![String::new(); names.len()], std::collections::HashSet::new());
    for site in problem.sites() {
        let first = problem.cell(site[0]);
        let site_name = cell_id(first.site.as_ref().unwrap_or(&first.name));
        if !site_names.insert(site_name.clone()) {
            return Err(unfit(format_args!(
                "two sites, or cells with no site, that have the ID {}",
                quoted(&site_name)
            )));
        }
        for (sector, id) in (1..).zip(site) {
            let Cell { demand, location, co_cell, allowed, blocked, .. } = problem.cell(id);
            let is_barred = |&channel: &Channel| {
                blocked.contains(channel)
                    || allowed.as_ref().is_some_and(|allowed| !allowed.contains(channel))
            };
            let items = [
                location.map(|[x, y]| format!("LOC ({x}, {y});")),
                list("LBC", channels.as_slice().iter().copied().filter(is_barred)),
                co_cell.map(|distance| format!("CCS {};", whole(distance))),
            ];
            let items: String = items.into_iter().flatten().map(|item| format!(" {item}")).collect();
            lines[id.index()] =
                format!("  {} {{ {site_name}; {sector}; {demand};{items} }}\n", names[id.index()]);
        }
    }
    Ok(lines.concat())
}

fn relations(problem: &Problem, names: &[String]) -> Result<String> {
    let own = problem.cells.iter().filter_map(|cell| cell.co_cell);
    let widest_implied =
        own.chain(problem.handover).fold(problem.co_cell.max(problem.co_site), Distance::max);
    let mut text = String::new();
    for pair in problem.relations.chunk_by(|x, y| x.pair() == y.pair()) {
        let (low, high) = pair[0].pair();
        for (from, to) in [(low, high), (high, low)].into_iter().take(if low == high { 1 } else { 2 }) {
            let stated = pair.iter().filter(|relation| relation.from == from);
            let items = items(stated.map(|relation| relation.requirement), widest_implied)?;
            if !items.is_empty() {
                let _ = writeln!(text, "  {} {} {{{items} }}", names[from.index()], names[to.index()]);
            }
        }
    }
    Ok(text)
}

/// The items of one directed relation: each at most once, and in the format's order.
fn items(requirements: impl Iterator<Item = Requirement>, widest_implied: Distance) -> Result<String> {
    let (mut handover, mut separation, mut costs) = (false, None, [Cost::ZERO; 2]);
    for requirement in requirements {
        match requirement {
            Requirement::Handover => handover = true,
            Requirement::Interference { co, adjacent } => costs = [costs[0] + co, costs[1] + adjacent],
            // `S` replaces the other separations of its pair, where this has to add to them.
            Requirement::Separation(distance, Price::Hard) if distance < widest_implied => {
                return Err(unfit("a separation below the co-cell, co-site or handover one"));
            }
            Requirement::Separation(distance, Price::Hard) | Requirement::Override(distance) => {
                separation = separation.max(Some(whole(distance)));
            }
            Requirement::Separation(_, Price::Penalty(_) | Price::Shortfall(_)) => {
                return Err(unfit("a separation that may be broken at a cost"));
            }
            _ => return Err(unfit(requirement.names().1)),
        }
    }
    let interference = match costs {
        [Cost::ZERO, Cost::ZERO] => None,
        [co, Cost::ZERO] => Some(format!(" DA {co};")),
        [co, adjacent] => Some(format!(" DA {co} {adjacent};")),
    };
    let items = [handover.then(|| " H 1;".into()), separation.map(|gap| format!(" S {gap};")), interference];
    Ok(items.into_iter().flatten().collect())
}
