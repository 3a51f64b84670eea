#!/bin/bash
# Submits one model on each number of ranks:
#   jobscripts/strong_scaling.sh 16,32,64,128 01:00:00 jobscripts/high_resolution.yaml results/strong
JOBSCRIPTS=$(dirname "$(realpath "$0")")
# shellcheck source=jobscripts/common.sh
source "$JOBSCRIPTS/common.sh"

(($# >= 4)) || fail "usage: $0 RANKS,RANKS,... TIME MODEL DIR [RUN OPTION]..."
IFS=, read -ra counts <<<"$1"
time=$2 model=$3 directory=$4
shift 4
for ranks in "${counts[@]}"; do require_count "$ranks"; done

for ranks in "${counts[@]}"; do
  submit_run "strong-$ranks" "$ranks" "$time" "$model" "$directory/ranks-$ranks" "$@"
done
echo "When the jobs are done: anisoprop scaling $directory"
