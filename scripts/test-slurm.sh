#!/usr/bin/env bash
# Runs sweeps on a one-node Slurm cluster in a private network namespace: whole, refused, cancelled and requeued.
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
finish() {
  # After a failure, tasks may be left, and they would outlive the daemons.
  timeout 5 scancel --partition=all 2>/dev/null || true
  for _ in $(seq 25); do [ -z "$(timeout 1 squeue -h 2>/dev/null)" ] && break; sleep 0.2; done
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}

export SLURM_CONF=$work/slurm.conf
trap finish EXIT
mkdir "$work/state" "$work/spool"
cat > "$SLURM_CONF" <<CONF
ClusterName=limen
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/controller.pid
SlurmdPidFile=$work/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MpiDefault=none
SchedulerParameters=batch_sched_delay=0,sched_interval=1,requeue_delay=1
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

limen=(timeout 120 node "$PWD/dist/cli/main.js")
fail() { echo "FAILED: $1" >&2; tail "$work"/project/*.txt >&2; exit 1; }

# The include is found only through the current folder.
mkdir -p "$work/project/rtl"
cd "$work/project"
echo '`define OP &' > op.vh
printf '`include "op.vh"\nmodule gate(input a, b, output y); assign y = a `OP b; endmodule\n' > rtl/gate.v
echo '{ format: 1, designs: [rtl/gate.v], architectures: [lut4, fptla], options: { effort: fast } }' > flow.yaml
"${limen[@]}" sweep flow.yaml --workers 1 --out local > local.txt

status=0
"${limen[@]}" sweep flow.yaml --slurm --sbatch=--partition=none --out refused 2> refused.txt || status=$?
[ $status = 2 ] && grep -qi 'invalid partition' refused.txt || fail "a refusal gave status $status"

# The first task is cancelled and the second requeued, each while it runs. Until then, they wait here.
cat > hold.cjs <<HOLD
const { writeFileSync } = require('node:fs');
const { SLURM_ARRAY_TASK_ID: task, SLURM_RESTART_COUNT: restarts } = process.env;
if (task && !restarts) {
  writeFileSync('$work/held' + task, '');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100000);
}
HOLD
remote="$work/on slurm; \$(false) 100%"
NODE_OPTIONS="--require $PWD/hold.cjs" "${limen[@]}" sweep flow.yaml --slurm --out "$remote" > broken.txt 2>&1 &
sweep=$!
for _ in $(seq 300); do [ -e "$work/held1" ] && [ -e "$work/held2" ] && break; sleep 0.2; done
array=$(squeue -h -o %F | head -1)
[ -e "$work/held1" ] && [ -e "$work/held2" ] || fail "the tasks did not start"
# The requeued task must still build the design as it was submitted.
echo '`define OP ^' > op.vh
scancel "${array}_1"
scontrol requeue "${array}_2"
# Slurm would keep a requeued task waiting for a while.
for _ in $(seq 100); do [ "$(squeue -h -j "${array}_2" -o %t)" = PD ] && break; sleep 0.2; done
scontrol update "JobId=${array}_2" StartTime=now
status=0
wait $sweep || status=$?
echo '`define OP &' > op.vh
[ $status = 3 ] || fail "a cancelled task gave status $status"
grep -q "crashed,.*Slurm task 1 .*${array}_1.log.*CANCELLED" "$remote/results.csv" || fail "the row does not say why"
grep -q 'Ran 1 of 2 jobs' broken.txt || fail "the requeued task gave no result"
grep -qi 'requeue' "$remote/slurm/${array}_2.log" || fail "the log of the first try is lost"

"${limen[@]}" sweep flow.yaml --slurm --out "$remote" > resumed.txt
grep -q 'Ran 1 of 2 jobs' resumed.txt || fail "the second run did not resume"
cmp "$remote/results.json" local/results.json
for bitstream in local/jobs/*.bit; do cmp "$bitstream" "$remote/jobs/${bitstream##*/}"; done
echo "Slurm and a local run agree, after a refusal, a cancelled task and a requeued one"
