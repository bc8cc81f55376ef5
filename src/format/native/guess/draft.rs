//! A problem file as it is put together.

use std::path::{Path, PathBuf};

use super::clues::Found;
use crate::format::keys::string_text;
use crate::format::table::Grid;

/// Comments are wrapped at this many letters.
const COMMENT_WIDTH: usize = 110;

#[derive(Default)]
pub struct Draft {
    pub text: String,
    /// What was guessed, which the text has as comments too.
    pub notes: Vec<String>,
    /// The keys that the user has to state before the problem can be read, each with what it is.
    pub open: Vec<String>,
}

impl Draft {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    pub fn setting(&mut self, key: &str, text: &str) {
        self.line(format!("{key} = {}", string_text(text)));
    }

    /// Writes a key that no table settles as a comment, with an example for its value.
    pub fn ask(&mut self, key: &str, example: &str, what: &str) {
        let key = key.replace(char::is_control, " ");
        self.line(format!("# No table gives {what}. State them, as in:\n# {key} = {}", string_text(example)));
        self.open.push(format!("no table gives {what}: state {key}"));
    }

    /// Says what was guessed for the lines that follow.
    pub fn note(&mut self, note: impl Into<String>) {
        self.indented_note("", note.into());
    }

    pub fn indented_note(&mut self, indent: &str, note: String) {
        let mut line = format!("{indent}#");
        for word in note.split(|letter: char| letter == ' ' || letter.is_control()) {
            if line.chars().count() + word.chars().count() >= COMMENT_WIDTH {
                self.line(std::mem::replace(&mut line, format!("{indent}#")));
            }
            line.extend([" ", word]);
        }
        self.line(line);
        self.notes.push(note);
    }
}

/// One table of a user's file.
pub struct UserTable {
    pub path: PathBuf,
    pub grid: Grid,
}

impl UserTable {
    /// The name of its sheet and its file, which may say what it holds.
    pub fn label(&self) -> String {
        self.grid
            .sheet
            .clone()
            .unwrap_or_else(|| self.path.file_stem().unwrap_or_default().display().to_string())
    }

    /// How a problem file in `folder` names it, with any further keys.
    pub fn entry(&self, folder: &Path, keys: &[String]) -> String {
        let file = string_text(&relative(&self.path, folder));
        let sheet = self.grid.sheet.as_ref().map(|sheet| format!("sheet = {}", string_text(sheet)));
        match sheet.iter().chain(keys).map(String::as_str).collect::<Vec<_>>().join(", ") {
            keys if keys.is_empty() => file,
            keys => format!("{{ file = {file}, {keys} }}"),
        }
    }

    /// The key `columns`, unless every heading is a proper name.
    pub fn columns_key(&self, found: &Found) -> Option<String> {
        if !self.grid.has_header {
            let names: Vec<String> = found.positions(&self.grid).into_iter().map(string_text).collect();
            return Some(format!("columns = [{}]", names.join(", ")));
        }
        let renames = found.renames(&self.grid);
        (!renames.is_empty()).then(|| format!("columns = {{ {} }}", renames.join(", ")))
    }
}

/// The way from a folder, which need not exist yet, to a file. It is absolute if they share only the root.
pub fn relative(file: &Path, folder: &Path) -> String {
    let resolved = |path: &Path| {
        let existing = |start: &Path| {
            Some(Path::new(".").join(start).canonicalize().ok()?.join(path.strip_prefix(start).ok()?))
        };
        path.ancestors().find_map(existing).unwrap_or_else(|| path.into())
    };
    let file = resolved(file.parent().unwrap_or(Path::new(""))).join(file.file_name().unwrap_or_default());
    let folder = resolved(folder);
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared <= 1 {
        return file.display().to_string();
    }
    let up = folder.components().skip(shared).map(|_| std::path::Component::ParentDir);
    up.chain(file.components().skip(shared)).collect::<PathBuf>().display().to_string()
}
