//! Writes files so that a reader, or a crash, never meets half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Writes a temporary file beside `path`, syncs it, and renames it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let path = resolve(path);
        // A device or a pipe cannot be replaced, only written to.
        if fs::metadata(&path).is_ok_and(|existing| !existing.is_file()) {
            return File::options().write(true).open(path)?.write_all(bytes);
        }
        let mut file = temporary(&path)?;
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        // Not every file system can sync a folder, and the file is whole either way.
        let _ = File::open(folder(&path)).and_then(|folder| folder.sync_all());
        Ok(())
    };
    write()
        .map_err(|error| Error::failed(format!("{}: cannot be written: {}", path.display(), cause(&error))))
}

/// Finds out, without touching `path`, whether [`write_atomically`] could write it.
pub fn check_writable(path: &Path) -> Result<()> {
    let refuse =
        |cause: &dyn std::fmt::Display| Err(Error::file(path, format!("cannot be written: {cause}")));
    match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => refuse(&"it is a folder"),
        Ok(existing) if !existing.is_file() => Ok(()),
        Ok(existing) if existing.permissions().readonly() => refuse(&"it is read-only"),
        Err(error) if error.kind() != io::ErrorKind::NotFound => refuse(&error),
        _ if path.file_name().is_none() || path.to_string_lossy().ends_with('/') => {
            refuse(&"it names no file")
        }
        _ if !folder(path).is_dir() => refuse(&format!("there is no folder {}", folder(path).display())),
        _ => temporary(&resolve(path)).map(drop).or_else(|error| refuse(&cause(&error))),
    }
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::file(path, format!("cannot be made a folder: {error}")))
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn same_file(a: &Path, b: &Path) -> bool {
    resolve(a) == resolve(b)
}

/// Follows links, so that the file behind one is replaced and not the link.
fn resolve(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(folder(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.into())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file with the permissions that `path` has, or would get.
fn temporary(path: &Path) -> io::Result<NamedTempFile> {
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let file = tempfile::Builder::new().prefix(".freqplan-").make_in(folder(path), create)?;
    if let Ok(existing) = fs::metadata(path) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}

/// The error without the name of a temporary file, which would only puzzle the user.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" at path ").next().unwrap_or(&text).into()
}
