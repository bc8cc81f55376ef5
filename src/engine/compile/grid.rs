//! Lays the spectrum out as a row of slots at whole-numbered positions.

use super::reach::enough_channels;
use crate::engine::instance::{FAR, Grid, Slot, View, gcd};
use crate::engine::kernel::LANES;
use crate::error::{Error, Result};
use crate::guard::Deadline;
use crate::model::{Channel, ChannelSet, Distance, Problem};

/// Positions and distances stay below this, so that sums of four fit 32 bits.
const MOST_POSITIONS: i64 = 1 << 28;
/// Spacers pay as long as there are two at most, and one more for each so many channels.
const CHANNELS_PER_SPACER: usize = 3;

pub fn lay_out(problem: &Problem, deadline: &Deadline) -> Result<Grid> {
    let listed: Vec<Channel> = match &problem.spectrum.listed {
        Some(listed) => listed.as_slice().to_vec(),
        None => (1..=enough_channels(problem, deadline)?).map(Channel::whole).collect(),
    };
    let listed = problem.with_barred_channels(&listed)?;
    let gaps: Vec<i64> = listed.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    let (step, range) = (problem.spectrum.step.0, gaps.iter().sum::<i64>());
    let unit = unit(problem, &gaps)?;

    // A few spacers let adjacent-channel costs use the narrow kernel across gaps in the spectrum.
    let holes = gaps.iter().filter(|&&gap| gap > step).count();
    let slots_adjoin = unit == step && holes <= 2 + listed.len() / CHANNELS_PER_SPACER;
    let (mut channels, mut positions) = (Vec::new(), Vec::new());
    for (index, &channel) in listed.iter().enumerate() {
        if slots_adjoin && index > 0 && gaps[index - 1] > step {
            channels.push(None);
            positions.push(positions[positions.len() - 1] + 1);
        }
        channels.push(Some(channel));
        positions.push(((channel.0 - listed[0].0) / unit) as i32);
    }
    if problem.may_leave_out() {
        channels.extend([None; 2]);
        positions.extend([FAR; 2]);
    }
    let off_air = if problem.may_leave_out() { Slot::new(channels.len() - 1) } else { Slot::ABSENT };
    let stride = (channels.len() + 1).next_multiple_of(LANES);
    positions.resize(stride + LANES, -FAR);
    let mut grid = Grid {
        modulo_views: Vec::new(),
        views: vec![View { slots: (0..channels.len()).map(Slot::new).collect(), positions }],
        channels,
        off_air,
        stride,
        unit: Distance(unit),
        range: (range / unit) as i32,
        // A spacer is one position from the channel below it.
        least_gap: gaps.iter().min().filter(|_| !slots_adjoin).map_or(1, |gap| (gap / unit) as i32),
        slots_adjoin,
    };
    for modulus in problem.moduli() {
        let residues: ChannelSet = listed.iter().map(|channel| channel.residue(modulus)).collect();
        let rank =
            |channel: Channel| residues.as_slice().partition_point(|&lower| lower < channel.residue(modulus));
        let marks: Vec<i32> =
            grid.channels.iter().map(|channel| channel.map_or(FAR, |channel| rank(channel) as i32)).collect();
        let view = grid.add_marks(|slot| marks[slot.index()]);
        grid.modulo_views.push((modulus, view));
    }
    Ok(grid)
}

/// The greatest distance that divides the `gaps` between channels, and every distance whose shortfall is paid for.
fn unit(problem: &Problem, gaps: &[i64]) -> Result<i64> {
    let (mut unit, mut widest) = (0, gaps.iter().sum::<i64>());
    let graded = problem.relations.iter().filter_map(|relation| relation.requirement.graded_distance());
    for distance in gaps.iter().copied().chain(graded.map(|distance| distance.0)) {
        (unit, widest) = (gcd(distance.into(), unit.into()) as i64, widest.max(distance));
    }
    let unit = if unit == 0 { problem.spectrum.step.0 } else { unit };
    if widest / unit >= MOST_POSITIONS {
        return Err(Error::input(format!(
            "a distance of {} in steps of {} is too fine for the search: round the frequencies",
            Distance(widest),
            Distance(unit)
        )));
    }
    Ok(unit)
}
