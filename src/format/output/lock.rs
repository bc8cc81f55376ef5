//! Tells one process that another is writing the same file.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::place::resolve;
use super::with_suffix;

/// A process that has just been killed takes a moment to let go.
const TRIES: u32 = 5;
const BETWEEN_TRIES: Duration = Duration::from_millis(50);

/// A lock on a hidden file beside the one that it guards, since that one is replaced at every write. The system
/// frees it when its process ends in any way, so a lock file that is left over means nothing.
pub struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// `None` if another holds the lock, and an error where there can be no locks.
    pub fn take(guarded: &Path) -> io::Result<Option<Self>> {
        let path = lock_file(guarded);
        for _ in 0..TRIES {
            // Windows locks no file that is open only for appending. Another user's can be locked through reading.
            let file = File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(&path)
                .or_else(|_| File::open(&path))?;
            match file.try_lock() {
                Ok(()) if is_at(&file, &path) => return Ok(Some(Self { file, path })),
                // Its last holder removed the file between our opening and our locking it.
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => std::thread::sleep(BETWEEN_TRIES),
                Err(TryLockError::Error(error)) => {
                    drop(Self { file, path });
                    return Err(error);
                }
            }
        }
        Ok(None)
    }

    /// Whether some process is seen to hold the lock. This writes nothing, and holds up [`Self::take`] for one try at most.
    pub fn is_held(guarded: &Path) -> bool {
        let is_refused = |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        File::open(lock_file(guarded)).is_ok_and(is_refused)
    }
}

fn lock_file(guarded: &Path) -> PathBuf {
    let guarded = resolve(guarded);
    let hidden = with_suffix(Path::new("."), guarded.file_name().unwrap_or_default());
    guarded.with_file_name(with_suffix(&hidden, ".lock"))
}

impl Drop for Lock {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path) && self.file.metadata().is_ok_and(|file| file.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |file: fs::Metadata| (file.dev(), file.ino());
    file.metadata().map(identity).ok() == fs::metadata(path).map(identity).ok()
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
