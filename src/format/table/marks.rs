//! Whether `1,234` and `1.234` are decimals, by what the problem states and the table shows.
//!
//! One table is nearly always written with one decimal mark, so its numbers that can be read in only one way settle
//! the others. Where nothing settles them the number is refused, since the two readings differ a thousandfold.

use std::collections::BTreeSet;

use csv::StringRecord;

use super::{MarkUsage, Table, number};
use crate::error::{Error, Result, quoted};
use crate::model::Mark;

impl Table {
    /// Whether the one `mark` in a number such as `1,234` starts its decimals, or else groups its thousands.
    pub(super) fn is_decimal(
        &self,
        record: &StringRecord,
        place: usize,
        text: &str,
        mark: Mark,
    ) -> Result<bool> {
        if self.is_stored_number(record, place) || self.source.form.constant(place).is_some() {
            return Ok(true);
        }
        if let Some(is_decimal) = self.is_decimal_channel(place, text) {
            return Ok(is_decimal);
        }
        if self.stated_mark == Some(mark) {
            return Ok(true);
        }
        let (usage, is_between_commas) =
            (self.mark_usage(), self.separator == b',' && self.source.sheet.is_none());
        // Semicolons separate fields where the comma is decimal, and the point groups thousands.
        let is_usual = (mark == Mark::Comma) == (self.separator == b';');
        match (self.stated_mark, usage.mark) {
            (_, Some(evident)) if evident == mark => Ok(true),
            (Some(stated), _) if stated == Mark::Point || !is_between_commas => Ok(false),
            (None, None) if is_usual && !usage.hundreds.contains(&place) => Ok(true),
            _ => Err(self.ambiguous(text, mark)),
        }
    }

    pub(super) fn holds_channels(&self, place: usize) -> bool {
        const NAMES: [&str; 8] = ["channel", "bcch", "tch", "bsic", "ncc", "bcc", "sss", "pss"];
        self.places.iter().any(|&(name, at)| at == place && NAMES.contains(&name))
    }

    /// The spectrum knows best about a channel, as a plan need not come from the program that wrote the problem.
    fn is_decimal_channel(&self, place: usize, text: &str) -> Option<bool> {
        let listed = self.spectrum.listed.as_ref().filter(|_| self.holds_channels(place))?;
        let [as_decimal, as_whole] =
            readings(text).map(|number| number.parse().is_ok_and(|at| listed.contains(at)));
        (as_decimal != as_whole)
            .then_some(as_decimal)
            .or_else(|| self.spectrum.has_decimals().then_some(true))
    }

    fn ambiguous(&self, text: &str, mark: Mark) -> Error {
        let [decimal, whole] = readings(text);
        let other = if mark == Mark::Point { Mark::Comma } else { Mark::Point };
        let remedy = match (self.stated_mark, self.mark_usage().mark) {
            (Some(_), _) => format!("write it as {decimal}0 or as {whole}"),
            (None, Some(_)) => format!(
                "the table's other decimals have a \"{other}\", so if it is {whole}, state decimal = \"{other}\" in \
                 the problem"
            ),
            (None, None) => format!(
                "state decimal = \"{mark}\" in the problem for the first, or decimal = \"{other}\" for the second"
            ),
        };
        Error::input(format!("{} could be {decimal} or {whole}: {remedy}", quoted(text)))
    }

    /// The decimal mark that is stated or shown, or else the one that goes with semicolons.
    pub(super) fn likely_mark(&self) -> Option<Mark> {
        self.stated_mark
            .or_else(|| self.mark_usage().mark)
            .or((self.separator == b';').then_some(Mark::Comma))
    }

    fn mark_usage(&self) -> &MarkUsage {
        self.mark_usage.get_or_init(|| {
            // This spares the usual large table a second pass: between commas, a decimal comma needs quotes.
            let mut in_quotes = self.source.text.split('"').skip(1).step_by(2);
            if self.separator == b','
                && self.stated_mark.is_none()
                && !in_quotes.any(|text| text.contains(','))
            {
                return MarkUsage::default();
            }
            let is_list =
                |place| self.places.iter().any(|&(name, at)| at == place && !number::is_numeric(name));
            let (mut seen, mut hundreds) = ([false; 2], BTreeSet::new());
            for record in self.body() {
                for (place, field) in
                    record.iter().map(str::trim).enumerate().filter(|&(place, _)| !is_list(place))
                {
                    if let Some(mark) =
                        Mark::evident(field).filter(|_| !self.is_stored_number(&record, place))
                    {
                        seen[mark as usize] = true;
                    } else if field.len() == 3 && field.bytes().all(|digit| digit.is_ascii_digit()) {
                        hundreds.insert(place);
                    }
                }
            }
            match seen {
                [false, false] => MarkUsage { mark: None, hundreds },
                [true, true] => MarkUsage::default(),
                [point, _] => {
                    MarkUsage { mark: Some(if point { Mark::Point } else { Mark::Comma }), hundreds }
                }
            }
        })
    }

    /// Whether a workbook holds the field as a number, so that nobody typed its point.
    fn is_stored_number(&self, record: &StringRecord, place: usize) -> bool {
        self.source.sheet.as_ref().is_some_and(|sheet| sheet.is_decimal(self.line(record), place))
    }
}

/// A number such as `1,234` as a decimal, and as a whole number.
fn readings(text: &str) -> [String; 2] {
    [text.replace(',', "."), text.replace([',', '.'], "")]
}
