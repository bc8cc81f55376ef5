use super::{SOLVE, live_network, relate};

const CELLS: &str = "cell\nOak\nElm\nAsh\n";

#[test]
fn a_transmitter_on_a_channel_that_it_may_not_use_moves_anyway() {
    let sandbox = live_network(CELLS, "", "cell,channel\nOak,1\nElm,40\nAsh,3\n");
    let ran = sandbox.run(&format!("{SOLVE} --from live.csv --only Oak --json"));
    assert_eq!(ran.expect(0, "have to move, whatever --only says: cell \"Elm\"").json()["feasible"], true);
    assert!(sandbox.read("plan.csv").ends_with("Ash,0,3\n"));
}

#[test]
fn a_clash_among_the_cells_that_are_left_alone_is_put_down_to_only() {
    let sandbox = live_network(CELLS, "", "cell,channel\nOak,1\nElm,3\nAsh,3\n");
    relate(&sandbox, "from,to,separation\nElm,Ash,1\n");
    let ran = sandbox.run(&format!("{SOLVE} --from live.csv --only Oak"));
    ran.expect(1, "--only leaves a hard rule broken, unless it names one of these: cell \"Elm\" on 3");
}

#[test]
fn an_assignment_keeps_the_users_pins_and_not_those_of_one_run() {
    let sandbox = live_network(CELLS, "", "cell,channel,fixed\nOak,1,\nElm,2,yes\nAsh,3,\n");
    sandbox.ok(&format!("{SOLVE} --from live.csv --only Oak --out new.ass"));
    assert!(sandbox.read("new.ass").contains("  Elm { (2, 0); }\n  Ash { (3, +); }\n"));
}

#[test]
fn a_list_of_cells_is_in_the_problems_encoding() {
    let sandbox = live_network("cell\nMühle Süd\nElm\n", "", "cell,channel\nMühle Süd,1\nElm,2\n");
    let solve = format!("{SOLVE} --from live.csv --only only.txt");
    sandbox
        .write("only.txt", b"M\xfchle S\xfcd\n")
        .run(&solve)
        .expect(2, "only.txt:1: the text is not UTF-8");
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "encoding = \"latin1\"").ok(&solve);
}

#[test]
fn a_name_of_both_a_cell_and_its_site_has_to_say_which() {
    let cells = "cell,site\nOak,Oak\nOak-2,Oak\nElm,Elm\n";
    let sandbox = live_network(cells, "Oak-2,Elm,1\n", "cell,channel\nOak,7\nOak-2,3\nElm,3\n");
    sandbox
        .run(&format!("{SOLVE} --from live.csv --only Oak"))
        .expect(2, "\"Oak\" is both a cell and a site");
    for (only, value) in [("cell:Oak", 1), ("site:Oak", 0), ("Elm", 0)] {
        assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv --only {only}"))["value"], value, "{only}");
    }
}
