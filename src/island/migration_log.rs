//! The record of who fed whom, in bounded space.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::format::table::Writer;
use crate::model::{Cost, Notation};
use crate::sorting::Sorting;

/// Beyond this many, arrivals are thinned: as a rule, and where a file is to list them.
const MOST_ARRIVALS: usize = 4096;
const MOST_LISTED: usize = 1_000_000;

/// A migrant, as the island that it was sent to found it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrival {
    /// The work of the whole run when it left.
    pub work: u64,
    pub from: usize,
    pub to: usize,
    /// `None` if it breaks a hard rule.
    pub value: Option<Cost>,
    /// The transmitters in which it differed from the island's best plan.
    pub distance: usize,
    /// How much it has lowered the value of that plan, if that was feasible.
    pub gain: Cost,
    pub is_used: bool,
}

/// All that has gone from one island to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub migrants: u64,
    pub used: u64,
    pub gain: Cost,
    /// Copies within a population that the two share.
    pub replicas: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct MigrationLog {
    /// By sender and receiver. These are never thinned.
    pub flows: BTreeMap<[usize; 2], Flow>,
    pub arrivals: Vec<Arrival>,
    /// Whether a file is to list the arrivals.
    pub is_listed: bool,
}

impl MigrationLog {
    pub fn extend(&mut self, arrivals: Vec<Arrival>) {
        if arrivals.is_empty() {
            return;
        }
        for arrival in &arrivals {
            let flow = self.flows.entry([arrival.from, arrival.to]).or_default();
            flow.migrants += 1;
            flow.used += u64::from(arrival.is_used);
            flow.gain += arrival.gain;
        }
        // A pause can split the arrivals of one migration in any way.
        let first = arrivals.iter().map(|arrival| arrival.work).min().unwrap_or_default();
        let settled = self.arrivals.partition_point(|arrival| arrival.work < first);
        self.arrivals.extend(arrivals);
        self.arrivals[settled..].order_by_key(|arrival| (arrival.work, arrival.to));
        let most = if self.is_listed { MOST_LISTED } else { MOST_ARRIVALS };
        if self.arrivals.len() > most {
            self.arrivals = self.sample(most / 2);
        }
    }

    /// About `count` arrivals at most: each island's first within each of so many equal stretches of work.
    pub fn sample(&self, count: usize) -> Vec<Arrival> {
        let islands = self.arrivals.iter().map(|arrival| arrival.to + 1).max().unwrap_or(1);
        let length = self.arrivals.last().map_or(0, |last| last.work) / (count / islands).max(1) as u64 + 1;
        let mut seen = HashSet::new();
        self.arrivals
            .iter()
            .filter(|arrival| seen.insert((arrival.to, arrival.work / length)))
            .cloned()
            .collect()
    }

    /// With two last columns for the `names` of the islands, if there are any.
    pub fn csv(&self, notation: Notation, names: &[&str]) -> String {
        let mut header = vec!["work", "from", "to", "value", "distance", "gain"];
        header.extend(names.first().into_iter().flat_map(|_| ["from_name", "to_name"]));
        let mut writer = Writer::new(&header);
        for &Arrival { work, from, to, value, distance, gain, .. } in &self.arrivals {
            let value = value.map(|value| format!("{:.9}", notation.written(value)));
            writer.number(work).number(from).number(to).optional(value).number(distance);
            writer.number(format_args!("{gain:.9}"));
            let ends = [from, to].into_iter().filter_map(|island| names.get(island));
            ends.fold(&mut writer, |writer, name| writer.text(name)).end_row();
        }
        writer.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrivals_are_thinned_unless_they_are_listed_and_flows_never() {
        for (is_listed, kept) in [(false, 1000..=MOST_ARRIVALS), (true, 20_000..=20_000)] {
            let mut migration_log = MigrationLog { is_listed, ..MigrationLog::default() };
            for work in 0..10_000 {
                let gain = Cost::whole(1);
                let arrival =
                    |to| Arrival { work, from: 1 - to, to, value: None, distance: 0, gain, is_used: to == 1 };
                migration_log.extend(vec![arrival(1), arrival(0)]);
            }
            assert!(kept.contains(&migration_log.arrivals.len()), "{}", migration_log.arrivals.len());
            assert_eq!((migration_log.arrivals[0].work, migration_log.arrivals[0].to), (0, 0));
            let flow = Flow { migrants: 10_000, used: 10_000, gain: Cost::whole(10_000), replicas: 0 };
            assert_eq!(migration_log.flows[&[0, 1]], flow);
        }
    }
}
