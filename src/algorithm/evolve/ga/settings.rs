//! The options of the genetic algorithm.

use crate::algorithm::Setting;

pub const POPULATION: Setting = Setting::count(
    "population",
    [2, 100_000],
    None,
    "Individuals, and offspring in each generation; 500 orders where decoding is fast, and plans as the budget allows",
);
pub const BLOCKS: Setting =
    Setting::count("blocks", [1, 64], Some(2), "Blocks of transmitters: the largest cliques, and the rest");
pub const CROSSOVER: Setting =
    Setting::number("crossover", [0.0, 1.0], Some(0.8), "The chance of a crossover");
pub const MUTATION: Setting = Setting::number(
    "mutation",
    [0.0, 1.0],
    None,
    "The chance that a gene is redrawn; about eleven genes a child",
);
pub const PATIENCE: Setting = Setting::count(
    "restart_after",
    [1, u32::MAX],
    Some(1000),
    "Generations without a better best or mean before a new start",
);
pub const CLIQUE_PENALTY: Setting = Setting::flag(
    "clique_penalty",
    false,
    "Penalise an order whose largest clique ends more than three channels above the lower bound",
);
pub const WHOLE_PLANS: Setting = Setting::flag(
    "whole_plans",
    true,
    "In a fixed spectrum, breed whole plans and not orders, unless `blocks` or `mutation` is given",
);
