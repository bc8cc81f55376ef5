//! CSV output in which users' text stays text.

use std::fmt::Display;

use super::field::guard;

/// Builds a CSV file in memory, where writing cannot fail.
pub struct Writer(csv::Writer<Vec<u8>>);

impl Writer {
    pub fn new(header: &[&str]) -> Self {
        let mut writer = Self(csv::WriterBuilder::new().flexible(true).from_writer(Vec::new()));
        header.iter().fold(&mut writer, |writer, heading| writer.text(heading)).end_row();
        writer
    }

    fn field(&mut self, text: &str) -> &mut Self {
        self.0.write_field(text).expect("memory takes any field");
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
        self.0.write_record(None::<&[u8]>).expect("memory takes any row");
    }

    pub fn finish(self) -> String {
        String::from_utf8(self.0.into_inner().expect("memory needs no flush")).expect("every field was text")
    }
}
