#!/bin/sh
# Submits the program: ./submit.sh QUEUE NODES [the program's options]
set -eu
refuse() {
  echo "$0: $1" >&2
  exit 2
}
[ $# -ge 2 ] || refuse "usage: $0 QUEUE NODES [options]"
queue=$1
nodes=$2
shift 2
case $nodes in
'' | 0* | *[!0-9]* | ????????*) refuse "'$nodes' is not a number of nodes" ;;
esac
folder=$(dirname "$0")
# shellcheck source=/dev/null
. "$folder/job.mk"

ranks_on_chip=$((6 / CORE_GROUPS))
if [ -n "$MPI" ]; then
  placement="-n $((nodes * ranks_on_chip)) -np $ranks_on_chip"
elif [ "$nodes" -eq 1 ]; then
  placement="-n 1"
else
  refuse "more than one node needs a program compiled with --mpi"
fi

# -share_size is for each core group, and the host's stack comes out of it.
# -cross_size is for the whole chip, whose ranks divide it.
memory="-share_size $((HOST_STACK_MB + HOST_HEAP_MB + MEMORY_MB))"
if [ "$CORE_GROUPS" -gt 1 ]; then
  memory="-mpecg $CORE_GROUPS -cross_size $((ranks_on_chip * MEMORY_MB))"
  memory="$memory -share_size $((HOST_STACK_MB + HOST_HEAP_MB))"
fi

# -b puts the CPEs' stacks in LDM, and the tiles need all the rest of it.
# shellcheck disable=SC2086
exec bsub $memory -I -b -q "$queue" $placement -cgsp 64 -cache_size 0 \
  -host_stack "$HOST_STACK_MB" "$folder/program" "$@"
