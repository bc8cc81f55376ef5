//! Re-planning: what counts as a change from a live plan.

use serde::{Deserialize, Serialize};

use super::{Channel, Cost, Hold, Plan, Preset, Problem};

/// What changes cost, and how many are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChangeTerms {
    pub cost: Cost,
    pub most: Option<u64>,
}

impl ChangeTerms {
    /// What so many changes cost, and how many of them are too many.
    pub fn judge(self, changes: u64) -> (Cost, u64) {
        (
            Cost(self.cost.0.saturating_mul(changes.into())),
            self.most.map_or(0, |most| changes.saturating_sub(most)),
        )
    }
}

/// A live plan, and the terms for leaving it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    pub plan: Plan,
    pub terms: ChangeTerms,
}

impl Problem {
    /// The transmitters that have to be retuned or switched off. A cell's transmitter 0 counts on its own
    /// and its others as a set. A first channel is no change.
    pub(crate) fn count_changes(&self, old: &Plan, new: &Plan) -> usize {
        let new = self.match_rows(old, new, |_| true);
        old.channels.iter().zip(&new.channels).filter(|(old, new)| old.is_some() && old != new).count()
    }

    /// The same plan, with each traffic channel that a cell keeps on the row that it had in `old`.
    pub(crate) fn keep_rows(&self, old: &Plan, new: &Plan) -> Plan {
        self.match_rows(old, new, |trx| self.preset(trx).is_none_or(|preset| preset.hold == Hold::Free))
    }

    /// Only the transmitters that are `free` trade rows.
    pub(crate) fn match_rows(&self, old: &Plan, new: &Plan, free: impl Fn(usize) -> bool) -> Plan {
        let mut matched = new.clone();
        for cell in self.cell_ids() {
            let rows: Vec<usize> = self.trxs(cell).skip(1).filter(|&trx| free(trx)).collect();
            let mut spare: Vec<Option<Channel>> = rows.iter().rev().map(|&trx| new.channels[trx]).collect();
            let mut keeps = |&trx: &usize| {
                let place =
                    spare.iter().rposition(|channel| channel.is_some() && *channel == old.channels[trx]);
                place.map(|place| matched.channels[trx] = spare.remove(place)).is_some()
            };
            let retuned: Vec<usize> = rows.into_iter().filter(|trx| !keeps(trx)).collect();
            retuned.into_iter().for_each(|trx| matched.channels[trx] = spare.pop().flatten());
        }
        matched
    }

    /// The channels that transmitters already have, if any do.
    pub(crate) fn preset_plan(&self) -> Option<Plan> {
        let mut plan = Plan::empty(self);
        self.presets.iter().for_each(|preset| plan.channels[preset.trx] = Some(preset.channel));
        (!self.presets.is_empty()).then_some(plan)
    }

    /// Ties further transmitters to channels. The problem's own pins stay.
    pub(crate) fn hold(&mut self, presets: impl IntoIterator<Item = Preset>) {
        let mut presets: Vec<Preset> = presets.into_iter().collect();
        presets.reverse();
        let (pinned, loose): (Vec<Preset>, Vec<Preset>) =
            self.presets.iter().partition(|preset| preset.hold == Hold::Fixed);
        self.presets = [pinned, presets, loose].concat();
        self.presets.sort_by_key(|preset| preset.trx);
        self.presets.dedup_by_key(|preset| preset.trx);
    }
}
