//! The radio model: what an antenna sends where, and how far that varies from spot to spot. Levels are in decibels.
//!
//! The constants down to `BACK_LOBE_LOSS` are fitted, as docs/algorithms.md describes.

use libm::{erfc, exp, log10};

/// The standard deviation of the ratio of two levels.
const SHADOWING: f64 = 5.5;
/// A signal that is this much stronger than another is e times as likely to be the one that serves.
const SERVER_MARGIN: f64 = 1.5;
/// Decibels lost over a tenfold distance.
const PATH_LOSS: f64 = 35.0;
/// Decibels lost at the foot of a mast where sites stand ten times as far apart. It is less than the path loss, as
/// antennas are then tilted less.
const SPACING_LOSS: f64 = 30.0;
/// Decibels gained by a tenfold height.
const HEIGHT_GAIN: f64 = 13.0;
/// Towards a mast the level stops rising, at about this share of the size of its cells.
const NEAR_FIELD: f64 = 0.08;
/// Reflections make a beam this many times as wide.
const SCATTER: f64 = 1.1;
/// In decibels.
const BACK_LOBE_LOSS: f64 = 25.0;
/// The 3GPP sector pattern loses 12 (angle / beamwidth)² dB, down to its back lobe.
const PATTERN_LOSS: f64 = 12.0;
/// Degrees, for a sector that states none.
const USUAL_BEAMWIDTH: f64 = 65.0;
/// An antenna with a wider beam than this many degrees has no direction.
const WIDEST_SECTOR: f64 = 300.0;
/// A narrower beam, in degrees, could pass between the samples.
const NARROWEST_SECTOR: f64 = 15.0;
/// How much higher or lower than the usual one an antenna counts at most.
const HEIGHT_RATIO: f64 = 5.0;
/// How many decibels the walls around an indoor cell take off the signals of all other cells.
const WALL_LOSS: f64 = 20.0;
/// The shadowing is tabled in this many steps to a decibel, up to this many decibels on either side of 0.
const STEPS: f64 = 8.0;
const WIDEST_MARGIN: f64 = 40.0;

/// A cell, as far as the estimate knows it.
#[derive(Clone, Copy)]
pub struct Antenna {
    /// Metres east and north.
    pub position: [f64; 2],
    pub azimuth: Option<f64>,
    pub beamwidth: Option<f64>,
    pub height: Option<f64>,
    pub indoor: bool,
    pub site: usize,
    /// Only cells of one layer can clash, and they share the ground between them.
    pub layer: usize,
}

/// The chance that a signal serves a spot is its share of the odds of all signals there.
pub fn odds(level: f64) -> f64 {
    exp(level / SERVER_MARGIN)
}

/// The level at the foot of a mast, where sites stand `spacing` apart.
pub fn at_foot(spacing: f64) -> f64 {
    -SPACING_LOSS * log10(spacing)
}

/// What is lost from there to a distance from a mast whose cells have this `size`.
pub fn path_loss(squared_distance: f64, size: f64) -> f64 {
    let near = NEAR_FIELD * size;
    PATH_LOSS / 2.0 * log10(1.0 + squared_distance / (near * near))
}

/// Log-normal shadowing, as a table.
pub struct Shadowing(Vec<f64>);

impl Shadowing {
    pub fn new() -> Self {
        let margins =
            (0..=(2.0 * WIDEST_MARGIN * STEPS) as usize).map(|step| step as f64 / STEPS - WIDEST_MARGIN);
        Self(margins.map(|margin| erfc(margin / SHADOWING / std::f64::consts::SQRT_2) / 2.0).collect())
    }

    /// The chance that a ratio falls short, if its mean has this margin.
    pub fn exceeds(&self, margin: f64) -> f64 {
        self.0[(((margin + WIDEST_MARGIN) * STEPS + 0.5) as usize).min(self.0.len() - 1)]
    }
}

/// An antenna, ready to be asked for its gain.
pub struct Beam {
    azimuth: f64,
    /// The loss at one degree off its axis. It is 0 for an omnidirectional antenna.
    sharpness: f64,
    on_axis: f64,
    /// What its own users gain over all other signals.
    pub shelter: f64,
}

impl Beam {
    pub fn new(antenna: &Antenna, usual_height: f64) -> Self {
        let stated = antenna.beamwidth.unwrap_or(USUAL_BEAMWIDTH).max(NARROWEST_SECTOR);
        let is_sector = antenna.azimuth.is_some() && stated <= WIDEST_SECTOR && !antenna.indoor;
        let width = if is_sector { SCATTER * stated } else { 360.0 };
        let height = antenna.height.filter(|_| !antenna.indoor).map_or(1.0, |height| height / usual_height);
        Self {
            azimuth: antenna.azimuth.unwrap_or(0.0),
            sharpness: if is_sector { PATTERN_LOSS / (width * width) } else { 0.0 },
            on_axis: 10.0 * log10(USUAL_BEAMWIDTH / width.min(360.0))
                + HEIGHT_GAIN * log10(height.clamp(1.0 / HEIGHT_RATIO, HEIGHT_RATIO)),
            shelter: if antenna.indoor { WALL_LOSS } else { 0.0 },
        }
    }

    /// Towards a bearing from 0 to 360 degrees.
    pub fn gain(&self, bearing: f64) -> f64 {
        let turn = (bearing - self.azimuth).abs();
        let off_axis = turn.min(360.0 - turn);
        self.on_axis - (self.sharpness * off_axis * off_axis).min(BACK_LOBE_LOSS)
    }
}
