//! All that a report says about a plan, whatever its format.

use super::audit::Burden;
use super::diff::ChangeCounts;
use super::figures::{brief, rounded};
use super::sheet::{Column, Field, Sheet};
use super::{Audit, Diff, Results};
use crate::error::joined;
use crate::model::{Cell, CellId, Channel, Cost, Plan, Problem};
use crate::sorting::Sorting;

/// What the headings of the columns about the live plan start with.
const OLD: &str = "old_";

pub struct Review<'a> {
    pub audit: Audit<'a>,
    pub results: Results,
    pub live: Option<Live<'a>>,
}

/// The plan that is on the air, and the way from it to the new one.
pub struct Live<'a> {
    pub audit: Audit<'a>,
    pub diff: Diff,
}

/// What happens to a cell of a live network.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Unchanged,
    Retuned,
    /// It gains or loses transmitters, and the others stay as they are.
    Resized,
    /// It had no channel.
    New,
}

impl Change {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Retuned => "retuned",
            Self::Resized => "resized",
            Self::New => "new",
        }
    }
}

impl Live<'_> {
    pub fn results(&self) -> &Results {
        &self.diff.results[0]
    }

    pub fn change(&self, cell: CellId) -> Change {
        let Audit { problem, plan, .. } = self.audit;
        let counts = self.diff.by_cell[cell.index()];
        let was_on_air =
            counts.switched_off > 0 || plan.channels[problem.trxs(cell)].iter().any(Option::is_some);
        match () {
            _ if counts == ChangeCounts::default() => Change::Unchanged,
            _ if counts.changes > 0 => Change::Retuned,
            _ if was_on_air => Change::Resized,
            _ => Change::New,
        }
    }
}

impl<'a> Review<'a> {
    /// `old` is the plan to show the changes from.
    pub fn new(problem: &'a Problem, plan: &'a Plan, old: Option<&'a Plan>) -> Self {
        let audit = Audit::new(problem, plan);
        let live =
            old.map(|old| Live { audit: Audit::new(problem, old), diff: Diff::new(problem, old, plan) });
        let results = live.as_ref().map_or_else(|| audit.results(), |live| live.diff.results[1].clone());
        Self { audit, results, live }
    }

    pub fn title(&self) -> String {
        let problem = self.audit.problem;
        format!("{} plan for {}", problem.codes.map_or("Frequency", |codes| codes.kind.label()), problem.name)
    }

    /// Those by which codes are shown: of the problem's rules, and the one that matters most for their kind.
    fn moduli(&self) -> Vec<u32> {
        let problem = self.audit.problem;
        let Some(codes) = problem.codes else { return Vec::new() };
        let mut moduli: Vec<u32> = problem.moduli().into_iter().chain(codes.kind.main_modulus()).collect();
        moduli.order();
        moduli.dedup();
        moduli
    }

    /// A row for each cell, in order: the page's data, and the attributes in KML and GeoJSON. A column that no cell
    /// has anything for is left out. `cost` picks a cell's cost.
    pub fn cell_sheet(&self, cost: fn(&Burden) -> Cost) -> Sheet {
        let problem = self.audit.problem;
        let text = |text: &Option<String>| text.as_ref().map_or(Field::Blank, Field::text);
        let columns: &[Column<Cell>] = &[
            ("cell", &|cell| Field::text(&cell.name)),
            ("site", &|cell| text(&cell.site)),
            ("band", &|cell| text(&cell.band)),
            ("carrier", &|cell| text(&cell.carrier)),
            ("roots", &|cell| Field::optional(problem.preamble().map(|_| cell.roots))),
            ("transmitters", &|cell| Field::number(cell.demand)),
            ("azimuth", &|cell| Field::optional(cell.azimuth)),
            ("beamwidth", &|cell| Field::optional(cell.beamwidth)),
            ("height", &|cell| Field::optional(cell.height)),
            ("traffic", &|cell| Field::optional(cell.traffic)),
        ];
        let mut sheet = with_plan(Sheet::of(&problem.cells, columns), "", &self.audit, &self.results, cost);
        for modulus in self.moduli() {
            let residue = |code: &Option<Channel>| Field::optional(code.map(|code| code.residue(modulus)));
            sheet = sheet.with_column(&format!("mod{modulus}"), self.audit.plan.channels.iter().map(residue));
        }
        if let Some(live) = &self.live {
            sheet = with_plan(sheet, OLD, &live.audit, live.results(), cost)
                .with_column("change", problem.cell_ids().map(|cell| Field::text(live.change(cell).name())))
                .with_column("changes", live.diff.by_cell.iter().map(|counts| Field::number(counts.changes)));
        }
        sheet.without_blank_columns()
    }
}

/// Adds the columns that are about one plan, with `prefix` before their headings.
fn with_plan(
    sheet: Sheet,
    prefix: &str,
    audit: &Audit,
    results: &Results,
    cost: fn(&Burden) -> Cost,
) -> Sheet {
    let Audit { problem, plan, burdens, .. } = audit;
    let channels = |cell: CellId| {
        // Carriers beyond the demand are on the air, but no part of a new plan.
        let surplus = plan.surplus_of(cell).filter(|_| prefix == OLD);
        let positions = problem.trxs(cell).filter_map(|trx| plan.channels[trx]).chain(surplus);
        Field::Text(joined(positions.map(|at| problem.channel_text(at)), " "))
    };
    let interfered = |cell: CellId| {
        let traffic = results.cell_traffic.as_ref()?[cell.index()];
        (traffic.carried > 0.0).then(|| rounded(100.0 * traffic.share()))
    };
    let columns: [(&str, &dyn Fn(CellId) -> Field); 6] = [
        ("channel", &|cell| {
            Field::optional(problem.trxs(cell).next().and_then(|trx| plan.number(problem, trx)))
        }),
        ("channels", &channels),
        ("unassigned", &|cell| {
            Field::number(problem.trxs(cell).filter(|&trx| plan.channels[trx].is_none()).count())
        }),
        ("hard_violations", &|cell| Field::number(burdens[cell.index()].violations)),
        ("cost", &|cell| Field::Number(brief(cost(&burdens[cell.index()])))),
        ("interfered_percent", &|cell| Field::optional(interfered(cell))),
    ];
    columns.into_iter().fold(sheet, |sheet, (heading, field)| {
        sheet.with_column(&format!("{prefix}{heading}"), problem.cell_ids().map(field))
    })
}
