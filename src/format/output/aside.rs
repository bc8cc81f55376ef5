//! Keeps a file that is about to be replaced, under a name that nothing else has.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use super::atomic::{cause, temporary};
use super::place::resolve;
use crate::error::{Error, Result};

/// `path` with more at the end of its name.
pub fn with_suffix(path: &Path, suffix: impl AsRef<OsStr>) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Keeps `notes.txt` as `notes.kept-1.txt`, or under the next free number, and returns that name. The file also
/// stays where it is, for the caller to replace. What has been kept before is not kept a second time.
///
/// `companions` are suffixes of files that belong with it. Those that exist are kept under the same number.
pub fn keep_aside(path: &Path, companions: &[&str]) -> Result<PathBuf> {
    let suffixes = || std::iter::once("").chain(companions.iter().copied());
    let keep = || {
        let mut number = 0_u64;
        loop {
            number += 1;
            let kept = labelled(path, &format!("kept-{number}"));
            let pairs = || suffixes().map(|suffix| (with_suffix(path, suffix), with_suffix(&kept, suffix)));
            if pairs().all(|(file, copy)| copy.symlink_metadata().is_err() || have_same_bytes(&file, &copy)) {
                let mut missing = pairs().filter(|(file, copy)| file.is_file() && !copy.exists());
                match missing.try_for_each(|(file, copy)| duplicate(&resolve(&file), &copy)) {
                    // Another process has taken the name just now.
                    Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                    outcome => return outcome.map(|()| kept),
                }
            }
        }
    };
    keep().map_err(|error: io::Error| {
        let (path, cause) = (path.display(), cause(&error));
        Error::failed(format!("{path}: is left as it is, since it cannot be moved aside: {cause}"))
    })
}

/// `plan.LABEL.csv`. The extension stays last, so that the file still opens with the same program.
pub fn labelled(path: &Path, label: &str) -> PathBuf {
    let name = with_suffix(&path.with_extension(""), format!(".{label}"));
    match path.extension() {
        Some(extension) => with_suffix(&with_suffix(&name, "."), extension),
        None => name,
    }
}

/// Fails if `copy` exists. A link costs no space, but not every file system has them.
fn duplicate(file: &Path, copy: &Path) -> io::Result<()> {
    fs::hard_link(file, copy).or_else(|_| {
        let mut duplicate = temporary(copy)?;
        duplicate.as_file().set_permissions(fs::metadata(file)?.permissions())?;
        io::copy(&mut File::open(file)?, duplicate.as_file_mut())?;
        duplicate.as_file().sync_all()?;
        duplicate.persist_noclobber(copy).map(drop).map_err(|refusal| refusal.error)
    })
}

fn have_same_bytes(a: &Path, b: &Path) -> bool {
    let compare = || -> io::Result<bool> {
        // A link is no copy: what it leads to may be the very file that is about to be replaced.
        let copy = fs::symlink_metadata(b)?;
        if !copy.is_file() || copy.len() != fs::metadata(a)?.len() {
            return Ok(false);
        }
        let (mut a, mut b) = (BufReader::new(File::open(a)?), BufReader::new(File::open(b)?));
        loop {
            let (next_a, next_b) = (a.fill_buf()?, b.fill_buf()?);
            let length = next_a.len().min(next_b.len());
            if length == 0 || next_a[..length] != next_b[..length] {
                return Ok(next_a.is_empty() && next_b.is_empty());
            }
            a.consume(length);
            b.consume(length);
        }
    };
    compare().unwrap_or(false)
}
