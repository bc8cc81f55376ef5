//! A file's text, however it was compressed or encoded.

use std::fmt::Display;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result, quoted};

/// How many times over a gzip file may expand.
const EXPANSION: u64 = 200;
/// Tiny files can compress better than that without being a danger.
const ALWAYS_ALLOWED: u64 = 1 << 20;
/// So can the start of a large one, up to this size.
const HEAD_START: u64 = 1 << 26;

pub struct Source {
    /// What errors call it.
    pub name: String,
    /// With `\n` line ends.
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|mut file| file.read_to_end(&mut bytes));
        read.map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
        Self::from_bytes(path.display().to_string(), bytes)
    }

    pub fn from_bytes(name: String, mut bytes: Vec<u8>) -> Result<Self> {
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = gunzip(&bytes).map_err(|error| error.at(&name))?;
        }
        let mut text = decode(bytes);
        // DOS tools end a file with Ctrl-Z, and some benchmark files end with NUL.
        text.truncate(text.trim_end_matches(['\0', '\x1a', '\r', '\n', ' ']).len());
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        let source = Self { name, text };
        match source.text.find('\0') {
            Some(offset) => Err(source.error_at(offset, "a NUL byte: this is not a text file")),
            None => Ok(source),
        }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    pub fn error_on(&self, line: usize, cause: impl Display) -> Error {
        Error::input(format!("{}:{line}: {cause}", self.name))
    }

    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        self.error_on(1 + before.iter().filter(|&&byte| byte == b'\n').count(), cause)
    }

    /// The words of each line that has any, with its number. `#` starts a comment.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Vec<&str>)> {
        let lines = self.text.lines().map(|line| line.split('#').next().unwrap_or(line));
        let rows = (1..).zip(lines.map(|line| line.split_whitespace().collect::<Vec<_>>()));
        rows.filter(|(_, words)| !words.is_empty())
    }

    /// Reads each row, and puts the file and line in front of any error.
    pub fn for_each_row<'a>(&'a self, mut read: impl FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
        self.rows().try_for_each(|(line, words)| read(&words).map_err(|error| self.error_on(line, error)))
    }
}

/// A whole number that is not negative.
pub fn count(text: &str, what: &str) -> Result<u32> {
    let spelt_otherwise = |_| {
        text.parse::<f64>().ok().filter(|number| number.fract() == 0.0).map(|number| number as i128).ok_or(())
    };
    match text.parse::<i128>().or_else(spelt_otherwise) {
        Ok(..0) => Err(Error::input(format!("the {what} cannot be negative, and is {text}"))),
        Ok(number) => {
            number.try_into().map_err(|_| Error::input(format!("the {what} {text} is beyond every limit")))
        }
        Err(_) => Err(Error::input(format!("the {what} has to be a whole number, not {}", quoted(text)))),
    }
}

/// The ratio is watched on the way, so that a large bomb is refused long before it fills the memory.
fn gunzip(packed: &[u8]) -> Result<Vec<u8>> {
    let (mut decoder, mut bytes) = (MultiGzDecoder::new(packed), Vec::new());
    let limit = ALWAYS_ALLOWED.max(EXPANSION * packed.len() as u64);
    loop {
        let read = decoder.by_ref().take(ALWAYS_ALLOWED).read_to_end(&mut bytes);
        let more = read.map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => Error::input("the gzip data expands beyond the available memory"),
            _ => Error::input(format!("the gzip data is damaged or cut short: {error}")),
        })?;
        let consumed = (packed.len() - decoder.get_ref().len()) as u64;
        if bytes.len() as u64 > limit.min(HEAD_START + EXPANSION * consumed) {
            return Err(Error::input(format!(
                "the gzip data expands more than the limit of {EXPANSION}-fold: unpack it first"
            )));
        }
        if more == 0 {
            return Ok(bytes);
        }
    }
}

fn decode(bytes: Vec<u8>) -> String {
    let start = &bytes[..bytes.len().min(64)];
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding,
        None if 4 * zeros_from(1) > start.len() && zeros_from(0) == 0 => UTF_16LE,
        None if 4 * zeros_from(0) > start.len() && zeros_from(1) == 0 => UTF_16BE,
        None => {
            return String::from_utf8(bytes)
                .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into());
        }
    };
    encoding.decode(&bytes).0.trim_start_matches('\u{feff}').into()
}
