//! Re-planning: what counts as a change from a live plan.

use super::{CellId, Channel, Cost, Hold, Holders, Plan, Preset, Problem};
use crate::sorting::Sorting;

/// What changes cost, and how many are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
pub struct Baseline {
    pub plan: Plan,
    pub terms: ChangeTerms,
    /// The transmitters, in order, that are pinned only because this run leaves their cells alone.
    pub left_alone: Vec<usize>,
}

impl Baseline {
    pub fn new(plan: Plan, terms: ChangeTerms) -> Self {
        Self { plan, terms, left_alone: Vec::new() }
    }
}

/// What presets cannot say about a problem's own initial plan. It matters only if that becomes the baseline.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InitialNotes {
    /// As in a [`Plan`].
    pub surplus: Vec<(CellId, Channel)>,
    /// Warnings that some of its channels may not have been read.
    pub doubts: Vec<String>,
}

/// A carrier that goes off the air because its cell needs fewer than it had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SwitchedOff {
    pub cell: CellId,
    /// Its place within the cell in the old plan, where the surplus follows the transmitters.
    pub index: usize,
    pub channel: Channel,
}

impl Problem {
    /// The transmitters that have to be retuned or switched off. A cell's transmitter 0 counts on its own
    /// and its others as a set. A first channel is no change, and nor is giving up a surplus one.
    pub(crate) fn count_changes(&self, old: &Plan, new: &Plan) -> usize {
        let new = self.match_rows(old, new, |_| true);
        let (old, _) = self.switch_off(old, &new);
        old.channels.iter().zip(&new.channels).filter(|(old, new)| old.is_some() && old != new).count()
    }

    /// Settles which carriers the cells with a surplus give up: those that `new` does not keep. Returns
    /// what is left of `old`, and what goes. The rows of `new` have to be matched to those of `old`.
    pub(crate) fn switch_off(&self, old: &Plan, new: &Plan) -> (Plan, Vec<SwitchedOff>) {
        let (mut left, mut gone) = (Plan::new(old.channels.clone()), Vec::new());
        for cell in old.surplus.chunk_by(|x, y| x.0 == y.0).map(|carriers| carriers[0].0) {
            let trxs = self.trxs(cell);
            let retuned = trxs.clone().skip(1).filter(|&trx| old.channels[trx] != new.channels[trx]);
            let mut retuned = Holders::new(new, retuned);
            for (mut index, mut channel) in (trxs.len()..).zip(old.surplus_of(cell)) {
                if let Some(trx) = retuned.take(channel) {
                    channel = left.channels[trx].replace(channel).unwrap_or(channel);
                    index = trx - trxs.start;
                }
                gone.push(SwitchedOff { cell, index, channel });
            }
        }
        (left, gone)
    }

    /// For each cell, whether a hard rule keeps its own transmitters on different channels.
    pub(crate) fn own_channels_differ(&self) -> Vec<bool> {
        let mut differ = vec![false; self.cells.len()];
        self.rules().without_large_sites().for_each(&mut |rule| {
            if rule.a == rule.b && rule.requirement.least_distance().is_some() {
                differ[rule.cells[0].index()] = true;
            }
        });
        differ
    }

    /// The same plan, with each traffic channel that a cell keeps on the row that it had in `old`.
    pub(crate) fn keep_rows(&self, old: &Plan, new: &Plan) -> Plan {
        self.match_rows(old, new, |trx| self.preset(trx).is_none_or(|preset| preset.hold == Hold::Free))
    }

    /// Only the transmitters that are `free` trade rows.
    pub(crate) fn match_rows(&self, old: &Plan, new: &Plan, free: impl Fn(usize) -> bool) -> Plan {
        let mut matched = Plan::new(new.channels.clone());
        matched.channels.resize(self.transmitters(), None);
        let (new, mut is_kept) = (matched.clone(), vec![false; self.transmitters()]);
        for cell in self.cell_ids() {
            let rows = self.trxs(cell).skip(1).filter(|&trx| free(trx));
            let (mut holders, mut retuned) = (Holders::new(&new, rows.clone()), Vec::new());
            for trx in rows.clone() {
                match old.channels[trx].and_then(|live| holders.take(live)) {
                    Some(holder) => (matched.channels[trx], is_kept[holder]) = (old.channels[trx], true),
                    None => retuned.push(trx),
                }
            }
            for (trx, spare) in retuned.into_iter().zip(rows.filter(|&trx| !is_kept[trx])) {
                matched.channels[trx] = new.channels[spare];
            }
        }
        matched
    }

    /// The channels that transmitters already have, if any do.
    pub(crate) fn preset_plan(&self) -> Option<Plan> {
        let mut plan = Plan::empty(self);
        self.presets.iter().for_each(|preset| plan.channels[preset.trx] = Some(preset.channel));
        (!self.presets.is_empty()).then_some(plan)
    }

    /// Whether the user has pinned a transmitter, as opposed to leaving it alone for one run.
    pub(crate) fn is_pinned_for_good(&self, trx: usize) -> bool {
        self.preset(trx).is_some_and(|preset| preset.hold == Hold::Fixed)
            && self.baseline.as_ref().is_none_or(|live| live.left_alone.binary_search(&trx).is_err())
    }

    /// Ties further transmitters to channels. The problem's own pins stay.
    pub(crate) fn hold(&mut self, presets: impl IntoIterator<Item = Preset>) {
        let mut presets: Vec<Preset> = presets.into_iter().collect();
        presets.reverse();
        let (pinned, loose): (Vec<Preset>, Vec<Preset>) =
            self.presets.iter().partition(|preset| preset.hold == Hold::Fixed);
        self.presets = [pinned, presets, loose].concat();
        self.presets.order_by_key(|preset| preset.trx);
        self.presets.dedup_by_key(|preset| preset.trx);
    }
}
