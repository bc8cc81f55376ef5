//! What a heading or a file's name gives away.

use crate::error::{joined, quoted};
use crate::format::keys::string_text;
use crate::format::table::{Column, Grid, letters};

/// Whether any of the words is a part of a name, whatever its case and punctuation.
pub fn mentions(name: &str, words: &[&str]) -> bool {
    let name = letters(name);
    words.iter().any(|word| name.contains(word))
}

/// The name that some fields of a row make together.
pub fn name_in(row: &[String], places: &[usize]) -> String {
    joined(places.iter().filter_map(|&place| row.get(place)), "-")
}

/// How to tell a column whose heading is none of its usual names.
pub struct Clue {
    pub column: Column,
    /// Its heading has one of these in it. The first is the strongest sign.
    pub words: &'static [&'static str],
    /// And none of these.
    pub unless: &'static [&'static str],
    /// What its values are like.
    pub fits: fn(&Grid, usize) -> bool,
}

pub fn has_values(grid: &Grid, place: usize) -> bool {
    grid.values(place).next().is_some()
}

/// Whether it holds numbers, none of them negative.
pub fn has_amounts(grid: &Grid, place: usize) -> bool {
    grid.numbers(place).is_some_and(|numbers| numbers.iter().all(|&number| number >= 0.0))
}

/// Whether it holds whole numbers up to `most`.
pub fn has_counts(grid: &Grid, place: usize, most: f64) -> bool {
    let is_count = |number: &f64| number.fract() == 0.0 && (0.0..=most).contains(number);
    grid.numbers(place).is_some_and(|numbers| numbers.iter().all(is_count))
}

/// The columns of one table that have been told so far, and their places. A name of several parts is listed once for each.
#[derive(Clone, Default)]
pub struct Found(pub Vec<(&'static str, usize)>);

impl Found {
    pub fn place(&self, name: &str) -> Option<usize> {
        self.0.iter().find(|(found, _)| *found == name).map(|&(_, place)| place)
    }

    pub fn places(&self, name: &str) -> Vec<usize> {
        self.0.iter().filter(|(found, _)| *found == name).map(|&(_, place)| place).collect()
    }

    pub fn free(&self, grid: &Grid) -> Vec<usize> {
        (0..grid.width()).filter(|place| self.0.iter().all(|(_, taken)| taken != place)).collect()
    }

    /// Gives a column the first free place that passes a test, unless it has one.
    pub fn claim(&mut self, grid: &Grid, name: &'static str, test: impl Fn(usize) -> bool) {
        let place = self.free(grid).into_iter().find(|&place| self.place(name).is_none() && test(place));
        self.0.extend(place.map(|place| (name, place)));
    }

    /// Adds the columns that have one of their usual names, and then those for which there is a clue.
    pub fn add(&mut self, grid: &Grid, columns: &[Column], clues: &[Clue]) {
        for column in columns {
            self.claim(grid, column.name, |place| letters(grid.heading(place)) == letters(column.name));
            self.claim(grid, column.name, |place| column.is_called(grid.heading(place)));
        }
        for Clue { column, words, unless, fits } in clues {
            for word in *words {
                let is_meant = |heading| mentions(heading, &[word]) && !mentions(heading, unless);
                self.claim(grid, column.name, |place| is_meant(grid.heading(place)) && fits(grid, place));
            }
        }
    }

    /// The setting for each column whose heading is not its proper name, as in `site = "eNodeB"`.
    pub fn renames(&self, grid: &Grid) -> Vec<String> {
        let setting = |&(name, place): &(&str, usize)| match self.places(name)[..] {
            [_] if letters(name) == letters(grid.heading(place)) => None,
            [_] => Some(format!("{name} = {}", string_text(grid.heading(place)))),
            ref parts => {
                let headings = joined(parts.iter().map(|&part| string_text(grid.heading(part))), ", ");
                (parts[0] == place).then(|| format!("{name} = [{headings}]"))
            }
        };
        self.0.iter().filter_map(setting).collect()
    }

    /// The name of each column in turn, blank for one that is not read.
    pub fn positions(&self, grid: &Grid) -> Vec<&'static str> {
        let name = |place| self.0.iter().find(|&&(_, at)| at == place).map_or("", |&(name, _)| name);
        (0..grid.width()).map(name).collect()
    }

    /// In words, as in `site in "eNodeB", demand in column 3`.
    pub fn describe(&self, grid: &Grid) -> String {
        let one = |&(name, place): &(&str, usize)| match grid.heading(place) {
            heading if letters(heading) == letters(name) => name.to_string(),
            heading if heading.is_empty() || !grid.has_header => format!("{name} in column {}", place + 1),
            heading => format!("{name} in {}", quoted(heading)),
        };
        self.0.iter().map(one).collect::<Vec<_>>().join(", ")
    }
}
