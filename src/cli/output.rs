//! Results go to standard output and the rest to standard error. A reader that has gone is no error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::wording::{printable, with_flags};
use crate::error::{Error, Result};
use crate::format::output;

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
        !self.quiet
            && io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
    }

    /// Prints a result, which ends in a newline.
    pub fn print(self, text: &str) -> Result<()> {
        self.write(printable(text).as_bytes())
    }

    /// Prints a file's content, which stays exact unless a terminal is to show it.
    pub fn print_file(self, content: impl AsRef<[u8]>) -> Result<()> {
        match io::stdout().is_terminal() {
            true => self.print(&String::from_utf8_lossy(content.as_ref())),
            false => self.write(content.as_ref()),
        }
    }

    /// Writes a file that must not be one of the command's inputs.
    pub fn write_output(self, path: &Path, text: &str, inputs: &[PathBuf]) -> Result<()> {
        output::check_not_input(path, inputs)?;
        output::check_writable(path)?;
        output::write_output(path, text.as_bytes()).map(|kept| self.warn_of(kept))
    }

    fn write(self, bytes: &[u8]) -> Result<()> {
        let mut out = io::stdout().lock();
        match out.write_all(if self.silent { &[] } else { bytes }).and_then(|()| out.flush()) {
            // EIO is what a terminal that has been closed gives.
            Err(error) if error.kind() != ErrorKind::BrokenPipe && error.raw_os_error() != Some(5) => {
                Err(Error::failed(format!("standard output cannot be written: {error}")))
            }
            _ => Ok(()),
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
