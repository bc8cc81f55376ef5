//! Writes files so that a reader, or a crash, never meets half of one.
//!
//! The bytes go into a temporary file in the same folder, which is synced and then renamed. A rename within one file
//! system is atomic, so the name always leads to the whole old file or the whole new one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::extension::check_extension;
use super::place::{Place, folder, is_stream, resolve};
use crate::error::{Error, Result};

/// Writes a temporary file beside `path`, syncs it, and renames it. Whatever was there is gone, so a name that
/// a user gave goes through [`write_output`](super::write_output).
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = if is_stream(path) { append(path, bytes) } else { replace(&resolve(path), bytes) };
    written
        .map_err(|error| Error::failed(format!("{}: cannot be written: {}", path.display(), cause(&error))))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = temporary(path)?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    // Not every file system can sync a folder, and the file is whole either way.
    let _ = File::open(folder(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Opened anew, a redirected standard stream would have a position of its own, and be written over.
    let mut stream: Box<dyn Write> = match Place::of(path) {
        Place::Descriptor(1) => Box::new(io::stdout().lock()),
        Place::Descriptor(2) => Box::new(io::stderr().lock()),
        _ => Box::new(File::options().append(true).open(path)?),
    };
    stream.write_all(bytes).and_then(|()| stream.flush())
}

/// Finds out, without touching `path`, whether [`write_atomically`] could write it.
pub fn check_writable(path: &Path) -> Result<()> {
    let refuse =
        |cause: &dyn std::fmt::Display| Err(Error::file(path, format!("cannot be written: {cause}")));
    match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => refuse(&"it is a folder"),
        Ok(_) if is_stream(path) => Ok(()),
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
    if !path.is_dir() {
        check_extension(path, "a folder", &[])?;
    }
    fs::create_dir_all(path).map_err(|error| Error::file(path, format!("cannot be made a folder: {error}")))
}

/// A new file with the owner and the permissions that `path` has, or would get.
pub(super) fn temporary(path: &Path) -> io::Result<NamedTempFile> {
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let file = tempfile::Builder::new().prefix(".freqplan-").make_in(folder(path), create)?;
    if let Ok(existing) = fs::metadata(path) {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but any member of a group may keep that.
            let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(&file, None, Some(existing.gid())));
        }
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}

/// The error without the name of a temporary file, which would only puzzle the user.
pub(super) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" at path ").next().unwrap_or(&text).into()
}
