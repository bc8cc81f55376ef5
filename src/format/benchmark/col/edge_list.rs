//! Graphs that are only numbers: an edge to a row, perhaps after a row that counts the vertices and the edges.

use super::graph::{Edge, Graph};

use crate::error::{Error, Result, option_as};
use crate::format::benchmark::{fields, statements};
use crate::format::{Reading, Source, count};

pub fn read(source: &Source, reading: &Reading) -> Result<Graph> {
    let mut rows = statements(source).map(|(line, words)| (line, fields(&words)));
    let (first_line, first) = rows.next().ok_or_else(|| source.error("there is no p line"))?;
    let parse = |line, numbers: &[&str]| Edge::parse(numbers).map_err(|error| source.error_on(line, error));
    let mut edges =
        rows.map(|(line, numbers)| Ok((line, parse(line, &numbers)?))).collect::<Result<Vec<_>>>()?;

    let graph = match announced(&first, &edges).map_err(|error| source.error_on(first_line, error))? {
        Some([vertices, edges]) => Graph::new(vertices, edges),
        None => {
            edges.insert(0, (first_line, parse(first_line, &first)?));
            Graph::new(highest(&edges).saturating_add(ends(&edges).any(|vertex| vertex == 0).into()), 0)
        }
    };
    let is_stated = reading.options.format.is_some() || source.name.trim_end_matches(".gz").ends_with(".col");
    if let Some((line, _)) = edges.iter().find(|(_, edge)| edge.distance != 1 && !is_stated) {
        let remedy = option_as("format", "col");
        return Err(source.error_on(
            *line,
            format!("the third number could be a weight: if it is a separation, give {remedy}"),
        ));
    }
    let mut graph = graph.map_err(|error| source.error(error))?;
    for (line, edge) in edges {
        graph.add_edge(line, edge).map_err(|error| source.error_on(line, error))?;
    }
    Ok(graph)
}

/// The numbers of vertices and edges, if `row` has those and not one more edge.
fn announced(row: &[&str], edges: &[(usize, Edge)]) -> Result<Option<[u32; 2]>> {
    let numbers: Option<Vec<u32>> = row.iter().map(|word| count(word, "count").ok()).collect();
    match numbers.as_deref() {
        Some(&[vertices]) => Ok(Some([vertices, 0])),
        Some(&[vertices, stated]) if !edges.is_empty() && highest(edges) <= vertices => {
            match (stated as usize == edges.len(), stated >= vertices) {
                (true, true) => Ok(Some([vertices, stated])),
                (false, false) => Ok(None),
                _ => Err(Error::input(
                    "this row could be an edge, or the numbers of vertices and edges: state those in a first line \
                     `p edge V E`",
                )),
            }
        }
        _ => Ok(None),
    }
}

fn ends(edges: &[(usize, Edge)]) -> impl Iterator<Item = u32> {
    edges.iter().flat_map(|(_, edge)| edge.ends)
}

fn highest(edges: &[(usize, Edge)]) -> u32 {
    ends(edges).max().unwrap_or(0)
}
