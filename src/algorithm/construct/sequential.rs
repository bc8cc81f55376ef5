//! Sequential assignment, after Shirazi (2006).
//!
//! Cells are put in node-degree or node-colour order, and their calls in row-wise or column-wise order. Each call then
//! takes the lowest channel that the earlier ones leave it. The most constrained cells come first, so the easy ones
//! fill the gaps that they leave. The list is tried once with each call in front.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::decode;
use crate::engine::{Elite, Instance, Search};

const CELLS: Setting =
    Setting::choice("cell_order", &["both", "node-degree", "node-colour"], "How cells are ordered");
const CALLS: Setting =
    Setting::choice("call_order", &["both", "row-wise", "column-wise"], "How calls are ordered");

/// The node-colour order visits every transmitter around each cell, which on a huge site is all its pairs. Beyond both
/// of these amounts the node-degree order stands in for it.
const FREE_VISITS: usize = 2_000_000;
const VISITS_PER_PAIR_COST: usize = 100;

#[derive(Serialize, Deserialize)]
pub struct Sequential {
    orders: Vec<Vec<u32>>,
    attempts: usize,
}

impl Algorithm for Sequential {
    const NAME: &'static str = "sequential";
    const ABOUT: &'static str = "First fit in node-degree or node-colour order, restarted from every call";
    const SETTINGS: &'static [Setting] = &[CELLS, CALLS];

    fn start(options: &Options, search: &mut Search) -> Self {
        let wants = |setting, name: &str| ["both", name].contains(&options.choice(setting).as_str());
        let (instance, mut orders) = (search.instance(), Vec::new());
        for name in ["node-degree", "node-colour"].into_iter().filter(|name| wants(&CELLS, name)) {
            let cells = order_cells(instance, name == "node-colour");
            let rows: Vec<&[u32]> = cells.into_iter().map(|cell| &instance.trxs.of_cell[cell]).collect();
            let (calls, columns) = (rows.concat(), rows.iter().map(|row| row.len()).max().unwrap_or(0));
            // The calls fill the columns in turn, each row starting where the one before it ended.
            let by_column = (0..columns).flat_map(|column| calls[column..].iter().step_by(columns));
            orders.extend(wants(&CALLS, "row-wise").then(|| calls.clone()));
            orders.extend(wants(&CALLS, "column-wise").then(|| by_column.copied().collect()));
        }
        Self { orders, attempts: 0 }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            // The paper leaves open where the calls before the new first one go, so both readings are tried.
            let (pass, mut order) =
                (self.attempts / self.orders.len(), self.orders[self.attempts % self.orders.len()].clone());
            match (pass / 2, pass % 2) {
                (first, _) if first == order.len() => return Status::Converged,
                (first, 0) => order.rotate_left(first),
                (first, _) => order[..=first].rotate_right(1),
            }
            decode(search, &order, 0);
            self.attempts += 1;
        }
        Status::Searching
    }

    fn receive(&mut self, _: &Elite, _: &mut Search) -> bool {
        false
    }
}

/// Cells by falling degree: the demand around each, weighted by the separation from it.
/// In node-colour order the cell of least degree goes last, and no longer counts towards the others'.
fn order_cells(instance: &Instance, by_colour: bool) -> Vec<usize> {
    let of_cell = &instance.trxs.of_cell;
    let cells = (0..of_cell.len()).filter(|&cell| !of_cell[cell].is_empty());
    // A cell's first transmitter stands for it.
    let class_of = |cell: usize| instance.class(of_cell[cell][0] as usize);
    let mut cell_led_by = vec![None; instance.transmitters()];
    let (mut degrees, mut pair_costs, mut visits) = (vec![0; of_cell.len()], 0, 0);
    for cell in cells.clone() {
        cell_led_by[of_cell[cell][0] as usize] = Some(cell);
        for (class, pair_cost) in instance.pair_costs(class_of(cell)) {
            let others = instance.classes[class].members().len() - usize::from(class == class_of(cell));
            degrees[cell] += others as i64 * i64::from(instance.rules.separation(&pair_cost));
            (pair_costs, visits) = (pair_costs + 1, visits + others);
        }
    }
    let by_colour = by_colour && visits <= FREE_VISITS.max(VISITS_PER_PAIR_COST * pair_costs);

    let mut left: BTreeSet<(i64, Reverse<usize>)> =
        cells.map(|cell| (degrees[cell], Reverse(cell))).collect();
    let mut order = Vec::new();
    while let Some((_, Reverse(cell))) = left.pop_first() {
        order.push(cell);
        for (class, pair_cost) in instance.pair_costs(class_of(cell)).take_while(|_| by_colour) {
            for other in instance.classes[class].members().filter_map(|trx| cell_led_by[trx]) {
                if left.remove(&(degrees[other], Reverse(other))) {
                    degrees[other] -=
                        i64::from(instance.rules.separation(&pair_cost)) * of_cell[cell].len() as i64;
                    left.insert((degrees[other], Reverse(other)));
                }
            }
        }
    }
    order.reverse();
    order
}
