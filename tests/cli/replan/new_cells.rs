//! Cells that have no live channel yet.

use super::{SOLVE, live_network, relate};

const CELLS: &str = "cell\nOak\nElm\nYew\n";

#[test]
fn a_new_cell_needs_a_relation() {
    for live in ["cell,channel\nOak,1\nElm,2\n", "cell,channel\nOak,1\nElm,2\nYew,\n"] {
        let sandbox = live_network(CELLS, "Oak,Elm,1\n", live);
        let solve = format!("{SOLVE} --from live.csv");
        sandbox.run(&solve).expect(2, "no relation mentions the new cells \"Yew\"").expect(2, "[estimate]");
        sandbox.write("relations.csv", "from,to,co,separation\nOak,Elm,1,\nOak,Yew,,0\n").ok(&solve);
    }
}

#[test]
fn a_look_up_that_found_nothing_is_no_channel_yet() {
    for none in ["#N/A", "#NV", "NaN", "None", "<NA>"] {
        let live = format!("cell,BCCH,TCH\nOak,1,{none}\nElm,2,\nYew,{none},{none}\n");
        let sandbox = live_network(CELLS, "Oak,Yew,1\n", &live);
        assert_eq!(sandbox.run("check . live.csv --json").json()["unassigned"], 1, "{none}");
        assert_eq!(
            sandbox.json(&format!("{SOLVE} --from live.csv --max-changes 0 --like live.csv"))["changes"],
            0
        );
        sandbox.ok("check . plan.csv");
    }
    live_network(CELLS, "", "cell,BCCH\nOak,#REF!\n").run("check . live.csv").expect(2, "error value");
}

#[test]
fn an_old_fault_does_not_keep_a_new_cell_from_its_channel() {
    let sandbox = live_network(CELLS, "", "cell,channel\nOak,1\nElm,1\n");
    relate(&sandbox, "from,to,separation\nOak,Elm,1\nYew,Oak,11\n");
    let ran = sandbox.run(&format!("{SOLVE} --from live.csv --max-changes 0")).expect(1, "");
    assert!((ran.out + &ran.err).contains("already there"));
    assert_eq!(sandbox.read("plan.csv"), "cell,trx,channel\nOak,0,1\nElm,0,1\nYew,0,12\n");
}

#[test]
fn a_site_whose_live_codes_are_spread_unevenly_is_an_old_fault_too() {
    let sandbox = live_network(
        "cell,site\nOak-1,Oak\nOak-2,Oak\nOak-3,Oak\nYew,Yew\n",
        "",
        "cell,PCI\nOak-1,0\nOak-2,3\nOak-3,1\n",
    );
    let settings =
        "assign = \"pci\"\nchannels = \"0-8\"\ncells = \"cells.csv\"\ncodes = { site_modulo = 3 }\n";
    relate(sandbox.write("problem.toml", settings), "from,to\nYew,Oak-1\n");
    let ran = sandbox.run(&format!("{SOLVE} --from live.csv --max-changes 0 --json"));
    assert_eq!(ran.expect(1, "the rest is planned").json()["unassigned"], 0);
}

#[test]
fn a_new_cell_needs_a_relation_in_a_table_that_only_numbers_its_cells() {
    let sandbox = live_network("cell\n1\n2\n3\n", "1,2,1\n", "cell,channel\n1,1\n2,2\n");
    sandbox.run(&format!("{SOLVE} --from live.csv")).expect(2, "no relation mentions the new cells \"3\"");
}

#[test]
fn another_rule_stands_in_for_relations_only_where_it_covers_the_new_cell() {
    let solve = |settings: &str, position: &str| {
        let cells = format!("cell,site,x,y\nOak,S,0,0\nElm,T,900,0\nYew,U,{position}\n");
        let sandbox = live_network(&cells, "Oak,Elm,1\n", "cell,channel\nOak,1\nElm,2\n");
        sandbox.write("problem.toml", sandbox.read("problem.toml") + settings);
        sandbox.run(&format!("{SOLVE} --from live.csv"))
    };
    let (mixing, reuse) =
        ("[intermodulation]\nmargin = 1\n", "assign = 'pci'\n[codes]\nreuse_distance = 2000");
    for settings in ["estimated = true", &format!("{mixing}within = 'site'")] {
        solve(settings, "500,500").expect(2, "no relation mentions the new cells \"Yew\"");
    }
    for settings in [reuse, "[estimate]\ninterference = true"] {
        solve(settings, ",").expect(2, "\"Yew\"");
        solve(settings, "500,500").expect(0, "");
        solve(settings, "500000,0").expect(0, "");
    }
    solve(&format!("{mixing}within = 'all'"), ",").expect(0, "");
}
