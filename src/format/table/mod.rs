//! Tables as people save them: any usual separator, a title above the header, and their own column names.

mod heading;
mod number;
mod row;
mod workbook;
mod writer;

use std::cell::OnceCell;
use std::path::Path;

use csv::StringRecord;

use self::heading::plain;
pub use self::row::{Row, clean};
pub use self::workbook::{Workbook, is_workbook};
pub use self::writer::Writer;
use super::Source;
use crate::error::{Error, Result, nearest, quoted};
use crate::model::{Dialect, Mark, Spectrum};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// The header has to be among this many rows that are not blank.
const TITLE_ROWS: usize = 30;
/// Reading stops at this many errors.
const MOST_ERRORS: usize = 20;

/// A column by its proper name, and by what else it gets called.
#[derive(Clone, Copy, PartialEq)]
pub struct Column {
    pub name: &'static str,
    aliases: &'static [&'static str],
}

impl Column {
    pub const fn new(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases }
    }
}

/// Reads a text file, or from a workbook the first sheet with one of these names, or else its only sheet.
pub fn open(path: &Path, sheets: &[&str]) -> Result<Source> {
    if is_workbook(path) { Workbook::open(path)?.main_sheet(sheets) } else { Source::read(path) }
}

pub struct Table {
    source: Source,
    separator: u8,
    header: StringRecord,
    /// The rows up to and including the header.
    skipped: usize,
    known: Vec<Column>,
    /// Where each column that the table has stands.
    places: Vec<(&'static str, usize)>,
    /// The decimal mark, once it has been stated or worked out.
    mark: OnceCell<Option<Mark>>,
    spectrum: Spectrum,
}

fn records(source: &Source, separator: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    // Text that is already valid UTF-8, read flexibly from memory, gives no errors.
    let records = builder.from_reader(source.text.as_bytes()).into_records().flatten();
    records.filter(|record| record.iter().any(|field| !field.trim().is_empty()))
}

impl Table {
    /// Finds the header: the row that names the most known columns, under any separator.
    pub fn new(source: Source, required: &[Column], optional: &[Column], dialect: &Dialect) -> Result<Self> {
        let (known, renames) = ([required, optional].concat(), &dialect.renames);
        let table = Self::with_header(source, |header| {
            let places = locate(&known, header, renames);
            (required.iter().all(|column| places.iter().any(|(name, _)| *name == column.name)), places.len())
        })?;
        let table = Self { places: locate(&known, &table.header, renames), known, ..table };
        for &(name, place) in &table.places {
            let same = |other: &usize| {
                *other != place && plain(&table.header[*other]) == plain(&table.header[place])
            };
            if let Some(other) = (0..table.header.len()).find(same) {
                return Err(table.header_error(format!(
                    "columns {} and {} are both {name}",
                    place + 1,
                    other + 1
                )));
            }
        }
        match required.iter().find(|&&column| !table.has(column)) {
            Some(&column) => Err(table.missing(column)),
            None => Ok(table.with_mark(dialect.mark)),
        }
    }

    /// Takes the first row with the highest merit as the header, and the most fields among equals.
    pub fn with_header<M: Ord>(source: Source, merit: impl Fn(&StringRecord) -> M) -> Result<Self> {
        let rows = |separator| {
            (1..).zip(records(&source, separator).take(TITLE_ROWS)).map(move |row| (separator, row))
        };
        let best = SEPARATORS.into_iter().flat_map(rows).min_by_key(|(_, (skipped, header))| {
            (std::cmp::Reverse(merit(header)), *skipped, std::cmp::Reverse(header.len()))
        });
        let (separator, (skipped, header)) =
            best.ok_or_else(|| source.error("the table is empty: it needs at least a header"))?;
        Ok(Self {
            source,
            separator,
            header,
            skipped,
            known: Vec::new(),
            places: Vec::new(),
            mark: OnceCell::new(),
            spectrum: Spectrum::unlimited(),
        })
    }

    /// Settles whether `1,234` and `1.234` are decimals.
    pub fn with_mark(self, mark: Option<Mark>) -> Self {
        Self { mark: mark.map_or(self.mark, |mark| Some(mark).into()), ..self }
    }

    /// Gives the channels that the table is about, which tell whether `470,5` is one of them or two.
    pub fn with_spectrum(self, spectrum: &Spectrum) -> Self {
        Self { spectrum: spectrum.clone(), ..self }
    }

    pub fn header(&self) -> impl Iterator<Item = &str> {
        self.header.iter().map(row::clean)
    }

    pub fn has(&self, column: Column) -> bool {
        self.place(column).is_some()
    }

    fn place(&self, column: Column) -> Option<usize> {
        self.places.iter().find(|(name, _)| *name == column.name).map(|&(_, place)| place)
    }

    /// The places of the columns of channels `stem`, `stem1`, `stem_arfcn_2` and so on, in that order.
    pub fn claim_numbered(&mut self, stem: &'static str) -> Vec<usize> {
        let numbered = |(place, heading)| Some((heading::channel_column(heading, stem)?, place));
        let mut found: Vec<_> = self.header().enumerate().filter_map(numbered).collect();
        found.retain(|&(_, place)| self.places.iter().all(|&(_, taken)| taken != place));
        found.sort_unstable();
        self.places.extend(found.iter().map(|&(_, place)| (stem, place)));
        found.into_iter().map(|(_, place)| place).collect()
    }

    pub fn header_error(&self, cause: impl std::fmt::Display) -> Error {
        self.source.error_on(self.line(&self.header), cause)
    }

    pub fn missing(&self, column: Column) -> Error {
        let hint = nearest(column.name, self.unclaimed()).map(|near| format!(" (is it {}?)", quoted(near)));
        let header = self.header().take(12).collect::<Vec<_>>().join(", ");
        self.header_error(format!(
            "there is no column {:?}{} in the header {}",
            column.name,
            hint.unwrap_or_default(),
            quoted(&header)
        ))
    }

    fn unclaimed(&self) -> impl Iterator<Item = &str> {
        let headings = self
            .header()
            .enumerate()
            .filter(|(place, _)| self.places.iter().all(|(_, taken)| taken != place));
        headings.map(|(_, heading)| heading).filter(|heading| !heading.is_empty())
    }

    /// One warning for all the columns that were ignored.
    pub fn unknown_columns(&self) -> Option<String> {
        let absent = || self.known.iter().filter(|&&column| !self.has(column)).map(|column| column.name);
        let describe = |heading: &str| match nearest(heading, absent()) {
            Some(near) => format!("{} (did you mean {near:?}?)", quoted(heading)),
            None => quoted(heading),
        };
        let ignored: Vec<String> = self.unclaimed().map(describe).collect();
        (!ignored.is_empty())
            .then(|| format!("{}: ignored the columns {}", self.source.name, ignored.join(", ")))
    }

    /// The reader's position is that of the blank lines before a record.
    fn line(&self, record: &StringRecord) -> usize {
        let Some(position) = record.position() else { return 1 };
        let rest = &self.source.text.as_bytes()[position.byte() as usize..];
        position.line() as usize + rest.iter().take_while(|&&byte| byte == b'\n').count()
    }

    fn body(&self) -> impl Iterator<Item = StringRecord> {
        // Exports that come in pages repeat their header.
        records(&self.source, self.separator).skip(self.skipped).filter(|record| *record != self.header)
    }

    /// Reads every row, and reports all their errors together.
    pub fn for_each_row(&self, mut read: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let rows = self.body().map(|record| Row::new(self, record).and_then(|row| read(&row)));
        let mut errors: Vec<String> =
            rows.filter_map(Result::err).take(MOST_ERRORS).map(|error| error.to_string()).collect();
        if errors.len() == MOST_ERRORS {
            errors.push(format!("{}: stopped after {MOST_ERRORS} errors", self.source.name));
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::input(errors.join("\n"))) }
    }

    /// The decimal mark that the table shows, or else the one that goes with semicolons.
    fn likely_mark(&self) -> Option<Mark> {
        self.mark().or((self.separator == b';').then_some(Mark::Comma))
    }

    /// The decimal mark that the table's unambiguous numbers use.
    fn mark(&self) -> Option<Mark> {
        *self.mark.get_or_init(|| {
            let mut seen = [false; 2];
            for record in self.body() {
                let is_list =
                    |place| self.places.iter().any(|&(name, at)| at == place && !number::is_numeric(name));
                let fields = record.iter().enumerate().filter(|&(place, _)| !is_list(place));
                fields
                    .filter_map(|(_, field)| Mark::evident(field.trim()))
                    .for_each(|mark| seen[mark as usize] = true);
            }
            match seen {
                [true, false] => Some(Mark::Point),
                [false, true] => Some(Mark::Comma),
                _ => None,
            }
        })
    }
}

/// The user's own name for a column comes first, then its proper name, then its aliases.
fn locate(
    known: &[Column],
    header: &StringRecord,
    renames: &[(String, String)],
) -> Vec<(&'static str, usize)> {
    let headings: Vec<String> = header.iter().map(plain).collect();
    let mut places: Vec<(&'static str, usize)> = Vec::new();
    let mut claim = |column: &Column, name: &str| {
        let name = plain(name);
        let free = |&place: &usize| {
            headings[place] == name && places.iter().all(|&(taken, at)| taken != column.name && at != place)
        };
        places.extend((0..headings.len()).find(free).map(|place| (column.name, place)));
    };
    for column in known {
        renames.iter().filter(|(proper, _)| proper == column.name).for_each(|(_, own)| claim(column, own));
    }
    known.iter().for_each(|column| claim(column, column.name));
    known.iter().for_each(|column| column.aliases.iter().for_each(|alias| claim(column, alias)));
    places
}
