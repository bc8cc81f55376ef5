//! Native problems and their tables, as people write and save them.

mod antennas;
mod bands;
mod columns;
mod encodings;
mod errors;
mod estimate;
mod histograms;
mod idle_rules;
mod init;
mod keys;
mod lines;
mod lists;
mod names;
mod neighbours;
mod numbers;
mod operator;
mod saving;
mod sites;
mod units;
mod workbooks;

use std::io::Write;

use crate::sandbox::{Ran, Sandbox};

const MANIFEST: &str =
    "channels = \"470.1-470.5 step 0.025\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"\n";
const TABLES: [(&str, &str); 3] = [
    ("cells.csv", "cell,site,demand\n007,Köln,2\n7,Köln,1\nÉcluse,,1\n"),
    ("relations.csv", "from,to,co,adjacent\n007,7,0.25,0.125\nÉcluse,007,1.5,\n"),
    ("plan.csv", "cell,trx,channel\n007,0,470.1\n007,1,470.125\n7,0,470.125\nÉcluse,0,470.1\n"),
];

fn network() -> Sandbox {
    let sandbox = Sandbox::new();
    TABLES.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    sandbox.write("problem.toml", MANIFEST);
    sandbox
}

/// A problem with these settings and this table of cells.
fn problem(settings: &str, cells: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", format!("cells = \"cells.csv\"\n{settings}")).write("cells.csv", cells);
    sandbox
}

/// The cells A, B and C on nine channels, with this table of relations.
fn related(settings: &str, relations: &str) -> Sandbox {
    let sandbox =
        problem(&format!("channels = \"1-9\"\nrelations = \"relations.csv\"\n{settings}"), "cell\nA\nB\nC");
    sandbox.write("relations.csv", relations);
    sandbox
}

/// Converts the problem, so that [`column`] can show what was read.
#[track_caller]
fn convert(sandbox: &Sandbox) -> Ran {
    sandbox.ok("convert . --out read")
}

/// One column of a table that [`convert`] wrote.
fn column(sandbox: &Sandbox, table: &str, heading: &str) -> Vec<String> {
    let text = sandbox.read(&format!("read/{table}.csv"));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let place = reader.headers().unwrap().iter().position(|found| found == heading).unwrap();
    reader.records().map(|record| record.unwrap()[place].to_string()).collect()
}

/// The rows of the relations that [`convert`] wrote, each as the values under these headings.
fn relations<const N: usize>(sandbox: &Sandbox, headings: [&str; N]) -> Vec<String> {
    let columns = headings.map(|heading| column(sandbox, "relations", heading));
    (0..columns[0].len()).map(|row| columns.each_ref().map(|column| &*column[row]).join(",")).collect()
}

/// A workbook with these sheets, each given as lines of text with commas between the cells.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, content: String| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let link = |id: usize, kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!("<Relationship Id=\"r{id}\" Type=\"{kinds}/{kind}\" Target=\"{target}\"/>")
    };
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    let (mut tabs, mut links) = (String::new(), String::new());
    for (id, (name, text)) in (1..).zip(sheets) {
        tabs += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        let rows: String = text.lines().map(row).collect();
        add(
            &format!("xl/worksheets/sheet{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    add(
        "_rels/.rels",
        format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml")),
    );
    add("xl/workbook.xml", format!("<workbook><sheets>{tabs}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    zip.finish().unwrap().into_inner()
}

/// The number of hard rules that a plan of `cell,channel` rows breaks.
#[track_caller]
fn violations(sandbox: &Sandbox, problem: &str, rows: &str) -> u64 {
    sandbox.write("plan.csv", format!("cell,channel\n{rows}"));
    sandbox.run(&format!("check {problem} plan.csv --json")).json()["hard_violations"].as_u64().unwrap()
}
