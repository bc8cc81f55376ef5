//! The `Solver`, as a program outside the crate uses it.

use std::time::Duration;

use freqplan::{
    Algorithm, Cell, Channel, Control, Cost, Event, IslandConfig, Options, Plan, Problem, ProblemBuilder,
    Registry, Requirement, RunStatus, Search, Solution, SolveOptions, Solver, Status, StopReason,
};

/// Cells round a circle, each of which suffers from the next few, on too few channels to avoid that.
fn ring(cells: usize) -> Problem {
    let mut builder = ProblemBuilder::new((1..=4).map(Channel::whole));
    let ids: Vec<_> =
        (0..cells).map(|cell| builder.cell(Cell::new(format!("C{cell}"), 1)).unwrap()).collect();
    for (cell, step) in (0..cells).flat_map(|cell| (1..=6).map(move |step| (cell, step))) {
        let co = Cost::whole(1 + (cell * 7 + step * step * 3) as u64 % 11);
        let requirement = Requirement::Interference { co, adjacent: Cost::ZERO };
        builder.relate(ids[cell], ids[(cell + step) % cells], requirement).unwrap();
    }
    builder.build().unwrap()
}

fn options(stated: &[(&str, &str)]) -> SolveOptions {
    let mut options = SolveOptions::default();
    let usual = [("seed", "1"), ("threads", "1"), ("bound", "false")];
    usual.iter().chain(stated).for_each(|(key, text)| options.set(key, text).unwrap());
    options
}

fn solved(stated: &[(&str, &str)]) -> Solution {
    Solver::new(ring(60), options(stated)).run().unwrap()
}

fn refusal(solver: Solver) -> String {
    solver.run().unwrap_err().to_string()
}

#[test]
fn another_thread_cancels_a_run_which_keeps_its_best_plan() {
    let (control, (started, has_started)) = (Control::default(), std::sync::mpsc::channel());
    let solver = Solver::new(ring(60), options(&[("time", "10m")])).controlled_by(&control);
    let running = std::thread::spawn(move || {
        solver.run_observed(|event| {
            if let Event::Started(_) = event {
                started.send(()).unwrap();
            }
        })
    });
    has_started.recv().unwrap();
    control.cancel();
    let Solution { outcome, plan_file, .. } = running.join().unwrap().unwrap();
    assert_eq!(
        (outcome.stop_reason, outcome.score.feasible(), plan_file),
        (StopReason::Interrupted, true, None)
    );
}

#[test]
fn an_observer_sees_the_run_from_start_to_end_and_does_not_change_it() {
    let (stated, mut order, mut rounds) = ([("work", "8e6"), ("algorithm", "SA")], String::new(), Vec::new());
    let solution = Solver::new(ring(60), options(&stated)).run_observed(|event| match event {
        Event::Read => order += "read, ",
        Event::Started(progress) => order += progress.leader().algorithm,
        Event::Progress(progress) => rounds.push((progress.fraction(), progress.best().unwrap())),
        _ => panic!("nothing to warn of"),
    });
    let outcome = solution.unwrap().outcome;
    assert_eq!(order, "read, sa");
    assert!(rounds.len() > 2 && rounds.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1), "{rounds:?}");
    assert_eq!(rounds.last(), Some(&(1.0, outcome.score.value)));
    assert_eq!(outcome.trace().last().unwrap().value, outcome.score.value);
    assert_eq!(outcome.plan, solved(&stated).outcome.plan);
}

#[test]
fn a_plan_in_memory_is_improved_within_its_limits() {
    let (problem, first) = (ring(60), solved(&[("work", "0"), ("algorithm", "greedy")]).outcome);
    let retuned = |plan: &Plan| -> Vec<String> {
        let rows = plan.rows(&problem).zip(first.plan.rows(&problem));
        rows.filter(|(new, old)| new != old).map(|((cell, ..), _)| cell.into()).collect()
    };
    let replanned = |limit: &[(&str, &str)]| {
        let options = options(&[&[("work", "4e6"), ("algorithm", "dts")], limit].concat());
        Solver::new(problem.clone(), options).start_from(first.plan.clone()).run().unwrap().outcome
    };
    let free = retuned(&replanned(&[]).plan);
    let limited = replanned(&[("max_changes", "3")]);
    assert!(free.len() > 3 && limited.score.value < first.score.value);
    assert!((1..=3).contains(&retuned(&limited.plan).len()));
    assert_eq!(retuned(&replanned(&[("change_cost", "1000")]).plan), [""; 0]);
    let some = retuned(&limited.plan);
    let only = retuned(&replanned(&[("only", &some.join(","))]).plan);
    assert!(!only.is_empty() && only.iter().all(|cell| some.contains(cell)));

    let stranger = Solver::new(ring(20), options(&[])).start_from(first.plan.clone());
    assert!(refusal(stranger).contains("for another problem"));
}

#[test]
fn a_cancelled_run_resumes_to_the_plan_of_one_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let [checkpoint, out] = ["run.ckpt", "plan.csv"].map(|name| folder.path().join(name));
    let stated = [("work", "1.2e7"), ("algorithm", "sa,dts")];
    let (mut with_files, control) = (options(&stated), Control::default());
    (with_files.checkpoint, with_files.out) = (Some(checkpoint.clone()), Some(out.clone()));
    with_files.checkpoint_every = Some(Duration::MAX);

    control.save();
    let mut rounds = 0;
    let first = Solver::new(ring(60), with_files).controlled_by(&control).run_observed(|event| {
        rounds += usize::from(matches!(event, Event::Progress(_)));
        if rounds == 2 {
            assert!(out.exists(), "the save that was asked for");
            control.cancel();
        }
    });
    assert_eq!(first.unwrap().outcome.stop_reason, StopReason::Interrupted);

    assert!(
        refusal(Solver::resume(&checkpoint, options(&[]))).contains("cannot change when a run is resumed")
    );
    let resumed = Solver::resume(&checkpoint, SolveOptions::default()).run().unwrap();
    assert_eq!((resumed.outcome.stop_reason, resumed.plan_file), (StopReason::Work, Some(out)));
    assert_eq!((resumed.outcome.plan, &*resumed.problem), (solved(&stated).outcome.plan, &ring(60)));
}

#[test]
fn a_bound_that_was_cut_short_is_worked_out_again_on_resume() {
    let folder = tempfile::tempdir().unwrap();
    let (checkpoint, control) = (folder.path().join("run.ckpt"), Control::default());
    let stated = [("problem", "builtin:philadelphia-1"), ("work", "8e6"), ("bound", "true")];
    let mut saving = options(&stated);
    saving.checkpoint = Some(checkpoint.clone());
    control.cancel();
    let stopped = Solver::read(saving).controlled_by(&control).run().unwrap().outcome;
    assert_eq!((stopped.stop_reason, stopped.lower_bound), (StopReason::Interrupted, None));
    let status = RunStatus::read(&checkpoint).unwrap();
    assert_eq!((status.finished, status.progress, status.plan), (false, 0.0, stopped.plan));

    let resumed = Solver::resume(&checkpoint, SolveOptions::default()).run().unwrap().outcome;
    let alone = Solver::read(options(&stated)).run().unwrap().outcome;
    assert!(alone.lower_bound > Some(Cost::ZERO));
    assert_eq!(
        (resumed.lower_bound, resumed.work, resumed.plan),
        (alone.lower_bound, alone.work, alone.plan)
    );
}

/// Does nothing but name its phase.
#[derive(serde::Serialize, serde::Deserialize)]
struct Seasons;

impl Algorithm for Seasons {
    const NAME: &'static str = "seasons";
    const ABOUT: &'static str = "Waits";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        search.charge(Search::STEP / 10);
        Status::Searching
    }

    fn phase(&self, search: &Search) -> &'static str {
        if search.progress() < 0.6 { "summer" } else { "winter" }
    }
}

#[test]
fn progress_has_the_phase_of_the_method_and_an_estimate_of_the_time_left() {
    let solver = Solver::new(ring(20), options(&[("work", "8e6"), ("algorithm", "seasons")]));
    let (mut phases, mut left) = (Vec::new(), Vec::new());
    let ran = solver.registry(Registry::default().with::<Seasons>()).run_observed(|event| {
        if let Event::Started(progress) | Event::Progress(progress) = event {
            phases.push(progress.phase().to_string());
            left.push(progress.time_left().map(|left| left > Duration::ZERO));
        }
    });
    ran.unwrap();
    assert_eq!(phases, ["searching", "summer", "summer", "winter", "winter"]);
    assert_eq!(left, [None, Some(true), Some(true), Some(true), Some(false)]);
}

#[test]
fn shares_divide_the_work_and_are_checked() {
    let solver = |share| {
        let mut options = options(&[("work", "8e6")]);
        options.island = Some(vec![IslandConfig::new("sa"), IslandConfig::new("sa").with_share(share)]);
        Solver::new(ring(60), options)
    };
    let islands = solver(3.0).run().unwrap().outcome.islands;
    assert!(islands[1].work > 2 * islands[0].work, "{islands:?}");
    for share in [0.0, -1.0, f64::NAN, 1e9] {
        assert_eq!(refusal(solver(share)), "the share of sa: it has to be a number from 0.001 to 1000");
    }
}

#[test]
fn the_default_mix_adapts_unless_told_not_to() {
    let adapts =
        |stated: &[(&str, &str)]| solved(&[&[("work", "0")], stated].concat()).outcome.config.adaptive;
    assert_eq!(
        [adapts(&[]), adapts(&[("adaptive", "false")]), adapts(&[("algorithm", "sa")])],
        [true, false, false]
    );
}

#[test]
fn an_option_that_cannot_work_is_refused_by_its_name_and_not_by_a_flag() {
    for (stated, message) in [
        (&[("checkpoint_every", "1s")][..], "option `checkpoint_every` needs option `checkpoint = F`"),
        (&[("channels", "3")], "option `channels` is for reading a problem, and this one has been read"),
        (&[("time", "1s"), ("work", "1")], "give either time or work, not both"),
    ] {
        assert_eq!(refusal(Solver::new(ring(10), options(stated))), message);
    }
}
