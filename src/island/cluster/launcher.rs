//! Tells from the environment whether a launcher has started this process as one of several.

use std::fmt;

/// Set to 1, this makes a process run alone whatever a launcher says.
pub const ALONE: &str = "FREQPLAN_ALONE";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Launch {
    Alone,
    /// One of so many ranks.
    OneOf(u64),
    /// PMIx tells a process its rank, and not how many there are. Rank 0 may be the only one.
    Rank(u64),
}

impl Launch {
    pub fn of(variable: impl Fn(&str) -> Option<String>, process_id: u32) -> Self {
        if variable(ALONE).is_some_and(|value| !["", "0", "false"].contains(&&*value)) {
            return Self::Alone;
        }
        let number = |name: &str| variable(name)?.parse::<u64>().ok();
        // The shell of `srun --pty` is task 0 of its step, and hands the step's variables down to every command.
        let is_under_shell = variable("SLURM_PTY_PORT").is_some()
            && number("SLURM_PROCID").is_none_or(|task| task == 0)
            && number("SLURM_TASK_PID") != Some(process_id.into());
        let of_step = |name: &str| number(name).filter(|_| !is_under_shell);
        let size = number("OMPI_COMM_WORLD_SIZE").or(number("PMI_SIZE")).or(of_step("SLURM_STEP_NUM_TASKS"));
        match (size, of_step("PMIX_RANK")) {
            (Some(size @ 2..), _) => Self::OneOf(size),
            (None, Some(rank)) | (_, Some(rank @ 1..)) => Self::Rank(rank),
            _ => Self::Alone,
        }
    }
}

impl fmt::Display for Launch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Alone => write!(f, "the only process"),
            Self::OneOf(size) => write!(f, "one of {size} ranks"),
            Self::Rank(rank) => write!(f, "rank {rank} of several"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn launchers_are_told_from_a_shell_inside_a_step() {
        const SHELL: &str = "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=40000";
        for (environment, launch) in [
            (String::new(), Launch::Alone),
            ("OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0".into(), Launch::Alone),
            ("PMI_SIZE=3".into(), Launch::OneOf(3)),
            ("PMIX_RANK=2".into(), Launch::Rank(2)),
            ("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0".into(), Launch::OneOf(4)),
            ("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 FREQPLAN_ALONE=1".into(), Launch::Alone),
            (format!("{SHELL} SLURM_PROCID=0 SLURM_TASK_PID=5 PMIX_RANK=0"), Launch::Alone),
            // These three are started from such a shell, by srun or mpirun.
            (format!("{SHELL} SLURM_PROCID=0 SLURM_TASK_PID=77"), Launch::OneOf(4)),
            (format!("{SHELL} SLURM_PROCID=1 SLURM_TASK_PID=5"), Launch::OneOf(4)),
            (format!("{SHELL} SLURM_PROCID=0 OMPI_COMM_WORLD_SIZE=2"), Launch::OneOf(2)),
        ] {
            let variable = |name: &str| {
                environment
                    .split(' ')
                    .find_map(|entry| Some(entry.strip_prefix(name)?.strip_prefix('=')?.into()))
            };
            assert_eq!(Launch::of(variable, 77), launch, "{environment}");
        }
    }
}
