//! Finds transmitters by their channel, so that matching two plans takes no quadratic time in a large cell.

use std::collections::BTreeSet;

use super::{Channel, Plan};

/// Some transmitters that have a channel, each of which can be taken once.
pub struct Holders(BTreeSet<(Channel, usize)>);

impl Holders {
    pub fn new(plan: &Plan, trxs: impl Iterator<Item = usize>) -> Self {
        Self(trxs.filter_map(|trx| Some((plan.channels[trx]?, trx))).collect())
    }

    /// The first transmitter that is left on `channel`.
    pub fn take(&mut self, channel: Channel) -> Option<usize> {
        let first = *self.0.range((channel, 0)..=(channel, usize::MAX)).next()?;
        self.0.remove(&first);
        Some(first.1)
    }
}
