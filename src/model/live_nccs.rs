//! The NCCs that a problem of BSICs takes from its live plan.

use super::{CodeKind, Codes, Nccs, Plan, Problem};

impl Problem {
    /// Holds a problem of BSICs to the NCCs of its live plan and its pins, unless it states its own.
    pub(crate) fn keep_nccs(&mut self, live: &Plan) {
        if let Some(codes) =
            self.codes.filter(|codes| codes.kind == CodeKind::Bsic && self.dialect.nccs.is_none())
        {
            let in_use = live.channels.iter().copied().chain(self.pinned_plan().channels);
            self.codes = Some(Codes { live_nccs: Nccs::of(in_use.flatten()), ..codes });
        }
    }
}
