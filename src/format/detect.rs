//! Tells a problem's format from its content, with the extension as a hint.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::benchmark::celar;
use super::{Source, native};
use crate::error::{Error, Result, unknown};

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
}

const NAMES: [(&str, Format); 9] = [
    ("native", Format::Native),
    ("scen", Format::Scen),
    ("celar", Format::Celar),
    ("ctr", Format::Ctr),
    ("col", Format::Col),
    ("cap", Format::Cap),
    ("toml", Format::Native),
    ("cost259", Format::Scen),
    ("dimacs", Format::Col),
];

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
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let hint =
            name.trim_end_matches(".gz").rsplit_once('.').and_then(|(_, extension)| extension.parse().ok());
        let Some((_, words)) = source.rows().next() else { return Err(source.error("the file is empty")) };
        let is_number = |word: &&str| word.trim_end_matches([',', ';']).parse::<u64>().is_ok();
        let found = match words[..] {
            _ if hint.is_none() && celar::is_part(path) => Some(Self::Celar),
            [first, ..] if first.starts_with("FORMAT") || first.starts_with("GENERAL_INFORMATION") => {
                Some(Self::Scen)
            }
            [_, _, _, ">", ..] => Some(Self::Ctr),
            ["c" | "p", ..] => Some(Self::Col),
            _ if words.iter().any(|word| word.contains('=') || word.starts_with('[')) => {
                hint.or(Some(Self::Native))
            }
            _ if words.iter().all(is_number) => hint.or(Some(Self::Cap)),
            _ => hint,
        };
        found.ok_or_else(|| {
            source.error("this is no problem format that freqplan knows (for tables, name their TOML file; or give --format)")
        })
    }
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
