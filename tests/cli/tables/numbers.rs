use super::{column, convert, problem, related};

#[test]
fn costs_may_be_percentages_and_distances_may_not() {
    let sandbox = related("", "from;to;co;adjacent\nA;B;7,5 %;0,125%\n");
    convert(&sandbox);
    assert_eq!(["co", "adjacent"].map(|name| column(&sandbox, "relations", name)), [["0.075"], ["0.00125"]]);
    related("", "from,to,separation\nA,B,50%").run("info .").expect(2, "\"50%\" is not a number");
    convert(sandbox.write("relations.csv", "from,to,co (%)\nA,B,50"));
    assert_eq!(column(&sandbox, "relations", "co"), ["0.5"]);

    let matrix = problem("channels = \"1-9\"\nco = \"co.csv\"", "cell\nA\nB");
    convert(matrix.write("co.csv", ",A,B\nA,,40%\n"));
    assert_eq!(column(&matrix, "relations", "co"), ["0.4"]);
}

#[test]
fn positions_may_be_in_degrees_minutes_and_seconds() {
    let sandbox =
        problem("channels = \"1-9\"", "cell;Longitude;Latitude\nA;70°39'W;33°27'18\"S\nB;2,352;48,857\n");
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "lon"), ["-70.65", "2.352"]);
    assert_eq!(column(&sandbox, "cells", "lat"), ["-33.455", "48.857"]);
    sandbox.write("cells.csv", "cell,lon,lat\nA,33°S,70°W").run("info .").expect(2, "is not a longitude");
}

#[test]
fn a_mark_before_three_digits_is_settled_by_evidence_or_by_the_problem() {
    let unclear = [
        "cell;x;y\nA;2.500;0,5\n",
        "cell;x;y\nA;2.500;1\n",
        "cell,x,y\nA,2.500,\"0,5\"\n",
        "cell;x;y\nA;2.500;1\nB;640;1\n",
        "cell;x;y\nA;2,500;1\nB;640;1\n",
    ];
    for cells in unclear {
        problem("channels = \"1-9\"", cells).run("info .").expect(2, "could be 2.500 or 2500");
    }
    let clear = [
        ("decimal = \",\"", "cell;x;y\nA;2.500;0,5", "2500"),
        ("decimal = \".\"", "cell,x,y\nA,\"2,500\",1", "2500"),
        ("", "cell;x;y\nA;2.500;0.5", "2.5"),
        ("decimal = \".\"", "cell;x;y\nA;2.500;1", "2.5"),
        ("", "cell;x;y\nA;2,500;1", "2.5"),
    ];
    for (mark, cells, x) in clear {
        let sandbox = problem(&format!("channels = \"1-9\"\n{mark}"), cells);
        convert(&sandbox);
        assert_eq!(column(&sandbox, "cells", "x"), [x], "{cells}");
    }
}

#[test]
fn a_plan_keeps_its_own_decimal_mark_whatever_the_problem_states() {
    let plans = ["cell,channel\nA,606.125\nA,606.5", "cell;BCCH;TCH\nA;606,125;606,5"];
    for mark in [",", "."] {
        let sandbox =
            problem(&format!("channels = \"606-607 step 0.125\"\ndecimal = \"{mark}\""), "cell,demand\nA,2");
        for plan in plans {
            assert_eq!(sandbox.write("plan.csv", plan).json("check . plan.csv")["span"], 0.375, "{plan}");
        }
    }
}
