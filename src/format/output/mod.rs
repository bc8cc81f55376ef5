//! Writes files without losing any.

mod atomic;

pub use self::atomic::{check_writable, make_folder, same_file, write_atomically};
