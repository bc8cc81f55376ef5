//! What the fuzz targets and the seeded mutation test call. No input may make any of these panic.

mod plans;
mod problems;
mod runs;
#[cfg(test)]
mod tests;

use std::path::{Component, Path};
use std::sync::LazyLock;

pub use self::plans::{plan, workbook};
pub use self::problems::{channel_list, problem};
pub use self::runs::{checkpoint, record, run_file, settings};
use crate::format::{ReadOptions, read_problem};
use crate::model::Problem;

/// A line that starts with this names the next file.
const NEXT_FILE: &[u8] = b"==> ";

/// A network of three cells.
static VILLAGE: LazyLock<Problem> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/village.scen");
    read_problem(Path::new(path), &ReadOptions::default()).expect("a sound fixture").problem
});

/// The name and the content of each file in an input, where each follows a line `==> NAME`.
fn files(input: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut files: Vec<(String, Vec<u8>)> = Vec::new();
    for line in input.split_inclusive(|&byte| byte == b'\n') {
        match (line.strip_prefix(NEXT_FILE), files.last_mut()) {
            (Some(name), _) => files.push((String::from_utf8_lossy(name).trim().into(), Vec::new())),
            (None, Some((_, content))) => content.extend(line),
            (None, None) => files.push(("problem".into(), line.into())),
        }
    }
    files.retain(|(name, _)| Path::new(name).components().all(|part| matches!(part, Component::Normal(_))));
    files
}
