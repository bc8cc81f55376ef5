//! The WCSP format of toulbar2: variables with numbered values, and tables of whole costs.
//!
//! The transmitters are the first variables. Further ones measure the spectrum: the highest and the lowest channel, or
//! for each channel whether it is in use.

use std::fmt::Write;

use super::Model;
use super::tables::{Entry, Tables, Text, Visitor};
use crate::error::{Error, Result};
use crate::model::{Channel, Cost, Objective};

/// toulbar2 adds its costs in 64 bits, and needs some room above their sum.
const LARGEST_TOTAL: i128 = 100_000_000_000_000_000;

/// The number of values of each variable that measures the spectrum.
pub fn measures(tables: &Tables) -> Vec<usize> {
    let channels = tables.formulation.channels().as_slice().len();
    match tables.problem.objective {
        _ if channels == 0 => Vec::new(),
        Objective::Highest => vec![channels],
        Objective::Span => vec![channels; 2],
        Objective::Order => vec![2; channels],
        Objective::Interference | Objective::Violations | Objective::Unserved | Objective::Changes => {
            Vec::new()
        }
    }
}

pub fn model(tables: &Tables) -> Result<Model> {
    let channels = tables.formulation.channels();
    // No cost may be negative, and the highest channel can be.
    let lowest = channels.as_slice().first().filter(|_| tables.problem.objective == Objective::Highest);
    let floor = lowest.map_or(Cost::ZERO, |&lowest| Cost::from(lowest).min(Cost::ZERO));
    let for_each = |visit: &mut Visitor| {
        tables.for_each(visit)?;
        for_each_measure(tables, channels.as_slice(), floor, visit)
    };

    let (mut count, mut unit, mut total) = (0, Cost::whole(1).0, 0);
    for_each(&mut |_, entries| {
        let costs = entries.iter().filter_map(|(_, cost)| *cost);
        while costs.clone().any(|cost| cost.0 % unit != 0) {
            unit /= 10;
        }
        (count, total) = (count + 1, costs.max().unwrap_or_default().0.saturating_add(total));
        Ok(())
    })?;
    if total / unit >= LARGEST_TOTAL {
        return Err(Error::input(format!(
            "a .wcsp file cannot hold costs that add up to {} in steps of {}: round them, or write an .lp file",
            Cost(total),
            Cost(unit)
        )));
    }

    let (forbidden, mut text) = (total / unit + 1, Text::default());
    let sizes: Vec<usize> =
        (0..tables.problem.transmitters()).map(|trx| tables.values(trx)).chain(measures(tables)).collect();
    let widest = sizes.iter().max().unwrap_or(&1);
    let _ = writeln!(text.0, "freqplan {} {widest} {count} {forbidden}", sizes.len());
    sizes.iter().for_each(|size| _ = write!(text.0, "{size} "));
    for_each(&mut |scope, entries| {
        let _ = write!(text.0, "\n{}", scope.len());
        scope.iter().for_each(|variable| _ = write!(text.0, " {variable}"));
        let _ = write!(text.0, " 0 {}", entries.len());
        for (values, cost) in entries {
            text.0.push('\n');
            values[..scope.len()].iter().for_each(|value| _ = write!(text.0, "{value} "));
            let _ = write!(text.0, "{}", cost.map_or(forbidden, |cost| cost.0 / unit));
        }
        text.make_room()
    })?;
    let note = match (Cost(unit), floor) {
        (unit, Cost::ZERO) if unit == Cost::whole(1) => None,
        (unit, Cost::ZERO) => Some(format!("its costs are in units of {unit}")),
        (unit, floor) => Some(format!("its costs are in units of {unit}, and count from {floor}")),
    };
    Ok(Model { text: text.0 + "\n", note })
}

fn for_each_measure(tables: &Tables, channels: &[Channel], floor: Cost, visit: &mut Visitor) -> Result<()> {
    let (first, objective) = (tables.problem.transmitters(), tables.problem.objective);
    let all = || channels.iter().copied().enumerate();
    for (place, variable) in (first..first + measures(tables).len()).enumerate() {
        let forbids = |own: Channel, value: usize| match (objective, place) {
            (Objective::Order, _) => own == channels[place] && value == 0,
            (_, 0) => own > channels[value],
            (_, _) => own < channels[value],
        };
        let values = if objective == Objective::Order { 1 } else { channels.len() };
        for trx in 0..first {
            let pairs = tables.channels(trx).flat_map(|own| (0..values).map(move |value| (own, value)));
            let barred = pairs.filter(|&((_, own), value)| forbids(own, value));
            let entries: Vec<Entry> = barred.map(|((own, _), value)| ([own, value, 0, 0], None)).collect();
            if !entries.is_empty() {
                visit(&[trx, variable], &entries)?;
            }
        }
        let (scope, entries): (&[usize], Vec<Entry>) = match (objective, place) {
            (Objective::Order, _) => (&[variable], vec![([1, 0, 0, 0], Some(Cost::whole(1)))]),
            (Objective::Highest, _) => (
                &[variable],
                all().map(|(high, at)| ([high, 0, 0, 0], Some(Cost::from(at) - floor))).collect(),
            ),
            (_, 0) => continue,
            (_, _) => {
                let ends = all().flat_map(|high| all().map(move |low| (high, low)));
                let span = |((high, top), (low, bottom)): (_, (_, Channel))| {
                    ([high, low, 0, 0], Some(bottom.distance(top).into()))
                };
                (&[first, variable], ends.map(span).collect())
            }
        };
        visit(scope, &entries)?;
    }
    Ok(())
}
