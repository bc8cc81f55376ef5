//! Refuses a workbook that unpacks to more than any spreadsheet saves, before a reader takes memory for it.

use std::io::{self, Read, Seek, Write};

use zip::ZipArchive;

use crate::error::{Error, Result};

const MEGABYTE: u64 = 1 << 20;
/// Any workbook may unpack to this size.
const FREE_MEGABYTES: u64 = 32;
/// How many times over it may expand beyond that. Real sheets expand 10 to 20 times.
const EXPANSION: u64 = 50;
const MOST_MEGABYTES: u64 = 1024;
/// A reader holds the text between two tags in memory, and a cell has at most 32,767 letters.
const LONGEST_TEXT: u64 = MEGABYTE;

/// `size` is that of the file.
pub fn check(archive: &mut ZipArchive<impl Read + Seek>, size: u64) -> Result<()> {
    let limit = (FREE_MEGABYTES * MEGABYTE + EXPANSION * size).min(MOST_MEGABYTES * MEGABYTE);
    let too_large = || {
        Error::input(format!(
            "the workbook unpacks to more than the limit of {} MB, or has a cell of over {} MB: save its tables as CSV",
            limit / MEGABYTE,
            LONGEST_TEXT / MEGABYTE
        ))
    };
    if archive.decompressed_size().is_some_and(|stated| stated > limit.into()) {
        return Err(too_large());
    }
    // The stated sizes may be false.
    let mut meter = Meter { left: limit, text: 0, is_xml: false };
    for index in 0..archive.len() {
        let Ok(mut part) = archive.by_index(index) else { continue };
        (meter.text, meter.is_xml) = (0, part.name().is_ok_and(|name| name.ends_with(".xml")));
        if io::copy(&mut part, &mut meter).is_err_and(|error| error.kind() == io::ErrorKind::FileTooLarge) {
            return Err(too_large());
        }
    }
    Ok(())
}

/// Counts bytes, and keeps none.
struct Meter {
    left: u64,
    /// About how many have come since the last tag.
    text: u64,
    is_xml: bool,
}

impl Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = bytes.len() as u64;
        self.text = if self.is_xml && !bytes.contains(&b'<') { self.text + length } else { 0 };
        let left = self.left.checked_sub(length).filter(|_| self.text <= LONGEST_TEXT);
        self.left = left.ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
