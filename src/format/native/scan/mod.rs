//! Scans of the spectrum, which take away the channels that something else is loud on, and those that were not measured.

mod bins;
mod columns;
mod rtl_power;
mod shure;
mod unit;

use std::path::Path;

use self::bins::Bin;
use self::unit::{Trace, Unit};
use super::entry::either;
use crate::error::{Error, Result, quoted};
use crate::format::keys::Item;
use crate::format::{Reading, Source, table};
use crate::model::{Channel, ChannelSet, Distance, Problem};

/// Only a scan in dBm has levels below this.
const DBM_NOISE: f64 = -60.0;

pub struct Scan {
    file: String,
    /// In the unit of the scan's levels, which is as a rule dBm.
    above: f64,
    guard: Distance,
    unit: Option<Unit>,
    frees_unscanned: bool,
    /// The file and line that state all this.
    place: String,
}

impl Scan {
    pub fn read(item: Item) -> Result<Self> {
        let (place, example) = (item.place(), "as in scan = { file = \"scan.csv\", above = -85 }");
        let missing =
            item.error(format!("a scan needs a file and the level above which it blocks, {example}"));
        let mut keys = if item.is_table() { item.into_table()? } else { return Err(missing) };
        let level = |text: &str| {
            table::decimal(text)
                .ok_or_else(|| Error::input(format!("{} is not a level such as -85", quoted(text))))
        };
        let (file, above) = (keys.read("file", |name| Ok(name.to_string()))?, keys.read("above", level)?);
        let (guard, unit) =
            (keys.read("guard", str::parse)?.unwrap_or_default(), keys.read("unit", str::parse)?);
        let frees_unscanned = keys.read("unscanned", either("choice", ["blocked", "free"]))?.unwrap_or(false);
        keys.finish()?;
        let (file, above) = file.zip(above).ok_or(missing)?;
        Ok(Self { file, above, guard, unit, frees_unscanned, place })
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {cause}", self.place))
    }

    /// The channels of `listed` that it measured, and those that it blocks.
    fn apply(&self, source: &Source, listed: &ChannelSet) -> Result<[ChannelSet; 2]> {
        let binned = |trace: Trace| trace.in_hertz(source, self.unit, listed).map(bins::of);
        let bins = match () {
            _ if shure::is_its_file(source) => binned(shure::read(source)?)?,
            _ if rtl_power::is_its_file(source) => rtl_power::read(source)?,
            _ => binned(columns::read(source)?)?,
        };
        let levels = || bins.iter().map(|bin| bin.level);
        let (Some(lowest), Some(highest)) = (levels().reduce(f64::min), levels().reduce(f64::max)) else {
            return Err(source.error_on(1, "the scan has no row with a frequency and a level"));
        };
        // Even without a guard, a reading between two channels is on one of them.
        let reach = self.guard.0.max((listed.least_gap().unwrap_or_default().0 - 1) / 2);
        let blocked_by = |bin: &Bin| {
            let [low, high] = bin.affected;
            [low.min(bin.frequency.saturating_sub(reach)), high.max(bin.frequency.saturating_add(reach))]
        };
        let loud = within(listed, bins.iter().filter(|bin| bin.level > self.above).map(blocked_by).collect());
        let measured = within(listed, bins.iter().map(|bin| bin.measured).collect());
        let blocks_nothing = lowest < DBM_NOISE && highest < 0.0 && self.above > 0.0;
        if blocks_nothing || lowest > self.above && loud == *listed {
            let outcome = if blocks_nothing { "can block no channel" } else { "leaves no channel" };
            return Err(self.error(format!(
                "the scan {outcome}, as the levels in {} run from {lowest} to {highest}: is above = {} in their unit?",
                source.name, self.above
            )));
        }
        Ok([measured, loud])
    }
}

/// Whether a file is a scan.
pub fn is_scan(source: &Source) -> bool {
    shure::is_its_file(source) || rtl_power::is_its_file(source) || columns::is_its_file(source)
}

/// Takes out of the problem's spectrum what any scan found loud, and what none of them measured.
pub fn block(scans: &[Scan], problem: &mut Problem, folder: &Path, reading: &mut Reading) -> Result<()> {
    let Some(first) = scans.first() else { return Ok(()) };
    let listed = problem.spectrum.listed.clone().filter(|_| problem.codes.is_none()).unwrap_or_default();
    if listed.as_slice().is_empty() {
        return Err(first.error("a scan needs channels that are frequencies in MHz, with an upper limit"));
    }
    let mut measured = ChannelSet::default();
    for scan in scans {
        let path = folder.join(&scan.file);
        let source = table::open_in(&path, &["scan"], &[], problem.dialect.encoding)?;
        reading.files.push(path);
        reading.warnings.extend_from_slice(&source.warnings);
        let [covered, loud] = scan.apply(&source, &listed)?;
        measured = measured.union(if scan.frees_unscanned { &listed } else { &covered });
        problem.scanned = problem.scanned.union(&loud);
    }
    let free = measured.filtered(|channel| !problem.scanned.contains(channel));
    if free.as_slice().is_empty() {
        let loud = problem.scanned.as_slice().len();
        return Err(first.error(match listed.as_slice().len() - loud {
            0 => "the scan leaves no channel, as all are loud: state other channels, or a higher level as above".into(),
            unmeasured => format!(
                "the scan leaves no channel, as {loud} are loud and {unmeasured} were not measured: scan those too, or \
                 state unscanned = \"free\" to give them out"
            ),
        }));
    }
    problem.spectrum.listed = Some(free);
    Ok(())
}

/// The channels that lie in any of these ranges of hertz.
fn within(listed: &ChannelSet, mut ranges: Vec<[i64; 2]>) -> ChannelSet {
    ranges.sort_unstable();
    let (mut found, mut done) = (Vec::new(), i64::MIN);
    for [low, high] in ranges {
        if high > done {
            found.extend(listed.between(Channel(low.max(done + 1)), Channel(high)));
            done = high;
        }
    }
    found.into()
}
