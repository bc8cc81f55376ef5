//! C/I histograms. A row is a victim, an interferer, a type of transmitter, and pairs of a threshold in decibels and
//! the probability that the ratio of carrier to interference reaches it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::RuleReader;
use super::columns::ENDS;
use crate::error::{Error, Result, quoted};
use crate::format::table::{Row, decimal};
use crate::format::{Reading, Source};
use crate::model::{CellId, Cost};
use crate::sorting::Sorting;

/// How many decibels weaker a signal is on the adjacent channel.
const ADJACENT_SUPPRESSION: f64 = 18.0;
/// Rounding may make a probability rise by this much with its threshold.
const ROUNDING: f64 = 0.005;
/// An interpolated probability is kept to this many parts.
const PARTS: i128 = 1_000_000_000;
/// The place of the first field after the two cells.
const REST: usize = 2;

/// Thresholds in rising order, each with its probability. There is at least one.
struct Histogram(Vec<[f64; 2]>);

impl Histogram {
    /// `None` if there are no numbers.
    fn parse<'a>(words: impl Iterator<Item = &'a str>) -> Result<Option<Self>> {
        let read =
            |word| decimal(word).ok_or_else(|| Error::input(format!("{} is not a number", quoted(word))));
        let numbers = words.map(read).collect::<Result<Vec<f64>>>()?;
        let (pairs, odd) = numbers.as_chunks::<2>();
        if !odd.is_empty() {
            return Err(Error::input(format!(
                "a histogram has pairs of a threshold and a probability, and this has {} numbers",
                numbers.len()
            )));
        }
        if let Some([_, wrong]) = pairs.iter().find(|[_, probability]| !(0.0..=1.0).contains(probability)) {
            return Err(Error::input(format!("a probability is from 0 to 1, and this is {wrong}")));
        }
        let mut points = pairs.to_vec();
        points.order_by(|a, b| a[0].total_cmp(&b[0]));
        for &[[low, at_low], [high, at_high]] in points.array_windows() {
            if low == high {
                return Err(Error::input(format!("the threshold {low} dB is there twice")));
            }
            if at_high > at_low + ROUNDING {
                return Err(Error::input(format!(
                    "{high} dB cannot be reached more often than {low} dB: a probability is that of reaching its threshold"
                )));
            }
        }
        Ok((!points.is_empty()).then_some(Self(points)))
    }

    /// The probability of missing a threshold. Beyond an end at which that is certain, it stays so.
    fn missing(&self, threshold: f64) -> Cost {
        let next = self.0.partition_point(|point| point[0] < threshold);
        let [[low, at_low], [high, at_high]] =
            [next.saturating_sub(1), next.min(self.0.len() - 1)].map(|index| self.0[index]);
        let along = if low < high { (threshold - low) / (high - low) } else { 0.0 };
        let missed = 1.0 - (at_low + along * (at_high - at_low));
        Cost((missed * PARTS as f64).round().max(0.0) as i128 * (Cost::whole(1).0 / PARTS))
    }

    /// Whether it says what the probability is at a threshold.
    fn covers(&self, threshold: f64) -> bool {
        let ([low, at_low], [high, at_high]) = (self.0[0], self.0[self.0.len() - 1]);
        (low <= threshold || at_low == 1.0) && (threshold <= high || at_high == 0.0)
    }
}

/// The words of a row after its two cells: those of its type, and the rest.
fn split<'a>(row: &'a Row) -> (String, impl Iterator<Item = &'a str>) {
    let mut words = row.fields_from(REST).flat_map(str::split_whitespace).peekable();
    let is_name = |word: &&str| word.starts_with(char::is_alphabetic);
    let kind: Vec<&str> = std::iter::from_fn(|| words.next_if(is_name)).collect();
    (kind.join(" "), words)
}

/// What the rows have said about one victim and one interferer.
struct Pair {
    /// The highest co-channel and adjacent costs.
    costs: [Cost; 2],
    kinds: Vec<String>,
}

impl RuleReader<'_> {
    pub(super) fn read_histograms(
        &mut self,
        mut source: Source,
        threshold: f64,
        reading: &mut Reading,
    ) -> Result<()> {
        source.form.positions = Some([ENDS[0].name, ENDS[1].name, "histogram"].map(String::from).into());
        source.form.is_open_ended = true;
        let table = self.table(source, &ENDS, &[])?;
        let thresholds = [threshold, threshold - ADJACENT_SUPPRESSION];
        let mut pairs: HashMap<[CellId; 2], Pair> = HashMap::new();
        // Each pair with its first line, as it can only be added once all its types have been seen.
        let (mut order, before) = (Vec::new(), self.effective);
        table.for_each_row(|row| {
            let Some(cells) = self.cells(row, ENDS)? else { return Ok(()) };
            let (kind, words) = split(row);
            let Some(histogram) = Histogram::parse(words).map_err(|error| row.whole_error(error))? else {
                return Ok(());
            };
            if !thresholds.iter().all(|&threshold| histogram.covers(threshold)) {
                let [high, low] = thresholds;
                return Err(row.whole_error(format!(
                    "the histogram does not span {low} to {high} dB, which the adjacent and co-channel costs need: \
                     export a wider one, or change ci_threshold"
                )));
            }
            let costs = thresholds.map(|threshold| histogram.missing(threshold));
            match pairs.entry(cells) {
                Entry::Vacant(place) => {
                    place.insert(Pair { costs, kinds: vec![kind] });
                    order.push((cells, row.line()));
                }
                Entry::Occupied(pair) if pair.get().kinds.contains(&kind) => {
                    return Err(row.whole_error("these two cells have had a histogram of this type already"));
                }
                Entry::Occupied(pair) => {
                    let pair = pair.into_mut();
                    pair.costs = [0, 1].map(|which| pair.costs[which].max(costs[which]));
                    pair.kinds.push(kind);
                }
            }
            Ok(())
        })?;
        for (cells @ [from, to], line) in order {
            self.interfere(from, to, pairs[&cells].costs.map(Some))
                .map_err(|error| table.error_on(line, error))?;
        }
        self.close(&table, before, reading);
        Ok(())
    }
}
