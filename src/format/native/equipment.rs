//! The keys of a native problem about its equipment and the products that it makes.

use super::entry::either;
use super::spectrum::Picker;
use crate::error::{Error, Result};
use crate::format::keys::Keys;
use crate::model::{ChannelSet, Distance, Equipment, Intermodulation, Mark, Problem};

/// What `[intermodulation]` and `[equipment]` say beyond what the problem keeps.
#[derive(Default)]
pub struct Stated {
    /// The tuning range of each type of equipment, if it has one.
    pub ranges: Vec<Option<ChannelSet>>,
    /// Whether `[intermodulation]` has a `within`.
    pub has_scope: bool,
}

pub fn read(
    keys: &mut Keys,
    problem: &mut Problem,
    mark: Option<Mark>,
    faults: &mut Vec<Error>,
) -> Result<Stated> {
    let mut stated = Stated::default();
    for item in keys.table("equipment")?.into_iter().flat_map(|types| types.rest().0) {
        if !item.is_table() {
            return Err(item.error(format!(
                "each type of equipment is a table of its own, as in [equipment.{}]",
                item.key
            )));
        }
        let (name, mut keys) = (item.key.clone(), item.into_table()?);
        stated.ranges.push(Picker { spectrum: &problem.spectrum, mark, faults }.take(&mut keys, "allowed")?);
        problem.equipment.push(Equipment {
            name,
            spacing: keys.read("spacing", str::parse)?.unwrap_or_default(),
            margin: keys.read("margin", str::parse)?,
            three_signal_margin: keys.read("three_signal_margin", str::parse)?,
            fifth_order_margin: keys.read("fifth_order_margin", str::parse)?,
            causes_no_products: keys.flag("causes_products")? == Some(false),
        });
        keys.finish()?;
    }
    // A margin that is stated is meant to count.
    let names_three_signals = problem.equipment.iter().any(|own| own.three_signal_margin.is_some());
    let of_equipment = problem
        .equipment
        .iter()
        .flat_map(|own| [own.margin, own.three_signal_margin, own.fifth_order_margin]);
    let widest_of_equipment = of_equipment.flatten().max();
    let has_margins = widest_of_equipment.is_some();
    let implied =
        Intermodulation { three_signal: names_three_signals, ..Intermodulation::new(Distance::ZERO) };
    problem.intermodulation = has_margins.then_some(implied);
    if let Some(mut keys) = keys.table("intermodulation")? {
        let missing = keys.error("[intermodulation] needs a margin");
        let (margin, three_signal_margin) =
            (keys.read("margin", str::parse)?, keys.read("three_signal_margin", str::parse)?);
        let scope = keys.read("within", either("scope", ["all", "site"]))?;
        let three_signal =
            keys.flag("three_signal")?.unwrap_or(names_three_signals || three_signal_margin.is_some());
        if !three_signal && (names_three_signals || three_signal_margin.is_some()) {
            faults.push(
                keys.error("three_signal_margin has no effect with three_signal = false: remove one of them"),
            );
        }
        let fifth_order_margin = keys.read("fifth_order_margin", str::parse)?;
        let widest = widest_of_equipment.max(margin).max(three_signal_margin).max(fifth_order_margin);
        if widest == Some(Distance::ZERO) {
            faults.push(
                keys.error("a margin of 0 has no effect, as even a direct hit passes: state a larger one"),
            );
        }
        keys.finish()?;
        let margin = margin
            .or((has_margins || three_signal_margin.is_some()).then_some(Distance::ZERO))
            .ok_or(missing)?;
        problem.intermodulation = Some(Intermodulation {
            margin,
            within_site: scope.unwrap_or(true),
            three_signal,
            three_signal_margin,
            fifth_order_margin: fifth_order_margin.unwrap_or_default(),
        });
        stated.has_scope = scope.is_some();
    }
    Ok(stated)
}
