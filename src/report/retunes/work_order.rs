//! The way from one plan to another: each retune with its step, its gain and its reason.

use super::local::{Broken, LocalScore, LocalScorer, Trial};
use super::steps::Steps;
use crate::error::joined;
use crate::model::{CellId, Channel, Cost, Plan, Problem};
use crate::report::figures::brief;
use crate::report::sheet::{Column, Field, Sheet};

/// One row of a work order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Retune {
    /// The name of the transmitter's cell.
    pub cell: String,
    /// Its index there.
    pub trx: usize,
    /// `None` if it comes on the air.
    pub old: Option<Channel>,
    /// `None` if it goes off the air.
    pub new: Option<Channel>,
    /// From 1. Retunes that have to happen at once share a step.
    pub step: usize,
    /// The site of its cell.
    pub site: Option<String>,
    /// By how much it lowers the plan's value, once the retunes before it are done.
    pub gain: Cost,
    /// What it escapes, or whom it makes room for.
    pub reason: String,
}

/// Retunes in the order in which they are to be done.
#[derive(Default)]
pub struct WorkOrder(pub Vec<Retune>);

impl WorkOrder {
    /// A cell's TCH count as a set. Surplus carriers are switched off first, which can harm nothing.
    pub fn new(problem: &Problem, old: &Plan, new: &Plan) -> Self {
        let new = problem.match_rows(old, new, |_| true);
        let (left, surplus) = problem.switch_off(old, &new);
        let (mut order, mut scorer, mut trial) =
            (Self::default(), LocalScorer::new(problem), Trial::new(old));
        let differs = |&trx: &usize| old.channels[trx] != new.channels[trx];
        scorer.load(&(0..problem.transmitters()).filter(differs).collect::<Vec<_>>());
        for (step, gone) in (1..).zip(surplus) {
            // If the carrier that goes was scored, one that was not takes its place.
            let gain = problem.trxs(gone.cell).nth(gone.index).map_or(Cost::ZERO, |trx| {
                let [before, after] = scorer.retune(&mut trial, trx, left.channels[trx]);
                before.value - after.value
            });
            let row = Retune::new(problem, (gone.cell, gone.index), [Some(gone.channel), None]);
            order.0.push(Retune { step, gain, reason: "its cell needs fewer carriers".into(), ..row });
        }
        order.carry_on(&mut scorer, trial, &new);
        order
    }

    /// Adds the retunes that lead from `trial` to `new`.
    pub(super) fn carry_on(&mut self, scorer: &mut LocalScorer, mut trial: Trial, new: &Plan) {
        let (problem, old, at_end) = (scorer.problem, trial.plan.clone(), Trial::new(new));
        let Steps { steps, makes_room_for } = Steps::new(scorer, &old, new);
        for (step, trxs) in (self.0.len() + 1..).zip(steps) {
            for &trx in &trxs {
                let channels = [old.channels[trx], new.channels[trx]];
                let [mut before, after] = scorer.retune(&mut trial, trx, channels[1]);
                let gain = before.value - after.value;
                // Within a step, the rows above may have broken a rule that this one is bound to mend.
                if trx != trxs[0] {
                    let at_first = scorer.broken(&old, trx, true);
                    before.broken.retain(|broken| broken.is_among(&at_first));
                }
                let room = makes_room_for
                    .get(&trx)
                    .map(|&other| format!("makes room for {}", problem.describe(other)));
                let reason = match (channels, worst_escaped(&before, &after)) {
                    ([None, _], _) => "comes on the air".into(),
                    (_, Some(broken)) if broken.is_hard() || gain > Cost::ZERO || room.is_none() => {
                        escape(problem, broken)
                    }
                    _ if let Some(room) = room => room,
                    ([_, None], _) => "goes off the air".into(),
                    ([Some(old), _], _) if problem.objective.saves_spectrum() && !at_end.uses(old) => {
                        format!("clears channel {}", problem.channel_text(old))
                    }
                    _ => "escapes nothing".into(),
                };
                self.0.push(Retune {
                    step,
                    gain,
                    reason,
                    ..Retune::new(problem, problem.locate(trx), channels)
                });
            }
        }
    }

    /// For programs, with exact gains.
    pub fn sheet(&self, problem: &Problem) -> Sheet {
        sheet(problem, &self.0, |gain| gain.to_string())
    }

    /// For people.
    pub fn overview(&self, problem: &Problem) -> Sheet {
        sheet(problem, &self.0, brief).without_blank_columns()
    }
}

impl Retune {
    fn new(problem: &Problem, (cell, trx): (CellId, usize), positions: [Option<Channel>; 2]) -> Self {
        let [old, new] = positions.map(|at| at.map(|at| problem.spectrum.numbering.number(at)));
        let (cell, site) = (problem.cell(cell).name.clone(), problem.cell(cell).site.clone());
        Self { cell, trx, old, new, step: 0, site, gain: Cost::ZERO, reason: String::new() }
    }
}

pub(super) fn sheet(problem: &Problem, retunes: &[Retune], written: fn(Cost) -> String) -> Sheet {
    let channel = |number: Option<Channel>| {
        Field::channel(problem, number.map(|number| problem.spectrum.numbering.position(number)))
    };
    let columns: &[Column<Retune>] = &[
        ("cell", &|row| Field::text(&row.cell)),
        ("trx", &|row| Field::number(row.trx)),
        ("old", &|row| channel(row.old)),
        ("new", &|row| channel(row.new)),
        ("step", &|row| Field::number(row.step)),
        ("site", &|row| row.site.as_ref().map_or(Field::Blank, Field::text)),
        ("gain", &|row| Field::Number(written(row.gain))),
        ("reason", &|row| Field::text(&row.reason)),
    ];
    Sheet::of(retunes, columns)
}

/// The hard rule that a retune mends, or else the soft one on which it saves most.
fn worst_escaped<'a>(before: &'a LocalScore, after: &LocalScore) -> Option<&'a Broken> {
    let saving = |broken: &Broken| {
        let left = after.broken.iter().find(|other| other.rule == broken.rule).and_then(|other| other.cost);
        broken.cost.unwrap_or_default() - left.unwrap_or_default()
    };
    let mended = before.hard().find(|broken| !broken.is_among(&after.broken));
    mended.or_else(|| {
        before.broken.iter().filter(|broken| saving(broken) > Cost::ZERO).max_by_key(|broken| saving(broken))
    })
}

fn escape(problem: &Problem, broken: &Broken) -> String {
    let (kind, others) =
        (broken.rule.kind, joined(broken.others.iter().map(|&trx| problem.describe(trx)), " and "));
    match kind {
        _ if broken.is_forbidden => "leaves a channel that it may not use".into(),
        _ if others.is_empty() => format!("returns to its {kind}"),
        "interference" | "intermodulation" | "collision" | "confusion" => {
            format!("escapes {kind} with {others}")
        }
        _ => format!("mends the {kind} rule with {others}"),
    }
}
