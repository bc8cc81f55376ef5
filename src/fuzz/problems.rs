//! The targets for problem files.

use std::sync::Arc;

use super::files;
use crate::bound;
use crate::engine::{Instance, Isa, Rng, Search};
use crate::format::native::guess_problem;
use crate::format::{ReadOptions, channels, read_problem};
use crate::model::{Distance, Numbering, Problem};
use crate::report::Audit;

/// The input is the [`files`] of one problem. The first is the one to read, and `init` has to write a TOML file for
/// the others.
pub fn problem(input: &[u8]) {
    let (folder, files) = (tempfile::tempdir().expect("a temporary folder"), files(input));
    files.iter().for_each(|(name, content)| _ = std::fs::write(folder.path().join(name), content));
    let Some((first, _)) = files.first() else { return };
    let options = ReadOptions { channels: first.ends_with(".ctr").then_some(5), ..ReadOptions::default() };
    if let Ok(loaded) = read_problem(&folder.path().join(first), &options) {
        exercise(&loaded.problem);
    }
    let tables: Vec<_> = files.iter().skip(1).map(|(name, _)| folder.path().join(name)).collect();
    if let Ok(guess) = guess_problem(&tables, folder.path(), &options) {
        assert!(guess.text.parse::<toml::Table>().is_ok(), "{}", guess.text);
    }
}

/// Whatever a reader accepts has to be safe to bound, compile, plan and audit. Large problems would only be slow.
pub(super) fn exercise(problem: &Problem) {
    let channels = problem.spectrum.listed.as_ref().map_or(0, |listed| listed.as_slice().len());
    if problem.cells.len().max(problem.transmitters()) > 30 || channels > 200 {
        return;
    }
    let _ = bound::lower_bound_within(problem, 10_000, &Default::default());
    if let Ok(instance) = Instance::new(problem, Isa::detect(), &Default::default()) {
        let search = Search::new(Arc::new(instance), Rng::new(1, 0), None, &Default::default())
            .expect("nothing limits it");
        Audit::new(problem, &search.instance().plan(search.best().slots())).text(3);
    }
}

/// The input is a list of channels, which has to read back as it is written.
pub fn channel_list(input: &[u8]) {
    for numbering in [Numbering::Plain, Numbering::Arfcn] {
        let one = Distance::whole(1);
        if let Ok(list) = channels::parse(&String::from_utf8_lossy(input), one, numbering) {
            let step = list.step.unwrap_or(one);
            let again = channels::parse(&channels::text(&list.channels, step, numbering), step, numbering);
            assert_eq!(again.ok().map(|list| list.channels), Some(list.channels));
        }
    }
}
