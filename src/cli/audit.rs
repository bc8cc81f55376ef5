//! `check`, `explain`, `diff` and `report`.

use std::iter::repeat;
use std::path::Path;
use std::sync::Arc;

use super::args::{Check, DiffArgs, Explain, PlanArgs, Report};
use super::output::{Console, DONE, INFEASIBLE};
use crate::checkpoint::read_plan;
use crate::error::Result;
use crate::format::output::check_extension;
use crate::format::plan::PlanFile;
use crate::format::{Loaded, UnknownCells, make_folder};
use crate::model::{Hold, Objective, Plan, Problem};
use crate::report::figures::ESTIMATED;
use crate::report::{Audit, Diff, Field, ReportFormat, Sheet, WorkOrder, unserved_sheet};

impl PlanArgs {
    /// The problem on the terms that the flags give, and the plan. The plan's own pins tell which of its broken rules
    /// are already there.
    fn load(&self, console: Console) -> Result<(Loaded, Plan)> {
        let (loaded, terms) = (self.problem.load(console)?, &self.terms.options);
        let mut problem = Arc::new(loaded.problem);
        console.warn_of(terms.constrain(&mut problem, None)?);
        let mut problem = Arc::unwrap_or_clone(problem);
        let PlanFile { plan, mut held, warnings, .. } =
            read_plan(&self.plan, &problem, UnknownCells::Refuse)?;
        console.warn_of(warnings);
        let is_untied = |trx| problem.preset(trx).is_none_or(|own| own.hold == Hold::Free);
        held.retain(|pin| pin.hold == Hold::Fixed && is_untied(pin.trx));
        problem.hold(held);
        let plans = terms.from.iter().chain([&self.plan]).cloned();
        let files = loaded.files.into_iter().chain(plans).chain(terms.replan(None).lists()).collect();
        Ok((Loaded { problem, files, ..loaded }, plan))
    }
}

fn read(path: &Path, problem: &Problem, unknown_cells: UnknownCells, console: Console) -> Result<Plan> {
    let file = read_plan(path, problem, unknown_cells)?;
    console.warn_of(file.warnings);
    Ok(file.plan)
}

/// The plan that another is compared with. The objective `changes` then counts from there.
fn read_old(path: &Path, problem: &mut Problem, console: Console) -> Result<Plan> {
    let old = read(path, problem, UnknownCells::Warn, console)?;
    if problem.objective == Objective::Changes {
        problem.count_changes_from(old.clone());
    }
    Ok(old)
}

pub fn check(args: &Check, console: Console) -> Result<u8> {
    let (loaded, plan) = args.subject.load(console)?;
    let audit = Audit::new(&loaded.problem, &plan);
    let code = if audit.score.feasible() { DONE } else { INFEASIBLE };
    match &args.csv {
        Some(path) if path == Path::new("-") => {
            return console.print_file(audit.broken_sheet().csv()).map(|()| code);
        }
        Some(path) if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) => {
            console.write_output(path, &audit.broken_sheet().csv(), &loaded.files)?
        }
        Some(folder) => {
            make_folder(folder)?;
            let marked = |sheet: Sheet| match loaded.problem.estimated {
                true => sheet.with_column("estimated", repeat(Field::Flag(true))),
                false => sheet,
            };
            let write = |name: &str, sheet: Sheet| {
                console.write_output(&folder.join(format!("{name}.csv")), &sheet.csv(), &loaded.files)
            };
            write("broken-rules", audit.broken_sheet())?;
            write("worst-cells", marked(audit.cell_sheet()))?;
            write("worst-pairs", marked(audit.pair_sheet(usize::MAX)))?;
            write("channel-use", audit.channel_sheet())?;
            if loaded.problem.may_leave_out() {
                write("left-out", unserved_sheet(&loaded.problem, &plan))?;
            }
            for table in audit.code_sheets() {
                write(&table.key.replace('_', "-"), table.sheet)?;
            }
        }
        None => {}
    }
    if args.output.json {
        console.print_json(&audit.json(args.top))
    } else {
        console.print(&audit.text(args.top))
    }
    .map(|()| code)
}

pub fn explain(args: &Explain, console: Console) -> Result<u8> {
    let (Loaded { problem, .. }, plan) = args.subject.load(console)?;
    let explanation = problem.explain(&plan, &args.cell, args.trx)?;
    match args.output.json {
        true => console.print(&(explanation.to_json(&problem) + "\n")),
        false => console.print(&explanation.text(&problem, args.top)),
    }
    .map(|()| DONE)
}

pub fn diff(args: &DiffArgs, console: Console) -> Result<u8> {
    args.out.iter().try_for_each(|path| check_extension(path, "CSV text", &["csv", "xlsx"]))?;
    let Loaded { mut problem, mut files, .. } = args.problem.load(console)?;
    let old = read_old(&args.old, &mut problem, console)?;
    let new = read(&args.new, &problem, UnknownCells::Refuse, console)?;
    files.extend([args.old.clone(), args.new.clone()]);
    let (diff, order) = (Diff::new(&problem, &old, &new), WorkOrder::new(&problem, &old, &new));
    let estimated = if problem.estimated { format!("\nnote: {ESTIMATED}\n") } else { String::new() };
    let totals = format!("{}\n{}{estimated}", diff.headline(), diff.tables());
    let retunes = order.sheet(&problem);
    match &args.out {
        Some(path) if path == Path::new("-") => {
            console.aside(totals.trim_end());
            return console.print_file(retunes.csv()).map(|()| DONE);
        }
        Some(path) if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx")) => {
            let workbook = retunes.workbook("work order").map_err(|error| error.at(path.display()))?;
            console.write_output(path, &workbook, &files)?
        }
        Some(path) => console.write_output(path, &retunes.csv(), &files)?,
        None => {}
    }
    match args.output.json {
        true => console.print_json(&diff.json(&retunes)),
        false if args.out.is_some() || retunes.rows.is_empty() => console.print(&totals),
        false => console.print(&format!("{}\n{totals}", order.overview(&problem).text())),
    }
    .map(|()| DONE)
}

pub fn report(args: &Report, console: Console) -> Result<u8> {
    let mut loaded = args.problem.load(console)?;
    let format = ReportFormat::of(&args.out, &loaded.problem)?;
    console.warn_of(format.omissions(&loaded.problem));
    let plan = read(&args.plan, &loaded.problem, UnknownCells::Refuse, console)?;
    let old = args.from.as_deref().map(|path| read_old(path, &mut loaded.problem, console)).transpose()?;
    let text = format.text(&loaded.problem, &plan, old.as_ref(), None);
    loaded.files.extend(args.from.iter().chain([&args.plan]).cloned());
    console.write_output(&args.out, &text, &loaded.files)?;
    console.note(format_args!("wrote {}", args.out.display()));
    Ok(DONE)
}
