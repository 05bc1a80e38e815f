#!/bin/bash
# One study on MPI ranks with OpenMP threads. If it is cut short, submit it again to resume.
#
#   sbatch [--nodes=4 --ntasks-per-node=2 --cpus-per-task=32] hybrid.sbatch CONFIG [options of hetcov run]
#
# HETCOV names the program (default: build/hetcov, else hetcov on the PATH).
# LAUNCHER is srun or mpirun (default: srun, if it has PMIx or SLURM_MPI_TYPE is set).
#
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION
#SBATCH --job-name=hetcov
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --open-mode=append
set -euo pipefail
hetcov=${HETCOV:-$(command -v build/hetcov || echo hetcov)}

# Slurm restarts a pre-empted job, which must then keep what it has done.
arguments=() previous=
for argument in "${@:?usage: sbatch hybrid.sbatch CONFIG [options of hetcov run]}"; do
  if [[ ${SLURM_RESTART_COUNT:-0} == 0 || ! ($argument =~ ^--(overwrite$|redo(=|$)) || $previous == --redo) ]]; then
    arguments+=("$argument")
  fi
  previous=$argument
done

[[ -n ${SLURM_MPI_TYPE:-} || $(srun --mpi=list 2>&1) == *pmix* ]] || : "${LAUNCHER:=mpirun}"
if [[ ${LAUNCHER:-srun} == srun ]]; then
  launch=(srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=1)
else
  # The ranks share a node's CPUs, so OpenMP's own binding would put them all on the first.
  launch=(env OMP_PROC_BIND=false mpirun --bind-to none ${SLURM_NTASKS:+-n "$SLURM_NTASKS"})
fi

exec "${launch[@]}" "$hetcov" run "${arguments[@]}"
