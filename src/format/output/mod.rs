//! Writes files without losing any.

mod aside;
mod atomic;
mod extension;
mod lock;
mod own;
mod place;

pub use self::aside::{keep_aside, labelled, with_suffix};
pub use self::atomic::{check_writable, make_folder, write_atomically};
pub use self::extension::{check_csv_name, check_extension};
pub use self::lock::Lock;
pub use self::own::{Comment, is_sealed, is_vacant, write_keeping_as, write_output, write_sealed};
pub use self::place::{absolute, check_not_input, is_stream, rebased, same_file};
