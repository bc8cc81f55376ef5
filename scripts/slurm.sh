#!/usr/bin/env bash
# A night on four nodes: sbatch scripts/slurm.sh network.scen night.toml
# It needs a build with --features mpi. If the job is requeued, it carries on from its checkpoint.
#SBATCH --job-name=freqplan
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=08:15:00
#SBATCH --requeue
set -euo pipefail

checkpoint="freqplan-$SLURM_JOB_ID.ckpt"
# Left to itself, mpirun would bind each rank, and so all of its threads, to one core.
launch=(mpirun --bind-to none freqplan)
if [ -e "$checkpoint" ]; then
    exec "${launch[@]}" resume "$checkpoint" --threads "$SLURM_CPUS_PER_TASK"
fi
exec "${launch[@]}" solve "$1" --config "$2" --checkpoint "$checkpoint" --threads "$SLURM_CPUS_PER_TASK"
