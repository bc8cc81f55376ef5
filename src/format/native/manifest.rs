//! The TOML file of a native problem.

use super::TABLES;
use crate::error::{Error, Result, unknown};
use crate::format::keys::{Item, Keys};
use crate::format::{Source, channels};
use crate::model::{
    ChannelSet, Dialect, Distance, Intermodulation, Numbering, Objective, ProblemBuilder, Spectrum,
};

const COLUMNS: [&str; 29] = [
    "cell",
    "site",
    "demand",
    "x",
    "y",
    "lon",
    "lat",
    "allowed",
    "blocked",
    "co_cell",
    "traffic",
    "from",
    "to",
    "separation",
    "exact",
    "penalty",
    "shortfall",
    "handover",
    "override",
    "co",
    "adjacent",
    "a",
    "b",
    "c",
    "trx",
    "channel",
    "fixed",
    "move_cost",
    "bcch",
];

/// What the TOML file says about how to read the tables.
pub struct Manifest {
    files: Vec<(&'static str, String)>,
    pub dialect: Dialect,
    pub skip_unknown: bool,
    pub reason: &'static str,
}

/// One of two names, as `false` for the first and `true` for the second.
fn either(what: &'static str, names: [&'static str; 2]) -> impl Fn(&str) -> Result<bool> {
    move |text| match names.iter().position(|name| name.eq_ignore_ascii_case(text)) {
        Some(index) => Ok(index == 1),
        None => Err(unknown(what, text, names)),
    }
}

impl Manifest {
    pub fn read(source: &Source) -> Result<(Self, ProblemBuilder)> {
        let mut keys = Keys::parse(source)?;
        let spectrum = read_spectrum(&mut keys)?;
        let mut builder = ProblemBuilder::on(spectrum.clone().unwrap_or_else(Spectrum::unlimited));
        let problem = &mut builder.draft;
        problem.name = keys.read("name", |name| Ok(name.into()))?.unwrap_or_default();
        for (pool, key) in problem.pools.iter_mut().zip(["bcch_channels", "tch_channels"]) {
            let list =
                keys.take(key).map(|item| read_list(item, problem.spectrum.step, problem.spectrum.numbering));
            *pool = list.transpose()?.map(|list| list.channels);
        }
        let reason;
        (problem.objective, reason) = match keys.read("objective", str::parse)? {
            Some(objective) => (objective, "the problem states it"),
            None => (Objective::Interference, "the problem states no other"),
        };
        keys.table("separation")?.map(|keys| read_separations(keys, &mut builder)).transpose()?;
        builder.draft.intermodulation =
            keys.table("intermodulation")?.map(read_intermodulation).transpose()?;

        let mut manifest = Self {
            files: Vec::new(),
            dialect: Dialect { mark: keys.read("decimal", str::parse)?, ..Dialect::default() },
            skip_unknown: keys.read("unknown_cells", either("choice", ["error", "skip"]))?.unwrap_or(false),
            reason,
        };
        for table in TABLES {
            manifest.files.extend(keys.read(table, |file| Ok((table, file.to_string())))?);
        }
        for item in keys.table("columns")?.into_iter().flat_map(|columns| columns.rest().0) {
            if !COLUMNS.contains(&item.key.as_str()) {
                return Err(item.error(unknown("column", &item.key, COLUMNS)));
            }
            manifest.dialect.renames.push((item.key.clone(), item.read(|name| Ok(name.into()))?));
        }
        keys.finish()?;
        spectrum
            .ok_or_else(|| source.error("there is no spectrum: add a line such as channels = \"1-40\""))?;
        builder.draft.dialect = manifest.dialect.clone();
        Ok((manifest, builder))
    }

    pub fn file(&self, table: &str) -> Option<&str> {
        self.files.iter().find(|(name, _)| *name == table).map(|(_, file)| file.as_str())
    }
}

fn read_list(item: Item, step: Distance, numbering: Numbering) -> Result<channels::List> {
    let (mut all, mut stated) = (Vec::new(), None);
    for entry in item.into_list() {
        let list = entry.read(|text| channels::parse(text, step, numbering))?;
        all.extend(list.channels.as_slice());
        stated = stated.into_iter().chain(list.step).min();
    }
    Ok(channels::List { channels: ChannelSet::from_iter(all), step: stated })
}

fn read_spectrum(keys: &mut Keys) -> Result<Option<Spectrum>> {
    let arfcn = keys.read("numbering", either("numbering", ["plain", "arfcn"]))?;
    let numbering = if arfcn == Some(true) { Numbering::Arfcn } else { Numbering::Plain };
    let step = keys.read("step", |text| match text.parse()? {
        Distance::ZERO => Err(Error::input("it cannot be 0")),
        step => Ok(step),
    })?;
    let Some(item) = keys.take("channels") else { return Ok(None) };
    if item.is_text() && item.read(|text| Ok(text.trim() == "1-"))? {
        return Ok(Some(Spectrum::unlimited()));
    }
    let list = read_list(item, step.unwrap_or(Distance::whole(1)), numbering)?;
    Ok(Some(Spectrum {
        listed: Some(list.channels),
        step: step.or(list.step).unwrap_or(Distance::whole(1)),
        numbering,
    }))
}

fn read_separations(mut keys: Keys, builder: &mut ProblemBuilder) -> Result<()> {
    let co_cell = keys.read("co_cell", str::parse)?.unwrap_or(Distance::LEAST);
    builder.separations(co_cell, keys.read("co_site", str::parse)?.unwrap_or_default());
    if let Some(item) = keys.take("handover") {
        let error = item.error(
            "handover needs one distance, or four: BCCH to BCCH, BCCH to TCH, TCH to BCCH, TCH to TCH",
        );
        let distances = |text: &str| {
            text.split([' ', ',', ';', '[', ']']).filter(|word| !word.is_empty()).map(str::parse).collect()
        };
        let lists = item
            .into_list()
            .iter()
            .map(|entry| entry.read(distances))
            .collect::<Result<Vec<Vec<Distance>>>>()?;
        builder.handover(match lists.concat()[..] {
            [all] => [all; 4],
            [bb, bt, tb, tt] => [bb, bt, tb, tt],
            _ => return Err(error),
        });
    }
    keys.finish()
}

fn read_intermodulation(mut keys: Keys) -> Result<Intermodulation> {
    let (margin, missing) =
        (keys.read("margin", str::parse)?, keys.error("[intermodulation] needs a margin"));
    let within_site = keys.read("within", either("scope", ["all", "site"]))?.unwrap_or(true);
    let three_signal = keys.flag("three_signal")?.unwrap_or(false);
    keys.finish()?;
    Ok(Intermodulation { margin: margin.ok_or(missing)?, within_site, three_signal })
}

/// Turns a sheet of keys and values into TOML, line for line.
pub fn from_sheet(sheet: &Source) -> Source {
    let line = |line: &str| {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
        let record = reader.records().flatten().next().unwrap_or_default();
        let fields: Vec<&str> = record.iter().map(str::trim).filter(|field| !field.is_empty()).collect();
        let key = fields.first().map_or(String::new(), |key| key.to_lowercase().replace([' ', '-'], "_"));
        let table = match key.as_str() {
            _ if fields.len() < 2 => return String::new(),
            "key" | "setting" => return String::new(),
            "co_cell" | "co_site" | "handover" => "separation.",
            "margin" | "within" | "three_signal" => "intermodulation.",
            _ => "",
        };
        match fields[1..].join(", ") {
            flag if flag.eq_ignore_ascii_case("true") || flag.eq_ignore_ascii_case("false") => {
                format!("{table}{key} = {}", flag.to_lowercase())
            }
            value => format!("{table}{key} = {}", toml::Value::String(value)),
        }
    };
    Source { name: sheet.name.clone(), text: sheet.text.lines().map(line).collect::<Vec<_>>().join("\n") }
}
