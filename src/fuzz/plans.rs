//! The targets for plan files and workbooks.

use std::io::{Cursor, Write};
use std::path::Path;

use tempfile::NamedTempFile;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::problems::exercise;
use super::{VILLAGE, files};
use crate::format::{ReadOptions, Replan, UnknownCells, plan_bytes, plan_text, read_plan, read_problem};
use crate::model::{Channel, Plan};
use crate::report::Audit;

fn saved(content: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, content).expect("a writable file");
    file
}

fn read(content: &[u8], strangers: UnknownCells) -> Option<Plan> {
    read_plan(saved(content).path(), &VILLAGE, strangers).map(|file| file.plan).ok()
}

/// The input is a plan for the village, which has to read back as it is written. It is also tried as the table that
/// another plan is to be put into, and as a list of the cells to re-plan.
pub fn plan(input: &[u8]) {
    for strangers in [UnknownCells::Refuse, UnknownCells::Warn] {
        let Some(plan) = read(input, strangers) else { continue };
        Audit::new(&VILLAGE, &plan).text(3);
        let table = plan_text(&VILLAGE, &plan, Path::new("plan.csv")).expect("a table holds any plan");
        // An assignment refuses channels that are not whole.
        let assignment = plan_text(&VILLAGE, &plan, Path::new("plan.ass")).ok();
        for text in [table].into_iter().chain(assignment) {
            assert_eq!(read(text.as_bytes(), UnknownCells::Refuse).as_ref(), Some(&plan));
        }
    }
    let (file, other) = (saved(input), Plan::new([9, 6, 2, 4].map(|at| Some(Channel::whole(at))).into()));
    for out in ["plan", "plan.xlsx"] {
        let _ = plan_bytes(&VILLAGE, &other, Path::new(out), Some(file.path()));
    }
    let replan = Replan { plan: Some(other), only: vec![file.path().into()], ..Replan::default() };
    let _ = replan.apply(&mut VILLAGE.clone());
}

/// The input is the [`files`] inside a workbook, since no change to a packed one would get past its checksums.
/// It is tried as a plan and as a problem.
pub fn workbook(input: &[u8]) {
    let mut packer = ZipWriter::new(Cursor::new(Vec::new()));
    let unpacked = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored);
    for (name, content) in files(input) {
        if packer.start_file(name, unpacked).is_ok() {
            packer.write_all(content.trim_ascii_end()).expect("room in memory");
        }
    }
    let packed = packer.finish().expect("room in memory").into_inner();
    plan(&packed);
    if let Ok(loaded) = read_problem(saved(&packed).path(), &ReadOptions::default()) {
        exercise(&loaded.problem);
    }
}
