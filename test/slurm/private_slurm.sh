#!/bin/bash
# private_slurm.sh COMMAND...: runs the command with a one-node SLURM of its own.
# The daemons live in their own network and process namespaces, so nothing can reach them and
# nothing outlives the command. ANISOPROP_SLURM tells it "ready", or why there is no SLURM.
set -u
PATH=$PATH:/usr/sbin:/sbin
isolate=(unshare --net --pid --fork --mount-proc --kill-child)

without_slurm() {
  ANISOPROP_SLURM=$reason exec "$@"
}

if [[ ${1-} != --inside ]]; then
  for program in unshare ip munged mungekey slurmctld slurmd sbatch; do
    reason="$program is not installed"
    command -v $program >/dev/null || without_slurm "$@"
  done
  reason="a private SLURM needs root, and namespaces for the network and for processes"
  "${isolate[@]}" true 2>/dev/null || without_slurm "$@"
  state=$(mktemp -d /tmp/anisoprop-slurm.XXXXXX)
  trap 'rm -rf "$state"' EXIT
  "${isolate[@]}" "$0" --inside "$state" "$@"
  exit
fi

state=$2 host=$(hostname -s)
shift 2
[[ $$ == 1 ]] || { echo "$0: --inside is for this script's own use" >&2 && exit 2; }
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo takes the machine to have no IPv4.
ip address add 127.0.0.2/8 dev lo
chmod 755 "$state"
mkdir "$state"/{controller,spool,tmp}

# Nothing of a SLURM that this machine may belong to must leak in.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}"
export SLURM_CONF=$state/slurm.conf PMIX_MCA_psec=native OMPI_MCA_oob_tcp_if_include=lo
cat >"$SLURM_CONF" <<END
ClusterName=private
SlurmUser=root
SlurmctldHost=$host(127.0.0.1)
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
TmpFS=$state/tmp
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=test Nodes=ALL Default=YES
END

eventually() {
  for _ in {1..100}; do
    "$@" && return
    sleep 0.2
  done
  return 1
}
node_is_idle() { [[ $(timeout 2 sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

mungekey --create --keyfile="$state/munge.key"
munged --foreground --socket="$state/munge.socket" --key-file="$state/munge.key" \
  --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" &>>"$state/log" &
eventually test -S "$state/munge.socket"
slurmctld -D &>>"$state/log" &
slurmd -D &>>"$state/log" &
if eventually node_is_idle; then
  ANISOPROP_SLURM=ready "$@"
else
  ANISOPROP_SLURM="SLURM did not start: $(tail -n 3 "$state/log")" "$@"
fi
