use super::{column, convert, problem, related};

#[test]
fn comments_and_a_row_of_units_are_no_data() {
    let preamble = "# a line about the export\n".repeat(40);
    let tables = [
        format!("{preamble}from,to,co\n# north\nA,B,2\n#B,C,7\n#end"),
        "# from,to,co\n# of an earlier export\n# to,from,co\nB,A,2".into(),
        "# from, to, co\nfrom;to;co\nA;B;2".into(),
        "from,to,co,separation\n,,[-],channels\nA,B,2,".into(),
        "```csv\nfrom,to,co\n(name),(name),(share)\nA,B,2\n```".into(),
    ];
    for table in tables {
        let sandbox = related("", &table);
        convert(&sandbox);
        assert_eq!(["from", "co"].map(|name| column(&sandbox, "relations", name)), [["A"], ["2"]], "{table}");
    }
    convert(&related("", "from,to,co\nA,B,2\n#B,C,7"))
        .expect(0, "relations.csv:3: skipped a row that starts with #");
    related("", "from,to,co\nA,B,MHz").run("info .").expect(2, "\"MHz\" is not a number");
}

#[test]
fn names_that_look_like_comments_or_units_are_still_cells() {
    let sandbox = problem(
        "channels = \"1-9\"\nrelations = \"relations.csv\"",
        "cell,site\nm,km\n#1,S\n'# 2,S\n# gone,S\n",
    );
    convert(sandbox.write("relations.csv", "from,to,co\n#1,m,3"));
    assert_eq!(column(&sandbox, "cells", "cell"), ["m", "#1", "'# 2"]);
    assert_eq!(column(&sandbox, "relations", "from"), ["#1"]);
    assert_eq!(sandbox.json("info read")["cells"], 3);
}

#[test]
fn rows_that_do_not_match_the_header_are_refused() {
    let cases = [
        ("cell,Sector,No,demand,x\nA,1,2,500\nB,2,3,600", "cells.csv:2: "),
        ("cell,site,\nA,S,\nB,S,4", "cells.csv:3: "),
        ("A,S\ncell,site\nB,S", "cells.csv:1: this row of data stands above the header on line 2"),
        ("Export\nAsh Lane;Ash Lane;2\ncell;site;demand\nfen-1;fen;1", "cells.csv:2: this row of data"),
        ("Ash 1,Ash,old\ncell,site,note\nfen,f1,", "cells.csv:1: this row of data"),
        ("A-1,S\nB-1,S\ncell,site", "cells.csv:1: this row of data"),
        ("A-1\ncell\nd-1", "cells.csv:1: this row of data"),
    ];
    for (cells, error) in cases {
        problem("channels = \"1-9\"", cells).run("info .").expect(2, error);
    }
}

#[test]
fn a_title_may_have_as_many_fields_as_the_header() {
    for title in ["Export of May, all cells", "Network,North", "Cells:,2", "# A-1,2"] {
        let sandbox = problem("channels = \"1-9\"", format!("{title}\ncell,demand\nB-1,3"));
        assert_eq!(sandbox.json("info .")["transmitters"], 3, "{title}");
    }
}

#[test]
fn what_a_spreadsheet_leaves_in_a_saved_table_is_refused() {
    let cases = [
        ("cell,site\nA,#N/A", "cells.csv:2: column 2 (site): #N/A is a spreadsheet's error value"),
        ("cell,site\n#REF!,S", "cells.csv:2: column 1 (cell): #REF! is a spreadsheet's error value"),
        (
            "cell,site\nA,S\nChecked by the north office,",
            "cells.csv:3: column 1 (cell): this looks like a total",
        ),
    ];
    for (cells, error) in cases {
        problem("channels = \"1-9\"", cells).run("info .").expect(2, error);
    }
    convert(&problem("channels = \"1-9\"", "cell,remark\nA,#N/A"));
}

#[test]
fn an_endless_line_is_refused_before_it_is_split() {
    let cells = format!("cell\n{}A", ",".repeat(5 << 20));
    problem("channels = \"1-9\"", cells).run("info .").expect(2, "cells.csv:2: a line of over 4 MB");
}
