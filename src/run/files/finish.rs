//! Writes a run's files for the last time.

use std::path::{Path, PathBuf};

use super::{RunFiles, Written, in_folder, write_report, write_text};
use crate::bound::check_pins;
use crate::checkpoint::Destinations;
use crate::format::output::{absolute, labelled};
use crate::format::plan::write_plan;
use crate::guard::cpu_seconds;
use crate::island::{Outcome, Run};
use crate::model::{Plan, Problem};
use crate::report::Origin;
use crate::run::Solution;
use crate::run::observer::Observer;

impl RunFiles {
    /// A file that fails does not keep the others from being written. Every rank has to call this.
    pub(in crate::run) fn finish(mut self, mut run: Run, observer: &mut Observer) -> Solution {
        let mut outcome = run.outcome();
        if outcome.score.already_broken > 0
            && outcome.proof.is_none()
            && let Err(clash) = check_pins(&run.problem)
        {
            (outcome.proof, outcome.conflict) = (Some(clash.to_string()), clash.conflict().into());
        }
        let (problem, leads, mut writes) = (run.problem.clone(), run.host.cluster.leads(), Vec::new());
        let plan = self.destinations.plan.as_ref().filter(|_| leads);
        let plan_file = plan.and_then(|path| self.write_final_plan(&problem, &outcome, path, &mut writes));
        plan_file.iter().for_each(|path| self.destinations.note_written(path));

        let Destinations { report, checkpoint, origin, .. } = &self.destinations;
        let checkpoint = checkpoint.as_ref().and_then(|path| Some((path, self.checkpoint(&run, None)?)));
        if leads {
            writes.extend(
                checkpoint.map(|(path, saved)| in_folder(path, || saved?.write(path).map(|()| None))),
            );
            writes.extend(self.logs(&outcome, &problem).iter().map(|(path, text)| write_text(path, text)));
            let ended = Origin { outcome: &outcome, fraction: run.progress.fraction(), goes_on: false };
            writes.extend(report.iter().map(|path| write_report(path, &problem, ended)));
        }
        let write_errors = writes
            .into_iter()
            .filter_map(|written| written.map(|kept| observer.warn_of(kept)).err())
            .collect();
        Solution {
            outcome,
            problem,
            plan_file,
            write_errors,
            cpu_seconds: cpu_seconds(&run.pool),
            origin: origin.clone(),
            like: self.like().map(Into::into),
        }
    }

    /// Returns where the plan went, which is somewhere else sooner than be lost or spoil the live plan.
    fn write_final_plan(
        &self,
        problem: &Problem,
        outcome: &Outcome,
        path: &Path,
        writes: &mut Vec<Written>,
    ) -> Option<PathBuf> {
        let spoils = self.is_own_table(path) && !outcome.score.breaks_nothing_new();
        let wanted = if spoils { labelled(path, "infeasible") } else { path.into() };
        let rendered = self.render(problem, &outcome.plan, &wanted);
        let of_bsics = rendered.as_ref().ok().and_then(|(.., warning)| warning.clone());
        writes.push(rendered.and_then(|(loss, bytes, _)| in_folder(&wanted, || loss.write(&bytes, &wanted))));
        if writes.last().is_some_and(Result::is_ok) {
            writes.push(Ok(of_bsics));
            return Some(wanted);
        }
        let (refuge, kept) = rescue_plan(problem, &outcome.plan, path, self.like())?;
        writes.push(Ok(kept));
        Some(refuge)
    }
}

/// Writes a plan that could not go to `path` into the working folder or the temporary one. Returns where it went, and a
/// warning if something there has been kept aside.
pub fn rescue_plan(
    problem: &Problem,
    plan: &Plan,
    path: &Path,
    like: Option<&Path>,
) -> Option<(PathBuf, Option<String>)> {
    let name = labelled(Path::new(path.file_name()?), &format!("rescued-{}", std::process::id()));
    // The fault may lie with the user's table, which can have changed or gone since the run began.
    let plain = like.map(|_| (name.with_extension("csv"), None));
    let forms = [(name, like)].into_iter().chain(plain);
    let mut refuges =
        forms.flat_map(|(name, like)| [(absolute(&name), like), (std::env::temp_dir().join(name), like)]);
    refuges
        .find_map(|(refuge, like)| write_plan(problem, plan, &refuge, like).ok().map(|kept| (refuge, kept)))
}
