use crate::sandbox::{Sandbox, repository};

#[test]
fn a_faulty_scenario_is_refused_with_its_line() {
    let (sandbox, sound) =
        (Sandbox::new(), std::fs::read_to_string(repository("tests/fixtures/village.scen")).unwrap());
    let cases = [
        (
            sound[..sound.find("DA 0.4").unwrap()].to_string(),
            "bad.scen:20: the file ends in the middle of a section",
        ),
        (sound[..sound.find("CELL_RELATIONS").unwrap()].to_string(), "without a CELL_RELATIONS section"),
        (
            sound.replace("north south {", "north souht {"),
            "bad.scen:20: unknown cell \"souht\" (did you mean \"south\"?)",
        ),
        (sound.replace("  mill {", "  north {"), "bad.scen:16: duplicate cell \"north\""),
        (sound.replace("2; 1;", "2; -1;"), "bad.scen:15: the demand cannot be negative"),
        (sound.replace("2; 1;", "2; 1000000000;"), "transmitters are more than the limit"),
        (sound.replace("ABSOLUTE", "TRAFFIC"), "bad.scen:10: the demand model TRAFFIC is not supported"),
        (sound.replace("DA 0.4", "DA NaN"), "bad.scen:20: \"NaN\" is not a number"),
        (sound.replace("(1, 9)", "(1, 1000000000)"), "channels are more than the limit"),
    ];
    sandbox.write("plan.csv", "precious");
    for (text, message) in cases {
        let ran = sandbox.write("bad.scen", text).run("solve bad.scen").expect(2, message);
        assert_eq!(ran.err.lines().count(), 1);
    }
    sandbox
        .write("bad.scen", sound.replace("LBC 1 2", "LBC 1 2 3 4 5 6 7 8 9"))
        .run("solve bad.scen")
        .expect(1, "cell \"mill\" has no usable channel");
    assert_eq!(sandbox.read("plan.csv"), "precious");
}

#[test]
fn faults_in_the_other_formats_name_their_line() {
    let sandbox = Sandbox::new();
    let cases = [
        ("a.col", "p edge 2 1\ne 1 3\n", "a.col:2: vertex 3 is not among 1 to 2"),
        ("a.col", "p edge 4000000000 1\n", "a.col:1: 4000000000 vertices are more than the limit"),
        ("a.cap", "1 2\n3 1\n1 x\n", "a.cap:3: the separation has to be a whole number"),
        ("a.cap", "1 2 1\n3 1 0\n1 3 0\n", "a.cap:3: 3 demands need 3 rows"),
        ("a.ctr", "0 1 R > 0\n0 2 R > 1 -5\n", "a.ctr:2: a cost cannot be negative"),
        ("a.ctr", "0 1 R > 0\n", "give --channels N"),
        (
            "a.toml",
            "channels = \"1-5\"\ncels = \"x\"\n",
            "a.toml:2: unknown key \"cels\" (did you mean \"cells\"?)",
        ),
    ];
    for (name, text, message) in cases {
        sandbox.write(name, text).run(&format!("solve {name}")).expect(2, message);
    }
    sandbox
        .write("links/dom.txt", "0 2 10 20\n")
        .write("links/var.txt", "1 0\n2 0\n")
        .write("links/ctr.txt", "1 2 C > 5\n1 3 C > 5\n");
    sandbox.run("info links").expect(2, "ctr.txt:2: unknown cell \"3\"");
}

#[test]
fn a_faulty_run_file_names_the_line_and_the_nearest_key() {
    let sandbox = Sandbox::new();
    let cases = [
        ("time = 1\nsed = 7", "run.toml:2: unknown key \"sed\" (did you mean \"seed\"?)"),
        (
            "[migration]\ntopology = \"rnig\"",
            "run.toml:2: topology: unknown topology \"rnig\" (did you mean \"ring\"?)",
        ),
        (
            "[[island]]\nalgorithm = \"dts\"\ncell_reoptimization_every = 5",
            "run.toml:3: unknown option of dts \"cell_reoptimization_every\" (did you mean \"cell_reoptimisation_every\"?)",
        ),
        (
            "[[island]]\nalgorithm = \"ga\"\ncrossover = 2",
            "run.toml:3: crossover has to be a number from 0 to 1",
        ),
        (
            "[[island]]\nalgorithm = \"sa\"\ncount = 1000000",
            "run.toml:3: count: 1000000 islands are more than the limit",
        ),
        ("work = 1e9\n[migration]\nevery = \"5s\"", "nothing may depend on the clock"),
    ];
    for (text, message) in cases {
        sandbox.write("run.toml", text).run("solve builtin:city --config run.toml").expect(2, message);
    }
}

#[test]
fn an_output_that_cannot_or_must_not_be_written_is_refused_before_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write("a.col", "p edge 2 1\ne 1 2\n").write("folder/file", "");
    let cases = [
        ("--out missing/plan.csv", "there is no folder"),
        ("--out folder", "it is a folder"),
        ("--out a.col", "would be overwritten"),
        ("--trace plan.csv", "two different outputs"),
        ("--threads 100000", "threads are more than the limit"),
    ];
    for (flags, message) in cases {
        sandbox.run(&format!("solve a.col --time 1h --no-bound {flags}")).expect(2, message);
    }
    assert_eq!(sandbox.read("a.col"), "p edge 2 1\ne 1 2\n");
}
