#!/usr/bin/env bash
# A night on four nodes: sbatch scripts/slurm.sh network.scen night.toml [CHECKPOINT]
# It needs a build with --features mpi. A job that is requeued, or submitted again with the same arguments,
# carries on from its checkpoint.
#SBATCH --job-name=freqplan
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=08:15:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -euo pipefail

problem=${1:?name the problem}
config=${2:?name the run file}

# A job that is submitted again has a new ID, so the name comes from what is being solved instead.
# The checksum tells apart runs whose files have the same names, or have been edited since.
describe_run() {
    realpath -m -- "$problem" "$config"
    for file in "$problem" "$problem/problem.toml" "$config"; do
        if [ -f "$file" ]; then cat -- "$file"; fi
    done
}
checkpoint=${3:-freqplan-$(basename -- "$config" .toml)-$(describe_run | cksum | cut -d ' ' -f 1).ckpt}

# Left to itself, mpirun would bind each rank, and so all of its threads, to a core or a socket.
launch=(mpirun --bind-to none freqplan)

# Shortly before the time limit, Slurm sends SIGUSR1 to this process alone (that is the B:). After `exec` the
# process is mpirun, which passes the signal on to every rank, and the run is saved. SIGTERM would not do:
# mpirun follows it with SIGKILL too soon for a large checkpoint.
if [ -e "$checkpoint" ] || [ -e "$checkpoint.previous" ]; then
    echo "Carrying on from $checkpoint. To start afresh, delete it and $checkpoint.previous." >&2
    exec "${launch[@]}" resume "$checkpoint" --threads "$SLURM_CPUS_PER_TASK"
fi
exec "${launch[@]}" solve "$problem" --config "$config" --checkpoint "$checkpoint" --threads "$SLURM_CPUS_PER_TASK"
