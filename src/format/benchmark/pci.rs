//! AT&T's PCI problems, by Andrade, Pessoa and Stawiarski (IEEE Transactions on Evolutionary Computation, 2022,
//! DOI 10.1109/TEVC.2022.3185927): keywords, each followed by its numbers.

use std::collections::BTreeSet;

use super::sections::{Edge, Sections};
use crate::error::Result;
use crate::format::{Reading, Source};
use crate::model::{
    Cell, CellId, Channel, CodeKind, Codes, Cost, Distance, Hold, Price, ProblemBuilder, Requirement, limits,
};

/// What a file may start with.
pub const FIRST_KEYWORDS: [&str; 3] = ["instance_name", "instance_group", "min_allowed_pci"];

pub fn read(source: &Source, reading: &mut Reading) -> Result<ProblemBuilder> {
    let sections = Sections::of(source, "min_allowed_pci")?;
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
