#!/bin/bash
# One study as a job array, a shard to a task, without MPI. The first task submits a merge that waits for all.
#
#   sbatch [--array=0-99 --cpus-per-task=8] array.sbatch CONFIG [-o OUT.h5] [options of hetcov run]
#
# The shards go to the folder OUT.parts. To finish some that were cut short, submit again, all or just those.
# HETCOV names the program (default: build/hetcov, else hetcov on the PATH).
#
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION
#SBATCH --job-name=hetcov
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --open-mode=append
set -euo pipefail
hetcov=${HETCOV:-$(command -v build/hetcov || echo hetcov)}

config=${1:?usage: sbatch array.sbatch CONFIG [-o OUT.h5] [options of hetcov run]}
output=$(basename "$config" .json).h5
options=() overwrite=() redo=()
for ((i = 2; i <= $#; i++)); do
  case ${!i} in
    -o | --output) i=$((i + 1)) && output=${!i} ;;
    --output=*) output=${!i#*=} ;;
    # Slurm restarts a pre-empted task, which must then keep what it has done.
    --overwrite) ((${SLURM_RESTART_COUNT:-0} > 0)) || overwrite=(--overwrite) ;;
    --redo) i=$((i + 1)) && redo+=(--redo "${!i}") ;;
    --redo=*) redo+=("${!i}") ;;
    *) options+=("${!i}") ;;
  esac
done
((${SLURM_RESTART_COUNT:-0} == 0)) || redo=()
parts=${output%.h5}.parts

if [[ ${HETCOV_STEP:-} == merge ]]; then
  shopt -s nullglob
  ((${#redo[@]} == 0)) || overwrite=(--overwrite) # The shards hold all that is to be kept.
  exec "$hetcov" merge "$parts"/*.h5 "$parts"/*.journal -o "$output" "${overwrite[@]}"
fi

# The first submission fixes the number of shards, since a later one may be of a few tasks only.
# A link holds the number because making one is atomic.
if [[ ! -L $parts/shards ]] && ((SLURM_ARRAY_TASK_COUNT != SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1)); then
  echo "array.sbatch: a study's first array needs consecutive tasks, such as --array=0-7" >&2
  exit 2
fi
mkdir -p "$parts"
ln -sn "$SLURM_ARRAY_TASK_COUNT" "$parts/shards" 2> /dev/null || true
shards=$(readlink "$parts/shards")
shard=$((SLURM_ARRAY_TASK_ID % shards))

if ((SLURM_ARRAY_TASK_ID == SLURM_ARRAY_TASK_MIN && ${SLURM_RESTART_COUNT:-0} == 0)); then
  time=$(squeue --noheader --format=%l --jobs="${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID") || time=
  HETCOV_STEP=merge sbatch --array=0 --dependency="afterany:$SLURM_ARRAY_JOB_ID" --job-name=hetcov-merge \
    --export=ALL --partition="$SLURM_JOB_PARTITION" ${time:+"--time=$time"} \
    ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} ${SLURM_JOB_QOS:+"--qos=$SLURM_JOB_QOS"} \
    ${SLURM_JOB_RESERVATION:+"--reservation=$SLURM_JOB_RESERVATION"} "$0" "$@" ||
    printf 'array.sbatch: the merge job was refused; when all tasks have ended, run: %q merge %q/*.h5 -o %q\n' \
      "$hetcov" "$parts" "$output" >&2
fi

exec "$hetcov" run "$config" --no-mpi --shard "$shard/$shards" -o "$parts/$shard.h5" \
  "${options[@]}" "${overwrite[@]}" "${redo[@]}"
