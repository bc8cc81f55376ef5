use std::path::Path;

use super::*;
use crate::model::{Cell, CellId, Channel, Mark, Problem, ProblemBuilder};

fn fixture(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn stored(name: &str) -> Checkpoint {
    Checkpoint::read(&fixture(name)).unwrap().0
}

fn again(checkpoint: &Checkpoint) -> Checkpoint {
    Checkpoint::from_bytes(&checkpoint.to_bytes().unwrap()).unwrap()
}

fn read(name: &str) -> Problem {
    Problem::read(fixture(name), &Default::default()).unwrap().0
}

#[test]
fn a_checkpoint_of_an_earlier_format_loses_nothing_in_format_3() {
    for name in
        ["format-1", "format-2-codes", "format-2-equipment", "stored/format-1/town", "stored/format-2/stages"]
    {
        let old = stored(&format!("{name}.ckpt"));
        let new = again(&old);
        assert!(new.to_bytes().unwrap() == old.to_bytes().unwrap(), "{name}");
        assert_eq!(
            (&new.problem, &new.config, &new.migration_log),
            (&old.problem, &old.config, &old.migration_log)
        );
        assert_eq!((new.trace.points(), new.best()), (old.trace.points(), old.best()));
    }
}

#[test]
fn format_2_gives_the_problem_of_its_files_and_what_the_methods_reported() {
    for (name, problem) in [("methods", "town"), ("codes", "lte"), ("microphones", "open-air")] {
        let checkpoint = stored(&format!("stored/format-2/{name}.ckpt"));
        let mut expected = read(&format!("stored/problems/{problem}"));
        // Format 2 does not say whose neighbours were estimated.
        expected.cells.iter_mut().for_each(|cell| cell.has_estimated_neighbours = false);
        assert!(*checkpoint.problem == Problem { initial_notes: Default::default(), ..expected }, "{name}");
        assert!(!checkpoint.progress.statuses[0].stats.counts.is_empty(), "{name}");
    }
}

#[test]
fn how_the_tables_are_written_and_the_notes_on_the_live_plan_come_back() {
    let mut checkpoint = stored("format-1.ckpt");
    let problem = std::sync::Arc::make_mut(&mut checkpoint.problem);
    problem.dialect.renames = vec![("cell".into(), "Zelle".into())];
    (problem.dialect.mark, problem.dialect.encoding) = (Some(Mark::Comma), Some(encoding_rs::GBK));
    let live = problem.baseline.as_mut().unwrap();
    (live.left_alone, live.plan.surplus) = (vec![0, 2], vec![(CellId(1), Channel::whole(7))]);
    // Equality passes over some of these.
    let described = |checkpoint: &Checkpoint| {
        format!("{:?}", (&checkpoint.problem.dialect, &checkpoint.problem.baseline))
    };
    assert_eq!(described(&again(&checkpoint)), described(&checkpoint));
}

/// The values are those that release 0.2.0 stores in a comparison.
#[test]
fn fingerprints_stay_as_they_were() {
    let fingerprints = ["lte", "open-air"].map(|name| fingerprint(&read(&format!("stored/problems/{name}"))));
    assert_eq!(fingerprints, [0xa593_c80c, 0x3d4f_451a,]);
}

#[test]
fn fifth_order_margins_and_equipment_that_causes_no_products_change_a_fingerprint() {
    let mut problems = [(); 4].map(|()| read("stored/problems/open-air"));
    let margin = crate::model::Distance::whole(1);
    problems[1].intermodulation.as_mut().unwrap().fifth_order_margin = margin;
    problems[2].equipment[0].fifth_order_margin = Some(margin);
    problems[3].equipment[0].causes_no_products = true;
    assert_eq!(problems.iter().map(fingerprint).collect::<std::collections::BTreeSet<_>>().len(), 4);
}

#[test]
fn bands_and_antennas_are_no_part_of_a_fingerprint() {
    let of = |cell: Cell| {
        let mut builder = ProblemBuilder::new([1, 2].map(Channel::whole));
        builder.cell(cell).unwrap();
        fingerprint(&builder.build().unwrap())
    };
    let plain = Cell::new("A", 1);
    let detailed = Cell { band: Some("low".into()), azimuth: Some(120.0), indoor: true, ..plain.clone() };
    assert_eq!(of(detailed), of(plain.clone()));
    assert_ne!(of(Cell::new("A", 2)), of(plain));
}
