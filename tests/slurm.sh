#!/bin/bash
# Tests `whitted submit` on a real Slurm of one node, which lives in a network namespace of its own
# and keeps all its state in a temporary folder.
#
# Usage, as root: tests/slurm.sh target/debug/whitted
# Debian packages: slurmctld slurmd slurm-client munge iproute2
set -euo pipefail

if [ "${2:-}" != inside ]; then
    exec unshare --net --uts bash "$0" "$(realpath "${1:?give the path of the whitted binary}")" inside
fi
whitted=$1
state=$(mktemp -d)
daemons=()

finish() {
    local status=$?
    rm -f "$state"/hold-*
    if [ "$status" != 0 ]; then
        tail -n 20 "$state"/*.log "$state"/*/slurm-*.out || true
        timeout 10 scancel --user=root || true
    fi
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
    exit "$status"
}
trap finish EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# await WHAT COMMAND...: until the command succeeds, for at most two minutes.
await() {
    local deadline=$((SECONDS + 120))
    until "${@:2}" 2>/dev/null; do
        [ "$SECONDS" -lt "$deadline" ] || fail "gave up waiting for $1"
        sleep 0.2
    done
}

node_is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }
queue_is_empty() { local jobs && jobs=$(squeue --noheader) && [ -z "$jobs" ]; }
waits_for_its_turn() { [ "$(squeue --noheader --array --jobs="$1" --format=%r)" = JobArrayTaskLimit ]; }

start_slurm() {
    hostname localhost
    ip link set lo up
    # Nothing is sent to this address: without one besides 127.0.0.1, getaddrinfo resolves nothing.
    ip address add 10.77.0.1/32 dev lo

    mkdir "$state/controller" "$state/node"
    (umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
    munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
        --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munge.log" 2>&1 &
    daemons+=($!)
    await munged test -S "$state/munge.socket"

    # Keeps a task running for as long as the test wants, so that killing it is no race.
    cat >"$state/prolog" <<END
#!/bin/sh
touch "$state/started-\$SLURM_ARRAY_TASK_ID"
while [ -e "$state/hold-\$SLURM_ARRAY_TASK_ID" ]; do sleep 0.1; done
END
    chmod +x "$state/prolog"

    export SLURM_CONF=$state/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
TaskProlog=$state/prolog
MpiDefault=none
MailProg=/bin/true
MaxArraySize=6
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=render Nodes=localhost Default=YES
END
    slurmctld -D >"$state/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D >"$state/slurmd.log" 2>&1 &
    daemons+=($!)
    await "the node" node_is_idle
}

# submit EXPECTED ARGUMENT...: leaves the ids of the jobs in $jobs.
submit() {
    jobs=$("$whitted" submit "${@:2}" 2>"$state/submit.log")
    grep -qF "$1" "$state/submit.log" || fail "submit did not say: $1"
}

# refused EXPECTED ARGUMENT...
refused() {
    ! "$whitted" submit "${@:2}" >/dev/null 2>"$state/submit.log" || fail "submit did not fail"
    grep -qF -- "$1" "$state/submit.log" || fail "submit did not say: $1"
}

start_slurm
mkdir "$state/it's a \"folder\""
cd "$state/it's a \"folder\""
scene="my \$(scene) 'one'.toml"
"$whitted" new "$scene"
options=(--size 64x37 --samples 4 --device cpu)

echo "One picture in bands, with a task killed"
picture="a \"big\" picture; it's *.png"
render=(render "$scene" "${options[@]}" -o "$picture")
touch "$state/hold-3"
submit "Submitted 4 of 4 tasks" --tasks 4 "${render[@]}" -- --time=5 --comment="it's mine"
array=$(head -n 1 <<<"$jobs")
await "the third task" test -e "$state/started-3"
[ "$(squeue --noheader --jobs="${array}_3" --format='%T %l %k')" = "RUNNING 5:00 it's mine" ] ||
    fail "the options did not reach sbatch"
scancel "${array}_3"
await "the first jobs" queue_is_empty
[ ! -e "$picture" ] || fail "a picture was made without its third part"
rm "$state"/hold-3 "$state"/started-*

submit "Submitted 1 of 4 tasks" --tasks 4 "${render[@]}"
await "the second jobs" queue_is_empty
[ "$(cd "$state" && echo started-[0-9])" = started-3 ] || fail "finished tasks ran again"
"$whitted" render "$scene" "${options[@]}" -o local.png
cmp "$picture" local.png
[ ! -e "$picture.parts" ] || fail "the parts were left behind"
submit "Nothing to submit" --tasks 4 "${render[@]}"

echo "Frames, by the printed script"
"$whitted" submit --tasks 2 --print render "$scene" "${options[@]}" --turntable 5 -o "on the 'cluster'/##.exr" | sh
await "the frames" queue_is_empty
"$whitted" render "$scene" "${options[@]}" --turntable 5 -o "local/##.exr"
diff --recursive "on the 'cluster'" local

echo "One task at a time"
rm "$state"/started-*
touch "$state/hold-1"
submit "Submitted 3 of 3 tasks" --tasks 3 --at-once 1 render "$scene" "${options[@]}" --turntable 5 -o "in turn/##.exr"
await "the first task" test -e "$state/started-1"
await "the others to wait for it" waits_for_its_turn "${jobs}_2"
rm "$state/hold-1"
await "the frames" queue_is_empty
diff --recursive "in turn" local

echo "More tasks than MaxArraySize allows"
refused "give --tasks 5 or fewer" --tasks 6 render "$scene" "${options[@]}" -o refused.png
queue_is_empty || fail "a job was queued"

echo "A merge job that is refused"
# The array would wait for an hour. Only the merge has a dependency, which is here made a wrong one.
mkdir "$state/bin"
cat >"$state/bin/sbatch" <<END
#!/bin/bash
exec $(command -v sbatch) "\${@/#--dependency=afterok/--dependency=nonsense}"
END
chmod +x "$state/bin/sbatch"
PATH=$state/bin:$PATH refused "are cancelled" --tasks 5 render "$scene" "${options[@]}" -o refused.png -- --begin=now+1hour
await "the cancelled tasks to leave" queue_is_empty

echo "slurm: 5 passed, 0 failed"
