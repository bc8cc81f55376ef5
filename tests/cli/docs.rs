//! Runs the commands in the manual. Those that need outside data or programs are not in `sh` blocks.

use crate::sandbox::{Sandbox, repository};

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let docs = docs.map(|name| format!("docs/{}", name.display())).filter(|name| name.ends_with(".md"));
    docs.chain(["README.md".into()]).collect()
}

/// The arguments of a line, with work in place of time so that a busy machine cannot change the outcome.
fn arguments(line: &str) -> String {
    let command = line.strip_prefix("freqplan ").or(line.strip_prefix("cargo run --release -- "));
    let mut words: Vec<&str> = command.unwrap_or_else(|| panic!("cannot run {line}")).split(' ').collect();
    if let Some(flag) = words.iter().position(|&word| word == "--time") {
        humantime::parse_duration(words.drain(flag..flag + 2).next_back().unwrap()).unwrap();
    }
    words.extend(
        match words[0] {
            "solve" => "--work 5e8 --seed 1",
            "resume" | "compare" => "--work 5e7",
            _ => "",
        }
        .split_whitespace(),
    );
    let place = |word: &str| match word.starts_with("examples/") || word.starts_with("configs/") {
        true => format!("@/{word}"),
        false => word.into(),
    };
    words.into_iter().map(place).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut ran = 0;
    for page in pages() {
        let (sandbox, text) = (Sandbox::new(), std::fs::read_to_string(repository(&page)).unwrap());
        let blocks = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
        // `cargo test` is what runs this, and scripts/check_install.sh covers `cargo install`.
        let is_covered = |line: &str| line == "cargo test" || line.starts_with("cargo install");
        for line in blocks.flat_map(str::lines).filter(|line| !is_covered(line)) {
            let (line, file) = line.split_once(" > ").unwrap_or((line, "printed"));
            sandbox.write(file, sandbox.ok(&arguments(line)).out);
            ran += 1;
        }
    }
    assert!(ran >= 15, "{ran}");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for page in pages() {
        let path = std::path::PathBuf::from(repository(&page));
        let text = std::fs::read_to_string(&path).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                let headings = std::fs::read_to_string(&target).unwrap().to_lowercase().replace(' ', "-");
                headings.contains(&format!("#-{anchor}\n"))
            };
            assert!(target.exists() && (anchor.is_empty() || has_heading()), "{page}: {link}");
        }
    }
}
