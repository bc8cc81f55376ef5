//! Gives the most visits to the tiles that are freezing now.
//!
//! A city freezes while the country around it is still liquid. A liquid tile forgets whatever it finds, and a frozen
//! one finds nothing. So each time that the anneal has cooled a little, this looks at the share q of a tile's channels
//! that are still in use since the last look, and its effort follows (4 q (1 - q))².

use serde::{Deserialize, Serialize};

use super::region::Trx;
use crate::engine::instance::Instance;
use crate::engine::kernel::TILE;
use crate::tuning::tuning;

/// The factor on the temperature from one look to the next, which is about a hundredth of a schedule.
const COOLING: f64 = 0.975;
/// How far a tile's share follows each look.
const MEMORY: f32 = 0.5;
/// The share at which the effort is greatest.
const FREEZING: f32 = 0.5;

#[derive(Clone, Serialize, Deserialize)]
pub struct Efforts {
    /// The temperature and the transmitters' rows at the last look.
    temperature: f64,
    rows: Vec<u16>,
    /// For each tile.
    stayed: Vec<f32>,
}

impl Efforts {
    pub fn even(instance: &Instance) -> Self {
        let stayed = vec![FREEZING; instance.classes.len().div_ceil(TILE)];
        Self { temperature: 0.0, rows: vec![0; instance.transmitters()], stayed }
    }

    pub fn is_of(&self, instance: &Instance) -> bool {
        [self.rows.len(), self.stayed.len()]
            == [instance.transmitters(), instance.classes.len().div_ceil(TILE)]
    }

    /// For each tile, the share of the sweeps that visit it.
    pub fn shares(&self) -> Vec<f32> {
        let effort =
            |&stayed: &f32| (4.0 * stayed * (1.0 - stayed)).powi(2).max(tuning().least_effort as f32);
        self.stayed.iter().map(effort).collect()
    }

    /// Takes a look if one is due, and returns whether it was. A plan that has been heated starts afresh.
    pub fn follow(&mut self, instance: &Instance, trxs: &[Trx], temperature: f64) -> bool {
        if temperature > self.temperature / COOLING {
            self.stayed.fill(FREEZING);
        } else if temperature > self.temperature * COOLING {
            return false;
        } else {
            for (classes, stayed) in instance.classes.chunks(TILE).zip(&mut self.stayed) {
                let (mut same, mut all) = (0, 0);
                for members in classes.iter().map(|class| class.members()) {
                    let before = &self.rows[members.clone()];
                    same += trxs[members].iter().filter(|trx| before.contains(&trx.row)).count();
                    all += before.len();
                }
                *stayed += MEMORY * (same as f32 / all as f32 - *stayed);
            }
        }
        self.rows.iter_mut().zip(trxs).for_each(|(row, trx)| *row = trx.row);
        self.temperature = temperature;
        true
    }
}
