//! Which files of a folder make up one CELAR problem.
//!
//! A file's name has its kind, and may have a tag that tells problems apart: `ctr.txt`, `ctr2-f24.txt`,
//! `scen06_ctr.txt` or `scen06.ctr`.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::format::{Reading, Source};
use crate::sorting::Sorting;

#[derive(Clone, Copy, PartialEq)]
pub enum FileKind {
    Links,
    Domains,
    Rules,
    Notes,
}

impl FileKind {
    const ALL: [Self; 4] = [Self::Links, Self::Domains, Self::Rules, Self::Notes];

    fn name(self) -> &'static str {
        match self {
            Self::Links => "var",
            Self::Domains => "dom",
            Self::Rules => "ctr",
            Self::Notes => "cst",
        }
    }
}

struct Part {
    path: PathBuf,
    kind: FileKind,
    tag: String,
    /// Whether the kind comes before the tag, as in the published files.
    kind_first: bool,
}

impl Part {
    fn of(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let name = name.trim_end_matches(".gz");
        let stem = name.trim_end_matches(".txt");
        let leading = |kind: FileKind| {
            let tag = stem.strip_prefix(kind.name()).filter(|tag| tag.is_empty() || stem != name)?;
            Some((kind, tag, true))
        };
        let trailing = |kind: FileKind| {
            Some((kind, stem.strip_suffix(kind.name())?.strip_suffix(['.', '_', '-'])?, false))
        };
        let mut kinds = FileKind::ALL.into_iter();
        let (kind, tag, kind_first) = kinds.clone().find_map(leading).or_else(|| kinds.find_map(trailing))?;
        Some(Self { path, kind, tag: tag.into(), kind_first })
    }
}

pub struct Files {
    folder: PathBuf,
    parts: Vec<Part>,
    /// The tag of the file that was named, if one was.
    tag: Option<String>,
}

impl Files {
    /// The files in a folder, or beside a file.
    pub fn of(path: &Path) -> Self {
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (folder, named) = if path.is_dir() { (path, None) } else { (parent, Part::of(path.into())) };
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let mut parts: Vec<Part> = entries.filter_map(|entry| Part::of(entry.path())).collect();
        // One problem's files are all named in the same way.
        let kind_first = match &named {
            Some(named) => named.kind_first,
            None => {
                !parts.iter().any(|part| !part.kind_first && part.kind == FileKind::Domains)
                    || parts.iter().any(|part| part.kind_first && part.kind == FileKind::Domains)
            }
        };
        parts.retain(|part| part.kind_first == kind_first);
        parts.order_by(|a, b| a.path.cmp(&b.path));
        Self { folder: folder.into(), parts, tag: named.map(|named| named.tag) }
    }

    fn of_kind(&self, kind: FileKind) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.kind == kind)
    }

    pub fn open(&self, kind: FileKind, reading: &mut Reading) -> Result<Option<Source>> {
        let mut found: Vec<&Part> = self.of_kind(kind).collect();
        let is_shared_folder = FileKind::ALL.into_iter().any(|kind| self.of_kind(kind).count() > 1);
        if let Some(tag) = self.tag.as_ref().filter(|_| is_shared_folder) {
            // A file without a tag serves every problem that has none of its own.
            let has_own = found.iter().any(|part| part.tag == *tag);
            found.retain(|part| if has_own { part.tag == *tag } else { part.tag.is_empty() });
        }
        match found[..] {
            [] => Ok(None),
            [part] => {
                reading.files.push(part.path.clone());
                Source::with_any_comments(&part.path, &Source::content(&part.path)?, None).map(Some)
            }
            [first, second, ..] => {
                let remedy = match first.tag == second.tag {
                    true => "keep one of them".into(),
                    false => {
                        format!("name a file of the problem that you mean, such as {}", first.path.display())
                    }
                };
                Err(Error::file(&self.folder, format!("has several {} files: {remedy}", kind.name())))
            }
        }
    }

    pub fn lacks(&self, kind: FileKind) -> Error {
        let name = kind.name();
        match self.tag.as_deref() {
            None | Some("") => Error::file(&self.folder, format!("has no {name}.txt")),
            Some(tag) => Error::file(&self.folder, format!("has no {name} file for the problem {tag:?}")),
        }
    }
}

pub fn is_folder(folder: &Path) -> bool {
    Files::of(folder).parts.iter().any(|part| part.kind != FileKind::Notes)
}

/// Whether this is one of the files of a CELAR problem.
pub fn is_part(path: &Path) -> bool {
    Part::of(path.into()).is_some() && Files::of(path).of_kind(FileKind::Domains).next().is_some()
}
