//! What a command prints, and its exit code.
//!
//! Results go to standard output and the rest to standard error. A reader that has gone is no error.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, reword_options};
use crate::format::output;

/// The plan is complete and breaks no hard rule, or the command has no plan to judge.
pub const DONE: u8 = 0;
pub const INFEASIBLE: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const FAILED: u8 = 3;

const CLEAR_SCREEN: &str = "\x1b[H\x1b[J";

#[derive(Clone, Copy)]
pub struct Console {
    quiet: bool,
    silent: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, silent: false }
    }

    pub fn silent_unless(self, speaks: bool) -> Self {
        Self { quiet: self.quiet || !speaks, silent: !speaks }
    }

    /// Whether progress can be redrawn in place.
    pub fn is_live(self) -> bool {
        !self.quiet && takes_commands(io::stderr())
    }

    /// The same for results.
    pub fn can_redraw(self) -> bool {
        takes_commands(io::stdout())
    }

    /// Prints a result, which ends in a newline.
    pub fn print(self, text: &str) -> Result<()> {
        self.print_screen(text, false).map(drop)
    }

    /// Prints a result, which `replaces` what a terminal shows. Returns whether anybody still reads.
    pub fn print_screen(self, text: &str, replaces: bool) -> Result<bool> {
        self.write([if replaces { CLEAR_SCREEN } else { "" }, &printable(text)].concat().as_bytes())
    }

    /// Prints a file's content, which stays exact unless a terminal is to show it.
    pub fn print_file(self, content: impl AsRef<[u8]>) -> Result<()> {
        match io::stdout().is_terminal() {
            true => self.print(&String::from_utf8_lossy(content.as_ref())),
            false => self.write(content.as_ref()).map(drop),
        }
    }

    /// Writes a file that must not be one of the command's inputs.
    pub fn write_output(self, path: &Path, content: &dyn AsRef<[u8]>, inputs: &[PathBuf]) -> Result<()> {
        output::check_not_input(path, inputs)?;
        output::check_writable(path)?;
        output::write_output(path, content.as_ref()).map(|kept| self.warn_of(kept))
    }

    fn write(self, bytes: &[u8]) -> Result<bool> {
        let mut out = io::stdout().lock();
        match out.write_all(if self.silent { &[] } else { bytes }).and_then(|()| out.flush()) {
            // EIO is what a terminal that has been closed gives.
            Err(error) if error.kind() != ErrorKind::BrokenPipe && error.raw_os_error() != Some(5) => {
                Err(Error::failed(format!("standard output cannot be written: {error}")))
            }
            written => Ok(written.is_ok()),
        }
    }

    pub fn print_json(self, value: &serde_json::Value) -> Result<()> {
        self.print(&format!("{value}\n"))
    }

    /// Writes to standard error, even when quiet.
    pub fn aside(self, text: impl Display) {
        if !self.silent {
            let _ = io::stderr().write_all(printable(&with_flags(&format!("{text}\n"))).as_bytes());
        }
    }

    pub fn note(self, text: impl Display) {
        if !self.quiet {
            self.aside(text);
        }
    }

    pub fn warn(self, text: impl Display) {
        self.aside(format_args!("warning: {text}"));
    }

    pub fn warn_of(self, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    pub fn error(self, error: &Error) {
        error.to_string().lines().for_each(|line| self.aside(format_args!("error: {line}")));
    }
}

fn takes_commands(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A message with flags where it names options.
fn with_flags(message: &str) -> String {
    reword_options(message, |key, value| {
        let flag = format!("--{}", key.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    })
}

/// Spells out control characters, with which a name in a file could command the terminal or turn the rest of
/// a line round. The spelling is JSON's, so that JSON keeps its meaning.
pub fn printable(text: &str) -> Cow<'_, str> {
    let reorders = |letter: char| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_unsafe = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t') || reorders(letter);
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match is_unsafe(letter) {
            true => safe += &format!("\\u{:04x}", u32::from(letter)),
            false => safe.push(letter),
        }
    }
    safe.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{option, option_as};

    #[test]
    fn options_become_flags_and_nothing_else_does() {
        let message = format!("{} needs `from`: give {}", option("max_changes"), option_as("from", "PLAN"));
        assert_eq!(message, "option `max_changes` needs `from`: give option `from = PLAN`");
        assert_eq!(with_flags(&message), "--max-changes needs `from`: give --from PLAN");
        assert_eq!(with_flags("cell \"option `A b`\", option `"), "cell \"option `A b`\", option `");
    }
}
