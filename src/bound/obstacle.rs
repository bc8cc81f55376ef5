//! Proofs that no feasible plan exists, in a planner's terms.
//!
//! Each is a count that a planner can check: a cell or a site has more transmitters than its channels can hold at their
//! separation, two pins clash, or more transmitters have to move than the limit on changes allows.

use super::network::{Network, capacity, usable_channels};
use super::spectrum::Span;
use crate::error::{Error, Result, option, some_of};
use crate::guard::Deadline;
use crate::model::{Breach, CellId, Channel, ChannelSet, Distance, Hold, Problem};

/// Checks what can be checked in one pass: forced changes, and the room for each cell and site.
pub fn check(problem: &Problem, network: &Network, deadline: &Deadline) -> Result<()> {
    check_forced_changes(problem)?;
    if problem.spectrum.listed.is_none() {
        return Ok(());
    }
    for (turn, site) in problem.sites().into_iter().enumerate() {
        deadline.check_turn(turn)?;
        for (turn, &cell) in (1..).zip(&site) {
            deadline.check_turn(turn)?;
            check_room(problem, network, &[cell], &|| format!("cell {:?}", problem.cell(cell).name))?;
        }
        if let (Some(name), 2..) = (&problem.cell(site[0]).site, site.len()) {
            check_room(problem, network, &site, &|| format!("site {name}"))?;
        }
    }
    Ok(())
}

/// Checks that the pins alone break no hard rule.
pub fn check_pins(problem: &Problem) -> Result<()> {
    let pinned = problem.pinned_plan();
    let mut clash = None;
    problem.breaches_of_pins(&pinned, &mut |breach, cost| clash = clash.or(cost.is_none().then_some(breach)));
    clash.map_or(Ok(()), |breach| {
        let name = |trx| problem.cell(problem.locate(trx).0).name.clone();
        let proof = format!("pinned channels clash: {}", breach.describe(problem, &pinned));
        Err(Error::impossible(proof).with_conflict(breach.trxs().into_iter().map(name).collect()))
    })
}

pub fn check_forced_changes(problem: &Problem) -> Result<()> {
    let Some((live, most)) = problem.baseline.as_ref().zip(problem.change_terms().most) else {
        return Ok(());
    };
    // A live channel that stays in its cell is no change, whichever traffic row it ends up on.
    // A cell with a surplus may get rid of any one TCH at no change, so its TCH prove nothing.
    let mut live = live.plan.clone();
    for carriers in std::mem::take(&mut live.surplus).chunk_by(|x, y| x.0 == y.0) {
        problem.trxs(carriers[0].0).skip(1).for_each(|trx| live.channels[trx] = None);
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
            kept.channels[trx]
                .take_if(|&mut channel| !problem.allows(cell, index, channel) || !has_row(channel));
        }
    }
    let blocked = kept.channels.iter().zip(&live.channels).filter(|(kept, live)| kept != live).count() as u64;
    // Each of a set of broken rules that have no transmitter in common takes a change of its own.
    let (mut taken, mut clashes) = (vec![false; problem.transmitters()], 0);
    problem.rules().breaches(&kept, |breach, cost| {
        if let Breach::Pair { trxs: [a, b], .. }
        | Breach::Confusion { trxs: [a, b], .. }
        | Breach::Reuse { trxs: [a, b], .. } = breach
            && cost.is_none()
            && !taken[a]
            && !taken[b]
            && !problem.is_already_there(&breach, &kept)
        {
            (taken[a], taken[b], clashes) = (true, true, clashes + 1);
        }
    });
    match blocked + clashes {
        needed if needed > most => Err(Error::impossible(format!(
            "at least {needed} transmitters have to change ({blocked} may not keep their channel, and {clashes} clash with \
             another), and {} is {most}",
            option("max_changes")
        ))),
        _ => Ok(()),
    }
}

/// Checks that cells whose transmitters all keep some distance from each other have channels enough.
fn check_room(
    problem: &Problem,
    network: &Network,
    cells: &[CellId],
    name: &dyn Fn() -> String,
) -> Result<()> {
    let gap = network.least_separation(problem, cells);
    let cells: Vec<CellId> = cells.iter().copied().filter(|&cell| problem.cell(cell).demand > 0).collect();
    let count: u64 = cells.iter().map(|&cell| u64::from(problem.cell(cell).demand)).sum();
    if cells.len() == 1 {
        let listed = problem.spectrum.channels();
        let unusable =
            |&index: &usize| !listed.iter().any(|&channel| problem.allows(cells[0], index, channel));
        if let Some(index) = (0..count.min(2) as usize).find(unusable) {
            let name = problem.describe(problem.trxs(cells[0]).start + index);
            return Err(Error::impossible(format!("{name} has no usable channel")));
        }
    }
    if count < 2 || gap == Distance::ZERO {
        return Ok(());
    }
    let usable: Vec<Channel> = usable_channels(problem, &cells).collect();
    let room = capacity(usable.iter().copied(), gap);
    if room >= count {
        return check_pools(problem, &cells, gap, name);
    }
    let step = problem.spectrum.step.0;
    let is_unbroken = usable.windows(2).all(|pair| pair[1].0 - pair[0].0 == step);
    let needed = (count as i64 - 1).saturating_mul((gap.0 + step - 1) / step).saturating_add(1);
    Err(Error::impossible(match gap {
        _ if is_unbroken => format!(
            "{} needs {needed} channels of range for its {count} transmitters and has {}",
            name(),
            usable.len()
        ),
        Distance::LEAST => format!("{} needs {count} different channels and has {room}", name()),
        _ => format!(
            "{} needs {count} channels that are {gap} apart, and its {} usable ones hold only {room}",
            name(),
            usable.len()
        ),
    }))
}

/// The same for the BCCHs and for the TCHs of these cells, where each kind has channels of its own.
fn check_pools(problem: &Problem, cells: &[CellId], gap: Distance, name: &dyn Fn() -> String) -> Result<()> {
    for (index, kind) in
        ["BCCH", "TCH"].into_iter().enumerate().filter(|&(index, _)| problem.pools[index].is_some())
    {
        let of_kind = |&cell: &CellId| u64::from(if index == 0 { 1 } else { problem.cell(cell).demand - 1 });
        let count: u64 = cells.iter().map(of_kind).sum();
        let is_usable = |&channel: &Channel| {
            cells.iter().any(|cell| of_kind(cell) > 0 && problem.allows(*cell, index, channel))
        };
        let usable: Vec<Channel> = problem.spectrum.channels().iter().copied().filter(is_usable).collect();
        if capacity(usable.iter().copied(), gap) < count {
            let step = problem.spectrum.step;
            let steps = (gap.0 + step.0 - 1) / step.0;
            let run = |run: &[Channel]| match run {
                [first, .., last] => {
                    format!("{}-{}", problem.channel_text(*first), problem.channel_text(*last))
                }
                _ => problem.channel_text(run[0]),
            };
            return Err(Error::impossible(format!(
                "{} has {count} {kind}, {} apart, which need {} channels of range, and only {} are left for {kind}",
                name(),
                gap.max(step),
                (count as i64 - 1).saturating_mul(steps).saturating_add(1),
                some_of(usable.chunk_by(|&low, &high| low + step == high).map(run))
            )));
        }
    }
    Ok(())
}

/// Checks that the spectrum is as wide as the span that some cells need.
pub fn check_span(problem: &Problem, span: &Span) -> Result<()> {
    let width = problem.spectrum.width();
    if problem.spectrum.channels().is_empty() || width >= span.distance {
        return Ok(());
    }
    let mut names: Vec<String> =
        span.cells.iter().take(8).map(|&cell| format!("{:?}", problem.cells[cell as usize].name)).collect();
    names.extend((span.cells.len() > names.len()).then(|| format!("and {} more", span.cells.len() - 8)));
    Err(Error::impossible(format!(
        "the cells {} need a span of {} and the spectrum has {width} ({})",
        names.join(", "),
        span.distance,
        span.method
    )))
}
