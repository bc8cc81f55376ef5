//! Turns a checkpoint back into a run.

use super::Checkpoint;
use super::island::SavedIsland;
use crate::engine::{Instance, Isa};
use crate::error::Result;
use crate::guard::Deadline;
use crate::island::{Host, Run, RunProgress, compile, given_plan};

impl Checkpoint {
    /// Carries on, on any number of threads and ranks. Also returns what there is to warn of.
    pub fn resume(self, threads: Option<usize>, host: Host) -> Result<(Run, Vec<String>)> {
        let Self { problem, mut config, progress, trace, migration_log, inherited, elites, islands, .. } =
            self;
        config.threads = threads;
        let pause = host.pause.clone();
        let deadline = Deadline::new(None, &pause);
        let new_instance = if islands[0].is_in_order() { Instance::without_lineup } else { Instance::new };
        let compiled = compile(&config, &host.registry, || new_instance(&problem, Isa::detect(), &deadline));
        let (pool, instance) = host.cluster.agree(compiled)?;
        config.threads = Some(pool.current_num_threads());

        let mut run = Run::without_islands(problem, instance, config, host, pool);
        (run.earlier_seconds, run.migration_log) = (progress.schedule.seconds, migration_log);
        if run.config.bound && was_stopped_while_bounding(&progress) {
            run.inherit(if elites.is_empty() { inherited } else { given_plan(&run.problem) });
            run.begin(&deadline)?;
            return run.add_elites(elites).map(|()| (run, Vec::new()));
        }
        run.inherit(inherited.clone());
        elites.into_iter().try_for_each(|plan| run.keep_elite(plan).map(drop))?;
        run.check_memory()?;
        (run.progress, run.trace) = (progress, trace);
        let warnings = bring_back(&islands, &mut run, &deadline)?;
        if run.problem.codes.is_some() && !warnings.is_empty() {
            // An island that carries on from its plans has only their residues, so the codes are kept for the run.
            let plans = islands.into_iter().map(|island| island.best).chain(inherited);
            run.inherit(plans.min_by_key(|plan| run.problem.score(plan).rank()));
        }
        run.preparation = run.host.started.elapsed();
        run.sync_new_islands();
        Ok((run, warnings))
    }
}

/// Nothing is lost by starting such a run again, which gets it its bound.
fn was_stopped_while_bounding(progress: &RunProgress) -> bool {
    let has_played = progress.rounds > 0 || progress.open_round.is_some();
    progress.lower_bound.is_none() && !has_played && progress.stop_reason().is_none()
}

/// Gives the run this rank's islands. Returns a warning for each island, on any rank, that has lost its state.
fn bring_back(saved: &[SavedIsland], run: &mut Run, deadline: &Deadline) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let one = |index: usize| {
        deadline.check()?;
        if let Some(island) = saved[index].restore(index, run) {
            return Ok(island);
        }
        let name = run.config.islands[index].name();
        warnings.push(format!(
            "island {index} ({name}) cannot use its saved state, and carries on from its plans"
        ));
        saved[index].restart(index, run, deadline)
    };
    let cluster = &run.host.cluster;
    run.islands = cluster.agree((0..saved.len()).filter(|&index| cluster.owns(index)).map(one).collect())?;
    Ok(run.host.cluster.exchange(warnings).concat())
}
