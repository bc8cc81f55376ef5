//! Writes the table of relations.

use crate::format::native::rules::columns::{ENDS, MAX_SEPARATION, Meaning, PRICES, RULES};
use crate::format::table::Writer;
use crate::model::{CellId, Price, Problem, Requirement};
use crate::sorting::Sorting;

pub fn text(problem: &Problem) -> String {
    let mut columns = RULES.to_vec();
    let is_used = |meaning: Meaning| problem.relations.iter().any(|rule| meaning.holds(rule.requirement));
    columns.retain(|&(column, meaning)| match meaning {
        Meaning::Modulus => problem.codes.is_some() || is_used(meaning),
        _ if column == MAX_SEPARATION => is_used(meaning),
        _ => problem.codes.is_some() || !meaning.needs_codes(),
    });
    columns.order_by_key(|(_, meaning)| match meaning {
        Meaning::Co | Meaning::Adjacent => 0,
        Meaning::Handover | Meaning::Override => 1,
        Meaning::Distance(_) => 2,
        Meaning::Modulus | Meaning::ModuloCost(_) => 3,
    });
    let before_prices =
        columns.partition_point(|(_, meaning)| !matches!(meaning, Meaning::Modulus | Meaning::ModuloCost(_)));
    let mut header: Vec<&str> = columns.iter().map(|(column, _)| column.name).collect();
    header.splice(before_prices..before_prices, PRICES.map(|column| column.name));
    let mut writer = Writer::new(&[&ENDS.map(|column| column.name), &header[..]].concat());

    // A row with a price fills the columns that take one, and any other row the rest.
    let mut write_row = |[from, to]: [CellId; 2], requirements: &[Requirement], price: Option<Price>| {
        let mut fields = Vec::with_capacity(header.len());
        for (_, meaning) in &columns {
            fields.push(meaning.field(if meaning.is_priced() == price.is_some() {
                requirements
            } else {
                &[]
            }));
        }
        let prices = match price {
            None if fields.iter().all(Option::is_none) => return,
            None | Some(Price::Hard) => [None, None],
            Some(Price::Penalty(cost)) => [Some(cost.to_string()), None],
            Some(Price::Shortfall(rate)) => [None, Some(rate.to_string())],
        };
        fields.splice(before_prices..before_prices, prices);
        writer.text(&problem.cell(from).name).text(&problem.cell(to).name);
        fields.into_iter().fold(&mut writer, Writer::optional).end_row();
    };
    let mut directed = Vec::new();
    for relations in problem.relations.chunk_by(|x, y| x.pair() == y.pair()) {
        let (low, high) = relations[0].pair();
        for (from, to) in [(low, high), (high, low)].into_iter().take(if low == high { 1 } else { 2 }) {
            directed.clear();
            directed.extend(relations.iter().filter(|rule| rule.from == from).map(|rule| rule.requirement));
            directed.retain(|&rule| rule != Requirement::Handover || problem.has_use_for_handovers());
            write_row([from, to], &directed, None);
        }
        // The others all go one way, as a row and its mirror image would count once.
        for requirement in relations.iter().map(|relation| relation.requirement) {
            if !columns.iter().any(|(_, meaning)| !meaning.is_priced() && meaning.holds(requirement)) {
                write_row([low, high], &[requirement], Some(requirement.price()));
            }
        }
    }
    writer.finish()
}
