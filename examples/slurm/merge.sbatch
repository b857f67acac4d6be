#!/bin/sh
# Merges a study's shards into result.json, which appears only when it is whole.
#SBATCH --job-name=mixcheck-merge
set -eu
folder=$1

${MIXCHECK:-mixcheck} merge "$folder"/shard-*.jsonl --json >"$folder/result.part"
mv "$folder/result.part" "$folder/result.json"
