//! The source tree keeps to the architecture page.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::sandbox::repository;

/// The modules under `src/` by their paths, each with its code up to its tests and without comments.
struct Tree(BTreeMap<Vec<String>, String>);

/// A path that a module names, and whether it only passes the item on.
struct Import {
    path: Vec<String>,
    is_reexport: bool,
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().is_some_and(|kind| kind == "rs").then(|| path.into()).into_iter().collect()
        }
    }
}

impl Tree {
    fn read() -> Self {
        let root = PathBuf::from(repository("src"));
        let module = |file: PathBuf| {
            let names = file.strip_prefix(&root).unwrap().with_extension("");
            let names = names
                .iter()
                .map(|name| name.display().to_string())
                .filter(|name| name != "mod" && name != "lib");
            let text = std::fs::read_to_string(&file).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            (
                names.collect(),
                lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n"),
            )
        };
        let is_product = |(path, _): &(Vec<String>, _)| {
            !path.iter().any(|name| ["tests", "testing", "main"].contains(&&**name))
        };
        Self(sources(&root).into_iter().map(module).filter(is_product).collect())
    }

    fn imports(&self, module: &[String]) -> Vec<Import> {
        let (text, mut imports) = (&self.0[module], Vec::new());
        for (start, depth) in
            [("crate::", 0), ("self::", module.len()), ("super::", module.len().saturating_sub(1))]
        {
            for (at, _) in text.match_indices(start) {
                let rest = &text[at + start.len()..];
                let (head, tail) =
                    rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap());
                let list = tail.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
                for item in list.split(',').map(|item| item.split_whitespace().next().unwrap_or_default()) {
                    let names = head.split("::").chain(item.split("::")).filter(|name| !name.is_empty());
                    let path: Vec<_> =
                        module[..depth].iter().cloned().chain(names.map(String::from)).collect();
                    imports.extend(
                        (path.len() > depth)
                            .then(|| Import { path, is_reexport: text[..at].ends_with("pub use ") }),
                    );
                }
            }
        }
        imports
    }

    /// The module that defines what a path names, behind any re-exports.
    fn definer(&self, path: &[String]) -> Vec<String> {
        let length = (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length])).unwrap();
        let passes_it_on = |import: &Import| import.is_reexport && import.path.last() == path.get(length);
        let source = self.imports(&path[..length]).into_iter().find(passes_it_on);
        source.map_or(path[..length].into(), |import| self.definer(&import.path))
    }

    fn dependencies(&self, module: &[String]) -> BTreeSet<Vec<String>> {
        let used = self.imports(module).into_iter().filter(|import| !import.is_reexport);
        used.map(|import| self.definer(&import.path)).filter(|other| other != module).collect()
    }
}

#[test]
fn a_module_imports_only_those_listed_before_it_and_only_the_kernels_are_unsafe() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("\n## ").next().unwrap().lines();
    let floors: Vec<&str> =
        table.filter_map(|line| line.strip_prefix("| `")?.split(['/', '.']).next()).collect();
    let floor = |name: &String| {
        floors.iter().position(|floor| floor == name).unwrap_or_else(|| panic!("{name} is not on the page"))
    };
    let tree = Tree::read();
    for (module, text) in tree.0.iter().filter(|(module, _)| !module.is_empty()) {
        for other in tree.dependencies(module) {
            assert!(!other.is_empty(), "{module:?} imports through the crate's root");
            assert!(floor(&other[0]) <= floor(&module[0]), "{module:?} imports {other:?}");
        }
        assert!(!text.contains("unsafe {") || module.join("/").starts_with("engine/kernel"), "{module:?}");
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let tree = Tree::read();
    let mut left: BTreeMap<_, _> =
        tree.0.keys().map(|module| (module.clone(), tree.dependencies(module))).collect();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 1000);
    while let Some(leaf) = left.iter().find(|(_, needs)| !needs.iter().any(|other| left.contains_key(other)))
    {
        left.remove(&leaf.0.clone());
    }
    // What only builds on a circle is no part of one.
    while let Some(top) = left.keys().find(|module| !left.values().any(|needs| needs.contains(*module))) {
        left.remove(&top.clone());
    }
    assert!(left.is_empty(), "these are in a circle: {:?}", left.keys());
}
