//! What the page's script is given.

use serde::Serialize;

use crate::model::Channel;
use crate::report::figures::brief;
use crate::report::geometry::{Point, Shape, Symbol, is_on_the_globe};
use crate::report::review::Review;
use crate::report::sheet::{Field, Sheet};

/// The pairs that a page carries, worst first.
const MOST_PAIRS: usize = 100_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Network {
    cells: Sheet,
    /// A row for each cell.
    symbols: Sheet,
    /// Cells are given by their row.
    pairs: Sheet,
    /// In a plan of codes, what the codes are called, and the kind of each hard rule that two cells break.
    code: Option<&'static str>,
    clashes: Sheet,
    /// In order of frequency.
    channels: Sheet,
    /// Whether coordinates are known to be in metres.
    in_metres: bool,
    estimated: bool,
    /// In a plan of PRACH roots, the number after which they wrap round.
    ring: Option<u32>,
    /// To which leading zeros fill a channel or a code.
    digits: usize,
}

impl Network {
    pub fn new(review: &Review, symbols: &[Symbol]) -> Self {
        let (audit, problem) = (&review.audit, review.audit.problem);
        let pairs = audit.pairs.iter().take(MOST_PAIRS).map(|([a, b], burden)| {
            let [a, b] = [a.index(), b.index()].map(Field::number);
            vec![a, b, Field::number(burden.violations), Field::Number(brief(burden.cost))]
        });
        let clashes = audit.broken.iter().filter_map(|(breach, cost)| match breach.trxs()[..] {
            [a, b] if cost.is_none() && problem.codes.is_some() => {
                Some(vec![Field::number(a), Field::number(b), Field::text(breach.kind())])
            }
            _ => None,
        });
        let number = |at: Channel| problem.spectrum.numbering.number(at);
        let is_used = |at: &Channel| audit.usage.get(at).is_some_and(|&count| count > 0);
        let channels = audit.usage.keys().copied().filter(is_used).map(|at| {
            vec![
                Field::number(number(at)),
                Field::optional(
                    Some(at + problem.spectrum.step)
                        .filter(|above| problem.codes.is_none() && is_used(above))
                        .map(number),
                ),
            ]
        });
        Self {
            cells: review.cell_sheet(|burden| burden.whole_cost),
            symbols: symbol_sheet(symbols),
            pairs: Sheet::new(&["a", "b", "violations", "cost"], pairs),
            code: problem.codes.map(|codes| codes.kind.label()),
            clashes: Sheet::new(&["a", "b", "kind"], clashes),
            channels: Sheet::new(&["channel", "adjacent_above"], channels),
            in_metres: is_on_the_globe(problem),
            estimated: problem.estimated,
            ring: problem.preamble().map(|preamble| preamble.roots()),
            digits: problem.spectrum.numbering.digits(),
        }
    }
}

/// Seven digits are enough, once positions are taken from the first cell's.
fn symbol_sheet(symbols: &[Symbol]) -> Sheet {
    let short = |value: f64| Field::number(value as f32);
    let relative = |at: Point| [0, 1].map(|axis| short(at[axis] - symbols[0].at[axis]));
    let row = |symbol: &Symbol| {
        let mut row = [relative(symbol.at), [Field::number(symbol.mast), short(symbol.radius)]].concat();
        row.push(Field::optional(symbol.located_by.is_none().then_some(1)));
        match symbol.shape {
            Shape::Sector(sector) => {
                row.extend([sector.bearing, sector.width, sector.inner, sector.outer].map(short));
                row.extend([const { Field::Blank }; 3]);
            }
            Shape::Link(link) => {
                row.extend([const { Field::Blank }; 4]);
                row.push(Field::number(link.partner.index()));
                row.extend(relative(link.middle(symbol.at, symbols[link.partner.index()].at)));
            }
        }
        row
    };
    let header = [
        "x", "y", "mast", "radius", "adrift", "bearing", "width", "inner", "outer", "partner", "middle_x",
        "middle_y",
    ];
    Sheet::new(&header, symbols.iter().map(row)).without_blank_columns()
}
