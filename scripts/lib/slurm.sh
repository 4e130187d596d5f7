# Runs the Slurm scripts of docs/clusters.md on a Slurm of one node.
# scripts/check-cluster calls try_slurm in namespaces of its own, so the daemons
# have only a loopback to listen on, and end with it.

start_slurm() {
  ip link set lo up
  # Slurm's resolver wants an address besides the usual one.
  ip address add 127.0.0.2/8 dev lo
  hostname localhost
  mkdir state spool
  export SLURM_CONF=$PWD/slurm.conf
  cat >slurm.conf <<END
ClusterName=check
SlurmctldHost=localhost
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmdParameters=config_overrides
NodeName=localhost CPUs=2 RealMemory=2000 State=IDLE
PartitionName=all Nodes=localhost Default=YES
END
  slurmctld -D &>slurmctld.log &
  slurmd -D &>slurmd.log &
  wait_until node_is_idle
}

node_is_idle() { [[ $(sinfo -ho %t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue -h) ]]; }

wait_until() {
  for _ in {1..600}; do
    if "$@"; then return; fi
    sleep 0.2
  done
  fail "waited in vain for: $*; see $PWD"
}

# Prints the manual's script that holds the given text.
copy_from_manual() {
  awk -v RS='```(bash)?\n' -v text="$1" 'index($0, text) { printf "%s", $0 }' "$manual"
}

# Usage: submit SCRIPT [OPTIONS]. Asks for what this one node has.
submit() {
  sbatch -Q --cpus-per-task=1 --mem=500M -o log --open-mode=append "${@:2}" "$1"
}

run_two_ranks() {
  rm -f run.ckpt result.npy log
  submit "$1" --nodes=1
  wait_until queue_is_empty
}

try_slurm() {
  start_slurm
  copy_from_manual --ntasks-per-node >open-mpi.sh
  sed 's/--mpi=pmix/--mpi=pmi2/' open-mpi.sh >mpich.sh
  sed 's/--mpi=pmix/--mpi=none/' open-mpi.sh >none.sh
  copy_from_manual --array | sed 's|0-99|0-2|; s|/100|/3|' >array.sh

  step "Slurm: the MPI script"
  cp open-mpi amplitudes
  run_two_ranks open-mpi.sh
  [[ ! -s log ]] || fail "$(cat log)"
  "$tnc" merge run.ckpt | check_answer

  step "Slurm: the same with MPICH, and then as separate jobs"
  cp mpich amplitudes
  run_two_ranks mpich.sh
  [[ ! -s log ]] || fail "$(cat log)"
  "$tnc" merge run.ckpt | check_answer
  run_two_ranks none.sh
  grep "warning: .* separate jobs" log

  step "Slurm: a signal, and resuming"
  cp endless amplitudes
  rm -f run.ckpt run.ckpt.tnc-partial
  for expected in "the same command resumes" "resuming with"; do
    submit open-mpi.sh --nodes=1
    wait_until test -e run.ckpt.tnc-partial
    scancel --signal=TERM --name open-mpi.sh
    wait_until queue_is_empty
    grep "$expected" log
  done

  step "Slurm: the job array"
  cp alone amplitudes
  submit array.sh
  wait_until queue_is_empty
  "$tnc" merge part*.ckpt | check_answer
}
