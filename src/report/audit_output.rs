//! An audit as tables, and as the text and JSON that `check` prints.

use serde_json::{Value, json};

use super::audit::{Audit, Burden};
use super::figures::{already_there_json, counted, fields, labelled};
use super::results::Results;
use super::sheet::{Field, Sheet};
use super::unserved_sheet;
use crate::model::{Breach, CellId, Cost};

impl Audit<'_> {
    pub(super) fn name(&self, cell: CellId) -> Field {
        Field::text(&self.problem.cell(cell).name)
    }

    /// The cell, index and channel of a transmitter.
    fn placement(&self, trx: Option<usize>) -> [Field; 3] {
        let Some(trx) = trx else { return [Field::Blank, Field::Blank, Field::Blank] };
        let (cell, index) = self.problem.locate(trx);
        [self.name(cell), Field::number(index), Field::channel(self.problem, self.plan.channels[trx])]
    }

    pub fn broken_sheet(&self) -> Sheet {
        let row = |(breach, cost): &(Breach, Option<Cost>)| {
            let (trxs, distances) = (breach.trxs(), breach.distances(self.problem));
            let start =
                [Field::text(breach.kind()), Field::text(if cost.is_some() { "soft" } else { "hard" })];
            let [needed, actual] = [0, 1].map(|which| Field::optional(distances.map(|both| both[which])));
            let end = [
                needed,
                actual,
                Field::optional(*cost),
                Field::Text(breach.describe(self.problem, self.plan)),
            ];
            [&start[..], &self.placement(trxs.first().copied()), &self.placement(trxs.get(1).copied()), &end]
                .concat()
        };
        let header = [
            "kind",
            "severity",
            "cell",
            "trx",
            "channel",
            "other_cell",
            "other_trx",
            "other_channel",
            "needed",
            "actual",
            "cost",
            "description",
        ];
        Sheet::new(&header, self.broken.iter().map(row))
    }

    pub fn cell_sheet(&self) -> Sheet {
        let row = |(cell, burden): (CellId, Burden)| [&[self.name(cell)][..], &burden.fields()].concat();
        Sheet::new(&["cell", "hard_violations", "cost"], self.worst_cells().into_iter().map(row))
    }

    pub fn pair_sheet(&self, most: usize) -> Sheet {
        let row = |&([a, b], burden): &([CellId; 2], Burden)| {
            [[self.name(a), self.name(b)], burden.fields()].concat()
        };
        Sheet::new(&["cell", "other_cell", "hard_violations", "cost"], self.pairs.iter().take(most).map(row))
    }

    pub fn channel_sheet(&self) -> Sheet {
        let row = |(&channel, count): (_, &usize)| {
            vec![Field::channel(self.problem, Some(channel)), Field::number(count)]
        };
        Sheet::new(&["channel", "transmitters"], self.usage.iter().map(row))
    }

    /// The plan's results, the shares of the cost, and the use of the spectrum.
    pub fn overview(&self, results: &Results) -> Vec<(&'static str, String)> {
        let mut rows = results.rows();
        if self.shares != [Cost::ZERO; 3] && self.problem.codes.is_none() {
            let [co, adjacent, other] = self.fractions().map(|fraction| 100.0 * fraction);
            rows.push((
                "cost shares",
                format!("co-channel {co:.1}%, adjacent {adjacent:.1}%, other {other:.1}%"),
            ));
        }
        let available =
            self.problem.spectrum.listed.as_ref().map(|listed| format!(" of {}", listed.as_slice().len()));
        let busiest = self.usage.values().max().copied().unwrap_or(0);
        let (label, user) = if self.problem.codes.is_some() {
            ("codes used", "cell")
        } else {
            ("channels used", "transmitter")
        };
        rows.push((
            label,
            format!(
                "{}{}, by up to {} each",
                self.score.order,
                available.unwrap_or_default(),
                counted(busiest, user)
            ),
        ));
        rows
    }

    /// One line for each of the first `most` broken rules and transmitters without a channel.
    pub fn faults(&self, most: usize) -> Vec<String> {
        let wanted = self.problem.codes.map_or("channel", |codes| codes.kind.label());
        let missing = self.missing().map(|trx| format!("{} has no {wanted}", self.problem.describe(trx)));
        let broken = self.broken.iter().map(|(breach, cost)| {
            let remark = match cost {
                Some(cost) => format!(", at a cost of {cost:.6}"),
                None if self.problem.is_already_there(breach, self.plan) => {
                    ", which was already there".into()
                }
                None => String::new(),
            };
            breach.describe(self.problem, self.plan) + &remark
        });
        let mut lines: Vec<String> = missing.chain(broken).take(most).collect();
        let more = self.score.missing() as usize + self.broken.len() + self.unlisted - lines.len();
        lines.extend((more > 0).then(|| format!("and {more} more")));
        lines
    }

    /// Every broken hard rule is listed, and `top` of everything else.
    pub fn text(&self, top: usize) -> String {
        let hard = self.broken.iter().filter(|(_, cost)| cost.is_none()).count();
        let faults = self.faults(hard + top + top.min(self.score.missing() as usize));
        let usage: Vec<String> = self
            .usage
            .iter()
            .filter(|(_, count)| **count > 0)
            .map(|(&at, count)| format!("{}:{count}", self.problem.channel_text(at)))
            .collect();
        let sheet = |sheet: Sheet| if sheet.rows.is_empty() { String::new() } else { sheet.text() };
        let mut sections = vec![
            ("Broken rules", faults.iter().map(|line| format!("{line}\n")).collect()),
            ("Left out", sheet(unserved_sheet(self.problem, self.plan).without_blank_columns())),
            ("Worst cells", sheet(self.cell_sheet().first(top))),
        ];
        if self.problem.codes.is_some() {
            let of_codes = self.code_sheets().into_iter();
            sections.extend(
                of_codes.map(|table| (table.title, sheet(table.cut_to(top).without_blank_columns()))),
            );
        } else {
            let usage = usage.chunks(12).map(|line| line.join("  ") + "\n").collect();
            sections.extend([
                ("Worst pairs", sheet(self.pair_sheet(top))),
                ("Transmitters on each channel", usage),
            ]);
        }
        let sections = sections
            .into_iter()
            .filter(|(_, body)| !body.is_empty())
            .map(|(title, body)| format!("\n{title}\n{body}"));
        let results = self.results();
        labelled(self.overview(&results)) + &results.band_sheet().paragraph() + &sections.collect::<String>()
    }

    pub fn json(&self, top: usize) -> Value {
        let [co, adjacent, _] = self.fractions();
        let mut all = self.results().json();
        all.extend(fields(json!({
            "co_channel_share": co,
            "adjacent_channel_share": adjacent,
            "channels_available": self.problem.spectrum.listed.as_ref().map(|listed| listed.as_slice().len()),
        })));
        let mut add = |key: &str, value: Value| all.insert(key.into(), value);
        add("broken_rules", self.broken_sheet().json());
        add("already_there", already_there_json(self.problem, self.plan));
        add("worst_cells", self.cell_sheet().first(top).json());
        add("worst_pairs", self.pair_sheet(top).json());
        add("channel_use", self.channel_sheet().json());
        for table in self.code_sheets() {
            add(table.key, table.cut_to(top).json());
        }
        if self.problem.may_leave_out() {
            add("unserved", unserved_sheet(self.problem, self.plan).json());
        }
        all.into()
    }
}

impl Burden {
    fn fields(self) -> [Field; 2] {
        [Field::number(self.violations), Field::Number(super::figures::brief(self.cost))]
    }
}
