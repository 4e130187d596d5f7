#!/bin/sh
# Submits the program: ./submit.sh QUEUE NODES [the program's options]
set -eu
if [ $# -lt 2 ]; then
  echo "usage: $0 QUEUE NODES [options]" >&2
  exit 2
fi
queue=$1
nodes=$2
shift 2
folder=$(dirname "$0")
# shellcheck source=/dev/null
. "$folder/job.mk"

ranks=$((nodes * 6 / CORE_GROUPS))
if [ -z "$MPI" ]; then
  if [ "$nodes" -ne 1 ]; then
    echo "$0: more than one node needs a program compiled with --mpi" >&2
    exit 2
  fi
  ranks=1
fi

# -b puts the CPEs' stacks in LDM, and the tiles need all the rest of it.
set -- -I -b -q "$queue" -n "$ranks" -cgsp 64 -cache_size 0 -host_stack 128 \
  "$folder/program" "$@"
if [ "$CORE_GROUPS" -eq 1 ]; then
  exec bsub -share_size "$MEMORY_MB" "$@"
fi
exec bsub -mpecg "$CORE_GROUPS" -cross_size "$MEMORY_MB" -share_size 512 "$@"
