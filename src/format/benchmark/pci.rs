//! AT&T's PCI problems, by Andrade, Pessoa and Stawiarski (IEEE Transactions on Evolutionary Computation, 2022,
//! DOI 10.1109/TEVC.2022.3185927): keywords, each followed by its numbers.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use crate::error::{Result, quoted};
use crate::format::{Reading, Source, count};
use crate::model::{
    Cell, CellId, Channel, CodeKind, Codes, Cost, Distance, Hold, Price, ProblemBuilder, Requirement, limits,
};

/// What a file may start with.
pub const FIRST_KEYWORDS: [&str; 3] = ["instance_name", "instance_group", "min_allowed_pci"];

type Edge = [CellId; 2];
/// The line of a keyword, and the words that follow it, each with its own line.
type Section<'a> = (usize, Vec<(usize, &'a str)>);

struct Sections<'a> {
    source: &'a Source,
    all: HashMap<&'a str, Section<'a>>,
}

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let sections = Sections::of(source)?;
    let most = CodeKind::Pci.count() as u32 - 1;
    let lowest = sections.one("min_allowed_pci", 0..=most)?;
    let highest = sections.one("max_allowed_pci", lowest..=most)?;
    let modulus = sections.one("module_k", 2..=Requirement::LARGEST_MODULUS)?;
    let cells = sections.one("num_nodes", 0..=limits::TRANSMITTERS as u32)?;
    let [top, regular, second] = ["num_top_neighbors", "num_regular_neighbors", "num_second_level_neighbors"]
        .map(|key| sections.edges(key, cells));
    let (top, regular, second) = (top?, regular?, second?);

    let mut builder = ProblemBuilder::new((lowest as i32..=highest as i32).map(Channel::whole));
    builder.draft.codes = Some(Codes { counts_shuffles: true, ..Codes::new(CodeKind::Pci) });
    builder.draft.name = sections.words("instance_name").next().unwrap_or_default().into();
    for (cell, live) in
        sections.numbers("original_pcis", 0, cells as usize, 0..=u16::MAX.into())?.into_iter().enumerate()
    {
        builder.cell(Cell::new(cell.to_string(), 1))?;
        builder.preset(cell, Channel::whole(live as i32), Hold::Free);
    }
    for (edges, price) in [(&top, Price::Hard), (&regular, Price::Penalty(Cost::whole(1)))] {
        edges.iter().try_for_each(|&[a, b]| builder.relate(a, b, Requirement::Modulo(modulus, price)))?;
    }
    keep_apart(&mut builder, &[top, regular].concat(), &second)?;
    reading.reason =
        "a PCI problem of AT&T's counts the regular neighbours that are equal modulo its module_k";
    Ok(builder)
}

/// Neighbours become handovers, so that an audit can name the cell that a confusion confuses. That is only right if
/// the file lists every two neighbours of one cell, as the published ones do.
fn keep_apart(builder: &mut ProblemBuilder, neighbours: &[Edge], second: &[Edge]) -> Result<()> {
    let ordered = |&[a, b]: &Edge| [a.min(b), a.max(b)];
    let listed: BTreeSet<Edge> = neighbours.iter().chain(second).map(ordered).collect();
    let mut lists = vec![BTreeSet::new(); builder.draft.cells.len()];
    for &[a, b] in neighbours {
        lists[a.index()].insert(b);
        lists[b.index()].insert(a);
    }
    let is_listed =
        |list: &BTreeSet<CellId>| list.iter().all(|&b| list.range(..b).all(|&a| listed.contains(&[a, b])));
    if !lists.iter().all(is_listed) {
        lists.fill(BTreeSet::new());
    }
    for (from, list) in builder.draft.cell_ids().zip(&lists) {
        list.iter().try_for_each(|&to| builder.relate(from, to, Requirement::Handover))?;
    }
    let is_implied =
        |&[a, b]: &Edge| lists[a.index()].contains(&b) || !lists[a.index()].is_disjoint(&lists[b.index()]);
    let differ = Requirement::Separation(Distance::whole(1), Price::Hard);
    listed.iter().filter(|edge| !is_implied(edge)).try_for_each(|&[a, b]| builder.relate(a, b, differ))
}

impl<'a> Sections<'a> {
    fn of(source: &'a Source) -> Result<Self> {
        let (mut all, mut current) = (HashMap::new(), None);
        for (line, words) in source.rows() {
            let is_keyword = words[0].starts_with(char::is_alphabetic);
            if is_keyword && all.insert(words[0], (line, Vec::new())).is_some() {
                return Err(source.error_on(line, format!("{} is stated twice", quoted(words[0]))));
            }
            current = if is_keyword { Some(words[0]) } else { current };
            let section = current.and_then(|keyword| all.get_mut(keyword));
            let (_, values) = section
                .ok_or_else(|| source.error_on(line, "expected a keyword, such as min_allowed_pci"))?;
            values.extend(words[usize::from(is_keyword)..].iter().map(|&word| (line, word)));
        }
        Ok(Self { source, all })
    }

    fn words(&self, keyword: &str) -> impl Iterator<Item = &'a str> {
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
    fn numbers(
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

    fn one(&self, keyword: &str, range: RangeInclusive<u32>) -> Result<u32> {
        self.numbers(keyword, 0, 1, range).map(|numbers| numbers[0])
    }

    /// A count, and then so many pairs of cells.
    fn edges(&self, keyword: &str, cells: u32) -> Result<Vec<Edge>> {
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
