//! DIMACS graphs, with separations, demands and channel lists for bandwidth colouring.
//!
//! Each way of writing a graph fills in a [`Graph`], which alone knows what the numbers mean.

pub mod binary;
mod edge_list;
mod graph;

use self::graph::{Edge, Graph};
use super::statements;
use crate::error::{Error, Result, option, unknown};
use crate::format::{Reading, Source, count};
use crate::model::{Channel, ProblemBuilder};

const KINDS_OF_GRAPH: [&str; 6] = ["edge", "edges", "col", "band", "clq", "graph"];

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let is_bare = statements(source).all(|(_, words)| words[0].starts_with(|first: char| first.is_numeric()));
    let graph = if is_bare { edge_list::read(source, reading)? } else { read_lines(source, reading)? };
    graph.into_builder(source, reading)
}

/// The lines read so far.
#[derive(Default)]
struct Lines {
    graph: Option<Graph>,
    /// After a `d` line, `v` lines are coordinates.
    geometric: bool,
    /// The line of the first `v` that is no coordinate.
    first_weight: Option<usize>,
}

fn read_lines(source: &Source, reading: &Reading) -> Result<Graph> {
    let mut lines = Lines::default();
    for (line, words) in statements(source) {
        lines.read(line, &words).map_err(|error| source.error_on(line, error))?;
    }
    if let Some(line) = lines.first_weight.filter(|_| !reading.options.single) {
        let cause = "the weights on the v lines could be demands: if they are, start those lines with n, and if not, give";
        return Err(source.error_on(line, format!("{cause} {}", option("single"))));
    }
    lines.graph.ok_or_else(|| source.error("there is no p line"))
}

impl Lines {
    fn read(&mut self, line: usize, words: &[&str]) -> Result<()> {
        let vertex = |text: &str| count(text, "vertex");
        match *words {
            ["p", ..] if self.graph.is_some() => return Err(Error::input("a second p line")),
            ["p", kind, vertices, edges] if KINDS_OF_GRAPH.contains(&&*kind.to_lowercase()) => {
                let vertices = count(vertices, "number of vertices")?;
                self.graph = Some(Graph::new(vertices, count(edges, "number of edges")?)?);
            }
            ["e", ref numbers @ ..] if (2..=4).contains(&numbers.len()) => {
                self.graph()?.add_edge(line, Edge::parse(numbers)?)?;
            }
            ["n", v, demand] => self.graph()?.set_demand(line, vertex(v)?, count(demand, "demand")?)?,
            ["f", v, ref list @ ..] => {
                let allowed = list.iter().copied().map(channel).collect::<Result<_>>()?;
                self.graph()?.allow(line, vertex(v)?, allowed)?;
            }
            // These only tell how the graph was made: its edges are all listed.
            ["d", ..] => self.geometric = true,
            ["x", ..] => {}
            ["v", ..] => self.first_weight = self.first_weight.or((!self.geometric).then_some(line)),
            // A solution.
            ["s" | "b" | "l", ..] => {}
            ["p", ..] => return Err(Error::input("expected: p edge vertices edges")),
            ["e", ..] => return Err(Error::input("expected: e vertex vertex [separation [penalty]]")),
            ["n" | "f", ..] => return Err(Error::input("expected: n vertex demand, or f vertex channels")),
            [u, _] if vertex(u).is_ok() => self.graph()?.add_edge(line, Edge::parse(words)?)?,
            _ => return Err(unknown("kind of line", words[0], ["c", "p", "e", "n", "f", "d", "v", "x"])),
        }
        Ok(())
    }

    fn graph(&mut self) -> Result<&mut Graph> {
        self.graph.as_mut().ok_or_else(|| Error::input("the p line has to come first"))
    }
}

fn channel(text: &str) -> Result<Channel> {
    match count(text, "channel")? {
        0 => Err(Error::input("channels count from 1")),
        _ => text.parse(),
    }
}
