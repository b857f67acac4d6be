#!/bin/sh
# One shard of a study. submit.sh starts it as a job array, numbered from 1.
# A shard that is killed or requeued resumes from its file.
#SBATCH --job-name=mixcheck-study
#SBATCH --requeue
set -eu
scenario=$1 shards=$2 folder=$3

exec ${MIXCHECK:-mixcheck} study "$scenario" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --out "$folder/shard-$SLURM_ARRAY_TASK_ID.jsonl" \
  --workers "${SLURM_CPUS_PER_TASK:-1}"
