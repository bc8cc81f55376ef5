//! A text file as it is on disk: its encoding, its line ends, and whatever stands around its text.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result, quoted};
use crate::format::source::{Source, encoding_of};

pub struct Original {
    encoding: &'static Encoding,
    /// The byte-order mark, if there is one.
    head: String,
    /// With the file's own line ends.
    pub text: String,
    /// The last line end, and any padding.
    tail: String,
}

impl Original {
    /// Also returns the file as it is read.
    pub fn read(path: &Path, stated: Option<&'static Encoding>) -> Result<(Self, Source)> {
        let bytes = Source::content(path)?;
        let source = Source::decode_in(path.display().to_string(), &bytes, stated)?;
        let original = Self::decode(&bytes, encoding_of(&bytes, stated));
        match original.encode(&original.text).is_ok_and(|again| again == bytes) {
            true => Ok((original, source)),
            false => {
                Err(cannot_rewrite("its encoding would not give the same bytes again").at(path.display()))
            }
        }
    }

    fn decode(bytes: &[u8], encoding: &'static Encoding) -> Self {
        let whole = encoding.decode_without_bom_handling(bytes).0;
        let rest = whole.trim_start_matches('\u{feff}');
        let text = rest.trim_end_matches(['\0', '\x1a', '\r', '\n']);
        let (head, tail) = (&whole[..whole.len() - rest.len()], &rest[text.len()..]);
        Self { encoding, head: head.into(), text: text.into(), tail: tail.into() }
    }

    /// The line end that the file uses first.
    pub fn line_end(&self) -> &'static str {
        let rest = self.text.find(['\r', '\n']).map_or(&*self.tail, |at| &self.text[at..]);
        ["\r\r\n", "\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
    }

    /// The file with `text` in place of its own.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let whole = [&self.head, text, &self.tail].concat();
        if self.encoding == UTF_16LE {
            return Ok(whole.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(whole.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        match self.encoding.encode(&whole) {
            (bytes, _, false) => Ok(bytes.into()),
            _ => {
                let line = text.lines().find(|line| self.encoding.encode(line).2).unwrap_or_default();
                Err(cannot_rewrite(format!(
                    "its encoding {} cannot hold {}",
                    self.encoding.name(),
                    quoted(line)
                )))
            }
        }
    }
}

pub fn cannot_rewrite(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot take the new plan, as {cause}: write the plan to a file of its own"))
}
