//! Graphs that are only numbers: an edge to a row, perhaps after a row that counts the vertices and the edges.

use super::graph::{Edge, Graph};

use crate::error::Result;
use crate::format::benchmark::{fields, statements};
use crate::format::{Reading, Source, count};

pub fn read(source: &Source, reading: &mut Reading) -> Result<Graph> {
    let mut rows = statements(source).map(|(line, words)| (line, fields(&words)));
    let (first_line, first) = rows.next().ok_or_else(|| source.error("there is no p line"))?;
    let parse = |line, numbers: &[&str]| Edge::parse(numbers).map_err(|error| source.error_on(line, error));
    let mut edges =
        rows.map(|(line, numbers)| Ok((line, parse(line, &numbers)?))).collect::<Result<Vec<_>>>()?;

    let (graph, guess) = match announced(&first, &edges) {
        Some([vertices, edges]) => {
            (Graph::new(vertices, edges), format!("its first row announces {vertices} vertices"))
        }
        None => {
            edges.insert(0, (first_line, parse(first_line, &first)?));
            let vertices = highest(&edges).saturating_add(ends(&edges).any(|vertex| vertex == 0).into());
            (Graph::new(vertices, 0), "its first row is an edge too".into())
        }
    };
    let has_distances = edges.iter().any(|(_, edge)| edge.distance != 1);
    let third = if has_distances { ", and a third number is a separation" } else { "" };
    let guess = format!("there is no p line, so this is read as a list of edges: {guess}{third}");
    reading.warnings.push(source.error(guess).to_string());

    let mut graph = graph.map_err(|error| source.error(error))?;
    for (line, edge) in edges {
        graph.add_edge(line, edge).map_err(|error| source.error_on(line, error))?;
    }
    Ok(graph)
}

/// The numbers of vertices and edges, if `row` is better explained as those than as one more edge.
fn announced(row: &[&str], edges: &[(usize, Edge)]) -> Option<[u32; 2]> {
    let numbers: Vec<u32> = row.iter().map(|word| count(word, "count").ok()).collect::<Option<_>>()?;
    match numbers[..] {
        [vertices] => Some([vertices, 0]),
        // A count of edges above every vertex gives a header away even where the file is cut short.
        [vertices, stated] if !edges.is_empty() && highest(edges) <= vertices => {
            (stated as usize == edges.len() || stated > vertices).then_some([vertices, stated])
        }
        _ => None,
    }
}

fn ends(edges: &[(usize, Edge)]) -> impl Iterator<Item = u32> {
    edges.iter().flat_map(|(_, edge)| edge.ends)
}

fn highest(edges: &[(usize, Edge)]) -> u32 {
    ends(edges).max().unwrap_or(0)
}
