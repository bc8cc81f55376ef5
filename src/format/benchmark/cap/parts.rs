//! Finds the demands and the matrix in a `.cap` file, by their labels or else by their order.

use crate::error::{Error, Result, quoted};
use crate::format::benchmark::fields;
use crate::format::{Source, count};
use crate::model::limits;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Name,
    Size,
    Demands,
    Matrix,
    /// A separation or a spectrum that is stated beside the matrix.
    Rule,
    Other,
}

impl Label {
    /// Splits a row such as `Demand vector: 2, 1` into its label, if it has one, and the rest.
    fn split(row: &str) -> (Option<Self>, &str) {
        if !row.starts_with(char::is_alphabetic) {
            return (None, row);
        }
        let first_digit = row.find(char::is_numeric).unwrap_or(row.len());
        let (label, rest) = row.split_once([':', '=']).unwrap_or(row.split_at(first_digit));
        let label = label.to_lowercase();
        let has = |stems: &[&str]| stems.iter().any(|stem| label.contains(stem));
        let label = match label.trim() {
            "name" | "title" => Self::Name,
            "n" | "size" | "dimension" | "cells" | "number of cells" => Self::Size,
            "d" => Self::Demands,
            "c" => Self::Matrix,
            "channels" | "spectrum" | "blocked" => Self::Rule,
            _ if has(&["co-", "cosite", "cocell", "adjacent"]) => Self::Rule,
            _ if has(&["total", "sum", "max", "min"]) => Self::Other,
            _ if has(&["demand", "requirement"]) => Self::Demands,
            _ if has(&["separation", "compatibility", "matrix"]) => Self::Matrix,
            _ => Self::Other,
        };
        (Some(label), rest.trim())
    }
}

/// Whether the text has labels for demands and for a matrix, with nothing but numbers after them.
pub fn is_labelled(source: &Source) -> bool {
    let has = |wanted| {
        source.text.lines().map(|line| Label::split(line.trim())).any(|(label, rest)| {
            label == Some(wanted) && fields(&[rest]).iter().all(|field| field.parse::<u32>().is_ok())
        })
    };
    has(Label::Demands) && has(Label::Matrix)
}

/// What a file states.
#[derive(Default)]
pub struct Parts {
    pub name: String,
    /// The line that states the number of cells, and that number.
    size: Option<(usize, u32)>,
    pub demands: Vec<u32>,
    demands_line: usize,
    /// Each row with its line.
    pub matrix: Vec<(usize, Vec<u32>)>,
    /// The last label, which says what the rows of numbers after it are.
    heading: Option<Label>,
}

impl Parts {
    pub fn read(source: &Source) -> Result<Self> {
        let mut parts = Self::default();
        for (line, words) in source.rows() {
            let row = words.join(" ");
            match Label::split(&row) {
                (Some(Label::Name), name) => parts.name = name.into(),
                (Some(Label::Rule), _) => {
                    let remedy = "put it in the matrix or in a flag, and start this line with #";
                    return Err(source.error_on(
                        line,
                        format!("{} may be a rule, and is not read: {remedy}", quoted(&row)),
                    ));
                }
                (Some(Label::Other), "") => parts.heading = Some(Label::Other),
                (Some(Label::Other), _) => {}
                (label, rest) => {
                    parts.heading = label.or(parts.heading);
                    parts.add(line, &fields(&[rest])).map_err(|error| source.error_on(line, error))?;
                }
            }
        }
        // A lone number before as many demands and rows can only be the number of cells.
        if let (None, &[size], [_, _, ..]) = (parts.heading, &parts.demands[..], &parts.matrix[..]) {
            parts.size = parts.size.or(Some((parts.demands_line, size)));
            (parts.demands_line, parts.demands) = parts.matrix.remove(0);
        }
        parts.check(source)?;
        Ok(parts)
    }

    fn add(&mut self, line: usize, fields: &[&str]) -> Result<()> {
        let numbers = |what| fields.iter().map(|field| count(field, what)).collect::<Result<Vec<_>>>();
        let all_demands_read = self.size.is_some_and(|(_, size)| self.demands.len() >= size as usize);
        match self.heading {
            _ if fields.is_empty() => {}
            Some(Label::Size) => {
                self.size = Some((line, count(&fields.join(" "), "number of cells")?));
                self.heading = None;
            }
            Some(Label::Other) if !self.demands.is_empty() => {
                return Err(Error::input("these numbers are under neither Demands: nor Separations:"));
            }
            Some(Label::Demands) if !all_demands_read => {
                self.demands.extend(numbers("demand")?);
                self.demands_line = line;
            }
            None | Some(Label::Other) if self.demands.is_empty() => {
                (self.demands_line, self.demands, self.heading) = (line, numbers("demand")?, None);
            }
            _ => self.matrix.push((line, numbers("separation")?)),
        }
        Ok(())
    }

    /// Checks the counts, and cuts a square matrix whose rows were wrapped or joined into its rows again.
    fn check(&mut self, source: &Source) -> Result<()> {
        let size = self.demands.len();
        if size == 0 {
            return Err(source.error("there are no demands"));
        }
        if let Some((line, stated)) = self.size.filter(|&(_, stated)| stated as usize != size) {
            return Err(
                source.error_on(line, format!("{stated} cells are announced, and {size} demands follow"))
            );
        }
        let total = self.demands.iter().map(|&demand| u128::from(demand)).sum();
        limits::check(total, limits::TRANSMITTERS, "transmitters")
            .map_err(|error| source.error_on(self.demands_line, error))?;
        if self.matrix.len() == size {
            return Ok(());
        }
        let last = self.matrix.last().map_or(self.demands_line, |&(line, _)| line);
        let values: Vec<u32> = self.matrix.iter().flat_map(|(_, values)| values).copied().collect();
        if values.len() != size * size {
            let rows = self.matrix.len();
            return Err(source.error_on(
                last,
                format!("{size} demands need {size} rows of separations, and there are {rows}"),
            ));
        }
        self.matrix = values.chunks(size).map(|row| (last, row.to_vec())).collect();
        Ok(())
    }
}
