//! Plays Slurm's part for `scripts/slurm.sh`, with an `mpirun` that starts one rank in its own place.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command};

use crate::sandbox::{BINARY, Ran, Sandbox, eventually};

const SCRIPT: &str = include_str!("../../scripts/slurm.sh");
const MPIRUN: &str = "#!/bin/sh\necho \"$@\" >>launches\nshift 3\nexec \"$FREQPLAN\" \"$@\"\n";
const ENDLESS: &str =
    "time = \"1h\"\nbound = false\ncheckpoint_every = \"1h\"\n[[island]]\nalgorithm = \"sa\"\n";

fn submit(sandbox: &Sandbox, job: u32) -> Child {
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.program("bash", "@/scripts/slurm.sh builtin:philadelphia-6 night.toml");
    command.env("PATH", path).env("FREQPLAN", BINARY);
    command.env("SLURM_JOB_ID", job.to_string()).env("SLURM_CPUS_PER_TASK", "1").spawn().unwrap()
}

fn signal(job: &Child, name: &str) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", job.id())]).status().unwrap().success()
    );
}

fn checkpoints(sandbox: &Sandbox) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(sandbox.path("")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "ckpt")).collect()
}

#[test]
fn a_job_saves_on_slurms_warning_and_carries_on_when_it_is_submitted_again() {
    assert!(SCRIPT.contains("\n#SBATCH --open-mode=append\n"));
    let requested = SCRIPT.lines().find_map(|line| line.strip_prefix("#SBATCH --signal=B:"));
    let (warning, _seconds) = requested.and_then(|signal| signal.split_once('@')).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("bin/mpirun", MPIRUN).write("night.toml", ENDLESS);
    std::fs::set_permissions(sandbox.path("bin/mpirun"), PermissionsExt::from_mode(0o755)).unwrap();

    let job = submit(&sandbox, 1);
    eventually("the first checkpoint", || !checkpoints(&sandbox).is_empty());
    let checkpoint = checkpoints(&sandbox).remove(0);
    signal(&job, warning);
    eventually("the save", || checkpoint.with_extension("ckpt.previous").exists());
    signal(&job, "TERM");
    Ran::from(job.wait_with_output().unwrap()).expect(143, "");

    let mut job = submit(&sandbox, 2);
    let resumed = format!("freqplan resume {} --threads 1\n", checkpoint.file_name().unwrap().display());
    eventually("the second launch", || sandbox.read("launches").lines().count() == 2);
    job.kill().unwrap();
    job.wait().unwrap();
    assert!(sandbox.read("launches").ends_with(&resumed), "{}", sandbox.read("launches"));

    // Other settings are another run.
    sandbox.write("night.toml", "work = 1e5\n");
    Ran::from(submit(&sandbox, 3).wait_with_output().unwrap()).expect(0, "");
    assert_eq!(checkpoints(&sandbox).len(), 2);
}
