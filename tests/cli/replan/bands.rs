//! A retune never takes a transmitter to another band.

use super::SOLVE;
use crate::sandbox::Sandbox;

/// Oak and Elm disturb each other.
fn network(settings: &str, cells: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", format!("cells = \"live.csv\"\nrelations = \"relations.csv\"\n{settings}"));
    sandbox.write("live.csv", cells).write("relations.csv", "from,to,co\nOak,Elm,1\n");
    sandbox
}

#[test]
fn a_free_channel_in_another_band_is_of_no_use() {
    let sandbox =
        network("channels = \"20, 700, 705\"\ninitial = \"live.csv\"", "cell,BCCH\nOak,20\nElm,20\n");
    for flags in ["", "--from live.csv", "--max-changes 2"] {
        assert_eq!(sandbox.json(&format!("{SOLVE} {flags}"))["value"], 1, "{flags}");
    }
    sandbox
        .write("new.csv", "cell,BCCH\nOak,20\nElm,700\n")
        .run("check . new.csv --from live.csv")
        .expect(1, "");
    sandbox.run(&format!("{SOLVE} --spectrum 700-705")).expect(2, "may use no channel of that band");
}

#[test]
fn each_transmitter_of_a_cell_in_two_bands_keeps_to_its_own() {
    let stated = "channels = \"1-3, 40\"\n[bands]\nlow = \"1-3\"\nhigh = \"40\"\nboth = \"1-3, 40\"";
    for (settings, high) in [("channels = \"1-3, 700\"", 700), (stated, 40)] {
        let sandbox =
            network(settings, &format!("cell,band,BCCH,TCH\nOak,both,1,{high}\nElm,both,1,{high}\n"));
        if high == 700 {
            sandbox.write("live.csv", sandbox.read("live.csv").replace("both,", "").replace("band,", ""));
        }
        assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv"))["value"], 1);
        assert_eq!(sandbox.read("plan.csv").matches(&format!(",1,{high}\n")).count(), 2);
        let swapped = format!("cell,trx,channel\nOak,0,{high}\nOak,1,2\nElm,0,1\nElm,1,{high}\n");
        let checked = sandbox.write("new.csv", swapped).run("check . new.csv --from live.csv --json");
        assert_eq!(checked.expect(1, "").json()["hard_violations"], 2);
    }
}

#[test]
fn plain_channels_have_no_bands_and_a_cells_own_list_may_move_it() {
    let sandbox = network("channels = \"20, 300\"", "cell,BCCH\nOak,20\nElm,20\n");
    assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv"))["value"], 0);
    let sandbox = network("channels = \"20, 700\"", "cell,allowed,BCCH\nOak,,20\nElm,700,20\n");
    assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv"))["value"], 0);
}
