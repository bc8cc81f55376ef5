use std::io::Write;

use encoding_rs::{GBK, ISO_8859_7, SHIFT_JIS, WINDOWS_1251};

use super::{column, convert, problem};

#[test]
fn another_encoding_is_told_and_named_once_for_all_tables() {
    let cases = [
        (WINDOWS_1251, ["Новгород-1", "Самара-2"]),
        (GBK, ["北京西站-1", "上海南站-2"]),
        (SHIFT_JIS, ["さくら町-1", "東京タワー-2"]),
    ];
    for (encoding, [a, b]) in cases {
        let encode = |text: String| encoding.encode(&text).0.into_owned();
        let sandbox =
            problem("channels = \"1-9\"\nrelations = \"relations.csv\"", encode(format!("cell\n{a}\n{b}")));
        let ran = convert(sandbox.write("relations.csv", encode(format!("from,to,co\n{a},{b},1"))));
        assert_eq!(ran.err.matches(&format!("was read as {}", encoding.name())).count(), 1, "{}", ran.err);
        assert_eq!(column(&sandbox, "cells", "cell"), [a, b]);
        assert_eq!(
            sandbox.write("plan.csv", encode(format!("cell,channel\n{a},1\n{b},1"))).json("check . plan.csv")
                ["value"],
            1
        );
    }
}

#[test]
fn a_stated_encoding_overrules_the_guess_and_leaves_utf_8_alone() {
    let sandbox = problem("", ISO_8859_7.encode("Κυψέλη\nω1").0);
    let settings =
        "encoding = \"iso-8859-7\"\nchannels = \"1-9\"\ncells = \"cells.csv\"\n[columns]\ncell = \"Κυψέλη\"";
    assert!(!convert(sandbox.write("problem.toml", ISO_8859_7.encode(settings).0)).err.contains("warning"));
    assert_eq!(column(&sandbox, "cells", "cell"), ["ω1"]);
    sandbox.write("plan.csv", "cell,channel\nω1,4").ok("check . plan.csv");
    problem("channels = \"1-9\"\nencoding = \"greek-ish\"", "cell\nA")
        .run("info .")
        .expect(2, "unknown encoding");
}

#[test]
fn a_stray_byte_garbles_no_other_name() {
    let sandbox = problem("channels = \"1-9\"", ["cell\nMalmö\nŁódź\nN".as_bytes(), b"\xeemes"].concat());
    convert(&sandbox).expect(0, "cells.csv:4: some bytes are not UTF-8");
    assert_eq!(column(&sandbox, "cells", "cell"), ["Malmö", "Łódź", "Nîmes"]);
}

#[test]
fn a_guess_is_named_for_a_benchmark_and_a_plan_too() {
    let sandbox = problem("channels = \"1-9\"", "cell\nOrléans");
    sandbox
        .write("plan.csv", b"cell,channel\nOrl\xe9ans,1")
        .run("check . plan.csv")
        .expect(0, "plan.csv: the text is not");
    sandbox
        .write("a.col", b"c r\xe9seau\np edge 2 1\ne 1 2")
        .run("info a.col")
        .expect(0, "a.col: the text is not");
}

#[test]
fn gzip_may_be_padded_or_very_sparse_but_not_cut_short() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(format!("cell\nA\n{}B", "\n".repeat(2 << 20)).as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    let sandbox = problem("channels = \"1-9\"", [&packed[..], &[0; 300]].concat());
    assert_eq!(sandbox.json("info .")["cells"], 2);
    sandbox.write("cells.csv", &packed[..packed.len() - 9]).run("info .").expect(2, "damaged or cut short");
}
