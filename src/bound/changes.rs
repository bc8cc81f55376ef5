//! The bound on the objective `changes`, and the proof that a limit on changes is too low.

use super::Bound;
use super::conflict::blaming;
use crate::error::{Result, option};
use crate::model::{CellId, ForcedChanges, Problem};

pub fn bound(problem: &Problem) -> Bound {
    let method = "the live channels that are barred, and all but one of each group that clashes".into();
    let (value, _) = problem.change_terms().judge(ForcedChanges::of(problem).count() as u64);
    Bound { value, method }
}

/// Fails if more changes are needed than are allowed.
pub fn check_forced_changes(problem: &Problem) -> Result<()> {
    let Some(most) = problem.change_terms().most else { return Ok(()) };
    let forced = ForcedChanges::of(problem);
    let (needed, blocked) = (forced.count(), forced.blocked);
    if needed as u64 <= most {
        return Ok(());
    }
    let proof = format!(
        "at least {needed} transmitters have to change ({blocked} may not keep their channel, and {} clash with \
         another), and {} is {most}",
        needed - blocked,
        option("max_changes")
    );
    let (mut blamed, mut changes) = (Vec::<CellId>::new(), 0);
    for group in forced.groups {
        if changes as u64 <= most {
            blamed.extend(group.trxs.iter().map(|&trx| problem.locate(trx).0));
            changes += group.changes;
        }
    }
    Err(blaming(problem, &blamed, proof))
}
