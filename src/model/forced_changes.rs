//! The changes from the live plan that no feasible plan can do without.
//!
//! A transmitter has to change if it may not keep its channel, or if it clashes with a pinned one. Of some others that
//! all clash with each other, only one can stay. Such groups with no transmitter in common add up.

use super::{Breach, ChannelSet, Hold, Plan, Problem};
use crate::sorting::Sorting;

/// Some transmitters, of which at least so many have to change.
pub struct Group {
    pub trxs: Vec<usize>,
    pub changes: usize,
}

/// The groups of one that may not keep its channel come first.
pub struct ForcedChanges {
    pub groups: Vec<Group>,
    pub blocked: usize,
}

impl ForcedChanges {
    pub fn of(problem: &Problem) -> Self {
        let Some(live) = &problem.baseline else { return Self { groups: Vec::new(), blocked: 0 } };
        let [live, kept] = keepable(problem, &live.plan);
        let is_blocked = |&trx: &usize| kept.channels[trx] != live.channels[trx];
        let blocked = (0..problem.transmitters()).filter(is_blocked);
        let mut groups: Vec<Group> = blocked.map(|trx| Group { trxs: vec![trx], changes: 1 }).collect();
        let blocked = groups.len();

        let clashes = clashes(problem, &kept);
        let is_pinned = |trx: usize| problem.pin(trx).is_some_and(|pin| kept.channels[trx] == Some(pin));
        let mut is_taken: Vec<bool> = (0..clashes.len()).map(is_pinned).collect();
        for (trx, others) in clashes.iter().enumerate().filter(|&(trx, _)| !is_pinned(trx)) {
            if let Some(&pinned) = others.iter().find(|&&other| is_pinned(other)) {
                is_taken[trx] = true;
                groups.push(Group { trxs: vec![trx, pinned], changes: 1 });
            }
        }
        // Those with few clashes have few groups to be in, so they choose first.
        let mut order: Vec<usize> = (0..clashes.len()).filter(|&trx| !clashes[trx].is_empty()).collect();
        order.order_by_key(|&trx| clashes[trx].len());
        for first in order {
            if is_taken[first] {
                continue;
            }
            let (mut trxs, mut others) = (vec![first], clashes[first].clone());
            others.order_by_key(|&other| clashes[other].len());
            for other in others {
                if !is_taken[other] && trxs.iter().all(|trx| clashes[other].binary_search(trx).is_ok()) {
                    trxs.push(other);
                }
            }
            trxs.iter().for_each(|&trx| is_taken[trx] = true);
            groups.extend((trxs.len() > 1).then(|| Group { changes: trxs.len() - 1, trxs }));
        }
        Self { groups, blocked }
    }

    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.changes).sum()
    }
}

/// The live channels whose loss is a change, and those of them that their cells may keep.
fn keepable(problem: &Problem, live: &Plan) -> [Plan; 2] {
    // A live channel that stays in its cell is no change, whichever traffic row it ends up on.
    // A cell with a surplus may get rid of any one TCH at no change, so its TCH prove nothing.
    let mut live = live.clone();
    for carriers in std::mem::take(&mut live.surplus).chunk_by(|x, y| x.0 == y.0) {
        problem.trxs(carriers[0].0).skip(1).for_each(|trx| live.channels[trx] = None);
    }
    // A pin may be on another row than the live channel that it holds.
    for pin in problem.presets.iter().filter(|preset| preset.hold == Hold::Fixed) {
        let (cell, index) = problem.locate(pin.trx);
        let holds =
            |&trx: &usize| live.channels[trx] == Some(pin.channel) && problem.pin(trx) != Some(pin.channel);
        if let Some(row) = problem.trxs(cell).skip(1).find(holds).filter(|_| index > 0) {
            live.channels.swap(row, pin.trx);
        }
    }
    let mut kept = live.clone();
    for cell in problem.cell_ids() {
        let trxs = problem.trxs(cell);
        let pin =
            |trx| problem.preset(trx).filter(|preset| preset.hold == Hold::Fixed).map(|pin| pin.channel);
        let tch_pins: ChannelSet = trxs.clone().skip(1).filter_map(pin).collect();
        let has_free_tch = trxs.clone().skip(1).any(|trx| pin(trx).is_none());
        for (index, trx) in trxs.enumerate() {
            let has_row = |channel| match index {
                0 => pin(trx).is_none_or(|pin| pin == channel),
                _ => has_free_tch || tch_pins.contains(channel),
            };
            let may_stay = |channel| problem.allows(cell, index, channel) || problem.is_left_alone(trx);
            kept.channels[trx].take_if(|&mut channel| !may_stay(channel) || !has_row(channel));
        }
    }
    [live, kept]
}

/// For each transmitter, those in order with which it breaks a hard rule that a plan has to mend.
fn clashes(problem: &Problem, plan: &Plan) -> Vec<Vec<usize>> {
    let mut clashes = vec![Vec::new(); problem.transmitters()];
    problem.rules().breaches(plan, |breach, cost| {
        if let Breach::Pair { trxs: [a, b], .. }
        | Breach::Confusion { trxs: [a, b], .. }
        | Breach::Reuse { trxs: [a, b], .. } = breach
            && cost.is_none()
            && !problem.is_already_there(&breach, plan)
        {
            clashes[a].push(b);
            clashes[b].push(a);
        }
    });
    for others in &mut clashes {
        others.order();
        others.dedup();
    }
    clashes
}
