//! CSV output in which users' text stays text.

use std::fmt::Display;

use super::field::guard;

/// Besides the file's own separator, those at which a spreadsheet elsewhere would cut a field and run the rest. The
/// `csv` crate cannot be told to quote these.
const NEEDS_QUOTES: [char; 6] = [',', ';', '\t', '"', '\n', '\r'];

/// Builds a CSV file in memory, where writing cannot fail.
pub struct Writer {
    text: String,
    separator: char,
    is_row_open: bool,
}

impl Writer {
    pub fn new(header: &[&str]) -> Self {
        Self::separated(',', header)
    }

    pub fn separated(separator: char, header: &[&str]) -> Self {
        let mut writer = Self { text: String::new(), separator, is_row_open: false };
        header.iter().fold(&mut writer, |writer, heading| writer.text(heading)).end_row();
        writer
    }

    fn field(&mut self, text: &str) -> &mut Self {
        self.text.extend(std::mem::replace(&mut self.is_row_open, true).then_some(self.separator));
        match text.contains(NEEDS_QUOTES) {
            true => self.text.extend(["\"", &text.replace('"', "\"\""), "\""]),
            false => self.text += text,
        }
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.field(&guard(text))
    }

    pub fn number(&mut self, number: impl Display) -> &mut Self {
        self.field(&number.to_string())
    }

    pub fn optional(&mut self, number: Option<impl Display>) -> &mut Self {
        self.field(&number.map(|number| number.to_string()).unwrap_or_default())
    }

    pub fn end_row(&mut self) {
        self.text.push('\n');
        self.is_row_open = false;
    }

    pub fn finish(self) -> String {
        self.text
    }
}
