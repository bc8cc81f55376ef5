//! From a problem to an [`Instance`].
//!
//! Transmitters that the rules treat alike become groups, and then classes that share a row of the table. The rules
//! between two classes are summed into one pair cost in whole units of energy, and laid out as the kernels read them.
//! Each step makes one part of the instance, whole.

mod arcs;
mod classes;
mod codes;
mod duplex;
mod footprint;
mod graph;
mod grid;
mod groups;
mod lineup;
mod pair_costs;
mod reach;
mod rules;
mod scale;
mod service;
mod terms;
mod twins;

use self::classes::Classes;
use self::groups::Groups;
use self::pair_costs::GroupPairCosts;
pub use self::reach::enough_channels;
use self::rules::RuleSetBuilder;
use super::instance::{Graph, Instance, IntermodGroups, Masks, Tiling};
use super::kernel::Isa;
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{Objective, Problem, limits};

impl Instance {
    /// Fails if some transmitter has no usable channel, or if time or memory runs out.
    pub fn new(stated: &Problem, isa: Isa, deadline: &Deadline) -> Result<Self> {
        Self::compile(stated, isa, true, deadline)
    }

    /// With the classes in the order of their cells, as a state that was saved for such an instance needs them.
    pub fn without_lineup(stated: &Problem, isa: Isa, deadline: &Deadline) -> Result<Self> {
        Self::compile(stated, isa, false, deadline)
    }

    fn compile(stated: &Problem, isa: Isa, may_line_up: bool, deadline: &Deadline) -> Result<Self> {
        stated.refuse_barred_pins()?;
        if stated.objective == Objective::Changes && stated.has_soft_rules() {
            return Self::compile(&stated.without_soft_rules(), isa, may_line_up, deadline);
        }
        if stated.codes.is_some() {
            let codes = Some(codes::network(stated, deadline)?);
            let residues = Self::compile(&stated.of_residues(true, deadline)?, isa, may_line_up, deadline)?;
            return Ok(Self { codes, exact: false, ..residues });
        }
        let merged = stated.with_like_cells_merged();
        let problem = merged.as_ref().map_or(stated, |(problem, _)| problem);
        footprint::check_implied_rules(problem)?;

        let mut grid = grid::lay_out(problem, deadline)?;
        footprint::check_table(problem.cells.len(), &grid)?;
        let mut groups = Groups::new(problem, &grid, deadline)?;
        duplex::merge_pairs(&mut groups, &mut grid);
        footprint::check_groups(problem, groups.list.len(), &grid)?;
        groups.count_changes(problem, &grid);
        let scale = scale::fit(problem, &grid, if groups.has_duplex() { 2 } else { 1 }, deadline)?;
        let dependences = service::dependences(problem, &mut grid, &mut groups);
        let mut pair_costs = GroupPairCosts::new(problem, &grid, &scale, &mut groups, dependences, deadline)?;
        let mut twins = twins::find(&groups, &pair_costs, deadline)?;
        pair_costs.keep_between_classes(&twins);
        let is_lined_up = may_line_up && lineup::pays(twins.len(), &scale);
        if is_lined_up {
            let order = lineup::order(twins.len(), &pair_costs, &scale, deadline)?;
            pair_costs.renumber(&order);
            twins = order.iter().map(|&class| std::mem::take(&mut twins[class as usize])).collect();
        }

        footprint::check_instance(problem, &pair_costs)?;
        let mut rules = RuleSetBuilder::new(problem, &scale, &pair_costs);
        let (edges, own_pair_costs) = graph::edges(twins.len(), pair_costs, &mut rules, deadline)?;
        let stated_trxs = merged.as_ref().map(|(_, trxs)| &trxs[..]);
        let Classes { classes, trxs, numbers, domains, biases, losses, changes } =
            Classes::new(stated, stated_trxs, groups, &twins, &own_pair_costs, (&grid, &scale));
        let intermod_groups = rules::intermod_groups(problem, &grid, &numbers, rules.add_intermod_groups());
        let intermod_groups = IntermodGroups::new(intermod_groups, trxs.class_of.len(), &grid);
        let rules = rules.finish(&grid, &classes, &trxs.class_of, &numbers, deadline)?;
        let has_only_pair_costs = scale.largest > 0
            && !problem.objective.saves_spectrum()
            && !problem.may_leave_out()
            && intermod_groups.all.is_empty();
        let tiling = has_only_pair_costs.then(|| Tiling::new(&grid, &classes, &rules)).flatten();
        let (partners, arcs) = rayon::join(
            || graph::partners(&edges, &classes, &domains, &rules, deadline),
            || arcs::lay_out(&grid, &classes, &edges, &rules, tiling.is_some(), deadline),
        );
        let (graph, arcs) = (Graph::new(edges, partners?), arcs?);

        let change_terms = problem.change_terms();
        let is_clipped = problem.spectrum.listed.is_none() && grid.width() == limits::CHANNELS;
        let has_only_separations = problem.objective.saves_spectrum()
            && rules.more.items().is_empty()
            && rules.products_of.items().is_empty()
            && intermod_groups.all.is_empty()
            && changes.items().is_empty();
        Ok(Self {
            tiling,
            objective: problem.objective,
            exact: scale.exact && !is_clipped && problem.binding_baseline().is_none(),
            masks: has_only_separations.then(|| Masks::new(&grid, &classes, &domains, &graph)).flatten(),
            codes: None,
            is_lined_up,
            isa,
            grid,
            scale,
            classes,
            domains,
            trxs,
            rules,
            intermod_groups,
            graph,
            arcs,
            biases,
            losses,
            changes,
            change_terms,
        })
    }
}
