//! The grammar that COST 259 scenarios and assignments share: named blocks of items that end in `;`.

use std::fmt::Display;

use crate::error::{Error, Result, quoted};
use crate::format::Source;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    /// A word, or the free text between two bars.
    Word(&'a str),
    Open,
    Close,
    End,
}

pub struct Scanner<'a> {
    source: &'a Source,
    next: usize,
    /// Where the heading or item that was read last begins.
    start: usize,
    /// The words of that heading or item. Brackets and commas only separate words.
    pub words: Vec<&'a str>,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, next: 0, start: 0, words: Vec::new() }
    }

    /// An error about the heading or item that was read last.
    pub fn error(&self, cause: impl Display) -> Error {
        self.source.error_at(self.start, cause)
    }

    /// Reads the heading of the next top-level block, unless the file ends.
    pub fn section(&mut self) -> Result<Option<&'a str>> {
        match (self.phrase()?, &self.words[..]) {
            (None, []) => Ok(None),
            (Some(Token::Open), [name]) => Ok(Some(name)),
            (end, _) => Err(self.unexpected(end, "the name of a section and then {")),
        }
    }

    /// Reads the heading of the next inner block, unless the section closes.
    pub fn block(&mut self) -> Result<bool> {
        match (self.phrase()?, self.words.is_empty()) {
            (Some(Token::Close), true) => Ok(false),
            (Some(Token::Open), false) => Ok(true),
            (end, _) => Err(self.unexpected(end, "a name and then {, or }")),
        }
    }

    /// Reads the next item, unless the block closes.
    pub fn item(&mut self) -> Result<bool> {
        match (self.phrase()?, self.words.is_empty()) {
            (Some(Token::Close), true) => Ok(false),
            (Some(Token::End), _) => Ok(true),
            (end, _) => Err(self.unexpected(end, "an item that ends in ;")),
        }
    }

    /// Reads each item of a block, and puts the place in front of any error.
    pub fn items(&mut self, mut read: impl FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
        self.read_items(&mut read)
    }

    fn read_items(&mut self, read: &mut dyn FnMut(&[&'a str]) -> Result<()>) -> Result<()> {
        while self.item()? {
            read(&self.words).map_err(|error| self.error(error))?;
        }
        Ok(())
    }

    fn unexpected(&self, end: Option<Token>, expected: &str) -> Error {
        match end {
            None => {
                self.source.error_at(self.next, "the file ends in the middle of a section: is it truncated?")
            }
            Some(_) => {
                let found =
                    self.source.text[self.start..self.next].split_whitespace().collect::<Vec<_>>().join(" ");
                self.error(format!("expected {expected}, and found {}", quoted(&found)))
            }
        }
    }

    /// Collects words up to the next mark, which it returns.
    fn phrase(&mut self) -> Result<Option<Token<'a>>> {
        self.words.clear();
        self.skip_blanks();
        self.start = self.next;
        loop {
            match self.token()? {
                Some(Token::Word(word)) => self.words.push(word),
                end => return Ok(end),
            }
        }
    }

    fn skip_blanks(&mut self) {
        let bytes = self.source.text.as_bytes();
        while let Some(&byte) = bytes.get(self.next) {
            match byte {
                b'#' => self.next += bytes[self.next..].iter().take_while(|&&byte| byte != b'\n').count(),
                _ if is_blank(byte) => self.next += 1,
                _ => break,
            }
        }
    }

    fn token(&mut self) -> Result<Option<Token<'a>>> {
        self.skip_blanks();
        let rest = &self.source.text[self.next..];
        let (token, length) = match rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'{') => (Token::Open, 1),
            Some(b'}') => (Token::Close, 1),
            Some(b';') => (Token::End, 1),
            Some(b'|') => match rest[1..].split_once('|') {
                Some((text, _)) => (Token::Word(text), text.len() + 2),
                None => {
                    return Err(self
                        .source
                        .error_at(self.next, "a | is never closed: is the file truncated?"));
                }
            },
            Some(_) => {
                let length = rest.bytes().take_while(|&byte| is_plain(byte)).count();
                (Token::Word(&rest[..length]), length)
            }
        };
        self.next += length;
        Ok(Some(token))
    }
}

const fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b',')
}

/// Whether a byte can be part of a bare word. Most bytes of a large file are asked, so the answers are listed.
pub fn is_plain(byte: u8) -> bool {
    const PLAIN: [bool; 256] = {
        let (mut plain, mut byte) = ([false; 256], 0);
        while byte < plain.len() {
            plain[byte] = !is_blank(byte as u8) && !matches!(byte as u8, b'{' | b'}' | b';' | b'|' | b'#');
            byte += 1;
        }
        plain
    };
    PLAIN[usize::from(byte)]
}
