//! Scans of the spectrum, which take the channels away that something else is loud on.

mod readings;

use std::path::Path;

use self::readings::{Readings, Unit};
use crate::error::{Error, Result, quoted};
use crate::format::keys::Item;
use crate::format::{Reading, table};
use crate::model::{Channel, ChannelSet, Distance, Problem};

pub struct Scan {
    file: String,
    /// In the unit of the scan's levels, which is as a rule dBm.
    above: f64,
    guard: Distance,
    unit: Option<Unit>,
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
        keys.finish()?;
        file.zip(above).map(|(file, above)| Self { file, above, guard, unit, place }).ok_or(missing)
    }

    /// Takes what is loud out of the problem's spectrum.
    pub fn block(&self, problem: &mut Problem, folder: &Path, reading: &mut Reading) -> Result<()> {
        let fault = |cause: &str| Error::input(format!("{}: {cause}", self.place));
        let listed = problem.spectrum.listed.clone().filter(|_| problem.codes.is_none()).unwrap_or_default();
        let (Some(&lowest), Some(&highest)) = (listed.as_slice().first(), listed.as_slice().last()) else {
            return Err(fault("a scan needs channels that are frequencies in MHz, with an upper limit"));
        };
        let path = folder.join(&self.file);
        let source = table::open(&path, &["scan"])?;
        reading.files.push(path);
        let readings = Readings::of(&source, self.unit, [lowest, highest])?;
        // Even without a guard, a reading between two channels is on one of them.
        let reach = self.guard.0.max((listed.least_gap().unwrap_or_default().0 - 1) / 2);
        let mut loud = Vec::new();
        for run in readings
            .all
            .chunk_by(|a, b| (a.level > self.above) == (b.level > self.above))
            .filter(|run| run[0].level > self.above)
        {
            for stretch in run.chunk_by(|a, b| readings.are_neighbours(a, b)) {
                let [first, last] =
                    [stretch[0].frequency.0 - reach, stretch[stretch.len() - 1].frequency.0 + reach];
                loud.extend(listed.between(Channel(first), Channel(last)));
            }
        }
        let loud = ChannelSet::from(loud);
        if loud == listed {
            let quietest =
                readings.all.iter().min_by(|a, b| a.level.total_cmp(&b.level)).unwrap_or(&readings.all[0]);
            let cause = format!(
                "the scan leaves no channel, and its lowest level is {}: is that in the unit of above = {}?",
                quietest.level, self.above
            );
            return Err(source.error_on(quietest.line, cause));
        }
        reading.warnings.extend_from_slice(&source.warnings);
        problem.spectrum.listed = Some(listed.filtered(|channel| !loud.contains(channel)));
        problem.scanned = problem.scanned.union(&loud);
        Ok(())
    }
}
