//! A file's text, however it was compressed or encoded.

mod encoding;
mod gzip;
mod table_notes;

use std::fmt::Display;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use self::encoding::Unmarked;
pub use self::table_notes::{CellType, CellTypes, Form, Position};
use crate::error::{Error, Result, quoted};

pub struct Source {
    /// What errors call it.
    pub name: String,
    /// With `\n` line ends.
    pub text: String,
    /// What had to be guessed to get the text. Whoever reads it passes these on.
    pub warnings: Vec<String>,
    /// Present if the text stands for a sheet of a workbook.
    pub(super) sheet: Option<CellTypes>,
    /// What the problem states about the table that the text holds.
    pub(super) form: Form,
    /// Present if the encoding is a guess, which a problem may still overrule.
    unmarked: Option<Unmarked>,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self { name, text, warnings: Vec::new(), sheet: None, form: Form::default(), unmarked: None }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(path.display().to_string(), Self::content(path)?)
    }

    /// A file's bytes, unpacked if they are gzipped.
    pub(super) fn content(path: &Path) -> Result<Vec<u8>> {
        let bytes =
            std::fs::read(path).map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
        gzip::unpacked(bytes).map_err(|error| error.at(path.display()))
    }

    pub fn from_bytes(name: String, bytes: Vec<u8>) -> Result<Self> {
        let content = gzip::unpacked(bytes).map_err(|error| error.at(&name))?;
        Self::decode(name, content)
    }

    pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        let unmarked = match encoding::decode(bytes) {
            Ok(text) => return Self::tidied(name, text),
            Err(unmarked) => unmarked,
        };
        let warning = match unmarked.guess {
            guess if guess == UTF_8 => format!(
                "{name}:{}: some bytes are not UTF-8 like the rest, and were read as windows-1252",
                unmarked.first_line()
            ),
            guess => format!(
                "{name}: the text is not UTF-8, and was read as {}: if names look wrong, save it as UTF-8, or state \
                 encoding in the problem's TOML file",
                guess.name()
            ),
        };
        let source = Self::tidied(name, unmarked.text(unmarked.guess).0)?;
        Ok(Self { warnings: vec![warning], unmarked: Some(unmarked), ..source })
    }

    /// The encoding that the text was guessed to have, if it is not UTF-8 or UTF-16.
    pub(super) fn guessed_encoding(&self) -> Option<&'static Encoding> {
        self.unmarked.as_ref().map(|unmarked| unmarked.guess).filter(|&guess| guess != UTF_8)
    }

    /// The same file in the encoding that a problem gives, if there is one and the file's own was a guess.
    pub(super) fn reread(&self, encoding: Option<&'static Encoding>) -> Result<Option<Self>> {
        let (Some(unmarked), Some(encoding)) = (&self.unmarked, encoding) else { return Ok(None) };
        let (text, is_whole) = unmarked.text(encoding);
        let mut source = Self { form: self.form.clone(), ..Self::tidied(self.name.clone(), text)? };
        source.warnings.extend((!is_whole).then(|| {
            format!("{}: some bytes are not {}, so names may be garbled", self.name, encoding.name())
        }));
        Ok(Some(source))
    }

    /// Applies [`Self::reread`].
    pub(super) fn in_encoding(self, encoding: Option<&'static Encoding>) -> Result<Self> {
        Ok(self.reread(encoding)?.unwrap_or(self))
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
            Some(offset) => Err(source.error_at(offset, "a NUL byte: this is not a text file")),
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
