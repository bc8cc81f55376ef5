//! From a problem to an [`Instance`]. Each step makes one of its parts, whole.

mod arcs;
mod biases;
mod bonds;
mod changes;
mod classes;
mod codes;
mod footprint;
mod graph;
mod grid;
mod groups;
mod lineup;
mod mixers;
mod reach;
mod rules;
mod scale;
mod service;
mod terms;
mod twins;

use self::bonds::GroupBonds;
use self::classes::Classes;
use self::groups::Groups;
use self::rules::RuleSetBuilder;
use super::instance::{Graph, Instance, Masks, Mixers};
use super::kernel::Isa;
use crate::error::Result;
use crate::guard::Watch;
use crate::model::{ChangeTerms, Problem, limits};

impl Instance {
    /// Fails if some transmitter has no usable channel, or if time or memory runs out.
    pub fn new(stated: &Problem, isa: Isa, watch: &Watch) -> Result<Self> {
        Self::compile(stated, isa, true, watch)
    }

    /// With the classes in the order of their cells, as a state that was saved for such an instance needs them.
    pub fn without_lineup(stated: &Problem, isa: Isa, watch: &Watch) -> Result<Self> {
        Self::compile(stated, isa, false, watch)
    }

    fn compile(stated: &Problem, isa: Isa, may_line_up: bool, watch: &Watch) -> Result<Self> {
        if stated.codes.is_some() {
            let codes = Some(codes::network(stated, watch)?);
            let residues = Self::compile(&stated.of_residues(true, watch)?, isa, may_line_up, watch)?;
            return Ok(Self { codes, exact: false, ..residues });
        }
        let merged = stated.with_like_cells_merged();
        let problem = merged.as_ref().map_or(stated, |(problem, _)| problem);
        footprint::check_implied_rules(problem)?;

        let mut grid = grid::lay_out(problem, watch)?;
        footprint::check_table(problem.cells.len(), &grid)?;
        let mut groups = Groups::new(problem, &mut grid, watch)?;
        footprint::check_groups(problem, groups.list.len(), &grid)?;
        groups.count_changes(problem, &grid);
        let scale = scale::fit(problem, &grid, if groups.has_duplex() { 2 } else { 1 }, watch)?;
        let dependences = service::dependences(problem, &mut grid, &mut groups);
        let mut bonds = GroupBonds::new(problem, &grid, &scale, &mut groups, dependences, watch)?;
        let mut twins = twins::find(&groups, &bonds, watch)?;
        bonds.keep_between_classes(&twins);
        let is_lined_up = may_line_up && lineup::pays(twins.len(), &scale);
        if is_lined_up {
            let order = lineup::order(twins.len(), &bonds, &scale, watch)?;
            bonds.renumber(&order);
            twins = order.iter().map(|&class| std::mem::take(&mut twins[class as usize])).collect();
        }

        footprint::check_instance(problem, &bonds)?;
        let mut rules = RuleSetBuilder::new(problem, &scale, &bonds);
        let (edges, own_bonds) = graph::edges(twins.len(), bonds, &mut rules, watch)?;
        let stated_trxs = merged.as_ref().map(|(_, trxs)| &trxs[..]);
        let Classes { classes, trxs, numbers, domains, biases, losses, changes } =
            Classes::new(stated, stated_trxs, groups, &twins, &own_bonds, (&grid, &scale));
        let mixers = mixers::gather(problem, &grid, &numbers, rules.add_mixers());
        let mixers = Mixers::new(mixers, trxs.class_of.len(), &grid);
        let rules = rules.finish(&grid, &classes, &trxs.class_of, &numbers, watch)?;
        let (partners, arcs) = rayon::join(
            || graph::partners(&edges, &classes, &domains, &rules, watch),
            || arcs::lay_out(&grid, &classes, &edges, &rules, watch),
        );
        let (graph, arcs) = (Graph::new(edges, partners?), arcs?);

        let change_terms = problem.baseline.as_ref().map(|live| live.terms).unwrap_or_default();
        let is_clipped = problem.spectrum.listed.is_none() && grid.width() == limits::CHANNELS;
        let has_only_separations = problem.objective.saves_spectrum()
            && rules.more.items().is_empty()
            && rules.products_of.items().is_empty()
            && mixers.all.is_empty()
            && changes.items().is_empty();
        Ok(Self {
            objective: problem.objective,
            exact: scale.exact && !is_clipped && change_terms == ChangeTerms::default(),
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
            mixers,
            graph,
            arcs,
            biases,
            losses,
            changes,
            change_terms,
        })
    }
}
