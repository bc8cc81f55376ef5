//! `check`, `diff` and `report`.

use std::iter::repeat;
use std::path::Path;

use super::args::{Check, DiffArgs, Report};
use super::output::Console;
use super::{DONE, INFEASIBLE};
use crate::error::Result;
use crate::format::{UnknownCells, make_folder, read_plan};
use crate::model::{Plan, Problem};
use crate::report::figures::ESTIMATED;
use crate::report::{Audit, Diff, Field, ReportFormat, Sheet, unserved_sheet};

fn read(path: &Path, problem: &Problem, unknown_cells: UnknownCells, console: Console) -> Result<Plan> {
    let file = read_plan(path, problem, unknown_cells)?;
    file.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(file.plan)
}

pub fn check(args: &Check, console: Console) -> Result<u8> {
    let (loaded, plan) = args.load(console)?;
    let audit = Audit::new(&loaded.problem, &plan);
    let code = if audit.score.feasible() { DONE } else { INFEASIBLE };
    match &args.csv {
        Some(path) if path == Path::new("-") => {
            return console.print_file(audit.broken_sheet().csv()).map(|()| code);
        }
        Some(path) if path.extension().is_some_and(|extension| extension == "csv") => {
            console.write_output(path, &audit.broken_sheet().csv(), &loaded.files)?
        }
        Some(folder) => {
            make_folder(folder)?;
            let marked = |sheet: Sheet| match loaded.problem.estimated {
                true => sheet.with_column("estimated", repeat(Field::Flag(true))),
                false => sheet,
            };
            let sheets = [
                audit.broken_sheet(),
                marked(audit.cell_sheet()),
                marked(audit.pair_sheet(usize::MAX)),
                audit.channel_sheet(),
            ];
            for (name, sheet) in ["broken-rules.csv", "worst-cells.csv", "worst-pairs.csv", "channel-use.csv"]
                .into_iter()
                .zip(sheets)
            {
                console.write_output(&folder.join(name), &sheet.csv(), &loaded.files)?;
            }
            if loaded.problem.may_leave_out() {
                let sheet = unserved_sheet(&loaded.problem, &plan);
                console.write_output(&folder.join("left-out.csv"), &sheet.csv(), &loaded.files)?;
            }
            for table in audit.code_sheets() {
                let path = folder.join(table.key.replace('_', "-") + ".csv");
                console.write_output(&path, &table.sheet.csv(), &loaded.files)?;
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

pub fn diff(args: &DiffArgs, console: Console) -> Result<u8> {
    let mut loaded = args.problem.load(console)?;
    let old = read(&args.old, &loaded.problem, UnknownCells::Warn, console)?;
    let diff =
        Diff::new(&loaded.problem, &old, &read(&args.new, &loaded.problem, UnknownCells::Refuse, console)?);
    loaded.files.extend([args.old.clone(), args.new.clone()]);
    let estimated = if loaded.problem.estimated { format!("\nnote: {ESTIMATED}\n") } else { String::new() };
    let totals = format!("{}\n{}{estimated}", diff.headline(), diff.tables());
    match &args.out {
        Some(path) if path == Path::new("-") => {
            console.aside(totals.trim_end());
            return console.print_file(diff.retunes.csv()).map(|()| DONE);
        }
        Some(path) => console.write_output(path, &diff.retunes.csv(), &loaded.files)?,
        None => {}
    }
    match args.output.json {
        true => console.print_json(&diff.json()),
        false if args.out.is_some() || diff.retunes.rows.is_empty() => console.print(&totals),
        false => console.print(&format!("{}\n{totals}", diff.retunes.text())),
    }
    .map(|()| DONE)
}

pub fn report(args: &Report, console: Console) -> Result<u8> {
    let mut loaded = args.problem.load(console)?;
    let format = ReportFormat::of(&args.out, &loaded.problem)?;
    console.warn_of(format.omissions(&loaded.problem));
    let plan = read(&args.plan, &loaded.problem, UnknownCells::Refuse, console)?;
    let old = args
        .from
        .as_ref()
        .map(|path| read(path, &loaded.problem, UnknownCells::Warn, console))
        .transpose()?;
    loaded.files.extend(args.from.iter().chain([&args.plan]).cloned());
    console.write_output(
        &args.out,
        &format.text(&loaded.problem, &plan, old.as_ref(), None),
        &loaded.files,
    )?;
    console.note(format_args!("wrote {}", args.out.display()));
    Ok(DONE)
}
