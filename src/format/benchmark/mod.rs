//! The formats in which benchmark problems are published.

pub mod cap;
pub mod celar;
pub mod col;
pub mod ctr;
pub mod ids;
pub mod pci;
pub mod rsi;
pub mod scanner;
pub mod scenario;
mod sections;
mod separations;

pub use self::scenario::scenario_text;
pub use self::separations::Separations;
use crate::format::Source;

/// The numbers of a row, whatever commas or brackets stand between them.
pub fn fields<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let parts = words.iter().flat_map(|word| word.split([' ', '\t', ',', ';', '[', ']', '(', ')', '{', '}']));
    parts.filter(|part| !part.is_empty()).collect()
}

/// The rows that are not comments.
pub fn statements(source: &Source) -> impl Iterator<Item = (usize, Vec<&str>)> {
    source.rows().filter(|(_, words)| !words[0].starts_with(['c', 'C', '%']))
}
