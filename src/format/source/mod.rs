//! A file's text, however it was compressed or encoded.

mod gzip;
mod table_notes;

use std::char::REPLACEMENT_CHARACTER;
use std::fmt::Display;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

pub use self::table_notes::{CellType, CellTypes, Form, Position};
use crate::error::{Error, Result, option_as, quoted};

pub struct Source {
    /// What errors call it.
    pub name: String,
    /// With `\n` line ends.
    pub text: String,
    /// What was passed over to get the text. Whoever reads it passes these on.
    pub warnings: Vec<String>,
    /// Present if the text stands for a sheet of a workbook.
    pub(super) sheet: Option<CellTypes>,
    /// What the problem states about the table that the text holds.
    pub(super) form: Form,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self { name, text, warnings: Vec::new(), sheet: None, form: Form::default() }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::read_in(path, None)
    }

    pub fn read_in(path: &Path, stated: Option<&'static Encoding>) -> Result<Self> {
        Self::decode_in(path.display().to_string(), &Self::content(path)?, stated)
    }

    /// A file's bytes, unpacked if they are gzipped.
    pub(super) fn content(path: &Path) -> Result<Vec<u8>> {
        let bytes =
            std::fs::read(path).map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
        gzip::unpacked(bytes).map_err(|error| error.at(path.display()))
    }

    #[cfg(any(test, fuzzing))]
    pub fn from_bytes(name: String, bytes: Vec<u8>) -> Result<Self> {
        let content = gzip::unpacked(bytes).map_err(|error| error.at(&name))?;
        Self::decode(name, content)
    }

    pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        Self::decode_in(name, &bytes, None)
    }

    /// Refuses a byte that has no meaning in the [encoding](encoding_of).
    pub(super) fn decode_in(name: String, bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Self> {
        let (text, encoding, is_garbled) = encoding_of(bytes, stated).decode(bytes);
        let source = Self::tidied(name, text.into())?;
        match is_garbled.then(|| source.text.find(REPLACEMENT_CHARACTER).unwrap_or(0)) {
            None => Ok(source),
            Some(at) if source.name.ends_with(".toml") => {
                Err(source.error_at(at, "the text is not UTF-8, as TOML has to be: save it as UTF-8"))
            }
            Some(at) => Err(source.error_at(at, not_in(encoding))),
        }
    }

    /// For benchmark formats, whose comments are in any encoding. Their readers [check](check_name) the names.
    pub(super) fn with_any_comments(
        path: &Path,
        bytes: &[u8],
        stated: Option<&'static Encoding>,
    ) -> Result<Self> {
        Self::tidied(path.display().to_string(), encoding_of(bytes, stated).decode(bytes).0.into())
    }

    fn tidied(name: String, mut text: String) -> Result<Self> {
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        // DOS tools end a file with Ctrl-Z, and some benchmark files end with NUL.
        text.truncate(text.trim_end_matches(['\0', '\x1a', '\r', '\n', ' ']).len());
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        let source = Self::new(name, text);
        match source.text.find('\0') {
            Some(offset) => Err(source.error_at(offset, format!(
                "a NUL byte: this is not a text file, or it is UTF-16 without a byte-order mark, which needs {}",
                remedy("utf-16le")
            ))),
            None => Ok(source),
        }
    }

    #[cold]
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    #[cold]
    pub fn error_on(&self, line: usize, cause: impl Display) -> Error {
        Error::input(format!("{}:{line}: {cause}", self.name))
    }

    #[cold]
    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.place_at(offset)))
    }

    /// The file and the line of a byte.
    pub fn place_at(&self, offset: usize) -> String {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        format!("{}:{}", self.name, 1 + before.iter().filter(|&&byte| byte == b'\n').count())
    }

    /// The words of each line that has any, with its number. `#` starts a comment.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Vec<&str>)> {
        #[inline(never)]
        fn words(line: &str) -> Vec<&str> {
            line.split('#').next().unwrap_or(line).split_whitespace().collect()
        }
        (1..).zip(self.text.lines().map(words)).filter(|(_, words)| !words.is_empty())
    }

    /// Reads each row, and puts the file and line in front of any error.
    pub fn for_each_row<'a>(&'a self, mut read: impl FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
        self.rows().try_for_each(|(line, words)| read(&words).map_err(|error| self.error_on(line, error)))
    }
}

/// The encoding that a byte-order mark gives, or else UTF-8, or else the `stated` one. UTF-8 comes before that because
/// plans are written in it, whatever their problem's tables are in.
pub fn encoding_of(bytes: &[u8], stated: Option<&'static Encoding>) -> &'static Encoding {
    // Plain letters in UTF-16 are valid UTF-8, with a NUL beside each.
    let is_utf8 = || str::from_utf8(bytes).is_ok_and(|text| !text.trim_end_matches('\0').contains('\0'));
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked.or_else(|| stated.filter(|_| !is_utf8())).unwrap_or(UTF_8)
}

fn remedy(example: &str) -> String {
    format!("encoding = {example:?} in the problem, or {}", option_as("encoding", example))
}

fn not_in(encoding: &'static Encoding) -> Error {
    Error::input(format!(
        "the text is not {}: save it as UTF-8, or state its encoding, as with {}",
        encoding.name(),
        remedy("windows-1252")
    ))
}

/// Refuses a name of which some byte could not be decoded.
pub fn check_name(name: &str) -> Result<()> {
    if name.contains(REPLACEMENT_CHARACTER) { Err(not_in(UTF_8)) } else { Ok(()) }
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
