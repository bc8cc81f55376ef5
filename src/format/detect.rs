//! Tells a problem's format from its content, with the extension as a hint.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::benchmark::{cap, celar, col, fields, pci};
use super::{Source, native};
use crate::error::{Error, Result, option, unknown};

/// A problem format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A TOML file with CSV tables, or a workbook.
    Native,
    /// A COST 259 scenario.
    Scen,
    /// A folder of CELAR or GRAPH files.
    Celar,
    /// A fixed-spectrum constraint list.
    Ctr,
    /// A DIMACS or bandwidth colouring graph.
    Col,
    /// A demand vector and a separation matrix.
    Cap,
    /// One of AT&T's PCI problems, by Andrade, Pessoa and Stawiarski (2022), DOI 10.1109/TEVC.2022.3185927.
    Pci,
}

const NAMES: [(&str, Format); 10] = [
    ("native", Format::Native),
    ("scen", Format::Scen),
    ("celar", Format::Celar),
    ("ctr", Format::Ctr),
    ("col", Format::Col),
    ("cap", Format::Cap),
    ("pci", Format::Pci),
    ("toml", Format::Native),
    ("cost259", Format::Scen),
    ("dimacs", Format::Col),
];

const GRAPH_EXTENSIONS: [&str; 4] = ["wcol", "clq", "edges", "edgelist"];

impl Format {
    pub(super) fn of_folder(folder: &Path) -> Result<Self> {
        if folder.join(native::MANIFEST).exists() {
            Ok(Self::Native)
        } else if celar::is_folder(folder) {
            Ok(Self::Celar)
        } else {
            Err(Error::file(
                folder,
                "this folder has neither a problem.toml nor CELAR's var, dom and ctr files",
            ))
        }
    }

    pub(super) fn of_file(path: &Path, source: &Source) -> Result<Self> {
        let hint = Self::of_extension(path);
        let Some((_, first)) = source.rows().next() else { return Err(source.error("the file is empty")) };
        let statement = col::statements(source).next().map(|(_, words)| words).unwrap_or_default();
        let found = match (&first[..], &statement[..]) {
            _ if hint.is_none() && celar::is_part(path) => Some(Self::Celar),
            ([word, ..], _) if word.starts_with("FORMAT") || word.starts_with("GENERAL_INFORMATION") => {
                Some(Self::Scen)
            }
            ([word, ..], _) if pci::FIRST_KEYWORDS.contains(word) => Some(Self::Pci),
            (_, [_, _, _, ">", ..]) if is_numbers(&statement[..2]) => Some(Self::Ctr),
            (_, ["p", _, _, _]) => Some(Self::Col),
            _ if hint.is_none_or(|hint| hint == Self::Cap) && cap::is_labelled(source) => Some(Self::Cap),
            (["c" | "p", ..], _) => Some(Self::Col),
            _ if hint.is_some() => hint,
            _ if first.iter().any(|word| word.contains('=') || word.starts_with('['))
                && !is_numbers(&first) =>
            {
                Some(Self::Native)
            }
            _ if is_numbers(&first) || first[0].starts_with('%') && is_numbers(&statement) => {
                Self::of_numbers(source)
            }
            _ => None,
        };
        found.ok_or_else(|| {
            source.error(format!(
                "this is no problem format that freqplan knows (for tables, name their TOML file; or give {})",
                option("format")
            ))
        })
    }

    fn of_extension(path: &Path) -> Option<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let (_, extension) = name.trim_end_matches(".gz").rsplit_once('.')?;
        if GRAPH_EXTENSIONS.contains(&extension) { Some(Self::Col) } else { extension.parse().ok() }
    }

    /// Tells a matrix from a list of edges. Under `n` demands, a matrix has no more than `n` full rows.
    fn of_numbers(source: &Source) -> Option<Self> {
        let widths: Vec<usize> = col::statements(source).map(|(_, words)| fields(&words).len()).collect();
        let all_have = |width| widths.iter().all(|&found| found == width);
        match widths.len() {
            rows if all_have(2) && rows != 3 => Some(Self::Col),
            // The third number could be a separation or a weight.
            rows if all_have(3) && rows > 4 => None,
            _ => Some(Self::Cap),
        }
    }
}

fn is_numbers(words: &[&str]) -> bool {
    let fields = fields(words);
    !fields.is_empty() && fields.iter().all(|field| field.parse::<u64>().is_ok())
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| unknown("format", name, NAMES.map(|(name, _)| name)))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(NAMES.iter().find(|(_, format)| format == self).map_or("", |(name, _)| name))
    }
}
