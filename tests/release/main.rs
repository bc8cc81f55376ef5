//! What was written with or against release 0.1.0 still works: stored files, scripts and programs.
//!
//! `scripts/release_fixtures.py` made the fixtures with that release. A failure here is a broken promise, so
//! mend the code, and leave the fixtures and `library/` as they are.

mod command;
mod library;
#[allow(dead_code, reason = "the command-line tests use the rest")]
#[path = "../cli/sandbox.rs"]
mod sandbox;
mod stored;

use std::path::Path;

use crate::sandbox::{Sandbox, repository};

/// A folder with a copy of every fixture.
fn fixtures() -> Sandbox {
    fn copy(from: &Path, to: &Path) {
        if from.is_dir() {
            std::fs::create_dir_all(to).unwrap();
            let entries = std::fs::read_dir(from).unwrap().map(Result::unwrap);
            entries.for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
        } else {
            std::fs::copy(from, to).unwrap();
        }
    }
    let sandbox = Sandbox::new();
    copy(repository("tests/release/fixtures").as_ref(), &sandbox.path(""));
    sandbox
}
