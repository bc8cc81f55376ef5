//! The source tree keeps to the architecture page.

use std::path::{Path, PathBuf};

use crate::sandbox::repository;

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().is_some_and(|kind| kind == "rs").then(|| path.into()).into_iter().collect()
        }
    }
}

#[test]
fn a_module_imports_only_those_listed_before_it_and_only_the_kernels_are_unsafe() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.split(['/', '.']).next());
    let modules: Vec<&str> = rows.filter(|&name| name != "src").collect();
    let root = PathBuf::from(repository("src"));
    for path in sources(&root) {
        let name = path.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        if ["lib.rs", "main.rs", "testing"].contains(&name) || path.ends_with("tests.rs") {
            continue;
        }
        let place = modules.iter().position(|&module| module == name.trim_end_matches(".rs"));
        let allowed = &modules[..=place.unwrap_or_else(|| panic!("{name} is not on the architecture page"))];
        let text = std::fs::read_to_string(&path).unwrap();
        for rest in text.split("crate::").skip(1) {
            let imported = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
            assert!(allowed.contains(&imported), "{} imports {imported:?}", path.display());
        }
        assert!(
            !text.contains("unsafe {") || path.starts_with(root.join("engine/kernel")),
            "{}",
            path.display()
        );
    }
}
