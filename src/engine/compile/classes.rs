//! Numbers the search's transmitters class by class.

use super::groups::Groups;
use crate::engine::instance::{Class, Domain, Grid, Lists, Loss, PairCost, Scale, Slot, Transmitters};
use crate::model::Problem;

/// The classes, and what else is kept for each of them or their members.
pub struct Classes {
    pub classes: Vec<Class>,
    pub trxs: Transmitters,
    /// The search's number for each transmitter of the compiled problem. A duplex follower has none.
    pub numbers: Vec<Option<u32>>,
    pub domains: Vec<Domain>,
    pub biases: Vec<(u32, Vec<i32>)>,
    pub losses: Vec<Loss>,
    pub changes: Lists<u8>,
}

impl Classes {
    /// `twins` lists the groups of each class. Where like cells were merged before compiling, `stated_trxs` leads
    /// from the transmitters of that problem back to those of `stated`.
    pub fn new(
        stated: &Problem,
        stated_trxs: Option<&[usize]>,
        mut groups: Groups,
        twins: &[Vec<usize>],
        own_pair_costs: &[PairCost],
        (grid, scale): (&Grid, &Scale),
    ) -> Self {
        let as_stated = |trx: usize| stated_trxs.map_or(trx, |trxs| trxs[trx]);
        let (mut classes, mut class_of, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        let (mut biases, mut losses, mut changes) = (Vec::new(), Vec::new(), Lists::default());
        let mut numbers = vec![None; stated.transmitters()];
        for ((class, members), &own) in (0..).zip(twins).zip(own_pair_costs) {
            let (first, partner) = (origins.len() as u32, groups.list[members[0]].partner);
            for trx in members.iter().flat_map(|&member| groups.list[member].trxs.clone()) {
                numbers[trx] = Some(origins.len() as u32);
                origins.push((as_stated(trx), partner.map(|(follower, _)| as_stated(follower))));
                class_of.push(class);
            }
            let leader = &mut groups.list[members[0]];
            changes.push(std::mem::take(&mut leader.changes));
            if grid.off_air != Slot::ABSENT {
                let price = scale.energy_of_value(leader.priority);
                losses.push(Loss { priority: leader.priority, energy: price.into() });
                leader.add_bias(grid, |slot| price * i32::from(slot == grid.off_air));
            }
            biases.extend(leader.bias.take().map(|bias| (class, bias)));
            let (size, partner_view) = (origins.len() as u32 - first, partner.map_or(0, |(_, view)| view));
            classes.push(Class { first, size, domain: leader.domain, partner_view, own });
        }

        let has_choice = |&trx: &u32| {
            let class = &classes[class_of[trx as usize] as usize];
            groups.domains[class.domain as usize].slots.len() > 1
        };
        let movable = (0..origins.len() as u32).filter(has_choice).collect();
        let (of_cell, of_site) = by_cell_and_site(stated, &origins);
        let trxs = Transmitters { class_of, origins, movable, of_cell, of_site };
        Self { classes, trxs, numbers, domains: groups.domains, biases, losses, changes }
    }
}

fn by_cell_and_site(problem: &Problem, origins: &[(usize, Option<usize>)]) -> (Lists<u32>, Lists<u32>) {
    let mut numbers = vec![None; problem.transmitters()];
    (0..).zip(origins).for_each(|(number, &(own, _))| numbers[own] = Some(number));
    let searched = |cell| problem.trxs(cell).filter_map(|trx| numbers[trx]);
    let (mut of_cell, mut of_site) = (Lists::default(), Lists::default());
    problem.cell_ids().for_each(|cell| of_cell.push(searched(cell)));
    problem.sites().into_iter().for_each(|site| of_site.push(site.into_iter().flat_map(searched)));
    (of_cell, of_site)
}
