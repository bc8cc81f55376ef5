//! What the relations of a problem mean for pairs of transmitters.

use std::ops::Range;

use super::{CellId, Cost, Distance, Price, Problem, Relation, Requirement};

/// What a rule checks about the distance between two transmitters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    AtLeast(Distance, Price),
    Exactly(Distance, Price),
    /// Not a multiple of this. The price is never a shortfall, and is that of both directions together.
    Modulo(u32, Price),
    /// Both directions together.
    Interference {
        co: Cost,
        adjacent: Cost,
    },
}

/// Why a rule exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    CoCell,
    CoSite,
    Handover,
    Separation,
    Exact,
    Interference,
    Spacing,
    Collision,
    Modulo,
}

/// A test on every unordered pair of different transmitters from `a` and `b`, which are equal or disjoint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The cells of `a` and of `b`, lower first.
    pub cells: [CellId; 2],
    pub a: Range<usize>,
    pub b: Range<usize>,
    pub test: Test,
    pub origin: Origin,
}

impl Origin {
    pub fn name(self) -> &'static str {
        match self {
            Self::CoCell => "co-cell",
            Self::CoSite => "co-site",
            Self::Handover => "handover",
            Self::Separation => "separation",
            Self::Exact => "exact distance",
            Self::Interference => "interference",
            Self::Spacing => "spacing",
            Self::Collision => "collision",
            Self::Modulo => "modulo",
        }
    }
}

impl Rule {
    pub fn pair_count(&self) -> u64 {
        pair_count(&self.a, &self.b)
    }
}

/// The unordered pairs of different transmitters from two ranges, which are equal or disjoint.
pub fn pair_count(a: &Range<usize>, b: &Range<usize>) -> u64 {
    let (left, right) = (a.len() as u64, b.len() as u64);
    if a == b { left * left.saturating_sub(1) / 2 } else { left * right }
}

/// What two cells have in common before any relation.
#[derive(Clone, Copy)]
pub enum Kinship {
    OneCell,
    OneSite,
    None,
}

/// Visits the rules between two cells, lower first, which have these `relations`.
/// With `all_hard`, everything soft joins their hard separation.
pub fn between(
    problem: &Problem,
    cells: [CellId; 2],
    kinship: Kinship,
    relations: &[Relation],
    all_hard: bool,
    visit: &mut impl FnMut(Rule),
) {
    if !problem.share_carrier(cells[0], cells[1]) {
        return;
    }
    let [a, b] = cells.map(|cell| problem.trxs(cell));
    let mut emit = |a: &Range<usize>, b: &Range<usize>, test, origin| {
        if pair_count(a, b) > 0 {
            visit(Rule { cells, a: a.clone(), b: b.clone(), test, origin });
        }
    };
    let (mut hard, mut moduli) = (HardSeparation::new(), Moduli::default());
    let (mut co, mut adjacent) = (Cost::ZERO, Cost::ZERO);
    for relation in relations {
        match relation.requirement {
            Requirement::Handover if problem.codes.is_some() => hard.is_collision = true,
            Requirement::Handover => {
                let [bb, bt, tb, tt] = problem.handover;
                if relation.from == cells[0] {
                    hard.imply([bb, bt, tb, tt], Origin::Handover);
                }
                if relation.to == cells[0] {
                    hard.imply([bb, tb, bt, tt], Origin::Handover);
                }
            }
            Requirement::Override(distance) => hard.replaced = hard.replaced.max(Some(distance)),
            Requirement::Separation(_, price)
            | Requirement::Exact(_, price)
            | Requirement::Modulo(_, price)
                if is_free(price) => {}
            Requirement::Separation(distance, price) if all_hard || price == Price::Hard => {
                hard.require(distance, Origin::Separation);
            }
            Requirement::Separation(distance, price) => {
                emit(&a, &b, Test::AtLeast(distance, price), Origin::Separation);
            }
            Requirement::Exact(distance, price) => {
                let price = if all_hard { Price::Hard } else { price };
                emit(&a, &b, Test::Exactly(distance, price), Origin::Exact);
            }
            Requirement::Modulo(modulus, price) => moduli.add(modulus, price, all_hard),
            Requirement::Interference { co: more_co, adjacent: more_adjacent } => {
                co += more_co;
                adjacent += more_adjacent;
            }
        }
    }
    moduli
        .0
        .into_iter()
        .for_each(|(modulus, price)| emit(&a, &b, Test::Modulo(modulus, price), Origin::Modulo));
    match kinship {
        Kinship::OneCell => hard.imply([problem.co_cell_of(cells[0]); 4], Origin::CoCell),
        Kinship::OneSite => hard.imply([problem.co_site; 4], Origin::CoSite),
        Kinship::None => {}
    }
    hard.require(problem.spacing(cells[0]).max(problem.spacing(cells[1])), Origin::Spacing);
    if co + adjacent > Cost::ZERO {
        let steps = if adjacent > Cost::ZERO { 2 } else { 1 };
        match all_hard {
            true => hard.require(Distance(steps * problem.spectrum.step.0), Origin::Interference),
            false => emit(&a, &b, Test::Interference { co, adjacent }, Origin::Interference),
        }
    }

    let mut separate = |a: &Range<usize>, b: &Range<usize>, (distance, origin)| {
        if distance > Distance::ZERO {
            emit(a, b, Test::AtLeast(distance, Price::Hard), origin);
        }
    };
    let by_role = hard.by_role();
    if by_role.iter().all(|role| role.0 == by_role[0].0) {
        return separate(&a, &b, by_role[0]);
    }
    let roles = |trxs: &Range<usize>| {
        let split = trxs.end.min(trxs.start + 1);
        [trxs.start..split, split..trxs.end]
    };
    for (role, need) in by_role.into_iter().enumerate() {
        // Within one cell, TCH to BCCH is the same pair as BCCH to TCH.
        if cells[0] != cells[1] || role != 2 {
            separate(&roles(&a)[role / 2], &roles(&b)[role % 2], need);
        }
    }
}

fn is_free(price: Price) -> bool {
    matches!(price, Price::Penalty(Cost::ZERO) | Price::Shortfall(Cost::ZERO))
}

/// The modulo rules on one pair of cells: for each modulus at most one that is hard, and one with the summed costs.
#[derive(Default)]
struct Moduli(Vec<(u32, Price)>);

impl Moduli {
    fn add(&mut self, modulus: u32, price: Price, all_hard: bool) {
        let price = price.cost().filter(|_| !all_hard).map_or(Price::Hard, Price::Penalty);
        let is_like =
            |rule: &&mut (u32, Price)| rule.0 == modulus && (rule.1 == Price::Hard) == (price == Price::Hard);
        match (self.0.iter_mut().find(is_like), price) {
            (Some((_, Price::Penalty(sum))), Price::Penalty(cost)) => *sum += cost,
            (Some(_), _) => {}
            (None, _) => self.0.push((modulus, price)),
        }
    }
}

type Need = (Distance, Origin);

/// The hard separations that apply to one pair of cells.
struct HardSeparation {
    /// From co-cell, co-site and handover, by role.
    implied: [Need; 4],
    replaced: Option<Distance>,
    required: Need,
    /// Whether they are neighbours in a problem of codes, where any other separation says the same.
    is_collision: bool,
}

impl HardSeparation {
    fn new() -> Self {
        let none = (Distance::ZERO, Origin::Separation);
        Self { implied: [none; 4], replaced: None, required: none, is_collision: false }
    }

    fn imply(&mut self, by_role: [Distance; 4], origin: Origin) {
        for (need, distance) in self.implied.iter_mut().zip(by_role) {
            *need = larger(*need, (distance, origin));
        }
    }

    fn require(&mut self, distance: Distance, origin: Origin) {
        self.required = larger(self.required, (distance, origin));
    }

    fn by_role(&self) -> [Need; 4] {
        if self.is_collision {
            return [(Distance::LEAST, Origin::Collision); 4];
        }
        let replace = |implied| self.replaced.map_or(implied, |distance| (distance, Origin::Separation));
        self.implied.map(|implied| larger(replace(implied), self.required))
    }
}

fn larger(held: Need, other: Need) -> Need {
    if other.0 > held.0 { other } else { held }
}
