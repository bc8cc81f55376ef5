//! Why a transmitter has its channel, and what else it could have.

use serde_json::{Value, json};

use super::local::{LocalScore, LocalScorer, Trial};
use super::way_in::{MOST_RETUNES, way_in};
use super::work_order::{Retune, WorkOrder, sheet};
use crate::error::{Result, joined, some_of};
use crate::model::{Channel, Cost, Plan, Problem, name_key};
use crate::report::figures::{ESTIMATED, brief, counted, grouped, number};
use crate::report::sheet::{Column, Field, Sheet};
use crate::sorting::Sorting;

/// What [`Problem::explain`] finds for one transmitter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The channel that it has.
    pub channel: Option<Channel>,
    /// Each channel that it may use, the best first: by the hard rules that it would break, and then by `change`.
    pub options: Vec<ChannelOption>,
    /// If no channel is free, a few retunes that make room, its own among them. There may be a way that is not found.
    pub way_in: Option<Vec<Retune>>,
    trx: usize,
}

/// What would happen if a transmitter took one channel, and all others stayed where they are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChannelOption {
    /// As files number it.
    pub channel: Channel,
    /// What that would add to the plan's value. It is negative for a better plan.
    pub change: Cost,
    /// The number of hard rules that the transmitter would break.
    pub hard_violations: usize,
    /// The cells with which it would break them. Its own is among them if it would leave a pin.
    pub blocked_by: Vec<String>,
    /// The kinds of those rules, as `check` names them.
    pub rules: Vec<&'static str>,
    /// The cells with which it would have soft costs, each with their sum, the dearest first.
    pub interferers: Vec<(String, Cost)>,
}

impl Problem {
    /// Ranks the channels of transmitter `trx` of a cell, whether or not the plan gives it one.
    ///
    /// ```
    /// use freqplan::{Cell, Channel, Plan, ProblemBuilder};
    ///
    /// let mut builder = ProblemBuilder::new((1..=2).map(Channel::whole));
    /// builder.cell(Cell::new("Hill", 2))?;
    /// let problem = builder.build()?;
    ///
    /// let plan = Plan::from_rows(&problem, [("Hill", 0, Channel::whole(1))])?;
    /// let options = problem.explain(&plan, "Hill", 1)?.options;
    /// assert_eq!((options[0].channel, &options[1].rules[..]), (Channel::whole(2), &["co-cell"][..]));
    /// # Ok::<(), freqplan::Error>(())
    /// ```
    pub fn explain(&self, plan: &Plan, cell: &str, trx: usize) -> Result<Explanation> {
        // The plan checks the name and the index.
        let channel = plan.channel(self, cell, trx)?;
        let trx = self.trxs(self.cells_by_name()[&name_key(cell)]).start + trx;
        let (mut scorer, mut trial) = (LocalScorer::new(self), Trial::new(plan));
        scorer.load(&[trx]);
        let [now, without_it] = scorer.retune(&mut trial, trx, None);
        let mut ranked = Vec::new();
        for position in scorer.channels(&Trial::new(plan), trx) {
            trial.set(trx, Some(position));
            let mut score = scorer.score(&trial, trx);
            score.broken.retain(|broken| !broken.is_among(&without_it.broken) || broken.others.is_empty());
            if !score.broken.iter().any(|broken| broken.is_forbidden) {
                let option = ChannelOption::new(self, trx, position, &score, score.value - now.value);
                let is_retune = Some(option.channel) != channel;
                ranked.push(((option.hard_violations, option.change, score.soft_cost(), is_retune), option));
            }
        }
        ranked.order_by_key(|&(rank, _)| rank);
        let options: Vec<_> = ranked.into_iter().map(|(_, option)| option).collect();
        let is_shut_out = options.first().is_some_and(|best| best.hard_violations > 0);
        let way_in = is_shut_out.then(|| way_in(&mut scorer, plan, trx)).flatten().map(|new| {
            let mut order = WorkOrder::default();
            order.carry_on(&mut scorer, Trial::new(plan), &new);
            order.0
        });
        Ok(Explanation { channel, options, way_in, trx })
    }
}

impl ChannelOption {
    fn new(problem: &Problem, trx: usize, position: Channel, score: &LocalScore, change: Cost) -> Self {
        let (mut blockers, mut rules, mut costs) = (Vec::new(), Vec::new(), Vec::new());
        for broken in &score.broken {
            let others = if broken.others.is_empty() { &[trx][..] } else { &broken.others };
            let mut cells: Vec<_> = others.iter().map(|&other| problem.locate(other).0).collect();
            cells.dedup();
            match broken.cost {
                Some(cost) => costs.extend(cells.into_iter().map(|cell| (cell, cost))),
                None => {
                    blockers.extend(cells);
                    rules.push(broken.rule.kind);
                }
            }
        }
        blockers.order();
        blockers.dedup();
        rules.order();
        rules.dedup();
        costs.order();
        let name = |cell| problem.cell(cell).name.clone();
        let of_cells = costs.chunk_by(|a, b| a.0 == b.0);
        let mut interferers: Vec<(String, Cost)> =
            of_cells.map(|costs| (name(costs[0].0), costs.iter().map(|&(_, cost)| cost).sum())).collect();
        interferers.order_by(|a, b| b.1.cmp(&a.1));
        Self {
            channel: problem.spectrum.numbering.number(position),
            change,
            hard_violations: score.hard().count(),
            blocked_by: blockers.into_iter().map(name).collect(),
            rules,
            interferers,
        }
    }

    fn field(&self, problem: &Problem) -> Field {
        Field::channel(problem, Some(problem.spectrum.numbering.position(self.channel)))
    }
}

impl Explanation {
    /// As `freqplan explain --json` prints it. `problem` is the one that was explained.
    pub fn to_json(&self, problem: &Problem) -> String {
        let option = |option: &ChannelOption| {
            let interferers =
                option.interferers.iter().map(|(cell, cost)| json!({ "cell": cell, "cost": number(cost) }));
            json!({
                "channel": option.field(problem),
                "change": number(option.change),
                "blocked_by": option.blocked_by,
                "hard_violations": option.hard_violations,
                "rules": option.rules,
                "interferers": interferers.collect::<Value>(),
            })
        };
        let (cell, index) = problem.locate(self.trx);
        let position = self.channel.map(|number| problem.spectrum.numbering.position(number));
        json!({
            "cell": problem.cell(cell).name,
            "trx": index,
            "channel": Field::channel(problem, position),
            "objective": problem.objective,
            "estimated": problem.estimated,
            "options": self.options.iter().map(option).collect::<Value>(),
            "way_in": self.way_in.as_ref().map(|retunes| sheet(problem, retunes, |gain| gain.to_string()).json()),
        })
        .to_string()
    }

    /// With the `top` best channels, and its own.
    pub(crate) fn text(&self, problem: &Problem, top: usize) -> String {
        let what = problem.codes.map_or("channel", |codes| codes.kind.label());
        let is_own = |option: &ChannelOption| Some(option.channel) == self.channel;
        let ranked: Vec<_> =
            (1..).zip(&self.options).filter(|&(rank, option)| rank <= top || is_own(option)).collect();
        let words = |text: String| if text.is_empty() { Field::Blank } else { Field::Text(text) };
        let columns: &[Column<(usize, &ChannelOption)>] = &[
            ("rank", &|(rank, _)| Field::number(rank)),
            (what, &|(_, option)| option.field(problem)),
            ("change", &|(_, option)| {
                if is_own(option) { Field::text("now") } else { Field::Number(brief(option.change)) }
            }),
            ("breaks", &|(_, option)| words(option.rules.join(", "))),
            ("blocked_by", &|(_, option)| words(some_of(option.blocked_by.iter().cloned()))),
            ("worst_interferer", &|(_, option)| {
                words(joined(
                    option.interferers.first().map(|(cell, cost)| format!("{cell} ({})", brief(*cost))),
                    "",
                ))
            }),
        ];
        let place = match (self.channel, ranked.iter().find(|(_, option)| is_own(option))) {
            (None, _) => format!("has no {what}"),
            (_, Some((_, own))) => format!("has {what} {}", own.field(problem).as_str()),
            (Some(channel), None) => format!("has {what} {channel}, which it may not use"),
        };
        let free = self.options.iter().filter(|option| option.hard_violations == 0).count();
        let (all, table) =
            (counted(self.options.len(), what), Sheet::of(&ranked, columns).without_blank_columns());
        let ending = match &self.way_in {
            Some(retunes) => {
                format!(
                    "\nThese retunes make room\n{}",
                    sheet(problem, retunes, brief).without_blank_columns().text()
                )
            }
            None if free == 0 => {
                format!("\nNo way to make room in up to {MOST_RETUNES} retunes was found.\n")
            }
            None => String::new(),
        };
        let estimated = if problem.estimated { format!("\nnote: {ESTIMATED}\n") } else { String::new() };
        let (name, free) = (problem.describe(self.trx), grouped(free));
        format!(
            "{name} {place}\nfree of hard rules: {free} of its {all}\n{}{ending}{estimated}",
            table.paragraph()
        )
    }
}
