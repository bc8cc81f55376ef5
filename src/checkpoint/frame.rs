//! The frame of a checkpoint file: a signature, a version, two lengths, the content, and a checksum.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::format::output::{with_suffix, write_atomically};

const SIGNATURE: &[u8; 20] = b"freqplan checkpoint\n";
const VERSION: u32 = 3;
pub const PREVIOUS: &str = ".previous";

pub fn previous(path: &Path) -> PathBuf {
    with_suffix(path, PREVIOUS)
}

/// Whether a file starts as a checkpoint does.
pub fn is_signed(path: &Path) -> bool {
    let mut start = [0; SIGNATURE.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SIGNATURE
}

pub fn pack(head: &[u8], body: &[u8]) -> Vec<u8> {
    let lengths = [head, body].map(|part| (part.len() as u64).to_le_bytes()).concat();
    let mut bytes = [SIGNATURE, &VERSION.to_le_bytes()[..], &lengths, head, body].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    // `path` exists at every moment, and a damaged file never displaces a sound previous one.
    if is_signed(path)
        && let Ok(old) = fs::read(path)
        && unpack(&old).is_ok()
    {
        let previous = previous(path);
        let _ = fs::remove_file(&previous);
        if fs::hard_link(fs::canonicalize(path).unwrap_or(path.into()), &previous).is_err() {
            write_atomically(&previous, &old)?;
        }
    }
    write_atomically(path, bytes)
}

/// The version, the head and the body of a sound file.
pub fn unpack(bytes: &[u8]) -> Result<(u32, &[u8], &[u8])> {
    let truncated =
        || Error::input(format!("the checkpoint is truncated: it ends after {} bytes", bytes.len()));
    let Some(rest) = bytes.strip_prefix(SIGNATURE) else {
        return Err(if SIGNATURE.starts_with(bytes) {
            truncated()
        } else {
            Error::input("this is not a freqplan checkpoint, or its start has been altered")
        });
    };
    let (version, rest) = rest.split_first_chunk().ok_or_else(truncated)?;
    let version = u32::from_le_bytes(*version);
    if version > VERSION {
        return Err(Error::input(format!(
            "the checkpoint has format version {version}, which is newer than this freqplan's {VERSION}: upgrade freqplan"
        )));
    }
    let (head_length, rest) = rest.split_first_chunk().ok_or_else(truncated)?;
    let (body_length, rest) = rest.split_first_chunk().ok_or_else(truncated)?;
    let length = |bytes: &[u8; 8]| usize::try_from(u64::from_le_bytes(*bytes)).unwrap_or(usize::MAX);
    let (head, rest) = rest.split_at_checked(length(head_length)).ok_or_else(truncated)?;
    let (body, rest) = rest.split_at_checked(length(body_length)).ok_or_else(truncated)?;
    match rest.len() {
        ..4 => Err(truncated()),
        4 if rest == crc32fast::hash(&bytes[..bytes.len() - 4]).to_le_bytes() => Ok((version, head, body)),
        _ => Err(Error::input("the checkpoint has been altered or damaged: its checksum does not match")),
    }
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the checkpoint's content is damaged: {cause}"))
}
