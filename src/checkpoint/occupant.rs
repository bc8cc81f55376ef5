//! What is in a checkpoint's place before a run first writes there.

use std::fs;
use std::path::Path;

use serde::Deserialize;

use super::frame;
use crate::error::Result;
use crate::format::output::{is_vacant, keep_aside};
use crate::island::RunProgress;

/// The part of a head, in any format, that says whether the run is over.
#[derive(Deserialize)]
struct Head {
    #[serde(alias = "ledger")]
    progress: RunProgress,
}

#[derive(Clone, Copy, PartialEq)]
enum Occupant {
    Nothing,
    Finished,
    Unfinished,
    /// Any other file, or a checkpoint that this version cannot read.
    Other,
}

impl Occupant {
    fn of(path: &Path) -> Self {
        let progress = || {
            let bytes = frame::is_signed(path).then(|| fs::read(path).ok())??;
            let head: Head = serde_json::from_slice(frame::unpack(&bytes).ok()?.1).ok()?;
            Some(head.progress)
        };
        match (!is_vacant(path)).then(progress) {
            None => Self::Nothing,
            Some(None) => Self::Other,
            Some(Some(progress)) if progress.stop_reason().is_some() => Self::Finished,
            Some(Some(_)) => Self::Unfinished,
        }
    }
}

/// Keeps aside what writing checkpoints to `path` would destroy, unless that is a finished run or the one that
/// is being resumed. Returns the warning if it does.
pub fn make_way(path: &Path, resuming: bool) -> Result<Option<String>> {
    let previous = frame::previous(path);
    let is_precious = |occupant| occupant == Occupant::Other || occupant == Occupant::Unfinished && !resuming;
    let (occupant, path, kept) = match (Occupant::of(path), Occupant::of(&previous)) {
        (latest, _) if is_precious(latest) => (latest, path, keep_aside(path, &[frame::PREVIOUS])?),
        // The checkpoint before a run's last one is always unfinished.
        (Occupant::Finished, Occupant::Unfinished) => return Ok(None),
        (_, earlier) if is_precious(earlier) => (earlier, &*previous, keep_aside(&previous, &[])?),
        _ => return Ok(None),
    };
    let (path, kept) = (path.display(), kept.display());
    Ok(Some(match occupant {
        Occupant::Unfinished => {
            format!(
                "{path} held an unfinished run, which is kept as {kept}; to carry it on: freqplan resume {kept}"
            )
        }
        _ => format!("{path} held something else, which is kept as {kept}"),
    }))
}
