//! The obstacles of one transmitter, summed up over its channels.

use super::obstacles::{Obstacle, Obstacles};
use crate::model::Problem;

pub struct BarredChannels {
    /// The number of channels that it may use.
    pub usable: usize,
    /// How many of those each kind of rule bars.
    pub barred: Vec<(&'static str, usize)>,
    /// The channel on which it would break fewest rules, and those rules.
    pub freest: String,
    pub on_freest: Vec<Obstacle>,
}

impl BarredChannels {
    /// `None` if `trx` may use no channel. Each obstacle adds one to `looked_at`.
    pub fn of(problem: &Problem, obstacles: &Obstacles, trx: usize, looked_at: &mut usize) -> Option<Self> {
        let (channels, (cell, index)) = (problem.spectrum.listed.as_ref()?.as_slice(), problem.locate(trx));
        // For each kind of rule in turn, how the number of obstacles changes from one channel to the next, and then
        // that number.
        let mut counts: Vec<(&str, Vec<i64>)> = Vec::new();
        obstacles.for_each(trx, &mut |obstacle| {
            let place =
                counts.binary_search_by_key(&obstacle.kind, |(kind, _)| kind).unwrap_or_else(|place| {
                    counts.insert(place, (obstacle.kind, vec![0; channels.len() + 1]));
                    place
                });
            let steps = &mut counts[place].1;
            steps[obstacle.channels.start] += 1;
            steps[obstacle.channels.end] -= 1;
            *looked_at += 1;
        });
        for (_, steps) in &mut counts {
            (1..steps.len()).for_each(|place| steps[place] += steps[place - 1]);
        }

        let usable: Vec<usize> =
            (0..channels.len()).filter(|&place| problem.allows(cell, index, channels[place])).collect();
        let freest = *usable
            .iter()
            .min_by_key(|&&place| counts.iter().map(|(_, counts)| counts[place]).sum::<i64>())?;
        let mut on_freest = Vec::new();
        obstacles.for_each(trx, &mut |obstacle| {
            on_freest.extend(obstacle.channels.contains(&freest).then(|| obstacle.clone()))
        });
        let barred = counts
            .iter()
            .map(|(kind, counts)| (*kind, usable.iter().filter(|&&place| counts[place] > 0).count()));
        let barred = barred.filter(|&(_, count)| count > 0).collect();
        Some(Self { usable: usable.len(), barred, freest: problem.channel_text(channels[freest]), on_freest })
    }
}
