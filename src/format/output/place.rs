//! Where a path leads.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// What is written to when a path is named.
#[derive(PartialEq)]
pub(super) enum Place {
    /// With every link followed. It need not exist yet.
    Path(PathBuf),
    /// A file that the process has open, as `/dev/stdout` names one.
    Descriptor(u32),
}

impl Place {
    pub fn of(path: &Path) -> Self {
        let mut path = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            let (Ok(folder), Some(name)) = (fs::canonicalize(folder(&path)), path.file_name()) else { break };
            let lists_descriptors = folder == Path::new("/dev/fd")
                || folder.starts_with(format!("/proc/{}", std::process::id())) && folder.ends_with("fd");
            if let Some(number) =
                name.to_str().and_then(|name| name.parse().ok()).filter(|_| lists_descriptors)
            {
                return Self::Descriptor(number);
            }
            path = folder.join(name);
            let Ok(target) = fs::read_link(&path) else { break };
            path = folder.join(target);
        }
        Self::Path(path)
    }
}

/// Follows links, so that the file behind one is replaced and not the link.
pub(super) fn resolve(path: &Path) -> PathBuf {
    match Place::of(path) {
        Place::Path(real) => fs::canonicalize(&real).unwrap_or(real),
        Place::Descriptor(_) => fs::canonicalize(path).unwrap_or_else(|_| path.into()),
    }
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` cannot be replaced, only added to: a device, a pipe, or an open descriptor.
pub fn is_stream(path: &Path) -> bool {
    matches!(Place::of(path), Place::Descriptor(_))
        || fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir())
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn same_file(a: &Path, b: &Path) -> bool {
    resolve(a) == resolve(b)
}

/// Refuses an output that is also an input.
pub fn check_not_input(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if path.is_file() && inputs.iter().any(|input| same_file(input, path)) {
        return Err(Error::file(path, "is also an input, and would be overwritten: choose another name"));
    }
    Ok(())
}

pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

/// The path that stands to the folder `new` as `path` does to the folder `old`. All three are absolute.
pub fn rebased(path: &Path, old: &Path, new: &Path) -> PathBuf {
    let (path, old) = (without_dots(path), without_dots(old));
    let shared = path.components().zip(old.components()).take_while(|(a, b)| a == b).count();
    let up = old.components().skip(shared).map(|_| Component::ParentDir);
    without_dots(&new.components().chain(up).chain(path.components().skip(shared)).collect::<PathBuf>())
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir { _ = plain.pop() } else { plain.push(part) }
    }
    plain
}
