#!/bin/bash
# Submits a run that checkpoints before its time limit and requeues itself until it is done:
#   jobscripts/high_resolution.sh 128 04:00:00 jobscripts/high_resolution.yaml results/fine
JOBSCRIPTS=$(dirname "$(realpath "$0")")
# shellcheck source=jobscripts/common.sh
source "$JOBSCRIPTS/common.sh"

(($# >= 4)) || fail "usage: $0 RANKS TIME MODEL DIR [RUN OPTION]..."
submit_run anisoprop "$@"
