//! What somebody meets first: `init`, help, completions, the manual page, and the switches for colour and noise.

use crate::sandbox::{Ran, Sandbox};

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.ok("--help").out;
    let list = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = list
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}

#[test]
fn init_writes_a_problem_that_solves_and_never_replaces_a_file() {
    let sandbox = Sandbox::new();
    sandbox.ok("init network");
    let ran = sandbox.ok("solve --config network/run.toml --work 2e8 --seed 1 --json --quiet");
    assert!(
        ran.json()["feasible"] == true && ran.err.is_empty() && sandbox.path("network/plan.html").exists()
    );

    sandbox.write("cells.csv", "mine").run("init").expect(2, "cells.csv: exists already");
    assert!(sandbox.read("cells.csv") == "mine" && !sandbox.path("problem.toml").exists());
}

#[test]
fn every_command_has_an_example_a_completion_and_a_section_of_the_manual() {
    let sandbox = Sandbox::new();
    let (commands, manual) = (commands(&sandbox), sandbox.ok("man").out);
    assert!(commands.len() >= 14 && sandbox.ok("--help").out.starts_with("Example: freqplan "));
    let scripts = ["bash", "zsh", "fish"].map(|shell| sandbox.ok(&format!("completions {shell}")).out);
    for name in commands {
        assert!(sandbox.ok(&format!("{name} --help")).out.starts_with(&format!("Example: freqplan {name}")));
        assert!(manual.contains(&format!(".SH \"FREQPLAN {}\"", name.to_uppercase())), "{name}");
        assert!(scripts.iter().all(|script| script.contains(&name)), "{name}");
    }
    assert!(manual.contains(".TH freqplan 1") && manual.contains("max\\-changes"));
}

#[test]
fn no_color_and_quiet_are_honoured() {
    let sandbox = Sandbox::new();
    let has_colour = |no_color: &str| {
        let mut command = sandbox.command("--help");
        command.envs([("CLICOLOR_FORCE", "1"), ("NO_COLOR", no_color)]);
        Ran::from(command.output().unwrap()).out.contains('\x1b')
    };
    assert_eq!([has_colour(""), has_colour("1")], [true, false]);
    for command in
        ["solve builtin:city --work 1e8", "generate hex --out hex", "compare hex --algorithm ga --work 1e6"]
    {
        assert_eq!(sandbox.ok(&format!("{command} --quiet")).err, "");
        assert_ne!(sandbox.ok(command).err, "");
    }
}

#[test]
fn no_control_character_of_a_name_is_printed_but_a_plan_keeps_it() {
    let sandbox = Sandbox::new();
    let cell = "A\u{1b}[2J\u{9b}x\u{7}z";
    sandbox.write(
        "problem.toml",
        "name = \"\\u001b]0;x\\u0007\\u009b\"\nchannels = \"1\"\ncells = \"cells.csv\"\n",
    );
    sandbox.write("cells.csv", format!("cell,demand,odd\u{1b}column\n{cell},2,\n"));
    sandbox.write("old.csv", format!("cell,trx,channel\n{cell},0,1\n"));
    for command in [
        "info .",
        "info . --json",
        "solve . --work 1e5",
        "check . plan.csv",
        "check . plan.csv --json",
        "diff . old.csv plan.csv",
        "info missing\u{1b}[2J",
        "solve . --seed \u{1b}[2J",
    ] {
        let ran = Ran::from(sandbox.command(command).env("CLICOLOR_FORCE", "1").output().unwrap());
        let printed = ran.out + &ran.err;
        assert!(
            !printed.is_empty() && !printed.contains(['\u{1b}', '\u{9b}', '\u{7}']),
            "{command}: {printed:?}"
        );
    }
    assert_eq!(sandbox.json("info .")["name"], "\u{1b}]0;x\u{7}\u{9b}");
    assert!(sandbox.run("solve . --work 1e5 --out -").out.contains(cell));
}
