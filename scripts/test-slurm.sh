#!/usr/bin/env bash
# Runs a sweep on a one-node Slurm cluster in a private network namespace, and compares it with a local one.
# Needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail
cd "$(dirname "$0")/.."
for program in slurmctld slurmd sbatch munged ip; do
  command -v $program >/dev/null || { echo "this test needs $program: apt-get install slurmctld slurmd slurm-client munge iproute2" >&2; exit 2; }
done
[ "${1:-}" = inside ] || exec unshare --net bash scripts/test-slurm.sh inside

ip link set lo up
# With only 127.0.0.1, Slurm's address look-up fails.
ip addr add 127.0.0.2/8 dev lo
work=$(mktemp -d)
chmod 755 "$work"
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT

export SLURM_CONF=$work/slurm.conf
mkdir "$work/state" "$work/spool"
cat > "$SLURM_CONF" <<CONF
ClusterName=limen
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/controller.pid
SlurmdPidFile=$work/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MpiDefault=none
ReturnToService=2
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
CONF
(umask 077 && head -c 128 /dev/urandom > "$work/munge.key")
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2> "$work/munge.log" &
daemons+=($!)
sleep 1
slurmctld -D 2> "$work/controller.log" &
daemons+=($!)
slurmd -D -N node 2> "$work/node.log" &
daemons+=($!)
for _ in $(seq 30); do [ "$(sinfo -h -o %t 2>/dev/null)" = idle ] && break; sleep 1; done
[ "$(sinfo -h -o %t)" = idle ] || { tail "$work"/*.log; exit 1; }

flow=test/samples/format-1/flow.yaml
remote="$work/on slurm; \$(false) 100%"
timeout 300 node dist/cli/main.js sweep $flow --slurm --shards 3 --out "$remote"
node dist/cli/main.js sweep $flow --out "$work/local" > /dev/null
[ "$(ls "$remote"/slurm/*.log | wc -l)" = 3 ]
cmp "$remote/results.json" "$work/local/results.json"
echo "Slurm and a local run agree"
