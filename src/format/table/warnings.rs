//! What a table's reader passed over.

use csv::StringRecord;

use super::heading::is_misspelling;
use super::{Table, Tally, clean, number};
use crate::error::quoted;

impl Table {
    /// Notes a comment that has the shape of a row.
    pub(super) fn note_comment(&self, record: &StringRecord) {
        // Where there is no header, a comment often names the columns.
        let is_legend = self.is_headless() && !record.iter().map(clean).any(number::starts_like_one);
        if record.len() == self.header.len() && record.len() > 1 && !is_legend {
            self.row_warnings.borrow_mut().commented.add(self.line(record));
        }
    }

    /// A warning about some rows, if there are any, at the line of the first.
    pub fn warning_on(&self, rows: Tally, what: &str) -> Option<String> {
        (rows.count > 0).then(|| format!("{}:{}: {what}{}", self.source.name, rows.first_line, rows.in_all()))
    }

    /// Everything that there is to warn of, once the rows have been read.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.source.warnings.clone();
        warnings.extend(self.ignored_columns());
        warnings.extend(
            self.warning_on(self.row_warnings.borrow().commented, "skipped a row that starts with #"),
        );
        warnings
    }

    /// Spares these columns the warning that they are ignored.
    pub fn expect_ignored(&mut self, is_expected: impl Fn(&str) -> bool) {
        let expected: Vec<String> =
            self.unclaimed().filter(|heading| is_expected(heading)).map(String::from).collect();
        self.familiar.extend(expected);
    }

    fn ignored_columns(&self) -> Option<String> {
        let absent = || self.known.iter().filter(|&&column| !self.has(column)).map(|column| column.name);
        let describe = |heading: &str| match absent().find(|name| is_misspelling(heading, name)) {
            Some(near) => format!("{} (did you mean {near:?}?)", quoted(heading)),
            None => quoted(heading),
        };
        let is_news = |heading: &&str| !self.familiar.iter().any(|known| known == heading);
        let ignored: Vec<String> = self.unclaimed().filter(is_news).map(describe).collect();
        (!ignored.is_empty() && !self.is_matrix() && !self.is_headless()).then(|| {
            self.warning(&format!(
                "ignored the columns {}: list them under ignore to accept that",
                ignored.join(", ")
            ))
        })
    }
}
