//! Ties a problem to a live plan: where to start, what may move, and how much.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::{Strangers, read_plan};
use crate::error::{Error, Result, option, option_as, unknown};
use crate::format::Source;
use crate::format::table::clean;
use crate::model::{Baseline, CellId, ChangeTerms, Cost, Hold, Plan, Preset, Problem, name_key};

#[derive(Clone, Default)]
pub struct Replan {
    /// The live plan. Without it, the problem's own initial plan stands in.
    pub from: Option<PathBuf>,
    /// The live plan, where it is not in a file.
    pub plan: Option<Plan>,
    pub max_changes: Option<u64>,
    pub change_cost: Option<Cost>,
    /// Names of cells or sites, lists of them, or files of them.
    pub only: Vec<OsString>,
}

impl Replan {
    /// Whether [`apply`](Self::apply) has anything to do.
    pub fn is_asked_for(&self) -> bool {
        self.from.is_some() || self.plan.is_some() || self.is_limited()
    }

    fn is_limited(&self) -> bool {
        self.max_changes.is_some() || self.change_cost.is_some() || !self.only.is_empty()
    }

    /// The files that `only` names.
    pub fn lists(&self) -> impl Iterator<Item = PathBuf> {
        self.only.iter().map(|entry| list_path(entry).to_path_buf()).filter(|path| path.is_file())
    }

    /// Returns what there is to warn of.
    pub fn apply(&self, problem: &mut Problem) -> Result<Vec<String>> {
        if self.plan.is_some() && self.from.is_some() {
            return Err(Error::input(format!("give a plan to start from or {}, not both", option("from"))));
        }
        if self.plan.as_ref().is_some_and(|plan| plan.channels.len() != problem.transmitters()) {
            return Err(Error::input("the plan to start from is for another problem"));
        }
        let (plan, mut warnings) = match (&self.from, self.plan.clone().or_else(|| problem.preset_plan())) {
            (Some(path), _) => {
                let file = read_plan(path, problem, Strangers::Warn)?;
                problem.hold(file.held);
                (file.plan, file.warnings)
            }
            (None, _) if !self.is_asked_for() => return Ok(Vec::new()),
            (None, Some(initial)) => (initial, Vec::new()),
            (None, None) => {
                return Err(Error::input(format!(
                    "{}, {} and {} need a live plan: give {}",
                    option("max_changes"),
                    option("change_cost"),
                    option("only"),
                    option_as("from", "PLAN")
                )));
            }
        };
        let placed = |cell| {
            problem.trxs(cell).enumerate().filter_map(|(index, trx)| Some((index, trx, plan.channels[trx]?)))
        };
        let blocked =
            |cell| placed(cell).filter(|&(index, _, channel)| !problem.allows(cell, index, channel)).count();
        let blocked: usize = problem.cell_ids().map(blocked).sum();
        if blocked > 0 {
            warnings.push(format!("{blocked} transmitters of the live plan are on channels that they may not use, and have to move"));
        }
        let mut left_alone = Vec::new();
        if !self.only.is_empty() {
            let free = self.free_cells(problem)?;
            let still = problem.cell_ids().filter(|cell| !free.contains(cell)).flat_map(placed);
            let pins: Vec<Preset> =
                still.map(|(_, trx, channel)| Preset { trx, channel, hold: Hold::Fixed }).collect();
            left_alone.extend(pins.iter().map(|pin| pin.trx).filter(|&trx| !problem.is_pinned_for_good(trx)));
            problem.hold(pins);
        }
        let terms = ChangeTerms { cost: self.change_cost.unwrap_or_default(), most: self.max_changes };
        problem.baseline = Some(Baseline { left_alone, ..Baseline::new(plan, terms) });
        Ok(warnings)
    }

    fn free_cells(&self, problem: &Problem) -> Result<HashSet<CellId>> {
        let mut named: HashMap<Cow<str>, Vec<CellId>> = HashMap::new();
        for id in problem.cell_ids() {
            problem.cell(id).site.iter().for_each(|site| named.entry(name_key(site)).or_default().push(id));
        }
        named.extend(problem.cell_ids().map(|id| (name_key(&problem.cell(id).name), vec![id])));
        let find = |name: &str| {
            let known =
                || problem.cells.iter().flat_map(|cell| [Some(&*cell.name), cell.site.as_deref()]).flatten();
            named
                .get(&name_key(clean(name)))
                .cloned()
                .ok_or_else(|| unknown("cell or site", clean(name), known()))
        };
        // A name may have commas in it, so a whole list is first tried as one name.
        let list = |text: &str| -> Result<Vec<CellId>> {
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
            let names = reader.records().flatten().next().unwrap_or_default();
            let each =
                || names.iter().filter(|name| !name.trim().is_empty()).map(find).collect::<Result<Vec<_>>>();
            find(text).or_else(|_| each().map(|cells| cells.concat()))
        };
        let mut free = HashSet::new();
        for entry in &self.only {
            let (path, entry) = (list_path(entry), &*entry.to_string_lossy());
            if named.contains_key(&name_key(entry)) || !path.is_file() {
                free.extend(list(entry).map_err(|error| error.at(option("only")))?);
                continue;
            }
            let source = Source::read(path)?;
            for (number, line) in (1..).zip(source.text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
                match list(line) {
                    Err(_)
                        if line.starts_with('#')
                            || number == 1 && clean(line).eq_ignore_ascii_case("cell") => {}
                    cells => free.extend(cells.map_err(|error| source.error_on(number, error))?),
                }
            }
        }
        Ok(free)
    }
}

/// The file that an entry of `only` may name, with or without `@` before it.
fn list_path(entry: &OsStr) -> &Path {
    entry.to_str().and_then(|entry| entry.strip_prefix('@')).map_or(Path::new(entry), Path::new)
}
