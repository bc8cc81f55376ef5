//! `init`.

use std::path::{Path, PathBuf};

use super::args::Init;
use super::output::{BAD_INPUT, Console, DONE};
use crate::error::{Error, Result};
use crate::format::native::{MANIFEST, guess_problem};
use crate::format::{ReadOptions, check_writable, make_folder, read_problem, write_atomically};

const FILES: [(&str, &str); 4] = [
    ("problem.toml", include_str!("problem.toml")),
    ("cells.csv", include_str!("cells.csv")),
    ("relations.csv", include_str!("relations.csv")),
    ("run.toml", include_str!("run.toml")),
];

pub fn init(args: &Init, console: Console) -> Result<u8> {
    if !args.from.is_empty() {
        let options = ReadOptions { encoding: args.encoding.clone(), ..ReadOptions::default() };
        return init_from(&args.from, &args.folder, &options, console);
    }
    write_new(&FILES, &args.folder, console)?;
    console.note(format_args!("next: freqplan solve --config {}", in_shell(&args.folder.join("run.toml"))));
    Ok(DONE)
}

/// The problem file stays even if it cannot be read yet, as it is the place to put a wrong guess right.
fn init_from(tables: &[PathBuf], folder: &Path, options: &ReadOptions, console: Console) -> Result<u8> {
    if let Some(path) = tables.iter().find(|path| path.is_dir()) {
        return Err(Error::file(
            path,
            "is a folder: name the tables, and put the folder to write into before --from",
        ));
    }
    let (guess, path) = (guess_problem(tables, folder, options)?, folder.join(MANIFEST));
    write_new(&[(MANIFEST, &guess.text)], folder, console)?;
    console.print(&guess.notes.iter().map(|note| format!("- {note}\n")).collect::<String>())?;
    let loaded = match guess.check(&path).and_then(|()| read_problem(&path, &ReadOptions::default())) {
        Ok(loaded) => loaded,
        Err(error) => {
            console.error(&error);
            console.aside(format_args!("{} cannot be used yet: correct it, or the tables", path.display()));
            return Ok(BAD_INPUT);
        }
    };
    console.warn_of(&loaded.warnings);
    let (cells, transmitters) = (loaded.problem.cells.len(), loaded.problem.transmitters());
    console.note(format_args!("it has {cells} cells and {transmitters} transmitters"));
    console.note(match guess.live.as_deref().map(in_shell) {
        Some(live) => format!("next: check the guesses, and then freqplan check {} {live}", in_shell(&path)),
        None => format!("next: check the guesses, and then freqplan solve {}", in_shell(&path)),
    });
    Ok(DONE)
}

/// Writes all the files or none, and never replaces one.
fn write_new(files: &[(&str, &str)], folder: &Path, console: Console) -> Result<()> {
    let files: Vec<_> = files.iter().map(|(name, text)| (folder.join(name), text)).collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Error::file(path, "exists already: name another folder, as in freqplan init network"));
    }
    make_folder(folder)?;
    files.iter().try_for_each(|(path, _)| check_writable(path))?;
    for (path, text) in &files {
        write_atomically(path, text.as_bytes())?;
        console.note(format_args!("wrote {}", path.display()));
    }
    Ok(())
}

/// A path as a command that is to be copied needs it.
fn in_shell(path: &Path) -> String {
    let text = path.strip_prefix(".").unwrap_or(path).display().to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-".contains(letter));
    if is_plain { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
