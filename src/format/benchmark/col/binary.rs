//! Binary DIMACS (`.col.b`): the length of a preamble, that preamble of ordinary lines, and then the lower
//! triangle of the adjacency matrix. Row `i` holds columns 0 to `i` in whole bytes, highest bit first.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::graph::Edge;
use super::read_lines;
use crate::error::{Error, Result};
use crate::format::{Reading, Source};
use crate::model::ProblemBuilder;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];
const LONGEST_FIRST_LINE: u64 = 16;
const LONGEST_PREAMBLE: u64 = 1 << 20;
/// How many times over a gzipped matrix may expand. A byte can become eight edges, so text is allowed more.
const EXPANSION: u64 = 200;
/// A matrix of this many bytes, which holds 4,000 vertices, is read however well it is compressed.
const ALWAYS_ALLOWED: u64 = 1 << 20;

/// A binary graph, opened as far as its matrix.
pub struct BinaryGraph {
    preamble: Vec<u8>,
    matrix: Box<dyn BufRead>,
    /// The largest matrix that the file may unpack to, if it is gzipped.
    most_bytes: Option<u64>,
}

impl BinaryGraph {
    /// Gives `None` for any other file. A pipe is left alone, since it can be read only once.
    pub fn open(path: &Path) -> Option<Self> {
        let mut file = BufReader::new(path.is_file().then(|| File::open(path).ok())??);
        let packed = file.fill_buf().ok()?.starts_with(&GZIP_SIGNATURE);
        let size = file.get_ref().metadata().ok()?.len();
        let most_bytes = packed.then_some(ALWAYS_ALLOWED.max(EXPANSION * size));
        let mut bytes: Box<dyn BufRead> =
            if packed { Box::new(BufReader::new(MultiGzDecoder::new(file))) } else { Box::new(file) };
        let mut first_line = String::new();
        bytes.by_ref().take(LONGEST_FIRST_LINE).read_line(&mut first_line).ok()?;
        let length = first_line.trim().parse().ok().filter(|&length| length <= LONGEST_PREAMBLE)?;
        // The blank line stands for the first, so that errors count lines as an editor does.
        let mut preamble = vec![b'\n'];
        bytes.by_ref().take(length).read_to_end(&mut preamble).ok()?;
        let has_p_line = preamble.windows(3).any(|start| start == b"\np ");
        has_p_line.then_some(Self { preamble, matrix: bytes, most_bytes })
    }

    pub fn read(mut self, path: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
        reading.files.push(path.into());
        let source = Source::from_bytes(path.display().to_string(), self.preamble)?;
        let mut graph = read_lines(&source, reading)?;
        let size: u64 = (0..graph.vertices).map(|row| row_length(row) as u64).sum();
        if self.most_bytes.is_some_and(|most| size > most) {
            return Err(source.error(format!(
                "the gzip data expands more than the limit of {EXPANSION}-fold: unpack it first"
            )));
        }
        let (last_line, mut bits) = (source.text.lines().count(), Vec::new());
        for row in 0..graph.vertices {
            bits.resize(row_length(row), 0);
            self.matrix.read_exact(&mut bits).map_err(|error| unreadable(&source, &error))?;
            for column in set_bits(&bits) {
                if column > row {
                    return Err(damaged(&source, "has a bit above its diagonal"));
                }
                let edge = Edge { ends: [row + 1, column + 1], distance: 1, penalty: None };
                graph.add_edge(last_line, edge).map_err(|error| source.error(error))?;
            }
        }
        if !self.matrix.fill_buf().map_err(|error| unreadable(&source, &error))?.is_empty() {
            return Err(damaged(&source, "is too long for the number of vertices"));
        }
        graph.into_builder(&source, reading)
    }
}

fn row_length(row: u32) -> usize {
    row as usize / 8 + 1
}

fn set_bits(bytes: &[u8]) -> impl Iterator<Item = u32> {
    let filled = (0..).step_by(8).zip(bytes).filter(|(_, byte)| **byte != 0);
    filled.flat_map(|(start, byte)| {
        (0..8).filter(move |bit| byte & (0x80 >> bit) != 0).map(move |bit| start + bit)
    })
}

fn damaged(source: &Source, fault: &str) -> Error {
    source.error(format!("the matrix of this binary DIMACS file {fault}: was it copied as text?"))
}

fn unreadable(source: &Source, error: &io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => {
            source.error("the matrix of this binary DIMACS file ends early: is it truncated?")
        }
        _ => source.error(format!("cannot be read: {error}")),
    }
}
