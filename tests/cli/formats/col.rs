use super::{assert_reads_as, gzip, tables};
use crate::sandbox::Sandbox;

const KITE: &str = "e 1 2\ne 2 3\ne 3 1\ne 3 4\ne 4 5\ne 2 4\n";

/// A graph as text and as binary. Its rows are longer than a byte, and its last byte is 0.
fn text_and_binary() -> (String, Vec<u8>) {
    const VERTICES: usize = 19;
    let joined = |row: usize, column: usize| column < row.min(16) && (3 * row + column * column) % 5 < 2;
    let (mut edges, mut matrix) = (Vec::new(), Vec::new());
    for row in 0..VERTICES {
        let mut bytes = vec![0_u8; row / 8 + 1];
        for column in (0..row).filter(|&column| joined(row, column)) {
            bytes[column / 8] |= 0x80 >> (column % 8);
            edges.push(format!("e {} {}\n", row + 1, column + 1));
        }
        matrix.extend(bytes);
    }
    let preamble = format!("c residues\np edge {VERTICES} {}\nn 4 2\n", edges.len());
    let binary = [format!("{}\n{preamble}", preamble.len()).into_bytes(), matrix].concat();
    (preamble + &edges.concat(), binary)
}

#[test]
fn a_binary_graph_is_its_text_form() {
    let (sandbox, (text, binary)) = (Sandbox::new(), text_and_binary());
    sandbox.write("a.col", text).write("a.col.b", &binary).write("nameless", gzip(&binary));
    assert_reads_as(&sandbox, "a.col.b", "a.col", "");
    assert_reads_as(&sandbox, "nameless", "a.col", "");
}

#[test]
fn a_damaged_binary_graph_is_refused() {
    let (sandbox, (_, binary)) = (Sandbox::new(), text_and_binary());
    let cut = &binary[..binary.len() - 1];
    let bomb = [&b"17\np edge 900000 0\n\n"[..], &vec![0xff; 16 << 20]].concat();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut packer, &bomb[..2 << 20]).unwrap();
    for (bytes, cause) in [
        (cut.to_vec(), "is it truncated?"),
        (gzip(cut), "is it truncated?"),
        ([&binary[..], &[0]].concat(), "too long"),
        ([cut, &[1]].concat(), "above its diagonal"),
        (packer.finish().unwrap(), "unpack it first"),
        (bomb, "edges"),
    ] {
        sandbox.write("a.col.b", bytes).run("info a.col.b").expect(2, cause);
    }
}

#[test]
fn other_ways_to_write_a_graph_give_the_same_graph() {
    let (sandbox, pairs) = (Sandbox::new(), KITE.replace("e ", ""));
    sandbox.write("clean.col", format!("p edge 5 6\n{KITE}"));
    for (name, text, warning) in [
        ("a.txt", format!("c the degree > 1\n% kite\np EDGE 5 6\n{KITE}"), ""),
        ("a.txt", format!("p edge 5 6\nd 2 LINF\nv 0.5 1\nv 2 2.5\nx MINLENGTH 0.2\n{KITE}"), ""),
        ("a.txt", format!("p edge 5 6\n{pairs}"), ""),
        ("a.col", format!("p edge 5 6\n{KITE}s col 3\nl 1 1\n"), ""),
        ("a.col", format!("5 6\n{pairs}"), ""),
        ("a.col", format!("5\n{pairs}"), ""),
        ("a.txt", pairs.replace(' ', ","), ""),
        ("a.edges", pairs.replace('\n', " 1\n"), ""),
    ] {
        assert_reads_as(sandbox.write(name, text), name, "clean.col", warning);
    }
    assert_reads_as(
        sandbox.write("a.wcol", format!("p edge 5 6\nv 1 7\n{KITE}")),
        "a.wcol --single",
        "clean.col",
        "",
    );
    assert_eq!(sandbox.write("path", "1 2\n2 4\n3 4").json("info path")["cells"], 4);
}

#[test]
fn a_graph_that_could_be_read_in_two_ways_is_refused() {
    let (sandbox, pairs) = (Sandbox::new(), KITE.replace("e ", ""));
    for (name, text, cause) in [
        (
            "a.wcol",
            format!("p edge 5 6\nv 1 7\n{KITE}"),
            "a.wcol:2: the weights on the v lines could be demands",
        ),
        ("a.col", format!("p edge 5 6\nn 2 3\nn 2 1\n{KITE}"), "a.col:3: an earlier line says otherwise"),
        ("a.col", format!("p edge 5 9\n{KITE}"), "is it truncated?"),
        ("a.col", format!("5 9\n{pairs}"), "a.col:1: this row could be an edge"),
        ("a.col", "3 2\n1 2\n1 3".into(), "a.col:1: this row could be an edge"),
        ("a.txt", "1 2\n2 3\n3 1".into(), "give --format col or --format cap"),
        ("a.txt", pairs.replace('\n', " 4\n"), "give --format col or --format cap"),
        ("a.edges", pairs.replace('\n', " 4\n"), "a.edges:1: the third number could be a weight"),
        (
            "a.txt",
            format!("%%MatrixMarket matrix coordinate pattern general\n5 5 6\n{pairs}"),
            "Matrix Market files",
        ),
        ("a.graph", "3 3\n2 3\n1 3\n1 2".into(), "METIS files are not read"),
    ] {
        sandbox.write(name, text).run(&format!("info {name}")).expect(2, cause);
    }
}

#[test]
fn vertices_may_count_from_0_and_keep_their_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("a.col", "p band 3 2\ne 2 1 3\ne 1 0 2\nn 0 2\n");
    sandbox.write("plan.csv", "cell,trx,channel\n0,0,1\n0,1,2\n1,0,4\n2,0,1\n");
    let checked = sandbox.run("check a.col plan.csv --json").expect(0, "");
    assert_eq!(checked.json()["value"], 4);
    sandbox.write("a.col", "p edge 3 2\ne 0 1\ne 2 3\n").run("info a.col").expect(2, "a.col:3: vertex 3");
    sandbox.write("a.col", "p edge 3 2\ne 2 3\ne 0 1\n").run("info a.col").expect(2, "a.col:3: vertex 0");
}

#[test]
fn edges_with_penalties_are_a_constraint_list() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ctr", "1 2 R > 2 30\n3 1 R > 0 0.5\n2 1 R > 0 8\n");
    sandbox.write("a.txt", "p band 4 3\ne 1 2 2 30\ne 3 1 0 0.5\ne 2 1 0 8\n");
    for flags in ["", "--format ctr"] {
        let problem = format!("a.txt --channels 3 {flags}");
        assert_reads_as(&sandbox, &problem, "a.ctr --channels 3", "");
    }
    sandbox
        .write("a.txt", "p band 2 2\ne 1 2 2 30\ne 2 1 1\n")
        .run("info a.txt")
        .expect(2, "a.txt:3: either");
    sandbox.write("links.ctr", "1 2 C > 40 3\n");
    sandbox.run("info links.ctr --channels 3").expect(2, "looks like CELAR");
    tables(&sandbox, "links.ctr --channels 3 --format ctr");
}
