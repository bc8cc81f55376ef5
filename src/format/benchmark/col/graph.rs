//! A graph as its file numbers it, and the problem that it stands for.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::format::benchmark::separations::{Separations, penalty_within};
use crate::format::{Reading, Source, count};
use crate::model::{Cell, CellId, ChannelSet, Cost, Objective, ProblemBuilder, Spectrum, limits};

pub struct Edge {
    pub ends: [u32; 2],
    /// Without a penalty, the least distance. With one, the greatest distance at which it is paid.
    pub distance: u32,
    pub penalty: Option<Cost>,
}

impl Edge {
    /// Reads `u v [distance [penalty]]`.
    pub fn parse(numbers: &[&str]) -> Result<Self> {
        let ([u, v] | [u, v, _] | [u, v, _, _]) = numbers else {
            return Err(Error::input("expected: vertex vertex [separation [penalty]]"));
        };
        Ok(Self {
            ends: [count(u, "vertex")?, count(v, "vertex")?],
            distance: count(numbers.get(2).unwrap_or(&"1"), "separation")?,
            penalty: numbers.get(3).map(|penalty| penalty.parse()).transpose()?,
        })
    }
}

pub struct Graph {
    pub vertices: u32,
    announced_edges: u32,
    edges: Vec<Edge>,
    /// By vertex, with the line that states it.
    demands: BTreeMap<u32, (usize, u32)>,
    allowed: BTreeMap<u32, ChannelSet>,
    /// The first line to name vertex 0 or vertex `vertices`, and the number that vertices therefore count from.
    origin: Option<(usize, u32)>,
}

impl Graph {
    pub fn new(vertices: u32, announced_edges: u32) -> Result<Self> {
        limits::check(vertices.into(), limits::TRANSMITTERS, "vertices")?;
        let (edges, demands, allowed) = Default::default();
        Ok(Self { vertices, announced_edges, edges, demands, allowed, origin: None })
    }

    pub fn add_edge(&mut self, line: usize, edge: Edge) -> Result<()> {
        edge.ends.iter().try_for_each(|&vertex| self.mention(line, vertex))?;
        if self.edges.first().is_some_and(|first| first.penalty.is_some() != edge.penalty.is_some()) {
            return Err(Error::input("either every edge has a penalty, or none has"));
        }
        limits::check(self.edges.len() as u128 + 1, limits::RULES, "edges")?;
        self.edges.push(edge);
        Ok(())
    }

    pub fn set_demand(&mut self, line: usize, vertex: u32, demand: u32) -> Result<()> {
        if self.demands.insert(vertex, (line, demand)).is_some_and(|(_, earlier)| earlier != demand) {
            return Err(restated(vertex));
        }
        self.mention(line, vertex)
    }

    pub fn allow(&mut self, line: usize, vertex: u32, channels: ChannelSet) -> Result<()> {
        if self.allowed.insert(vertex, channels.clone()).is_some_and(|earlier| earlier != channels) {
            return Err(restated(vertex));
        }
        self.mention(line, vertex)
    }

    /// Checks a vertex's number, and learns from it where the numbers start.
    fn mention(&mut self, line: usize, vertex: u32) -> Result<()> {
        let vertices = self.vertices;
        if self.origin.is_none() && vertices > 0 && (vertex == 0 || vertex == vertices) {
            self.origin = Some((line, vertex.min(1)));
        }
        match self.origin {
            Some((_, 0)) if vertex < vertices => Ok(()),
            Some((evidence, 0)) => Err(Error::input(format!(
                "vertex {vertex} is not among 0 to {}, and line {evidence} counts from 0",
                vertices - 1
            ))),
            _ if (1..=vertices).contains(&vertex) => Ok(()),
            _ => Err(Error::input(format!("vertex {vertex} is not among 1 to {vertices}"))),
        }
    }

    pub fn into_builder(self, source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
        // Graphs with penalties are constraint lists in disguise, and those count from 0.
        let has_penalties = self.edges.first().is_some_and(|edge| edge.penalty.is_some());
        let first = self.origin.map_or(u32::from(!has_penalties), |(_, first)| first);
        let (announced, found) = (self.announced_edges as usize, self.edges.len());
        // Some published files count each edge in both directions.
        if found < announced && 2 * found != announced {
            return Err(source.error(format!(
                "{announced} edges are announced, and {found} follow: is it truncated? If not, correct the number"
            )));
        }
        let cells = self.cells(first, reading.options.single, source)?;
        if !has_penalties {
            let mut separations = Separations { cells, ..Separations::default() };
            for edge in self.edges {
                let [u, v] = edge.ends.map(|vertex| (vertex - first) as usize);
                separations.separate(u, v, edge.distance);
            }
            return separations.into_builder(reading, Objective::Highest);
        }
        let mut builder = ProblemBuilder::on(Spectrum::unlimited());
        cells.into_iter().try_for_each(|cell| builder.cell(cell).map(drop))?;
        for edge in self.edges {
            let [u, v] = edge.ends.map(|vertex| CellId(vertex - first));
            builder.relate(u, v, penalty_within(edge.distance, edge.penalty.unwrap_or_default()))?;
        }
        reading.reason = "each edge has a penalty";
        Ok(builder)
    }

    /// Each cell is named by its vertex's number in the file.
    fn cells(&self, first: u32, single: bool, source: &Source) -> Result<Vec<Cell>> {
        let cell = |vertex: u32| Cell {
            allowed: self.allowed.get(&vertex).cloned(),
            ..Cell::new(vertex.to_string(), 1)
        };
        let mut cells: Vec<Cell> = (first..first + self.vertices).map(cell).collect();
        if !single {
            let mut transmitters = (cells.len() - self.demands.len()) as u128;
            for (&vertex, &(line, demand)) in &self.demands {
                transmitters += u128::from(demand);
                limits::check(transmitters, limits::TRANSMITTERS, "transmitters")
                    .map_err(|error| source.error_on(line, error))?;
                cells[(vertex - first) as usize].demand = demand;
            }
        }
        Ok(cells)
    }
}

fn restated(vertex: u32) -> Error {
    Error::input(format!("an earlier line says otherwise of vertex {vertex}: delete one of the two"))
}
