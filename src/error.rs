//! What can go wrong, and where.

use std::fmt::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or setting cannot be used as it stands.
    Input,
    /// The problem is well formed, and proven to have no plan.
    Impossible,
    /// The run itself failed.
    Failed,
}

/// A message for the user that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    conflict: Vec<String>,
}

// Errors are made in hundreds of places and seldom at run time, so their constructors are kept out of line.
impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// With a proof that there is no plan, the names of a few cells that cannot be planned together.
    pub fn conflict(&self) -> &[String] {
        &self.conflict
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn with_conflict(self, conflict: Vec<String>) -> Self {
        Self { conflict, ..self }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), conflict: Vec::new() }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn impossible(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Impossible, message: message.into(), conflict: Vec::new() }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Failed, message: message.into(), conflict: Vec::new() }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::input(format!("{}: {cause}", path.display()))
    }

    /// Puts what to do about it after the message.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_remedy(self, remedy: impl fmt::Display) -> Self {
        Self { message: format!("{}: {remedy}", self.message), ..self }
    }

    /// Puts the place in front of the message.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

/// How a message names an option: ``option `max_changes` ``. The library knows no flags, and the command line
/// rewords this as `--max-changes`. Being plain text, it survives in warnings and inside other messages.
#[inline(never)]
pub(crate) fn option(key: &str) -> String {
    format!("{OPTION}{key}`")
}

/// An option with a value or a placeholder, which the command line rewords as `--channels N`.
pub(crate) fn option_as(key: &str, value: impl fmt::Display) -> String {
    option(&format!("{key} = {value}"))
}

const OPTION: &str = "option `";

/// Puts `word(key, value)` wherever a message names an [`option`].
pub(crate) fn reword_options(message: &str, word: impl Fn(&str, Option<&str>) -> String) -> String {
    let mut parts = message.split(OPTION);
    let start = parts.next().unwrap_or_default().to_string();
    parts.fold(start, |text, part| {
        let reworded = part.split_once('`').and_then(|(named, rest)| {
            let (key, value) =
                named.split_once(" = ").map_or((named, None), |(key, value)| (key, Some(value)));
            let is_key = key.bytes().all(|letter| letter.is_ascii_lowercase() || letter == b'_');
            is_key.then(|| word(key, value) + rest)
        });
        text + &reworded.unwrap_or_else(|| format!("{OPTION}{part}"))
    })
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(name, &gathered(&mut candidates.into_iter()))
}

#[inline(never)]
fn gathered<'a>(names: &mut dyn Iterator<Item = &'a str>) -> Vec<&'a str> {
    names.collect()
}

fn nearest_of<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let name = name.to_lowercase();
    let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase());
    let scored = candidates.iter().copied().filter(|other| other.len() <= LONGEST_NAME);
    let scored = scored.map(|other| (likeness(other), other));
    let (likeness, other) = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (likeness >= 0.5).then_some(other)
}

/// `unknown cell "Hil" (did you mean "Hill"?)`, or with the choices where they are few and none is near.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    unknown_among(what, name, &gathered(&mut known.into_iter()))
}

#[cold]
fn unknown_among(what: &str, name: &str, known: &[&str]) -> Error {
    const FEW: usize = 24;
    let hint = match nearest_of(name, known) {
        Some(other) => format!(" (did you mean {other:?}?)"),
        None if (1..=FEW).contains(&known.len()) => format!(" (expected one of: {})", known.join(", ")),
        None => String::new(),
    };
    Error::input(format!("unknown {what} {}{hint}", quoted(name)))
}

/// User text as a message shows it: quoted, escaped and cut short.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first few of `names`, for a message.
pub(crate) fn some_of(names: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let mut names = names.into_iter();
    joined(names.by_ref().take(SHOWN), ", ") + if names.next().is_some() { ", …" } else { "" }
}

/// The items with `between` between them. Unlike `collect` and `join`, it compiles no list for each caller.
pub(crate) fn joined<T: fmt::Display>(items: impl IntoIterator<Item = T>, between: &str) -> String {
    #[inline(never)]
    fn join<T: fmt::Display>(items: &mut dyn Iterator<Item = T>, between: &str) -> String {
        let mut text = String::new();
        for (index, item) in items.enumerate() {
            let _ = write!(text, "{}{item}", if index == 0 { "" } else { between });
        }
        text
    }
    join(&mut items.into_iter(), between)
}
