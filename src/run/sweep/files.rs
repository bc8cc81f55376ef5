//! The folder of a sweep, which is whole after every point.

use std::path::PathBuf;

use super::Sweep;
use super::point::Point;
use crate::error::{Error, Result};
use crate::format::output::{check_not_input, check_writable, make_folder, write_output};
use crate::format::plan::{rehearse_plan, usual_extension, write_plan};
use crate::model::Problem;
use crate::report::SweepReport;
use crate::run::files::{in_folder, lock, rescue_plan};
use crate::run::observer::Observer;

const TABLE: &str = "sweep.csv";
const PAGE: &str = "report.html";

impl Sweep {
    fn plan_name(&self, point: &Point) -> String {
        format!("{}.{}", point.setting.stem, usual_extension(self.options.like.as_deref()))
    }

    /// Refuses files that cannot be written, or that would replace one of the `inputs`.
    pub(super) fn claim_files(&mut self, inputs: &[PathBuf], observer: &mut Observer) -> Result<()> {
        let plans: Vec<PathBuf> =
            self.points.iter().map(|point| self.folder.join(self.plan_name(point))).collect();
        observer.warn_of(rehearse_plan(&self.problem, &plans[0], self.options.like.as_deref())?);
        make_folder(&self.folder)?;
        self.lock = lock(&self.folder.join(TABLE), observer)?;
        let mut files = plans.into_iter().chain([TABLE, PAGE].map(|name| self.folder.join(name)));
        files.try_for_each(|path| check_not_input(&path, inputs).and_then(|()| check_writable(&path)))
    }

    /// `problem` is that of the point. A plan that cannot be written goes elsewhere, and the sweep goes on.
    pub(super) fn write_plan(&mut self, index: usize, problem: &Problem, observer: &mut Observer) {
        let (point, like) = (&self.points[index], self.options.like.as_deref());
        let Some((plan, _)) = point.answer.as_ref().and_then(|answer| answer.plan.as_ref()) else { return };
        let path = self.folder.join(self.plan_name(point));
        match in_folder(&path, || write_plan(problem, plan, &path, like)) {
            Ok(kept) => observer.warn_of(kept),
            Err(error) => {
                let rescued = rescue_plan(problem, plan, &path, like);
                let remark =
                    rescued.as_ref().map(|(refuge, _)| format!("; the plan is in {}", refuge.display()));
                observer.warn_of(rescued.and_then(|(_, kept)| kept));
                self.write_errors.push(Error::failed(format!("{error}{}", remark.unwrap_or_default())));
            }
        }
    }

    /// Returns what could not be written.
    pub(super) fn write_tables(&self, observer: &mut Observer) -> Vec<Error> {
        let report = self.report();
        let write = |(name, text): (&str, String)| {
            let path = self.folder.join(name);
            in_folder(&path, || write_output(&path, text.as_bytes())).map(|kept| observer.warn_of(kept)).err()
        };
        [(TABLE, report.sheet().csv()), (PAGE, report.page())].into_iter().filter_map(write).collect()
    }

    /// The points that are done, in the order in which they were given.
    pub fn report(&self) -> SweepReport<'_> {
        SweepReport {
            problem: &self.problem,
            live: self.live.as_ref(),
            rows: self.points.iter().filter_map(|point| point.row(self.plan_name(point))).collect(),
            planned: self.points.len(),
            seed: self.options.seed.unwrap_or_default(),
        }
    }
}
