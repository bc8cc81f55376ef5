use super::{SOLVE, live_network};

#[test]
fn the_live_file_keeps_everything_but_its_channels_and_its_pins_hold_again() {
    let live = |elm| {
        format!("Vale, May\r\nCell;Note;BCCH;fixed\r\nYew;\"a;b\";9;\r\nElm;new;{elm};\r\nOak;;2;x\r\n")
    };
    let sandbox = live_network("cell,allowed\nOak,2 5\nElm,2 7\n", "Oak,Elm,1\n", &live(2));
    for _ in 0..2 {
        sandbox.ok(&format!("{SOLVE} --from live.csv --out live.csv"));
        assert_eq!(sandbox.read("live.csv"), live(7));
        sandbox.ok("check problem.toml live.csv");
        sandbox.write("live.csv", sandbox.read("live.csv").replace(";7;", ";2;"));
    }
}

#[test]
fn a_live_file_that_cannot_take_the_plan_is_refused_before_the_search() {
    let (sandbox, live) =
        (live_network("cell\nMühle Süd\n北\n", "", ""), b"cell,channel\nM\xfchle S\xfcd,1\n");
    sandbox
        .write("live.csv", live)
        .write("problem.toml", sandbox.read("problem.toml") + "encoding = \"latin1\"");
    sandbox
        .run("solve problem.toml --time 1h --from live.csv --out live.csv")
        .expect(2, "cannot hold \"北,\"");
    assert_eq!(std::fs::read(sandbox.path("live.csv")).unwrap(), live);
}
