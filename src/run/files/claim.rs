//! Makes sure, before the search, that a run may write its files.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::RunFiles;
use crate::checkpoint::{self, Checkpoint, Destinations};
use crate::error::{Error, Result};
use crate::format::output::{
    Lock, check_csv_name, check_extension, check_not_input, check_writable, is_stream, same_file,
};
use crate::format::plan::rehearse_plan;

use crate::model::Problem;
use crate::report::ReportFormat;
use crate::run::observer::Observer;

/// Refuses a file that another run is writing. Where there are no locks, the run goes on without one.
pub fn lock(path: &Path, observer: &mut Observer) -> Result<Option<Lock>> {
    match (!is_stream(path)).then(|| Lock::take(path)) {
        None => Ok(None),
        Some(Ok(Some(lock))) => Ok(Some(lock)),
        Some(Ok(None)) => {
            Err(Error::file(path, "is in use by another run: stop that one, or give each its own files"))
        }
        // A file that cannot be written at all is about to be refused.
        Some(Err(error)) if error.kind() == ErrorKind::NotFound || check_writable(path).is_err() => Ok(None),
        Some(Err(error)) => {
            let path = path.display();
            observer.warn_of([format!(
                "{path} cannot be locked ({error}), so a second run on it would go unnoticed"
            )]);
            Ok(None)
        }
    }
}

impl RunFiles {
    /// Checks the files, and locks them for as long as the run lasts.
    pub(in crate::run) fn claim(&mut self, problem: &Problem, observer: &mut Observer) -> Result<()> {
        self.check(problem, observer)?;
        let Destinations { plan, trace, migrations, report, checkpoint, .. } = &self.destinations;
        // A run that is resumed has locked its checkpoint before reading it.
        let checkpoint = checkpoint.as_ref().filter(|_| self.locks.is_empty());
        for path in checkpoint.into_iter().chain([plan, trace, migrations, report].into_iter().flatten()) {
            self.locks.extend(lock(path, observer)?);
        }
        Ok(())
    }

    /// Refuses files that cannot be written, or that would replace an input or each other.
    fn check(&self, problem: &Problem, observer: &mut Observer) -> Result<()> {
        let Destinations { plan, trace, migrations, report, checkpoint, from, like, problem_files, .. } =
            &self.destinations;
        let inputs: Vec<PathBuf> = problem_files.iter().chain(from).chain(like).cloned().collect();
        let mut outputs: Vec<PathBuf> =
            [plan, trace, migrations, report].into_iter().flatten().cloned().collect();
        outputs.extend(checkpoint.iter().flat_map(|path| Checkpoint::files(path)));
        for (index, path) in outputs.iter().enumerate() {
            check_writable(path)?;
            let is_plan = index == 0 && plan.is_some();
            if !(is_plan && self.is_own_table(path)) {
                check_not_input(path, &inputs)?;
            }
            if !is_stream(path) && outputs[..index].iter().any(|other| same_file(other, path)) {
                return Err(Error::file(path, "is named for two different outputs"));
            }
        }
        [trace, migrations].into_iter().flatten().try_for_each(|path| check_csv_name(path))?;
        checkpoint.iter().try_for_each(|path| check_extension(path, "a checkpoint", &["ckpt"]))?;
        report.iter().try_for_each(|path| ReportFormat::of(path, problem).map(drop))?;
        if plan.is_some() || like.is_some() {
            let out = plan.as_deref().unwrap_or(Path::new("-"));
            observer.warn_of(rehearse_plan(problem, out, self.like())?);
        }
        Ok(())
    }

    /// Keeps what the checkpoint would replace, and is not this run's to replace.
    pub(in crate::run) fn make_way(&self, resuming: bool, observer: &mut Observer) -> Result<()> {
        let Some(path) = &self.destinations.checkpoint else { return Ok(()) };
        checkpoint::make_way(path, resuming).map(|kept| observer.warn_of(kept))
    }

    /// Gives up a log or a report that can no longer be written, as on another machine. Returns warnings.
    pub(in crate::run) fn drop_lost_extras(destinations: &mut Destinations) -> Vec<String> {
        let mut warnings = Vec::new();
        for extra in [&mut destinations.trace, &mut destinations.migrations, &mut destinations.report] {
            if let Some(Err(error)) = extra.as_deref().map(check_writable) {
                warnings.push(format!("{error}; carrying on without it"));
                *extra = None;
            }
        }
        warnings
    }
}
