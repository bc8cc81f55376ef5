//! The TOML file of a native problem.

use super::entry::{Entry, either, encoding_named, ignored, own_names};
use super::role::Role;
use super::scan::Scan;
use super::{codes, equipment, spectrum};
use crate::error::{Result, option};
use crate::estimate;
use crate::format::keys::{Item, Keys};
use crate::format::table::{Column, Table};
use crate::format::{Reading, Source, count};
use crate::model::{ChannelSet, Codes, Dialect, Distance, Objective, ProblemBuilder, Spectrum};

/// What the TOML file says about how to read the tables.
pub struct Manifest {
    /// What errors call the file.
    pub name: String,
    /// In the order of their roles.
    pub tables: Vec<Entry>,
    pub dialect: Dialect,
    pub skip_unknown: bool,
    pub reason: &'static str,
    pub states_step: bool,
    pub equipment: equipment::Stated,
    pub scans: Vec<Scan>,
    /// The channels that no cell may use.
    pub blocked: Option<ChannelSet>,
    pub estimate: Option<estimate::Request>,
    /// The file and line that state a handover separation.
    pub handover_place: Option<String>,
}

impl Manifest {
    pub fn read(source: &Source, reading: &mut Reading) -> Result<(Self, ProblemBuilder)> {
        let mut keys = Keys::parse(source)?;
        let asked_for = reading.options.encoding.as_deref().map(encoding_named).transpose();
        let encoding = asked_for
            .map_err(|error| error.at(option("encoding")))?
            .or(keys.read("encoding", encoding_named)?);
        let mark = keys.read("decimal", str::parse)?;
        let mut dialect = Dialect { mark, ..Dialect::default() };
        let codes = codes::read(&mut keys, &mut dialect)?;
        let faults = &mut reading.faults;
        let stated = match codes {
            Some(codes) => spectrum::read_codes(&mut keys, codes.kind, &mut dialect, faults)?,
            None => spectrum::read(&mut keys, mark)?,
        };
        let mut builder = ProblemBuilder::on(
            stated.as_ref().map_or_else(Spectrum::unlimited, |stated| stated.spectrum.clone()),
        );
        let problem = &mut builder.draft;
        problem.codes = codes;
        problem.name = keys.read("name", |name| Ok(name.into()))?.unwrap_or_default();
        let mut picker = spectrum::Picker { spectrum: &problem.spectrum, mark, faults };
        problem.pools = [picker.take(&mut keys, "bcch_channels")?, picker.take(&mut keys, "tch_channels")?];
        problem.bands = picker.bands(&mut keys)?;
        let blocked = picker.blocked(&mut keys)?;
        problem.estimated = keys.flag("estimated")?.unwrap_or(false);
        let reason;
        (problem.objective, reason) = match keys.read("objective", str::parse)? {
            Some(objective) => (objective, "the problem states it"),
            None => (Objective::Interference, "the problem states no other"),
        };
        let separations = keys.table("separation")?.map(|keys| read_separations(keys, &mut builder));
        let handover_place = separations.transpose()?.flatten();
        faults.extend(stated.as_ref().and_then(|stated| stated.open_numbering(&builder.draft)));
        let equipment = equipment::read(&mut keys, &mut builder.draft, mark, faults)?;

        let mut manifest = Self {
            name: source.name.clone(),
            handover_place,
            tables: Vec::new(),
            dialect,
            skip_unknown: keys.read("unknown_cells", either("choice", ["error", "skip"]))?.unwrap_or(false),
            reason,
            blocked,
            estimate: keys.table("estimate")?.map(read_estimate).transpose()?.flatten(),
            states_step: stated.as_ref().is_some_and(|stated| stated.has_step),
            equipment,
            scans: keys
                .take("scan")
                .into_iter()
                .flat_map(Item::into_list)
                .map(Scan::read)
                .collect::<Result<_>>()?,
        };
        for role in Role::ALL {
            let entries = keys.take(role.key()).map(|item| Entry::read_all(role, item));
            manifest.tables.extend(entries.transpose()?.unwrap_or_default());
        }
        manifest.dialect.renames = own_names(keys.table("columns")?, &Role::ALL.map(Role::columns).concat())?;
        manifest.dialect.renames.extend(ignored(&mut keys)?);
        manifest.dialect.estimates_the_rest = manifest.estimate.is_some_and(|request| request.interference);
        // Names have to match across files, so the others are likely to be written as the cells are.
        manifest.dialect.encoding = encoding.or(manifest.entry(Role::Cells).and_then(|entry| entry.encoding));
        keys.finish()?;
        if codes.is_none() {
            codes::refuse_their_columns(&manifest.tables, &manifest.dialect.renames, |fault| {
                source.error(fault)
            })?;
        }
        let (what, example) = if codes.is_some() { ("codes", "0-503") } else { ("channels", "1-40") };
        stated.ok_or_else(|| {
            source.error(format!("there is no spectrum: state the {what} that you are licensed to use, as in channels = {example:?}"))
        })?;
        Ok((manifest, builder))
    }

    pub fn entry(&self, role: Role) -> Option<&Entry> {
        self.tables.iter().find(|entry| entry.role == role)
    }

    pub fn table(&self, source: Source, required: &[Column], optional: &[Column]) -> Result<Table> {
        Table::new(source, required, optional, &self.dialect)
    }

    /// How plans are read. A table that may hold the live plan passes on its sheet and its names for a plan's columns.
    pub fn plan_dialect(&self, codes: Option<Codes>) -> Dialect {
        let mut dialect = self.dialect.clone();
        for entry in [Role::Initial, Role::Cells].into_iter().filter_map(|role| self.entry(role)) {
            let is_for_plans = |(name, _): &&(String, String)| {
                name == Dialect::IGNORED || Role::Initial.columns().contains(&name.as_str())
            };
            dialect.renames.extend(entry.form.renames.iter().filter(is_for_plans).cloned());
            dialect.sheets.extend(entry.sheet.clone());
        }
        // These come before the proper name, under which a site database may well have the carrier.
        let headings = codes.iter().flat_map(|codes| codes::headings(codes.kind));
        dialect.renames.extend(headings.map(|&heading| ("channel".into(), heading.into())));
        dialect
    }
}

/// `None` if it asks for nothing.
fn read_estimate(mut keys: Keys) -> Result<Option<estimate::Request>> {
    let interference = keys.flag("interference")?;
    let neighbours = keys.read("neighbours", |text| count(text, "number of neighbours"))?;
    let empty = keys.error("[estimate] asks for nothing: add interference = true, or a number of neighbours");
    keys.finish()?;
    if interference.is_none() && neighbours.is_none() {
        return Err(empty);
    }
    let (interference, neighbours) = (interference.unwrap_or(false), neighbours.unwrap_or(0) as usize);
    Ok((interference || neighbours > 0).then_some(estimate::Request { interference, neighbours }))
}

/// Returns the place of `handover`.
fn read_separations(mut keys: Keys, builder: &mut ProblemBuilder) -> Result<Option<String>> {
    let co_cell = keys.read("co_cell", str::parse)?.unwrap_or(Distance::LEAST);
    builder.separations(co_cell, keys.read("co_site", str::parse)?.unwrap_or_default());
    let handover = keys.take("handover");
    let place = handover.as_ref().map(Item::place);
    if let Some(item) = handover {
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
    keys.finish().map(|()| place)
}
