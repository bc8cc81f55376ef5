//! `convert` of a plan.

use std::path::Path;

use super::DONE;
use super::args::Convert;
use super::output::Console;
use crate::error::Result;
use crate::format::output::{check_not_input, check_writable, same_file};
use crate::format::plan::{rehearse_plan, write_plan};
use crate::format::{Loaded, UnknownCells, plan_bytes, read_plan};

pub fn plan(args: &Convert, path: &Path, console: Console) -> Result<u8> {
    let (Loaded { problem, mut files, .. }, out, like) =
        (args.problem.load(console)?, &args.out, args.like.as_deref());
    let read = read_plan(path, &problem, UnknownCells::Refuse)?;
    console.warn_of(&read.warnings);
    console.warn_of(rehearse_plan(&problem, out, like)?);
    let score = problem.score(&read.plan);
    if !score.feasible() {
        console.warn(format_args!(
            "{} is not feasible: it breaks {} hard rules, and leaves {} transmitters without a channel",
            path.display(),
            score.hard_violations,
            score.unassigned
        ));
    }
    if out == Path::new("-") {
        return console.print_file(plan_bytes(&problem, &read.plan, out, like)?).map(|()| DONE);
    }
    if !like.is_some_and(|like| same_file(like, out)) {
        files.push(path.into());
        check_not_input(out, &files)?;
    }
    check_writable(out)?;
    console.warn_of(write_plan(&problem, &read.plan, out, like)?);
    console.note(format_args!("wrote {}", out.display()));
    Ok(DONE)
}
