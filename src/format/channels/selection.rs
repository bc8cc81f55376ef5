//! Lists that pick from a spectrum, such as a cell's blocked channels. A range there is an interval.

use super::{Entry, commas, entries, gather, runs};
use crate::error::{Error, Result};
use crate::model::{Channel, ChannelSet, Distance, Mark, Spectrum};

/// Picks channels from one spectrum.
pub struct Selector {
    spectrum: Spectrum,
    /// The numbers of its channels, which need not be in the order of their positions.
    numbers: Option<ChannelSet>,
    has_decimals: bool,
}

#[derive(Clone)]
pub struct Selection {
    /// As positions.
    pub channels: ChannelSet,
    /// Whether it names no channel at all, or one that lies just beside those of the spectrum.
    pub misses: bool,
}

impl Selector {
    pub fn new(spectrum: &Spectrum) -> Self {
        let numbers = spectrum.listed.as_ref().map(|listed| spectrum.numbering.numbers(listed));
        Self { spectrum: spectrum.clone(), numbers, has_decimals: spectrum.has_decimals() }
    }

    /// `mark` is asked where only the file's decimal mark can tell what a comma means.
    pub fn select(&self, text: &str, mark: impl Fn() -> Option<Mark>) -> Result<Selection> {
        self.pick(&entries(&commas::in_selection(text, &self.spectrum, &mark)?)?)
    }

    /// The first channel or range in `text` that misses the spectrum. The rest of the list does not make up for it.
    pub fn stray_entry(&self, text: &str, mark: impl Fn() -> Option<Mark>) -> Option<String> {
        let entries = entries(&commas::in_selection(text, &self.spectrum, &mark).ok()?).ok()?;
        let misses = |&entry: &Entry| self.pick(&[entry]).is_ok_and(|selection| selection.misses);
        let Entry { low, high, .. } = entries.into_iter().find(misses)?;
        Some(if low == high { low.to_string() } else { format!("{low}-{high}") })
    }

    fn pick(&self, entries: &[Entry]) -> Result<Selection> {
        let channels = gather(entries, &|entry| self.positions(entry))?;
        let picked = channels.as_slice();
        let is_void = !picked.is_empty() && !picked.iter().any(|&channel| self.spectrum.contains(channel));
        let misses = is_void
            || picked.is_empty() && !entries.is_empty()
            || picked.iter().any(|&channel| self.is_off_raster(channel));
        Ok(Selection { channels, misses })
    }

    fn positions(&self, entry: Entry) -> Result<Vec<Channel>> {
        let Spectrum { step, numbering, .. } = self.spectrum;
        // A spreadsheet with a decimal comma saves the list 5,6 as the number 5.6.
        if entry.low == entry.high && !self.has_decimals && entry.low.as_whole().is_none() {
            return Err(Error::input(format!("{} is no channel, as they are all whole numbers", entry.low)));
        }
        [entry.low, entry.high].into_iter().try_for_each(|end| numbering.check(end).map(drop))?;
        let stepped = entry.steps(step, numbering);
        let Some(numbers) = self.numbers.as_ref().filter(|_| entry.step.is_none() && entry.low != entry.high)
        else {
            return stepped;
        };
        let first = numbering.start_of_range(entry.low, entry.high);
        if first > entry.high {
            return stepped;
        }
        let inside = if first == entry.low {
            numbers.between(entry.low, entry.high).to_vec()
        } else {
            [
                numbers.between(entry.low, numbering.last_number()),
                numbers.between(Channel::whole(0), entry.high),
            ]
            .concat()
        };
        // A range on the raster keeps its channels beyond the spectrum, as stored problems are compared by them.
        let on_raster = stepped.ok().filter(|stepped| {
            stepped.iter().filter(|&&channel| self.spectrum.contains(channel)).count() == inside.len()
                && !stepped.iter().any(|&channel| self.is_off_raster(channel))
        });
        Ok(on_raster.unwrap_or_else(|| inside.iter().map(|&number| numbering.position(number)).collect()))
    }

    /// Whether this is no channel, but less than a step from one.
    fn is_off_raster(&self, position: Channel) -> bool {
        let reach = self.spectrum.step.0 - Distance::LEAST.0;
        let is_near = |listed: &ChannelSet| {
            !listed.between(Channel(position.0 - reach), Channel(position.0 + reach)).is_empty()
        };
        !self.spectrum.contains(position) && self.spectrum.listed.as_ref().is_some_and(is_near)
    }
}

/// The list that picks `channels` from `spectrum`: no range in it spans a channel that is not among them.
pub fn selection_text(channels: &ChannelSet, spectrum: &Spectrum) -> String {
    let Spectrum { listed, step, numbering } = spectrum;
    let spans_another = |low, high| {
        let [low, high] = [low, high].map(|number| numbering.position(number));
        let inside = listed.iter().flat_map(|listed| listed.between(low, high));
        inside.into_iter().any(|channel| ![low, high].contains(channel))
    };
    runs(&numbering.numbers(channels), |low, high| low + *step == high && !spans_another(low, high))
}
