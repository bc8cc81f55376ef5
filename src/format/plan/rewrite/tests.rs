use super::rewrite;
use crate::model::{Cell, Channel, Plan, ProblemBuilder};

/// Rewrites `live` for a problem whose cells have as many transmitters as `plan` gives them channels.
fn rewritten_bytes(live: &[u8], plan: &[(&str, &str)]) -> Vec<u8> {
    let eighths = (8..=4000).map(|eighths| Channel(Channel::whole(eighths).0 / 8));
    let has_decimals = plan.iter().any(|(_, channels)| channels.contains('.'));
    let mut builder =
        ProblemBuilder::new(eighths.filter(|channel| has_decimals || channel.as_whole().is_some()));
    let mut rows = Vec::new();
    for &(cell, channels) in plan {
        builder.cell(Cell::new(cell, channels.split_whitespace().count() as u32)).unwrap();
        let channels = channels.split_whitespace().map(|channel| channel.parse::<Channel>().unwrap());
        rows.extend(channels.enumerate().map(|(trx, channel)| (cell, trx, channel)));
    }
    builder.draft.dialect.encoding = Some(encoding_rs::WINDOWS_1252);
    let (problem, file) = (builder.build().unwrap(), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, live).unwrap();
    // A run tries its output with an empty plan before it starts.
    rewrite(file.path(), &problem, &Plan::empty(&problem), file.path()).unwrap();
    rewrite(file.path(), &problem, &Plan::from_rows(&problem, rows).unwrap(), file.path()).unwrap().bytes
}

fn rewritten(live: &str, plan: &[(&str, &str)]) -> String {
    String::from_utf8(rewritten_bytes(live.as_bytes(), plan)).unwrap()
}

#[test]
fn only_the_channels_that_differ_are_touched() {
    let file = |[a, b]: [u8; 2]| {
        format!(
            "\u{feff}Plan \"B\"\r\n\r\nnote,cell,channel\r\n\"two\r\nlines, \"\"x\"\"\",A, {a} \r\n\r\n# B,B,1\r\n\
             ,Gone,07\r\nnote,cell,channel\r\n,\"B\",\"{b}\"\r\n,C,04.0\r\n\r\n\x1a"
        )
    };
    assert_eq!(rewritten(&file([1, 2]), &[("A", "11"), ("B", "3"), ("C", "4")]), file([11, 3]));
}

#[test]
fn a_long_table_gains_rows_in_its_own_numbering() {
    let live = "cell|trx|channel|fixed\nB|1|5|\nA|1|1|yes\nA|2|2|";
    let new = "cell|trx|channel|fixed\nB|1|5|\nB|2|6|\nA|1|1|yes\nA|2|3|\n\"'=C|D\"|1|9|";
    assert_eq!(rewritten(live, &[("=C|D", "9"), ("A", "1 3"), ("B", "5 6")]), new);
}

#[test]
fn a_wide_table_gains_columns_or_longer_lists() {
    let plan = [("A", "1 7 2 8"), ("B", "3"), ("C", "4 5")];
    let cases = [
        (
            "cell,BCCH,TCH_1 (no),x\nA,1,2,a\nB,9,,b\n",
            "cell,BCCH,TCH_1 (no),x,TCH_2 (no),TCH_3 (no)\nA,1,2,a,7,8\nB,3,,b,,\nC,4,5,,,\n",
        ),
        ("cell,BCCH\nA,1\nB,3\n", "cell,BCCH,TCH1,TCH2,TCH3\nA,1,7,2,8\nB,3,,,\nC,4,5,,\n"),
        ("cell,BCCH,TCH\nA,1,\"[2, 6]\"\nB,3,-\n", "cell,BCCH,TCH\nA,1,\"[2, 7, 8]\"\nB,3,-\nC,4,5\n"),
        (
            "cell,BCCH,TCH\nA,1,2\nGone,3,\"4,5\"\n",
            "cell,BCCH,TCH\nA,1,\"2,7,8\"\nGone,3,\"4,5\"\nB,3,\nC,4,5\n",
        ),
    ];
    for (live, new) in cases {
        assert_eq!(rewritten(live, &plan), new);
    }
}

#[test]
fn a_table_without_columns_enough_gains_them_in_its_own_layout() {
    let cases = [
        ("cell;LAC;\nA;07;\nB;08;\n", "cell;LAC;BCCH;TCH1\nA;07;1;7\nB;08;3;\n"),
        ("cell,TRX\nA,2\nB,1\n", "cell,TRX,BCCH,TCH1\nA,2,1,7\nB,1,3,\n"),
        ("cell,TCH\nA,7\nB,\n", "cell,TCH,BCCH\nA,7,1\nB,,3\n"),
        ("cell,trx\nB,1\nA,1\nA,2\n", "cell,trx,channel\nB,1,3\nA,1,1\nA,2,7\n"),
        ("cell,site,ARFCN\nA,x,9\nB,y,3\n", "cell,site,ARFCN,TCH1\nA,x,1,7\nB,y,3,\n"),
        ("cell,TRX,ARFCN\nA,2,9\nB,1,3\n", "cell,TRX,ARFCN,TCH1\nA,2,1,7\nB,1,3,\n"),
        ("cell,channel\nA,9\nB,3\n", "cell,channel\nA,1\nA,7\nB,3\n"),
        ("cell,BCCH,TCH\n", "cell,BCCH,TCH\nA,1,7\nB,3,\n"),
    ];
    for (table, new) in cases {
        assert_eq!(rewritten(table, &[("A", "1 7"), ("B", "3")]), new);
    }
    assert_eq!(rewritten("cell,x\nB,0\n", &[("B", "3")]), "cell,x,channel\nB,0,3\n");
}

#[test]
fn leading_zeros_are_written_where_every_channel_has_them() {
    assert_eq!(
        rewritten("cell,BCCH,TCH\nA,009,012 100\n", &[("A", "1 12 7")]),
        "cell,BCCH,TCH\nA,001,012 007\n"
    );
}

#[test]
fn the_carrier_that_goes_is_blanked_and_the_others_stay_where_they_are() {
    let cases = [
        ("cell,trx,channel\nA,0,1\nA,1,5\nA,2,7\nB,0,2\n", "cell,trx,channel\nA,0,1\nA,1,\nA,2,7\nB,0,\n"),
        ("cell,BCCH,TCH1,TCH2\nA,1,5,7\n", "cell,BCCH,TCH1,TCH2\nA,1,,7\n"),
        ("cell,BCCH,TCH\nA,1,5 7 9\n", "cell,BCCH,TCH\nA,1,7\n"),
        ("CELLS { A { (1,0) (5,+) (7,+); } }", "CELLS { A { (1,0) (-,+) (7,+); } }"),
    ];
    for (live, new) in cases {
        assert_eq!(rewritten(live, &[("A", "1 7"), ("B", "")]), new);
    }
}

#[test]
fn decimals_are_written_as_the_table_writes_them() {
    let cases = [
        ("cell;MHz\nA;470,5\n", "cell;MHz\nA;471,125\n"),
        ("cell;MHz\nA;470.50000\n", "cell;MHz\nA;471.12500\n"),
        ("cell;MHz\nA;470\n", "cell;MHz\nA;471,125\n"),
        ("cell,MHz\nA,\"470,5\"\n", "cell,MHz\nA,\"471,125\"\n"),
    ];
    for (live, new) in cases {
        assert_eq!(rewritten(live, &[("A", "471.125")]), new);
    }
    // Here, 2,5 could be read as two channels.
    let new = rewritten("cell,BCCH,TCH\nA,\"1,5\",2\n", &[("A", "1 2.5")]);
    assert_eq!(new, "cell,BCCH,TCH\nA,\"1,0000\",\"2,5000\"\n");
}

#[test]
fn the_encoding_is_kept_for_old_names_and_new() {
    let (live, new) = ("cell\tchannel\rCôte Brûlée\t1\r", "cell\tchannel\rCôte Brûlée\t2\rForêt\t3\r");
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        assert_eq!(rewritten_bytes(&encode(live), &[("Côte Brûlée", "2"), ("Forêt", "3")]), encode(new));
    }
}

#[test]
fn an_assignment_keeps_its_pins_comments_and_other_cells() {
    let live = "# mine\r\nCELLS {\r\n  A { (1,0) (2,+); } # hill\r\n  Gone { (4,0); }\r\n}\r\n";
    let new = "# mine\r\nCELLS {\r\n  A { (1,0) (6,+) (8, +); } # hill\r\n  Gone { (4,0); }\r\n  B { (3, +); }\r\n}\r\n";
    assert_eq!(rewritten(live, &[("A", "1 6 8"), ("B", "3")]), new);
    assert_eq!(rewritten("CELLS {\n}", &[("B", "3")]), "CELLS {\n  B { (3, +); }\n}");
}
