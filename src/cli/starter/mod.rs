//! `init`.

use super::DONE;
use super::args::Init;
use super::output::Console;
use crate::error::{Error, Result};
use crate::format::{check_writable, make_folder, write_atomically};

const FILES: [(&str, &str); 4] = [
    ("problem.toml", include_str!("problem.toml")),
    ("cells.csv", include_str!("cells.csv")),
    ("relations.csv", include_str!("relations.csv")),
    ("run.toml", include_str!("run.toml")),
];

/// Writes all the files or none, and never replaces one.
pub fn init(args: &Init, console: Console) -> Result<u8> {
    let files = FILES.map(|(name, text)| (args.folder.join(name), text));
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Error::file(path, "exists already: name another folder, as in freqplan init network"));
    }
    make_folder(&args.folder)?;
    files.iter().try_for_each(|(path, _)| check_writable(path))?;
    for (path, text) in &files {
        write_atomically(path, text.as_bytes())?;
        console.note(format_args!("wrote {}", path.display()));
    }
    console.note(format_args!("next: freqplan solve --config {}", args.folder.join("run.toml").display()));
    Ok(DONE)
}
