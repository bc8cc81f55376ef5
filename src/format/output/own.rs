//! Decides what may be replaced in silence: our own earlier output of the same kind. All else is kept aside.
//!
//! No list of what was written is kept anywhere, so a file has to show for itself that it is ours. Pages and workbooks
//! carry a signature, and tables of results have our columns. Files that users are expected to edit carry checksums,
//! which any edit spoils.

use std::fs;
use std::path::{Path, PathBuf};

use super::{check_writable, is_stream, keep_aside, write_atomically};
use crate::error::Result;
use crate::format::spreadsheet;

/// A larger file is kept without being read.
const LARGEST_READ: u64 = 1 << 30;
/// What every page of ours has, and every assignment, KML and GeoJSON file.
const SIGNATURES: [&str; 4] =
    ["<footer>freqplan ", "NAME |freqplan|;", "<!-- written by freqplan -->", "\"generator\":\"freqplan\""];
const SEAL: &str = "Checksums, by which freqplan tells whether it would replace your edits:";

/// Writes a table of results or a page. Returns a warning if something else was there, and has been kept.
pub fn write_output(path: &Path, bytes: &[u8]) -> Result<Option<String>> {
    let is_foreign = !is_vacant(path) && !read(path).is_some_and(|old| is_same_kind(&old, bytes));
    write_keeping(path, bytes, is_foreign)
}

/// What opens and closes a comment in some format.
#[derive(Clone, Copy)]
pub struct Comment(&'static str, &'static str);

impl Comment {
    pub const HASH: Self = Self("# ", "");
    pub const DIMACS: Self = Self("c ", "");
    pub const LP: Self = Self("\\ ", "");
    pub const LATEX: Self = Self("% ", "");
    pub const MARKDOWN: Self = Self("\n<!-- ", " -->");
}

/// Writes files that belong together and that users may edit, such as a problem's. The last one gets a comment with
/// a checksum of each. Unless all are still as they were written for the same `purpose`, all are kept aside.
/// Returns the warnings.
pub fn write_sealed(files: &[(PathBuf, String)], purpose: &str, comment: Comment) -> Result<Vec<String>> {
    let Some(((last, text), others)) = files.split_last() else { return Ok(Vec::new()) };
    files.iter().try_for_each(|(path, _)| check_writable(path))?;
    let checksum = |bytes: &[u8]| checksum(bytes, purpose);
    let Comment(open, close) = comment;
    let (opening, closing) = (format!("{open}{SEAL} "), format!("{close}\n"));

    let old_last = read(last).and_then(|bytes| String::from_utf8(bytes).ok());
    let unsealed = old_last.as_deref().and_then(|old| old.strip_suffix(&closing)?.rsplit_once(&opening));
    let unsealed = unsealed.filter(|(_, checksums)| !checksums.contains('\n'));
    let is_ours = |old: &[u8], new: &str| {
        old == new.as_bytes() || unsealed.is_some_and(|(_, checksums)| checksums.contains(&checksum(old)))
    };
    let old_text = unsealed.map(|(old, _)| old).or(old_last.as_deref());
    let is_unedited = (is_vacant(last) || old_text.is_some_and(|old| is_ours(old.as_bytes(), text)))
        && others
            .iter()
            .all(|(path, new)| is_vacant(path) || read(path).is_some_and(|old| is_ours(&old, new)));

    let checksums: Vec<String> = files.iter().map(|(_, text)| checksum(text.as_bytes())).collect();
    let seal = format!("{opening}{}{closing}", checksums.join(" "));
    let sealed = [text.as_str(), &seal].concat();
    let texts = others.iter().map(|(path, text)| (path, text)).chain([(last, &sealed)]);
    texts
        .filter_map(|(path, text)| {
            write_keeping(path, text.as_bytes(), !is_unedited && !is_vacant(path)).transpose()
        })
        .collect()
}

fn checksum(bytes: &[u8], purpose: &str) -> String {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc32fast::hash(purpose.as_bytes()));
    hasher.update(bytes);
    format!("{:08x}", hasher.finalize())
}

/// Whether a TOML text and its `tables` are still as [`write_sealed`] wrote them for `purpose`.
pub fn is_sealed(text: &str, tables: &[PathBuf], purpose: &str) -> bool {
    text.rsplit_once(&format!("{}{SEAL} ", Comment::HASH.0)).is_some_and(|(text, checksums)| {
        let is_listed = |bytes: &[u8]| checksums.contains(&checksum(bytes, purpose));
        is_listed(text.as_bytes())
            && tables.iter().all(|path| read(path).is_some_and(|bytes| is_listed(&bytes)))
    })
}

/// Keeps what is there first if it has to `keep` it, and then returns a warning.
fn write_keeping(path: &Path, bytes: &[u8], keep: bool) -> Result<Option<String>> {
    write_keeping_as(path, bytes, keep.then_some("something else"))
}

/// The same, where `old` says what is there if it has to be kept.
pub fn write_keeping_as(path: &Path, bytes: &[u8], old: Option<&str>) -> Result<Option<String>> {
    let kept = old.map(|_| keep_aside(path, &[])).transpose()?;
    write_atomically(path, bytes)?;
    Ok(old
        .zip(kept)
        .map(|(old, kept)| format!("{} held {old}, which is kept as {}", path.display(), kept.display())))
}

/// Whether writing to `path` can lose nothing.
pub fn is_vacant(path: &Path) -> bool {
    is_stream(path) || !fs::metadata(path).is_ok_and(|existing| existing.is_file() && existing.len() > 0)
}

fn read(path: &Path) -> Option<Vec<u8>> {
    let is_readable = !is_vacant(path) && fs::metadata(path).ok()?.len() <= LARGEST_READ;
    is_readable.then(|| fs::read(path).ok())?
}

fn is_same_kind(old: &[u8], new: &[u8]) -> bool {
    let has =
        |bytes: &[u8], signature: &str| str::from_utf8(bytes).is_ok_and(|text| text.contains(signature));
    old == new
        || SIGNATURES.iter().any(|signature| has(new, signature) && has(old, signature))
        || [old, new].iter().all(|bytes| bytes.ends_with(spreadsheet::SIGNATURE.as_bytes()))
        || is_same_table(old, new)
}

/// Whether `old` has the columns of `new`, and no row that does not fit them, as a note would not.
fn is_same_table(old: &[u8], new: &[u8]) -> bool {
    let (mut old, mut new) = (csv::Reader::from_reader(old), csv::Reader::from_reader(new));
    let has_same_header = match (old.byte_headers(), new.byte_headers()) {
        (Ok(old), Ok(new)) => old == new && new.len() > 1,
        _ => false,
    };
    has_same_header && old.byte_records().all(|row| row.is_ok())
}
