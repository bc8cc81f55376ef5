//! Workbooks of Excel and LibreOffice, and the choice among their sheets.

mod book;
mod ods;
mod transcript;
mod unpacking;

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

pub use self::book::is_workbook;
use self::book::{Book, Tab};
use super::heading::{is_misspelling, letters, plain};
use crate::error::{Error, Result, joined, nearest, quoted};
use crate::format::Source;

/// The only table that a problem can have several of.
const IN_PARTS: &str = "relations";

/// Reads a text file, or from a workbook the first sheet with one of these names, or else its only sheet. The sheets
/// called one of `taken` hold other tables. Any other sheet is like another file in the folder, unless its name says
/// that it may continue this one.
pub fn open_in(
    path: &Path,
    sheets: &[&str],
    taken: &[&str],
    encoding: Option<&'static Encoding>,
) -> Result<Source> {
    if !is_workbook(path) {
        return Source::read_in(path, encoding);
    }
    let mut book = Workbook::open(path)?;
    book.set_aside(taken);
    let source = book.main_sheet(sheets)?;
    let may_continue =
        |name: &String| sheets == [IN_PARTS] && letters(name).starts_with(IN_PARTS.trim_end_matches('s'));
    match book.visible_sheets().into_iter().find(may_continue) {
        Some(other) => Err(Error::file(
            path,
            format!(
                "the sheet {} may hold more {IN_PARTS}: list each one to read, as in {{ file = …, sheet = {IN_PARTS:?} }}",
                quoted(&other)
            ),
        )),
        None => Ok(source),
    }
}

pub struct Workbook {
    path: PathBuf,
    book: Book,
    /// The sheets that hold something and have not been read.
    unread: Vec<Tab>,
}

impl Tab {
    /// Whether it is called `name`, but for a remark in brackets or a plural.
    fn resembles(&self, name: &str) -> bool {
        plain(&self.name).trim_end_matches('s') == plain(name).trim_end_matches('s')
    }
}

fn listed<'a>(tabs: impl IntoIterator<Item = &'a Tab>) -> String {
    joined(tabs.into_iter().map(|tab| quoted(&tab.name)), ", ")
}

impl Workbook {
    pub fn open(path: &Path) -> Result<Self> {
        let mut book = Book::open(path).map_err(|error| error.at(path.display()))?;
        let mut unread = book.tabs();
        unread.retain(|tab| !book.is_empty(&tab.name));
        Ok(Self { path: path.into(), book, unread })
    }

    /// The first sheet with one of these names, or else the only one that is left to see.
    pub fn main_sheet(&mut self, names: &[&str]) -> Result<Source> {
        if let Some(source) = self.first_of(names)? {
            return Ok(source);
        }
        let visible: Vec<&Tab> = self.unread.iter().filter(|tab| !tab.is_hidden).collect();
        match visible[..] {
            [only] => self.read(&only.name.clone()),
            [] => Err(Error::file(&self.path, format!("has no sheet {:?} with anything in it", names[0]))),
            _ => Err(Error::file(
                &self.path,
                format!(
                    "has no sheet {:?}, only {}: give that name to the one to read",
                    names[0],
                    listed(visible)
                ),
            )),
        }
    }

    pub fn first_of(&mut self, names: &[&str]) -> Result<Option<Source>> {
        names.iter().find_map(|name| self.sheet(name).transpose()).transpose()
    }

    /// The sheet with this name, or else the one visible sheet that resembles it.
    pub fn sheet(&mut self, name: &str) -> Result<Option<Source>> {
        let mut found: Vec<&Tab> =
            self.unread.iter().filter(|tab| letters(&tab.name) == letters(name)).collect();
        if found.is_empty() {
            found.extend(self.unread.iter().filter(|tab| !tab.is_hidden && tab.resembles(name)));
        }
        let exact = found.iter().find(|tab| tab.name.eq_ignore_ascii_case(name));
        match (exact, &found[..]) {
            (Some(tab), _) | (None, [tab]) => self.read(&tab.name.clone()).map(Some),
            (None, []) => {
                match self.unread.iter().find(|tab| !tab.is_hidden && is_misspelling(&tab.name, name)) {
                    Some(near) if self.book.tabs().len() > 1 => Err(Error::file(
                        &self.path,
                        format!(
                            "has a sheet {} (did you mean {name:?}?): give it that name, or another",
                            quoted(&near.name)
                        ),
                    )),
                    _ => Ok(None),
                }
            }
            (None, _) => Err(Error::file(
                &self.path,
                format!(
                    "the sheets {} could each be {name:?}: give that name to the one to read",
                    listed(found)
                ),
            )),
        }
    }

    /// The sheet that a problem names, whether or not it has been read before.
    pub fn named_sheet(&mut self, name: &str) -> Result<Source> {
        let tabs = self.book.tabs();
        let alike: Vec<&Tab> = tabs.iter().filter(|tab| letters(&tab.name) == letters(name)).collect();
        match (alike.iter().find(|tab| tab.name == name), &alike[..]) {
            (Some(tab), _) | (None, [tab]) => self.read(&tab.name),
            _ => {
                let hint = match nearest(name, tabs.iter().map(|tab| tab.name.as_str())) {
                    Some(near) => format!(" (did you mean {}?)", quoted(near)),
                    None => format!(", only {}", listed(&tabs)),
                };
                Err(Error::input(format!("{} has no sheet {}{hint}", self.path.display(), quoted(name))))
            }
        }
    }

    /// Leaves these sheets to other readers.
    pub fn set_aside(&mut self, names: &[&str]) {
        self.unread.retain(|tab| names.iter().all(|name| letters(name) != letters(&tab.name)));
    }

    fn read(&mut self, sheet: &str) -> Result<Source> {
        self.unread.retain(|tab| tab.name != sheet);
        self.book.read(sheet, format!("{}[{sheet}]", self.path.display()))
    }

    /// The names of the sheets that hold something, can be seen, and have not been read.
    pub fn visible_sheets(&self) -> Vec<String> {
        self.unread.iter().filter(|tab| !tab.is_hidden).map(|tab| tab.name.clone()).collect()
    }

    /// The first of those sheets in which some field passes a test, by itself or with the next as a name of two parts.
    pub fn unread_sheet_with(&mut self, is_wanted: &dyn Fn(&str) -> bool) -> Result<Option<String>> {
        for name in self.visible_sheets() {
            let text = self.read(&name)?.text;
            let mut reader =
                csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
            let has_one = |row: csv::StringRecord| {
                let mut pairs = row.iter().zip(row.iter().skip(1));
                row.iter().any(|field| is_wanted(field.trim()))
                    || pairs.any(|(a, b)| is_wanted(&format!("{a}-{b}")))
            };
            if reader.records().flatten().any(has_one) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }
}
