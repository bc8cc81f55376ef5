//! How a problem names one of its tables: by a file's name, or by keys that also say how to read it.

use std::path::Path;

use encoding_rs::Encoding;

use super::role::Role;
use crate::error::{Error, Result, quoted, unknown};
use crate::format::Source;
use crate::format::keys::{Item, Keys};
use crate::format::table::{self, CELL_COLUMNS, Form, Workbook};
use crate::model::Dialect;

/// What stands in a list of columns for one that is passed over.
const PASSED_OVER: [&str; 3] = ["", "-", "_"];
/// In decibels, on either side of 0.
const LARGEST_THRESHOLD: f64 = 100.0;

pub struct Entry {
    pub role: Role,
    /// In a problem that is a workbook, this names a sheet too.
    pub file: Option<String>,
    pub sheet: Option<String>,
    pub encoding: Option<&'static Encoding>,
    pub form: Form,
    /// Present if the table holds C/I histograms.
    pub ci_threshold: Option<f64>,
}

impl Entry {
    /// The one table under a key, or for relations, any number of them.
    pub fn read_all(role: Role, item: Item) -> Result<Vec<Self>> {
        if item.is_list() && role != Role::Relations {
            return Err(item.error(format!("{} is one table: only relations can be a list", item.key)));
        }
        item.into_list().into_iter().map(|item| Self::read(role, item)).collect()
    }

    fn read(role: Role, item: Item) -> Result<Self> {
        let form = Form { place: item.place(), ..Form::default() };
        let mut entry = Self { role, file: None, sheet: None, encoding: None, form, ci_threshold: None };
        if !item.is_table() {
            return Ok(Self { file: Some(item.read(text)?), ..entry });
        }
        let mut keys = item.into_table()?;
        entry.file = keys.read("file", text)?;
        entry.sheet = keys.read("sheet", text)?;
        entry.encoding = keys.read("encoding", encoding_named)?;
        if role == Role::Relations {
            entry.ci_threshold = keys.read("ci_threshold", threshold)?;
        }
        if !role.is_matrix() {
            keys.take("columns").map(|columns| entry.read_columns(columns)).transpose()?;
            entry.form.renames.extend(ignored(&mut keys)?);
            entry.form.constants = named_values(keys.table("set")?, &role.columns())?;
        }
        keys.finish()?;
        entry.check().map(|()| entry)
    }

    fn read_columns(&mut self, columns: Item) -> Result<()> {
        let mut known = self.role.columns();
        // A site database is the live plan too.
        known.extend(if self.role == Role::Cells { Role::Initial.columns() } else { Vec::new() });
        if columns.is_table() {
            self.form.renames = own_names(Some(columns.into_table()?), &known)?;
            return Ok(());
        }
        if !columns.is_list() {
            return Err(columns.error(
                "columns has to name headings, as in { from = \"Victim\" }, or for a table without a header, list \
                 its columns, as in [\"from\", \"to\", \"co\"]",
            ));
        }
        let mut positions: Vec<String> = Vec::new();
        for item in columns.into_list() {
            positions.push(item.read(|name| {
                match name {
                    _ if PASSED_OVER.contains(&name) => Ok(String::new()),
                    _ if !known.contains(&name) => Err(unknown("column", name, known.iter().copied())
                        .with_remedy("write \"\" for one to pass over")),
                    _ if name != "tch" && positions.iter().any(|listed| listed == name) => {
                        Err(Error::input(format!("{name} is listed twice")))
                    }
                    _ => Ok(name.into()),
                }
            })?);
        }
        self.form.positions = Some(positions);
        Ok(())
    }

    /// Refuses keys that contradict each other.
    fn check(&self) -> Result<()> {
        let Form { renames, positions, constants, .. } = &self.form;
        let columns: Vec<&String> =
            renames.iter().map(|(name, _)| name).chain(positions.iter().flatten()).collect();
        if self.ci_threshold.is_some()
            && (positions.is_some() || !columns.is_empty() || !constants.is_empty())
        {
            return Err(self
                .form
                .error("histograms have a fixed layout, so ci_threshold goes with neither columns nor set"));
        }
        match constants.iter().find(|(name, _)| columns.contains(&name)) {
            Some((name, _)) => Err(self.form.error(format!("{name} is both under columns and under set"))),
            None => Ok(()),
        }
    }

    /// Reads the file at `path`. Its sheets called one of `taken` hold other tables.
    pub fn open(&self, path: &Path, taken: &[&str], dialect: &Dialect) -> Result<Source> {
        let source = match &self.sheet {
            Some(sheet) if table::is_workbook(path) => {
                Workbook::open(path)?.named_sheet(sheet).map_err(|error| self.form.error(error))?
            }
            Some(sheet) if path.is_file() => {
                let cause =
                    format!("{} is no workbook, so it has no sheet {}", path.display(), quoted(sheet));
                return Err(self.form.error(cause));
            }
            _ => table::open_in(path, &[self.role.key()], taken, self.encoding.or(dialect.encoding))?,
        };
        Ok(self.shaped(source))
    }

    /// Tells the table's reader what is stated about it.
    pub fn shaped(&self, mut source: Source) -> Source {
        source.form = self.form.clone();
        source
    }
}

fn text(text: &str) -> Result<String> {
    Ok(text.into())
}

fn threshold(text: &str) -> Result<f64> {
    let decibels = text.parse().ok().filter(|decibels: &f64| decibels.abs() <= LARGEST_THRESHOLD);
    decibels.ok_or_else(|| Error::input(format!("{} is not a ratio in dB, such as 12", quoted(text))))
}

/// The text under each key, which has to be one of the `known` columns.
fn named_values(keys: Option<Keys>, known: &[&str]) -> Result<Vec<(String, String)>> {
    keys.into_iter().flat_map(|keys| keys.rest().0).map(|item| named_value(item, known)).collect()
}

/// The headings under `ignore`, as own names.
pub fn ignored(keys: &mut Keys) -> Result<Vec<(String, String)>> {
    let items = keys.take(Dialect::IGNORED).into_iter().flat_map(Item::into_list);
    items.map(|item| Ok((item.key.clone(), item.read(text)?))).collect()
}

/// The own names of columns: one heading each, or for a name, a list of them.
pub fn own_names(mut keys: Option<Keys>, known: &[&str]) -> Result<Vec<(String, String)>> {
    let ignored = keys.as_mut().map(ignored).transpose()?.unwrap_or_default();
    let read = |item: Item| {
        let (name, too_many) =
            (item.key.clone(), item.error("only the name of a cell or a site can be a list of headings"));
        let empty = item.error(format!("{name} names no heading"));
        let parts = item.into_list().into_iter().map(|part| Ok(named_value(part, known)?.1));
        match &parts.collect::<Result<Vec<String>>>()?[..] {
            [] => Err(empty),
            [_, _, ..] if name != "site" && !CELL_COLUMNS.contains(&&*name) => Err(too_many),
            parts => Ok((name, parts.join(Dialect::BETWEEN_PARTS))),
        }
    };
    keys.into_iter().flat_map(|keys| keys.rest().0).map(read).chain(ignored.into_iter().map(Ok)).collect()
}

fn named_value(item: Item, known: &[&str]) -> Result<(String, String)> {
    match item.as_flag() {
        _ if !known.contains(&item.key.as_str()) => {
            Err(item.error(unknown("column", &item.key, known.iter().copied())))
        }
        Some(flag) => Ok((item.key, flag.to_string())),
        None => Ok((item.key.clone(), item.read(text)?)),
    }
}

pub fn encoding_named(label: &str) -> Result<&'static Encoding> {
    // Windows and Python number the code pages of East Asia, which the web's labels only name.
    let label = match label.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::input(format!(
            "unknown encoding {} (expected a name such as windows-1251, gbk or shift_jis)",
            quoted(label)
        ))
    })
}

/// A table that has been opened.
pub struct Opened {
    pub role: Role,
    pub source: Source,
    pub ci_threshold: Option<f64>,
}

impl Opened {
    pub fn new(entry: &Entry, source: Source) -> Self {
        Self { role: entry.role, source, ci_threshold: entry.ci_threshold }
    }
}

/// One of two names, as `false` for the first and `true` for the second.
pub fn either(what: &'static str, names: [&'static str; 2]) -> impl Fn(&str) -> Result<bool> {
    move |text| match names.iter().position(|name| name.eq_ignore_ascii_case(text)) {
        Some(index) => Ok(index == 1),
        None => Err(unknown(what, text, names)),
    }
}
