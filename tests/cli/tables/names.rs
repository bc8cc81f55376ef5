use super::{TABLES, network, problem};
use crate::sandbox::Sandbox;

#[test]
fn awkward_names_stay_text_and_come_back_unchanged() {
    let sandbox = Sandbox::new();
    let names =
        ["a,b", "say \"hi\"", "Zürich", "<script>alert(1)</script>", "=1+1", "+1", "-1", "@home", "'quoted"];
    let rows: String = names.iter().map(|name| format!("\"{}\",S\n", name.replace('"', "\"\""))).collect();
    sandbox
        .write("cells.csv", format!("cell,site\n{rows}"))
        .write("problem.toml", "channels = \"1-30\"\ncells = \"cells.csv\"\n[separation]\nco_site = 2");
    sandbox.ok("solve problem.toml --work 1e7");
    sandbox.ok("convert problem.toml --out copy");
    sandbox.ok("check copy plan.csv");
    sandbox.write("bad.csv", format!("cell,channel\n{}", rows.replace(",S\n", ",30\n")));
    let worst = sandbox.run("check copy bad.csv --csv audit --json").json()["worst_cells"].clone();
    assert_eq!(
        worst.as_array().unwrap().iter().map(|cell| cell["cell"].as_str().unwrap()).collect::<Vec<_>>(),
        names
    );
    sandbox.ok("diff problem.toml bad.csv plan.csv --out retunes.csv");
    for file in [
        "plan.csv",
        "copy/cells.csv",
        "retunes.csv",
        "audit/broken-rules.csv",
        "audit/worst-cells.csv",
        "audit/worst-pairs.csv",
    ] {
        let text = sandbox.read(file);
        let records: Vec<_> =
            csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
        assert!(
            text.contains("'=1+1")
                && !records.iter().flatten().any(|field| field.starts_with(['=', '+', '-', '@'])),
            "{file}"
        );
    }
    sandbox.ok("report problem.toml bad.csv --from plan.csv --out page.html");
    assert!(!sandbox.read("page.html").contains("<script>alert"));
}

#[test]
fn names_match_however_they_are_encoded_and_a_footer_is_no_cell() {
    let sandbox = network();
    let clean = sandbox.json("check problem.toml plan.csv");
    sandbox.write("plan.csv", TABLES[2].1.replace('É', "E\u{301}").replace(",1,", ",1E+00,"));
    assert_eq!(sandbox.json("check problem.toml plan.csv"), clean);
    sandbox
        .ok("solve problem.toml --from plan.csv --only E\u{301}cluse,Ko\u{308}ln --work 1e6 --out new.csv");
    for footer in ["Total,,4", "Exported on Monday,,"] {
        sandbox
            .write("cells.csv", TABLES[0].1.to_string() + footer)
            .run("info problem.toml")
            .expect(2, "cells.csv:5: column 1 (cell): this looks like a total or a remark");
    }
}

#[test]
fn a_name_cannot_turn_a_line_round_or_start_a_formula_after_a_semicolon() {
    let sandbox =
        problem("channels = \"1\"\n[separation]\nco_site = 1", "cell,site\n\"a;=2+2\",S\nb\u{202e}c,S");
    sandbox.run("solve . --work 1e5 --threads 1 --no-bound").expect(1, "");
    assert!(sandbox.read("plan.csv").contains("\n\"a;=2+2\",0,1\n"));
    let shown = sandbox.run("check . plan.csv").out;
    assert!(shown.contains("b\\u202ec") && !shown.contains('\u{202e}'), "{shown}");
}

#[test]
fn a_name_of_two_lines_comes_back_from_a_workbook() {
    let sandbox = problem("channels = \"1-4\"", "cell,site\n\"Bass\namp\",S\nKeys,T");
    for flags in ["", "--like cells.csv"] {
        sandbox.ok(&format!("solve . --work 1e5 --threads 1 --out plan.xlsx {flags}"));
        assert_eq!(sandbox.json("check . plan.xlsx")["unassigned"], 0);
    }
}

#[test]
fn a_file_holds_what_its_extension_says() {
    let sandbox = problem("channels = \"4\"", "cell\nA");
    for (name, text) in [("p.tsv", "cell\ttrx\tchannel\nA\t0\t4\n"), ("p.TXT", "cell,trx,channel\nA,0,4\n")] {
        sandbox.ok(&format!("solve . --work 1e5 --threads 1 --out {name}"));
        assert_eq!(sandbox.read(name), text);
        sandbox.ok(&format!("check . {name}"));
    }
    for name in ["p.json", "p.html", "p.xls", "p.csv.gz"] {
        for command in [
            "solve . --time 1h",
            "solve . --time 1h --like cells.csv",
            "convert . p.tsv",
            "convert .",
            "generate hex",
        ] {
            sandbox.run(&format!("{command} --out {name}")).expect(2, name);
            assert!(!sandbox.path(name).exists());
        }
    }
    sandbox.run("convert . p.tsv --like cells.csv --out q.tsv").expect(2, "end its name in .csv");
    sandbox.ok("convert . --out net.v2");
}
