//! Unpacks gzip, and refuses a bomb.

use std::io::{ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::error::{Error, Result};

const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// A sparse matrix shrinks as much as a bomb does, so any file may expand to this size.
const FREE_MEGABYTES: usize = 32;
/// How many times over a file may expand beyond that.
const EXPANSION: usize = 200;
/// The start of a large file may run ahead of that ratio by this much.
const HEAD_START: usize = 1 << 26;
/// The ratio is checked after each piece, so that a large bomb is refused long before it fills the memory.
const PIECE: u64 = 1 << 20;

/// Leaves any other bytes as they are.
pub fn unpacked(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.starts_with(&MAGIC) { unpack(&bytes) } else { Ok(bytes) }
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let (mut rest, mut bytes) = (packed, Vec::new());
    let limit = EXPANSION.saturating_mul(packed.len()).saturating_add(FREE_MEGABYTES << 20);
    // Tapes and archivers pad a file with zeros after its last member.
    while rest.iter().any(|&byte| byte != 0) {
        let mut member = GzDecoder::new(rest);
        while member.by_ref().take(PIECE).read_to_end(&mut bytes).map_err(failure)? > 0 {
            let consumed = packed.len() - member.get_ref().len();
            if bytes.len() > limit.min(EXPANSION.saturating_mul(consumed).saturating_add(HEAD_START)) {
                return Err(Error::input(format!(
                    "the gzip data expands more than the limit of {EXPANSION}-fold beyond its first \
                     {FREE_MEGABYTES} MB: unpack it first"
                )));
            }
        }
        rest = member.into_inner();
    }
    Ok(bytes)
}

fn failure(error: std::io::Error) -> Error {
    match error.kind() {
        ErrorKind::OutOfMemory => Error::input("the gzip data expands beyond the available memory"),
        _ => Error::input(format!("the gzip data is damaged or cut short: {error}")),
    }
}
