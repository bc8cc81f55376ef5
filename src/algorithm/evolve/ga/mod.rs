//! A steady-state genetic algorithm. It breeds orders where the aim is to save spectrum, and else whole plans.

mod genome;
mod orders;
mod plans;
mod settings;

use serde::{Deserialize, Serialize};

use self::orders::OrderBreeder;
use self::plans::PlanBreeder;
use self::settings::{BLOCKS, CLIQUE_PENALTY, CROSSOVER, MUTATION, PATIENCE, POPULATION, WHOLE_PLANS};
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::{Elite, Search, goal};

#[derive(Serialize, Deserialize)]
pub enum Genetic {
    Orders(OrderBreeder),
    Plans(Box<PlanBreeder>),
}

impl Algorithm for Genetic {
    const NAME: &'static str = "ga";
    const ABOUT: &'static str = "A steady-state genetic algorithm over the order of first fit, or in a fixed spectrum over whole plans";
    const SETTINGS: &'static [Setting] =
        &[POPULATION, BLOCKS, CROSSOVER, MUTATION, PATIENCE, CLIQUE_PENALTY, WHOLE_PLANS];
    const STATE_VERSION: u32 = 2;

    fn footprint(options: &Options, sizes: Sizes) -> u64 {
        let usual = OrderBreeder::usual_size(sizes.transmitters as usize, true);
        2 * sizes.tables + sizes.tiles + 2 * sizes.plan * options.count(&POPULATION).unwrap_or(usual) as u64
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let speaks_of_genes = [BLOCKS, MUTATION].iter().any(|setting| options.0.contains_key(setting.key));
        if options.flag(&WHOLE_PLANS) && !speaks_of_genes && goal::is_energy(search.instance()) {
            Self::Plans(PlanBreeder::new(options, search).into())
        } else {
            Self::Orders(OrderBreeder::new(options, search))
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        match self {
            Self::Orders(breeder) => breeder.step(search),
            Self::Plans(breeder) => breeder.step(search),
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        match self {
            Self::Orders(breeder) => breeder.receive(migrant, search),
            Self::Plans(breeder) => breeder.receive(migrant, search),
        }
    }
}
