//! The layout of AT&T's problems: keywords, each followed by its numbers.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::error::{Result, quoted};
use crate::format::{Source, count};
use crate::model::CellId;

pub type Edge = [CellId; 2];
/// The line of a keyword, and the words that follow it, each with its own line.
type Section<'a> = (usize, Vec<(usize, &'a str)>);

pub struct Sections<'a> {
    source: &'a Source,
    all: HashMap<&'a str, Section<'a>>,
}

impl<'a> Sections<'a> {
    /// `example` is a keyword of the format.
    pub fn of(source: &'a Source, example: &str) -> Result<Self> {
        let (mut all, mut current) = (HashMap::new(), None);
        for (line, words) in source.rows() {
            let is_keyword = words[0].starts_with(char::is_alphabetic);
            if is_keyword && all.insert(words[0], (line, Vec::new())).is_some() {
                return Err(source.error_on(line, format!("{} is stated twice", quoted(words[0]))));
            }
            current = if is_keyword { Some(words[0]) } else { current };
            let section = current.and_then(|keyword| all.get_mut(keyword));
            let (_, values) = section
                .ok_or_else(|| source.error_on(line, format!("expected a keyword, such as {example}")))?;
            values.extend(words[usize::from(is_keyword)..].iter().map(|&word| (line, word)));
        }
        Ok(Self { source, all })
    }

    pub fn words(&self, keyword: &str) -> impl Iterator<Item = &'a str> {
        self.all.get(keyword).into_iter().flat_map(|(_, words)| words).map(|&(_, word)| word)
    }

    fn section(&self, keyword: &str) -> Result<&Section<'a>> {
        self.all
            .get(keyword)
            .ok_or_else(|| self.source.error(format!("there is no {keyword}: is the file truncated?")))
    }

    fn number(
        &self,
        keyword: &str,
        &(line, word): &(usize, &str),
        range: &RangeInclusive<u32>,
    ) -> Result<u32> {
        let number = count(word, "number")
            .map_err(|error| self.source.error_on(line, format!("{keyword}: {error}")))?;
        let fault = || {
            self.source.error_on(
                line,
                format!("{keyword}: {number} is not from {} to {}", range.start(), range.end()),
            )
        };
        range.contains(&number).then_some(number).ok_or_else(fault)
    }

    /// The numbers after the first `skipped`, of which there have to be just so many.
    pub fn numbers(
        &self,
        keyword: &str,
        skipped: usize,
        wanted: usize,
        range: RangeInclusive<u32>,
    ) -> Result<Vec<u32>> {
        let (line, words) = self.section(keyword)?;
        let words = words.get(skipped..).unwrap_or_default();
        if words.len() != wanted {
            return Err(self
                .source
                .error_on(*line, format!("{keyword} needs {wanted} numbers, and has {}", words.len())));
        }
        words.iter().map(|word| self.number(keyword, word, &range)).collect()
    }

    pub fn one(&self, keyword: &str, range: RangeInclusive<u32>) -> Result<u32> {
        self.numbers(keyword, 0, 1, range).map(|numbers| numbers[0])
    }

    /// Two numbers, of which the second is no less than the first.
    pub fn ascending_pair(&self, keyword: &str, range: RangeInclusive<u32>) -> Result<[u32; 2]> {
        match self.numbers(keyword, 0, 2, range)?[..] {
            [low, high] if low <= high => Ok([low, high]),
            _ => Err(self
                .source
                .error_on(self.section(keyword)?.0, format!("{keyword} needs the lower number first"))),
        }
    }

    /// A count, and then so many pairs of cells.
    pub fn edges(&self, keyword: &str, cells: u32) -> Result<Vec<Edge>> {
        let (line, words) = self.section(keyword)?;
        let stated = self.number(keyword, words.first().unwrap_or(&(*line, "")), &(0..=u32::MAX))?;
        let ends = self.numbers(keyword, 1, 2 * stated as usize, 0..=cells.saturating_sub(1))?;
        let edges: Vec<Edge> = ends.as_chunks().0.iter().map(|ends: &[u32; 2]| ends.map(CellId)).collect();
        match edges.iter().position(|[a, b]| a == b) {
            Some(place) => {
                Err(self.source.error_on(words[1 + 2 * place].0, "a cell cannot be its own neighbour"))
            }
            None => Ok(edges),
        }
    }
}
