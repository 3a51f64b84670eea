#!/bin/bash
# Submits a sweep as a job array of PARTS tasks, each on RANKS ranks:
#   jobscripts/sweep_array.sh 8 4 00:30:00 input/sweep_bc.yaml results/bc
# The same command again solves only the points that are missing or have failed.
JOBSCRIPTS=$(dirname "$(realpath "$0")")
# shellcheck source=jobscripts/common.sh
source "$JOBSCRIPTS/common.sh"

(($# >= 5)) || fail "usage: $0 PARTS RANKS TIME SWEEP DIR [SWEEP OPTION]..."
parts=$1 ranks=$2 time=$3 sweep=$4 directory=$5 layout=()
shift 5
require_count "$parts"
require_count "$ranks"
"$ANISOPROP" sweep "$sweep" -o "$directory" --dry-run "$@" || exit

[[ -z $RANKS_PER_NODE ]] || layout=(--nodes=$(((ranks + RANKS_PER_NODE - 1) / RANKS_PER_NODE)))
job=$(submit "$directory" --job-name=sweep --array="1-$parts" --ntasks="$ranks" \
  ${layout[@]+"${layout[@]}"} --time="$time" --requeue --signal="B:USR1@$WARNING_SECONDS" \
  "$JOBSCRIPTS/sweep_array.sbatch" "$JOBSCRIPTS" "$parts" "$sweep" "$directory" "$@") || exit
echo "Submitted job $job for $directory"
