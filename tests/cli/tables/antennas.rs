//! The columns that describe a cell, and state no rule.

use super::{column, convert, problem, related};

const PLAIN: &str = "channels = \"1-9\"";
const ESTIMATED: &str = "channels = \"1-9\"\n[estimate]\ninterference = true";

#[test]
fn antennas_are_read_as_site_databases_write_them() {
    let cells = "cell;Azimuth (°);Beamwidth;Antenna height (m);Indoor\nA;120°;65;27,5 m;no\nB;-30;0;0;Outdoor\n\
                 C;Omni;omni;-;\nD;360;;;Indoor";
    let sandbox = problem(PLAIN, cells);
    assert!(!convert(&sandbox).err.contains("cells.csv"));
    assert_eq!(
        ["azimuth", "beamwidth", "height", "indoor"].map(|name| column(&sandbox, "cells", name)),
        [["120", "330", "", "0"], ["65", "", "360", ""], ["27.5", "", "", ""], ["", "", "", "1"]]
    );
    sandbox.ok("convert read --out again");
    assert_eq!(sandbox.read("again/cells.csv"), sandbox.read("read/cells.csv"));
}

#[test]
fn an_odd_value_is_refused_only_where_an_estimate_needs_it() {
    let odd =
        [("azimuth", "30/150", 2), ("azimuth", "#N/A", 2), ("beamwidth", "720", 2), ("indoor", "partly", 2)];
    for (heading, value, code) in odd.into_iter().chain([("height", "-5", 2), ("height", "in a tunnel", 0)]) {
        let (cells, place) = (
            format!("cell,x,y,{heading}\nA,0,0,\nB,9,9,{value}"),
            format!("cells.csv:3: column 4 ({heading})"),
        );
        assert!(!problem(PLAIN, &cells).ok("info .").err.contains(&place));
        assert_eq!(problem(ESTIMATED, &cells).run("info .").expect(code, "").err.contains(&place), code == 2);
    }
    convert(&problem(PLAIN, "cell,Height (m),Height (ft)\nA,30,98"));
}

#[test]
fn an_azimuth_beyond_the_circle_is_always_refused() {
    let cause = "cells.csv:2: column 2 (azimuth): an azimuth is from 0 to 360 degrees, and this is 400";
    problem(PLAIN, "cell,azimuth\nA,400").run("info .").expect(2, cause);
}

#[test]
fn an_estimate_needs_a_true_place_for_every_cell() {
    let faults = [
        ("cell,lon,lat\nA,7,50\nB,7.1,", "cells.csv:3: column 3 (lat): cell \"B\" has no coordinates"),
        ("cell,x,y\nA,,\nB,1,1", "cells.csv:2: column 2 (x): cell \"A\" has no coordinates"),
        ("cell,site\nA,Hill", "cells.csv:1: [estimate] needs the coordinates"),
        (
            "cell,lon,lat\nA,34.7,111.2",
            "cells.csv:2: longitude 34.7 and latitude 111.2 are no place on earth",
        ),
        (
            "cell,lon,lat\nA,7,50\nB,0,0",
            "cells.csv:3: longitude 0 and latitude 0 are far from all other cells",
        ),
        ("cell,x,y\nA,1e300,0", "cells.csv:2: a coordinate is beyond the limit"),
    ];
    for (cells, message) in faults {
        problem(ESTIMATED, cells).run("info .").expect(2, message);
        problem(PLAIN, cells).ok("info .");
    }
}

#[test]
fn traffic_weighs_once_also_after_a_conversion() {
    let sandbox = related("", "from,to,co\nA,B,0.5");
    sandbox.write("cells.csv", "cell,Traffic（Erl）\nA,3\nB,1").write("plan.csv", "cell,channel\nA,1\nB,1");
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "reported_traffic"), ["3", "1"]);
    let checked = sandbox.json("check . plan.csv");
    assert!(checked["value"] == 1.5 && checked == sandbox.json("check read plan.csv"));
}

#[test]
fn an_estimate_needs_the_azimuths_of_cells_that_stand_together() {
    for cells in ["cell,site,x,y\nA,S,0,0\nB,S,0,0", "cell,x,y,azimuth\nA,0,0,\nB,0,0,90"] {
        problem(ESTIMATED, cells)
            .run("info .")
            .expect(2, "cells.csv:2: cell \"A\" stands with \"B\" and has no azimuth");
    }
    problem(ESTIMATED, "cell,site,x,y,azimuth\nA,S,0,0,omni\nB,S,0,0,90\nC,T,900,0,").ok("info .");
}
