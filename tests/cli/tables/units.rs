//! Units in headings, and coordinates in other units than they seem.

use super::{column, convert, problem, related, relations};

const REUSE: &str = "assign = \"pci\"\nchannels = \"0-9\"\n[codes]\nreuse_distance = 100\n";

#[test]
fn costs_under_a_per_cent_sign_are_hundredths() {
    for table in ["from,to,co (%)\nA,B,20", "from,to,co %\nA,B,20%", "from,to,co\n,,%\nA,B,20"] {
        let sandbox = related("", table);
        assert_eq!(convert(&sandbox).err.matches("warning").count(), 0, "{table}");
        assert_eq!(relations(&sandbox, ["co"]), ["0.2"], "{table}");
    }
    let matrix = problem("channels = \"1-9\"\nco = \"m.csv\"", "cell\nA\nB");
    convert(matrix.write("m.csv", "Share (%),A,B\nA,,20\nB,,"));
    assert_eq!(relations(&matrix, ["co"]), ["0.2"]);
}

#[test]
fn a_unit_that_a_column_cannot_be_in_is_refused() {
    for heading in ["co (dB)", "adjacent [dBm]", "separation (kHz)", "separation (MHz)", "separation (km)"] {
        let message = format!("relations.csv:1: column 3 is headed {heading:?}, but");
        related("", &format!("from,to,{heading}\nA,B,2")).run("info .").expect(2, &message);
    }
    related("[columns]\nco = \"C/I dB\"", "from,to,C/I dB\nA,B,2")
        .run("info .")
        .expect(2, "a level in dB is no cost");
    for (channels, code) in [("470-471 step 0.5", 2), ("470000-471000 step 500", 0)] {
        let sandbox = problem(&format!("channels = \"{channels}\""), "cell\nA");
        sandbox.write("p.csv", "cell,Frequency (kHz)\nA,470500").run("check . p.csv").expect(code, "");
    }
}

#[test]
fn coordinates_are_converted_by_their_headings_and_refused_where_they_seem_to_be_in_another_unit() {
    let apart = |settings: &str, cells| {
        let sandbox = problem(&format!("{REUSE}{settings}"), cells);
        sandbox.write("p.csv", "cell,channel\nA,1\nB,1").json("check . p.csv")["least_reuse_distance"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(apart("", "cell,x (km),y (km)\nA,1,0.5\nB,1,2"), 1500.0);
    assert_eq!(
        apart("", "cell,lon (microdegrees),lat (microdegrees)\nA,9000000,48000000\nB,9000000,48010000"),
        1111.9
    );
    let in_degrees = "cell,x,y\nA,9,48\nB,9,48.01";
    assert_eq!(apart("[columns]\nlon = \"x\"\nlat = \"y\"", in_degrees), 1111.9);
    problem(REUSE, in_degrees).run("info .").expect(2, "cells.csv:1: \"x\" and \"y\" look like degrees");
    let ran =
        problem(REUSE, "cell,lon,lat\nA,9000000,48000000").run("info .").expect(2, "millionths of a degree");
    assert!(!ran.err.contains("x and y"));
}

#[test]
fn with_both_kinds_of_coordinates_distances_follow_the_grid_and_maps_the_degrees() {
    let sandbox = problem(REUSE, "cell,x,y,lon,lat\nA,500000,5300000,9,47.85\nB,500700,5300000,9.01,47.85");
    sandbox.write("p.csv", "cell,channel\nA,1\nB,1").ok("report . p.csv --out map.kml");
    assert!(sandbox.read("map.kml").contains("9.01"));
    assert_eq!(sandbox.json("check . p.csv")["least_reuse_distance"], 700);
    convert(&sandbox);
    assert_eq!(
        ["x", "lon"].map(|name| column(&sandbox, "cells", name)),
        [["500000", "500700"], ["9", "9.01"]]
    );
}
