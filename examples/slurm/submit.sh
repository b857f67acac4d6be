#!/bin/sh
# Runs a study as a Slurm job array, and then merges it into FOLDER/result.json.
# After a failure or a time limit, run the same command again: it resumes.
# Further flags go to sbatch, such as --time=60 --cpus-per-task=4.
# Set MIXCHECK if the command is not `mixcheck` on the nodes.
set -eu
if [ $# -lt 3 ]; then
  echo "Usage: $0 SCENARIO SHARDS FOLDER [sbatch flags]" >&2
  exit 2
fi
scenario=$1 shards=$2 folder=$3
shift 3
here=$(dirname "$0")
mkdir -p "$folder"

array=$(sbatch --parsable --array="1-$shards" --output="$folder/shard-%a.log" \
  "$@" "$here/shard.sbatch" "$scenario" "$shards" "$folder")
# It runs even if a shard fails, so that its log says which.
sbatch --dependency="afterany:${array%%;*}" --output="$folder/merge.log" \
  "$@" "$here/merge.sbatch" "$folder"
