//! From a problem to an [`Instance`], in four steps: find the usable slots and merge duplex pairs,
//! turn rules into links between groups of transmitters, merge twins, and lay out the arcs.

mod arcs;
mod changes;
mod groups;
mod links;
mod twins;

use self::groups::Groups;
use self::links::Links;
use super::first_fit::Masks;
use super::grid::Grid;
use super::instance::{Class, Instance, Lists};
use super::kernel::Isa;
use super::scale::Scale;
use crate::error::{Error, Result};
use crate::guard::memory;
use crate::model::{ChangeTerms, Problem, limits};

impl Instance {
    /// Fails if some transmitter has no usable channel, or the tables cannot fit in memory.
    pub fn new(stated: &Problem, isa: Isa) -> Result<Self> {
        let merged = stated.with_like_cells_merged();
        let problem = merged.as_ref().map_or(stated, |(problem, _)| problem);
        let mut grid = Grid::new(problem)?;
        check_table(problem.cells.len(), grid.stride)?;
        let mut groups = Groups::new(problem, &mut grid)?;
        check_table(groups.list.len(), grid.stride)?;
        changes::count(problem, &grid, &mut groups);
        let scale = Scale::new(problem, &grid, if groups.has_duplex() { 2 } else { 1 });
        let links = Links::new(problem, &grid, &scale, &mut groups)?;
        let twins = twins::classes(&groups, &links);

        let (mut classes, mut class_of, mut origins, mut biases) = (vec![], vec![], vec![], vec![]);
        let mut changes = Lists::default();
        let mut numbers = vec![0; problem.transmitters()];
        for (number, members) in twins.iter().enumerate() {
            let (first, leader) = (origins.len(), &groups.list[members[0]]);
            for trx in members.iter().flat_map(|&member| groups.list[member].trxs.clone()) {
                numbers[trx] = origins.len() as u32;
                origins.push((trx, leader.partner.map(|(partner, _)| partner)));
                class_of.push(number as u32);
            }
            changes.push(leader.changes.iter().copied());
            biases.extend(leader.bias.clone().map(|bias| (number as u32, bias)));
            classes.push(Class {
                first: first as u32,
                size: (origins.len() - first) as u32,
                domain: leader.domain,
                partner_view: leader.partner.map_or(0, |(_, view)| view),
                own: Default::default(),
            });
        }

        let (mut cells, mut sites) = (Lists::default(), Lists::default());
        let searched = |cell| problem.trxs(cell).filter(|&trx| groups.of(trx).1 == 0).map(|trx| numbers[trx]);
        problem.cell_ids().for_each(|cell| cells.push(searched(cell)));
        problem.sites().into_iter().for_each(|site| sites.push(site.into_iter().flat_map(searched)));
        let has_choice = |&trx: &u32| {
            let class: &Class = &classes[class_of[trx as usize] as usize];
            groups.domains[class.domain as usize].slots.len() > 1
        };

        let change_terms = problem.baseline.as_ref().map(|live| live.terms).unwrap_or_default();
        let clipped = problem.spectrum.listed.is_none() && grid.width() == limits::CHANNELS;
        let mut instance = Self {
            exact: scale.exact && !clipped && change_terms == ChangeTerms::default(),
            changes,
            change_terms,
            masks: None,
            objective: problem.objective,
            isa,
            grid,
            scale,
            movable: (0..origins.len() as u32).filter(has_choice).collect(),
            classes,
            class_of,
            origins,
            cells,
            sites,
            biases,
            domains: groups.domains,
            rules: Vec::new(),
            hard_rules: 0,
            prices: Vec::new(),
            penalties: Vec::new(),
            surcharge_room: 0,
            rules_of: Lists::default(),
            products_of: Lists::default(),
            more_rules: Lists::default(),
            neighbours: Lists::default(),
            directory: Vec::new(),
            partners: Lists::default(),
            co_arcs: Lists::default(),
            adjacent_arcs: Lists::default(),
            runs: Lists::default(),
            shape_arcs: Vec::new(),
            effort: Vec::new(),
        };
        arcs::lay_out(&mut instance, problem, &numbers, &twins, links);
        if let Some((_, stated_trxs)) = &merged {
            for (own, partner) in &mut instance.origins {
                (*own, *partner) = (stated_trxs[*own], partner.map(|partner| stated_trxs[partner]));
            }
        }
        instance.masks = Masks::new(&instance);
        Ok(instance)
    }
}

/// Checks that one table of this size can exist.
fn check_table(rows: usize, stride: usize) -> Result<()> {
    /// Row offsets are 32-bit.
    const MOST_ENTRIES: u64 = 1 << 31;
    let entries = rows as u64 * stride as u64;
    if entries > MOST_ENTRIES {
        return Err(Error::input(format!(
            "{rows} cells on {stride} channels need a table of {} MB, and the limit is {} MB: use fewer channels",
            (4 * entries) >> 20,
            (4 * MOST_ENTRIES) >> 20
        )));
    }
    memory::check(4 * entries, "the search", "use fewer channels")
}
