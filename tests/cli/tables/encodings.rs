use std::io::Write;

use encoding_rs::{GBK, ISO_8859_7, SHIFT_JIS, WINDOWS_1251};

use super::{column, convert, problem};

#[test]
fn another_encoding_is_refused_at_its_line_until_it_is_stated() {
    let cases = [
        (WINDOWS_1251, ["Новгород-1", "Самара-2"]),
        (GBK, ["北京西站-1", "上海南站-2"]),
        (SHIFT_JIS, ["さくら町-1", "東京タワー-2"]),
    ];
    for (encoding, [a, b]) in cases {
        let encode = |text: String| encoding.encode(&text).0.into_owned();
        let sandbox = problem(
            "channels = \"1-9\"\nrelations = \"relations.csv\"",
            encode(format!("cell\nA\n{a}\n{b}")),
        );
        sandbox.write("relations.csv", encode(format!("from,to,co\n{a},{b},1")));
        sandbox.run("info .").expect(2, "cells.csv:3: the text is not UTF-8").expect(2, "encoding = ");
        sandbox.write(
            "problem.toml",
            format!("encoding = {:?}\n{}", encoding.name(), sandbox.read("problem.toml")),
        );
        assert!(!convert(&sandbox).err.contains("warning"));
        assert_eq!(column(&sandbox, "cells", "cell"), ["A", a, b]);
        sandbox.write("plan.csv", encode(format!("cell,channel\nA,5\n{a},1\n{b},1")));
        assert_eq!(sandbox.json("check . plan.csv")["value"], 1);
    }
}

#[test]
fn a_stated_encoding_leaves_utf_8_alone_and_does_not_hold_for_toml() {
    let sandbox = problem("", ISO_8859_7.encode("Κυψέλη\nω1").0);
    let settings =
        "encoding = \"iso-8859-7\"\nchannels = \"1-9\"\ncells = \"cells.csv\"\n[columns]\ncell = \"Κυψέλη\"";
    sandbox
        .write("problem.toml", ISO_8859_7.encode(settings).0)
        .run("info .")
        .expect(2, "problem.toml:5: the text is not");
    assert!(!convert(sandbox.write("problem.toml", settings)).err.contains("warning"));
    assert_eq!(column(&sandbox, "cells", "cell"), ["ω1"]);
    sandbox.write("plan.csv", "cell,channel\nω1,4").ok("check . plan.csv");
    problem("channels = \"1-9\"\nencoding = \"greek-ish\"", "cell\nA")
        .run("info .")
        .expect(2, "unknown encoding");
}

#[test]
fn a_byte_that_has_no_meaning_is_refused() {
    let sandbox = problem("channels = \"1-9\"", ["cell\nMalmö\nŁódź\nN".as_bytes(), b"\xeemes"].concat());
    sandbox.run("info .").expect(2, "cells.csv:4: the text is not UTF-8");
    problem("channels = \"1-9\"\nencoding = \"gbk\"", b"cell\nA\xff")
        .run("info .")
        .expect(2, ":2: the text is not GBK");
}

#[test]
fn utf_16_needs_its_mark_or_its_name() {
    let cells: Vec<u8> = "cell\nA\nB".encode_utf16().flat_map(u16::to_le_bytes).collect();
    problem("channels = \"1-9\"", &cells).run("info .").expect(2, "encoding = \"utf-16le\"");
    assert_eq!(problem("channels = \"1-9\"\nencoding = \"utf-16le\"", &cells).json("info .")["cells"], 2);
}

#[test]
fn only_the_comments_of_a_benchmark_may_be_in_any_encoding() {
    let sandbox = problem("channels = \"1-9\"", "cell\nOrléans");
    sandbox
        .write("plan.csv", b"cell,channel\nOrl\xe9ans,1")
        .run("check . plan.csv")
        .expect(2, "plan.csv:2: the text is not");
    sandbox
        .write("a.ass", b"CELLS {\nOrl\xe9ans { (1,+); } }")
        .run("check . a.ass")
        .expect(2, "a.ass:2: the text is not");
    sandbox
        .write("a.col", b"c r\xe9seau\np edge 2 1\ne 1 2")
        .write("a.ass", b"# \xe9\nCELLS { 1 { (1,+); } 2 { (2,+); } }");
    assert_eq!(sandbox.ok("check a.col a.ass").err, "");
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
