#!/bin/bash
# Like hybrid.sbatch, for a study longer than the wall time: two minutes before the end it stops cleanly,
# and puts itself back in the queue, at most MAX_RESTARTS times (default: 100).
#
#   sbatch [--time=04:00:00 --nodes=4 ...] requeue.sbatch CONFIG [options of hetcov run]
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
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
set -euo pipefail
hetcov=${HETCOV:-$(command -v build/hetcov || echo hetcov)}

# A restarted job must keep what it has done.
arguments=() previous=
for argument in "${@:?usage: sbatch requeue.sbatch CONFIG [options of hetcov run]}"; do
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

# The signal reaches only this shell, which handles it only while in `wait`, and must then wait again.
"${launch[@]}" "$hetcov" run "${arguments[@]}" &
launcher=$!
signalled=0
trap 'signalled=1 interrupted=1; kill -USR1 "$launcher" || true' USR1
interrupted=1
while ((interrupted)); do
  interrupted=0 status=0
  wait "$launcher" || status=$?
done

# 75 is a clean stop. A launcher that the signal catches while it starts up dies of it instead.
if ((status == 75 || (signalled && status > 2))) && ((${SLURM_RESTART_COUNT:-0} < ${MAX_RESTARTS:-100})); then
  echo "requeueing job $SLURM_JOB_ID" >&2
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
