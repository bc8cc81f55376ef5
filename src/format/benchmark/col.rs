//! DIMACS graphs, with separations, demands and channel lists for bandwidth colouring.

use super::separations::Separations;
use crate::error::{Error, Result, unknown};
use crate::format::{Reading, Source, count};
use crate::model::{Channel, Objective, ProblemBuilder, limits};

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let (mut graph, mut announced, mut edges) = (Separations::default(), None, 0_u64);
    let mut transmitters = 0_u128;
    source.for_each_row(|words| {
        let vertex = |text: &str| match (count(text, "vertex")? as usize, graph.cells.len()) {
            _ if announced.is_none() => Err(Error::input("the p line has to come first")),
            (number @ 1.., vertices) if number <= vertices => Ok(number - 1),
            (number, vertices) => Err(Error::input(format!("vertex {number} is not among 1 to {vertices}"))),
        };
        match *words {
            [comment, ..] if comment.starts_with('c') => {}
            ["p", ..] if announced.is_some() => return Err(Error::input("a second p line")),
            ["p", "edge" | "edges" | "col" | "band", vertices, stated] => {
                let vertices = count(vertices, "number of vertices")?;
                limits::check(vertices.into(), limits::TRANSMITTERS, "vertices")?;
                (0..vertices).for_each(|_| graph.add_cell(1));
                (announced, transmitters) =
                    (Some(u64::from(count(stated, "number of edges")?)), vertices.into());
            }
            ["e", u, v] | ["e", u, v, _] => {
                let (u, v, gap) =
                    (vertex(u)?, vertex(v)?, count(words.get(3).unwrap_or(&"1"), "separation")?);
                graph.separate(u, v, gap);
                edges += 1;
            }
            ["n", v, demand] => {
                let (v, demand) = (vertex(v)?, count(demand, "demand")?);
                if !reading.options.single {
                    transmitters = transmitters + u128::from(demand) - u128::from(graph.cells[v].demand);
                    limits::check(transmitters, limits::TRANSMITTERS, "transmitters")?;
                    graph.cells[v].demand = demand;
                }
            }
            ["f", v, ref list @ ..] => {
                let channel = |text: &&str| match count(text, "channel")? {
                    0 => Err(Error::input("channels count from 1")),
                    _ => text.parse::<Channel>(),
                };
                let v = vertex(v)?;
                graph.cells[v].allowed = Some(list.iter().map(channel).collect::<Result<_>>()?);
            }
            ["p", ..] => return Err(Error::input("expected: p edge vertices edges")),
            ["e", ..] => return Err(Error::input("expected: e vertex vertex [separation]")),
            ["n" | "f", ..] => return Err(Error::input("expected: n vertex demand, or f vertex channels")),
            _ => return Err(unknown("kind of line", words[0], ["c", "p", "e", "n", "f"])),
        }
        Ok(())
    })?;
    let announced = announced.ok_or_else(|| source.error("there is no p line"))?;
    // Some published files count each edge in both directions.
    if edges < announced && 2 * edges != announced {
        reading.warnings.push(format!(
            "{}: {announced} edges are announced, and {edges} follow: is it truncated?",
            source.name
        ));
    }
    graph.into_builder(reading, Objective::Highest)
}
