//! Binary DIMACS (`.col.b`): the length of a preamble, that preamble of ordinary lines, and then the lower
//! triangle of the adjacency matrix. Row `i` holds columns 0 to `i` in whole bytes, highest bit first.

use std::path::Path;

use super::graph::Edge;
use super::read_lines;
use crate::error::{Error, Result};
use crate::format::{Reading, Source};
use crate::model::{ProblemBuilder, limits};

const LONGEST_FIRST_LINE: usize = 16;
const LONGEST_PREAMBLE: usize = 1 << 20;
/// How many times the size of its file a matrix may be. A byte can become eight edges, so text is allowed more.
const EXPANSION: u64 = 200;
/// A matrix of this many bytes, which holds 4,000 vertices, is read however well it is compressed.
const ALWAYS_ALLOWED: u64 = 1 << 20;

pub struct BinaryGraph<'a> {
    /// From the end of the first line, so that errors count lines as an editor does.
    preamble: &'a [u8],
    matrix: &'a [u8],
}

impl<'a> BinaryGraph<'a> {
    /// Gives `None` for the content of any other file.
    pub fn of(content: &'a [u8]) -> Option<Self> {
        let (first_line, rest) =
            content.split_at(content.iter().take(LONGEST_FIRST_LINE).position(|&byte| byte == b'\n')?);
        let length: usize = str::from_utf8(first_line)
            .ok()?
            .trim()
            .parse()
            .ok()
            .filter(|&length| length <= LONGEST_PREAMBLE)?;
        let (preamble, matrix) = rest.split_at(rest.len().min(length + 1));
        preamble.windows(3).any(|start| start == b"\np ").then_some(Self { preamble, matrix })
    }

    pub fn read(mut self, path: &Path, reading: &mut Reading) -> Result<ProblemBuilder> {
        reading.files.push(path.into());
        let source = Source::with_any_comments(path, self.preamble, None)?;
        let mut graph = read_lines(&source, reading)?;
        let file = path.metadata().ok().filter(|file| file.is_file());
        if file.is_some_and(|file| self.matrix.len() as u64 > ALWAYS_ALLOWED.max(EXPANSION * file.len())) {
            return Err(source.error(format!(
                "the gzip data expands more than the limit of {EXPANSION}-fold: unpack it first"
            )));
        }
        let edges = self.matrix.iter().map(|byte| u128::from(byte.count_ones())).sum();
        limits::check(edges, limits::RULES, "edges").map_err(|error| source.error(error))?;
        let last_line = source.text.lines().count();
        for row in 0..graph.vertices {
            let bits = self.matrix.split_off(..row_length(row)).ok_or_else(|| {
                source.error("the matrix of this binary DIMACS file ends early: is it truncated?")
            })?;
            for column in set_bits(bits) {
                if column > row {
                    return Err(damaged(&source, "has a bit above its diagonal"));
                }
                let edge = Edge { ends: [row + 1, column + 1], distance: 1, penalty: None };
                graph.add_edge(last_line, edge).map_err(|error| source.error(error))?;
            }
        }
        if !self.matrix.is_empty() {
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
