//! Live plans: reading them, staying close to them, and writing them back.

mod already_there;
mod assignments;
mod bands;
mod barred;
mod block;
mod in_place;
mod like;
mod limits;
mod missed_channels;
mod new_cells;
mod numbering;
mod only;
mod surplus;
mod sweep;

use crate::sandbox::Sandbox;

/// Enough of a search for a handful of transmitters.
const SOLVE: &str = "solve problem.toml --threads 1 --seed 1 --work 2e6";

/// A problem on channels 1 to 12, with a live plan.
fn live_network(cells: &str, relations: &str, live: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let manifest = "name = \"Upper Vale\"\nchannels = \"1-12\"\ncells = \"cells.csv\"\n";
    sandbox.write("problem.toml", manifest).write("cells.csv", cells).write("live.csv", live);
    if !relations.is_empty() {
        relate(&sandbox, &format!("from,to,co\n{relations}"));
    }
    sandbox
}

/// Gives a problem that has no relations this table of them.
fn relate(sandbox: &Sandbox, table: &str) {
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "relations = \"relations.csv\"\n");
    sandbox.write("relations.csv", table);
}
