//! The zip archive that a workbook is.

use std::io::{Cursor, Read, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::xml::damaged;
use crate::error::{Error, Result};

/// A small archive can unpack to any size.
const MOST_MEGABYTES: u64 = 1024;

pub type Packer = ZipWriter<Cursor<Vec<u8>>>;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The new text of some parts, or `None` for one that goes. A later change overrules an earlier one.
    changes: Vec<(String, Option<String>)>,
}

pub fn unsupported() -> Error {
    Error::input(
        "only .xlsx, .xlsm and .ods workbooks can be written, and it has to be saved as one of those",
    )
}

/// The part gets no date, so that the same plan always gives the same bytes.
pub fn add_part(packer: &mut Packer, name: &str, text: &str) -> ZipResult<()> {
    packer.start_file(name, SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated))?;
    Ok(packer.write_all(text.as_bytes())?)
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| unsupported())?;
        Ok(Self { archive, changes: Vec::new() })
    }

    pub fn has(&self, name: &str) -> bool {
        self.archive.index_for_name(name).is_some()
    }

    /// A part as it was before any change.
    pub fn read(&mut self, name: &str) -> Result<String> {
        let unreadable = |error: &dyn std::fmt::Display| damaged(format_args!("{name}: {error}"));
        let (part, mut text) =
            (self.archive.by_name(name).map_err(|error| unreadable(&error))?, String::new());
        let mut part = part.take(MOST_MEGABYTES << 20);
        part.read_to_string(&mut text).map_err(|error| unreadable(&error))?;
        match part.limit() {
            0 => Err(Error::input(format!("its part {name} holds more than {MOST_MEGABYTES} MB"))),
            _ => Ok(text),
        }
    }

    pub fn replace(&mut self, name: &str, text: String) {
        self.changes.push((name.into(), Some(text)));
    }

    pub fn remove(&mut self, name: &str) {
        self.changes.push((name.into(), None));
    }

    /// The parts keep their order, and those that have not changed are not even unpacked.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let mut pack = || -> ZipResult<Vec<u8>> {
            let mut packer = Packer::new(Cursor::default());
            for index in 0..self.archive.len() {
                match self.changes.iter().rfind(|(name, _)| self.archive.index_for_name(name) == Some(index))
                {
                    None => packer.raw_copy_file(self.archive.by_index_raw(index)?)?,
                    Some((name, Some(text))) => add_part(&mut packer, name, text)?,
                    Some((_, None)) => {}
                }
            }
            Ok(packer.finish()?.into_inner())
        };
        pack().map_err(damaged)
    }
}
