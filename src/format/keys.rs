//! Reads TOML key by key, so that every error has a line and every unknown key a suggestion.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Source;
use crate::error::{Error, Result, nearest, unknown};
use crate::sorting::Sorting;

/// A TOML table whose keys are taken out one at a time.
pub struct Keys<'a> {
    source: &'a Source,
    start: usize,
    table: DeTable<'a>,
    asked: Vec<&'static str>,
}

/// The value of one key.
#[derive(Clone)]
pub struct Item<'a> {
    source: &'a Source,
    pub key: String,
    value: Spanned<DeValue<'a>>,
}

impl<'a> Keys<'a> {
    pub fn parse(source: &'a Source) -> Result<Self> {
        let table = DeTable::parse(&source.text)
            .map_err(|error| source.error_at(error.span().map_or(0, |span| span.start), error.message()))?;
        Ok(Self { source, start: 0, table: table.into_inner(), asked: Vec::new() })
    }

    /// An error about the table as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        self.source.error_at(self.start, cause)
    }

    #[inline(never)]
    pub fn take(&mut self, key: &'static str) -> Option<Item<'a>> {
        self.asked.push(key);
        self.table.remove(key).map(|value| Item { source: self.source, key: key.into(), value })
    }

    /// Takes a string or a number, and reads its text.
    pub fn read<T>(&mut self, key: &'static str, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.take(key).map(|item| item.read(read)).transpose()
    }

    pub fn flag(&mut self, key: &'static str) -> Result<Option<bool>> {
        let flag =
            |item: Item| item.as_flag().ok_or_else(|| item.error(format!("{key} has to be true or false")));
        self.take(key).map(flag).transpose()
    }

    /// Takes a path, which is relative to `folder`.
    pub fn path(&mut self, key: &'static str, folder: &Path) -> Result<Option<PathBuf>> {
        self.read(key, |text| Ok(if text == "-" { text.into() } else { folder.join(text) }))
    }

    pub fn table(&mut self, key: &'static str) -> Result<Option<Self>> {
        self.take(key).map(Item::into_table).transpose()
    }

    /// Takes `[[key]]` tables, or a single `[key]`.
    pub fn tables(&mut self, key: &'static str) -> Result<Vec<Self>> {
        self.take(key).into_iter().flat_map(Item::into_list).map(Item::into_table).collect()
    }

    /// The keys that nobody has taken, in the file's order, and those that were asked for.
    pub fn rest(self) -> (Vec<Item<'a>>, Vec<&'static str>) {
        let item = |(key, value): (Spanned<std::borrow::Cow<str>>, _)| Item {
            source: self.source,
            key: key.into_inner().into(),
            value,
        };
        let mut items: Vec<_> = self.table.into_iter().map(item).collect();
        items.order_by_key(|item| item.value.span().start);
        (items, self.asked)
    }

    /// Refuses the first key that nobody has taken.
    pub fn finish(self) -> Result<()> {
        let (is_inner, (items, asked)) = (self.start > 0, self.rest());
        let Some(item) = items.first() else { return Ok(()) };
        let may_be_misplaced = is_inner && nearest(&item.key, asked.iter().copied()).is_none();
        let error = item.error(unknown("key", &item.key, asked));
        Err(if may_be_misplaced {
            error.with_remedy("a key of the whole file goes above its first [table]")
        } else {
            error
        })
    }
}

impl<'a> Item<'a> {
    pub fn error(&self, cause: impl Display) -> Error {
        self.source.error_at(self.value.span().start, cause)
    }

    /// Its file and line.
    pub fn place(&self) -> String {
        self.source.place_at(self.value.span().start)
    }

    pub fn as_flag(&self) -> Option<bool> {
        self.value.get_ref().as_bool()
    }

    pub fn is_text(&self) -> bool {
        self.value.get_ref().is_str()
    }

    pub fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    /// Reads a string, or a number by its digits, so that decimals stay exact.
    pub fn read<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        read(self.text()?).map_err(|error| self.error_in_value(&error))
    }

    #[cold]
    fn error_in_value(&self, error: &Error) -> Error {
        self.error(format!("{}: {error}", self.key))
    }

    fn text(&self) -> Result<&str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            DeValue::Float(number) => Ok(number.as_str()),
            other => Err(self.error(format!(
                "{} has to be text or a number, not a TOML {}",
                self.key,
                other.type_str()
            ))),
        }
    }

    /// The entries of a list, or the value itself if it is none.
    pub fn into_list(self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(list) => list
                .iter()
                .map(|value| Self { source: self.source, key: self.key.clone(), value: value.clone() })
                .collect(),
            _ => vec![self],
        }
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn into_table(self) -> Result<Keys<'a>> {
        let (error, start) =
            (self.error(format!("{0} has to be a table, as in [{0}]", self.key)), self.value.span().start);
        match self.value.into_inner() {
            DeValue::Table(table) => Ok(Keys { source: self.source, start, table, asked: Vec::new() }),
            _ => Err(error),
        }
    }
}

/// A name as the key of a TOML line, in quotes if it needs them.
pub fn key_text(name: &str) -> String {
    let is_bare = |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '-');
    if !name.is_empty() && name.chars().all(is_bare) { name.into() } else { string_text(name) }
}

/// A TOML string. JSON's strings are TOML's too, and unlike those of the `toml` crate they never take several lines.
pub fn string_text(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}
