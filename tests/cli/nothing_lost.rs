//! No command destroys a file that it did not make for that purpose.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::sandbox::{Ran, Sandbox};

const SOLVE: &str = "solve path.col --work 1e5 --seed 1 --threads 1 --no-bound";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("path.col", "p edge 3 2\ne 1 2\ne 2 3\n");
    sandbox.write("live.csv", "cell,trx,channel\n1,0,1\n2,0,2\n3,0,1\n");
    sandbox
}

fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect()
}

#[test]
fn a_users_file_is_kept_once_and_our_own_is_replaced_in_silence() {
    let compare = "compare path.col --algorithm greedy --work 1e5 --out d --seeds N";
    let solve = |flag: &str| format!("{} {flag}", SOLVE.replace("--seed 1", "--seed N"));
    for (command, name) in [
        (solve("--out d/mine.csv"), "mine.csv"),
        (solve("--out d/mine.ass"), "mine.ass"),
        (solve("--trace d/mine.csv"), "mine.csv"),
        (solve("--report d/mine.html"), "mine.html"),
        (solve("--checkpoint d/mine.txt"), "mine.txt"),
        (solve("--checkpoint d/mine"), "mine.previous"),
        ("convert path.col --channels N --out d".into(), "cells.csv"),
        ("generate hex --cells 4 --seed N --out d".into(), "problem.toml"),
        ("generate gsm --cells 3 --seed N --out d/mine.scen".into(), "mine.scen"),
        ("check path.col live.csv --csv d".into(), "worst-cells.csv"),
        ("diff path.col live.csv live.csv --out d/mine.csv".into(), "mine.csv"),
        ("report path.col live.csv --out d/mine.html".into(), "mine.html"),
        (compare.into(), "summary.csv"),
        (compare.into(), "summary.md"),
    ] {
        let (sandbox, kept) = (sandbox(), format!("d/{}", name.replace('.', ".kept-1.")));
        sandbox.write(&format!("d/{name}"), "a week's work");
        sandbox.run(&command.replace('N', "2")).expect(0, &kept);
        let again = sandbox.ok(&command.replace('N', "3"));
        assert!(!again.err.contains("kept"), "{command}: {}", again.err);
        assert_eq!(sandbox.read(&kept), "a week's work", "{command}");
        assert_ne!(fs::read(sandbox.path(&format!("d/{name}"))).unwrap(), b"a week's work");
        let strays =
            names(&sandbox, "d").into_iter().filter(|name| name.contains("kept") || name.starts_with('.'));
        assert_eq!(strays.count(), 1, "{command}");
    }
}

#[test]
fn a_plan_with_more_in_it_is_kept_and_no_kept_file_is_replaced() {
    let sandbox = sandbox();
    let (pinned, noted) =
        ("cell,trx,channel,fixed\n1,0,5,1\n", "cell,trx,channel\n1,0,5\nask the owner first\n");
    for (text, kept) in [(pinned, "plan.kept-1.csv"), (noted, "plan.kept-2.csv"), (pinned, "plan.kept-1.csv")]
    {
        sandbox.write("plan.csv", text).run(SOLVE).expect(0, kept);
    }
    assert_eq!([sandbox.read("plan.kept-1.csv"), sandbox.read("plan.kept-2.csv")], [pinned, noted]);
    for text in ["", "cell,trx,channel\n1,0,1\n2,0,2\n3,0,3\n"] {
        assert!(!sandbox.write("plan.csv", text).ok(SOLVE).err.contains("kept"));
    }
}

#[test]
fn a_converted_problem_is_kept_whole_once_it_is_edited_or_another_takes_its_place() {
    let sandbox = sandbox();
    sandbox.ok("convert path.col --out d");
    let (edited, relations) = (sandbox.read("d/cells.csv") + "4,,1,,,,,\n", sandbox.read("d/relations.csv"));
    sandbox.write("d/cells.csv", &edited).run("convert path.col --out d").expect(0, "problem.kept-1.toml");
    assert_eq!(
        [sandbox.read("d/cells.kept-1.csv"), sandbox.read("d/relations.kept-1.csv")],
        [edited, relations]
    );
    sandbox.run("convert builtin:philadelphia-1 --out d").expect(0, "cells.kept-2.csv");
}

#[test]
fn a_list_of_cells_and_the_run_file_are_inputs_too() {
    let sandbox = sandbox();
    sandbox.write("few.txt", "2\n").write("run.toml", "only = \"few.txt\"\nfrom = \"live.csv\"\n");
    for name in ["few.txt", "run.toml"] {
        sandbox.run(&format!("{SOLVE} --config run.toml --out {name}")).expect(2, "would be overwritten");
    }
}

#[test]
fn links_are_followed_and_owners_kept() {
    let sandbox = sandbox();
    symlink("not-yet.csv", sandbox.path("plan.csv")).unwrap();
    sandbox.ok(SOLVE);
    assert!(sandbox.path("plan.csv").is_symlink() && sandbox.read("not-yet.csv").starts_with("cell,"));

    let path = sandbox.path("not-yet.csv");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o604)).unwrap();
    // Only root can do this, and for anyone else the owner stays their own.
    let _ = chown(&path, Some(4321), Some(4321));
    let rights = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = rights();
    sandbox.ok(SOLVE);
    assert_eq!(rights(), before);
}

#[test]
fn a_redirected_standard_output_is_added_to() {
    let sandbox = sandbox();
    for (append, start) in [(true, "before\ncell,trx,channel\n"), (false, "cell,trx,channel\n")] {
        sandbox.write("log", "before\n");
        let log = fs::File::options().write(true).append(append).truncate(!append).open(sandbox.path("log"));
        let mut command = sandbox.command(&format!("{SOLVE} --out /dev/stdout"));
        Ran::from(command.stdout(log.unwrap()).output().unwrap()).expect(0, "");
        assert!(sandbox.read("log").starts_with(start) && sandbox.read("log").contains("\nstopped "));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn paths_need_not_be_utf_8() {
    let sandbox = sandbox();
    let folder = sandbox.path("").join(OsStr::from_bytes(b"Malm\xf6"));
    fs::create_dir(&folder).unwrap();
    let keys =
        "from = '../live.csv'\nonly = 'few.txt'\ncheckpoint = 'run.ckpt'\nout = 'p.csv'\nreport = 'p.html'";
    fs::write(folder.join("run.toml"), keys).unwrap();
    fs::write(folder.join("few.txt"), "2\n").unwrap();
    let run = |command: &str, file: &str| {
        Ran::from(sandbox.command(command).arg(folder.join(file)).output().unwrap()).expect(0, "")
    };
    run(&format!("{SOLVE} --config"), "run.toml");
    fs::remove_file(folder.join("p.csv")).unwrap();
    assert_eq!(run("resume --json", "run.ckpt").json()["changes"], 0);
    run("check path.col", "p.csv");
    run("convert path.col --out", "net");
    run("info", "net");
}
