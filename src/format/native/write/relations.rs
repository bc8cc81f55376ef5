//! Writes the table of relations.

use crate::format::native::rules::MODULO_COSTS;
use crate::format::table::Writer;
use crate::model::{CellId, Cost, Distance, Price, Problem, Relation, Requirement};

const HEADER: [&str; 10] =
    ["from", "to", "co", "adjacent", "handover", "override", "separation", "exact", "penalty", "shortfall"];

/// The fields of one row.
#[derive(Default, PartialEq)]
struct Fields {
    co: Cost,
    adjacent: Cost,
    handover: bool,
    replaced: Option<Distance>,
    separation: Option<Distance>,
    exact: Option<Distance>,
    modulo: Option<u32>,
    price: Option<Price>,
    modulo_costs: [Cost; MODULO_COSTS.len()],
}

pub fn text(problem: &Problem) -> String {
    let mut header = HEADER.to_vec();
    if problem.codes.is_some() {
        header.extend(["modulo"].into_iter().chain(MODULO_COSTS.map(|(column, _)| column.name)));
    }
    let mut writer = Writer::new(&header);
    for relations in problem.relations.chunk_by(|x, y| x.pair() == y.pair()) {
        let (low, high) = relations[0].pair();
        for (from, to) in [(low, high), (high, low)].into_iter().take(if low == high { 1 } else { 2 }) {
            let directed = directed(problem, relations.iter().filter(|relation| relation.from == from));
            directed.write(&mut writer, problem, [from, to]);
        }
        // These all go one way, as a row and its mirror image would count once.
        relations.iter().for_each(|relation| undirected(relation).write(&mut writer, problem, [low, high]));
    }
    writer.finish()
}

/// The place of the column that holds a cost on this modulus.
fn cost_column(requirement: Requirement) -> Option<(usize, Cost)> {
    let Requirement::Modulo(modulus, price) = requirement else { return None };
    MODULO_COSTS.iter().position(|&(_, own)| own == modulus).zip(price.cost())
}

/// All that one cell states about another.
fn directed<'a>(problem: &Problem, relations: impl Iterator<Item = &'a Relation>) -> Fields {
    let mut fields = Fields::default();
    for &Relation { requirement, .. } in relations {
        match requirement {
            Requirement::Interference { co, adjacent } => {
                (fields.co, fields.adjacent) = (fields.co + co, fields.adjacent + adjacent)
            }
            Requirement::Handover => {
                fields.handover = problem.codes.is_some() || problem.handover != [Distance::ZERO; 4]
            }
            Requirement::Override(distance) => fields.replaced = fields.replaced.max(Some(distance)),
            Requirement::Modulo(..) => cost_column(requirement)
                .into_iter()
                .for_each(|(place, cost)| fields.modulo_costs[place] += cost),
            Requirement::Separation(..) | Requirement::Exact(..) => {}
        }
    }
    fields
}

fn undirected(&Relation { requirement, .. }: &Relation) -> Fields {
    let priced = |price| Fields { price: Some(price), ..Fields::default() };
    match requirement {
        Requirement::Separation(distance, price) => Fields { separation: Some(distance), ..priced(price) },
        Requirement::Exact(distance, price) => Fields { exact: Some(distance), ..priced(price) },
        Requirement::Modulo(modulus, price) if cost_column(requirement).is_none() => {
            Fields { modulo: Some(modulus), ..priced(price) }
        }
        Requirement::Modulo(..)
        | Requirement::Interference { .. }
        | Requirement::Handover
        | Requirement::Override(_) => Fields::default(),
    }
}

impl Fields {
    /// Writes nothing if all are blank.
    fn write(self, writer: &mut Writer, problem: &Problem, cells: [CellId; 2]) {
        if self == Self::default() {
            return;
        }
        let positive = |cost: Cost| (cost > Cost::ZERO).then_some(cost);
        let (penalty, shortfall) = match self.price {
            None | Some(Price::Hard) => (None, None),
            Some(Price::Penalty(cost)) => (Some(cost), None),
            Some(Price::Shortfall(rate)) => (None, Some(rate)),
        };
        writer.text(&problem.cell(cells[0]).name).text(&problem.cell(cells[1]).name);
        writer
            .optional(positive(self.co))
            .optional(positive(self.adjacent))
            .optional(self.handover.then_some(1));
        writer.optional(self.replaced).optional(self.separation).optional(self.exact);
        writer.optional(penalty).optional(shortfall);
        if problem.codes.is_some() {
            self.modulo_costs
                .into_iter()
                .fold(writer.optional(self.modulo), |writer, cost| writer.optional(positive(cost)));
        }
        writer.end_row();
    }
}
