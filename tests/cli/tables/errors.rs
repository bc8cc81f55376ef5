use super::{MANIFEST, network};

#[test]
fn errors_come_together_with_line_column_and_nearest_name() {
    let sandbox = network();
    sandbox.write(
        "relations.csv",
        "from,to,co\n007,Ecluse,1\n\n7,007,lots\n007,7,\"1,234\"\n7,Écluse,1\n7,Écluse,2\n007,Écluse,0,5\n",
    );
    let ran = sandbox.run("info problem.toml").expect(2, "");
    let expected = [
        "relations.csv:2: column 2 (to): unknown cell \"Ecluse\" (did you mean \"Écluse\"?)",
        "relations.csv:4: column 3 (co): \"lots\" is not a number",
        "relations.csv:5: column 3 (co): \"1,234\" could be 1.234 or 1234",
        "relations.csv:7: column 3 (co): the interference from \"7\" to \"Écluse\" is stated twice",
        "relations.csv:8: 4 fields under a header of 3",
    ];
    assert_eq!(ran.err.lines().count(), expected.len(), "{}", ran.err);
    ran.err.lines().zip(expected).for_each(|(line, expected)| assert!(line.contains(expected), "{line}"));

    sandbox
        .write("relations.csv", "from,to,co,seperation\n007,7,1,\n007,gone,1,\n")
        .write("problem.toml", format!("{MANIFEST}unknown_cells = \"skip\""));
    sandbox.run("info problem.toml").expect(0, "\"seperation\" (did you mean \"separation\"?)");
}
