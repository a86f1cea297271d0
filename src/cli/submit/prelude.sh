#!/bin/sh
# Submits a render to Slurm, and prints the job ids.
# Where there are several clusters, sbatch follows an id with `;` and the cluster's name.
set -eu

# fail CAUSE [HELP]
fail() {
    echo "error: $1" >&2
    [ "$#" = 1 ] || echo "  help: $2" >&2
    exit 3
}

# array_refused LAST_TASK. A task's number must be below MaxArraySize.
array_refused() {
    size=$(scontrol show config </dev/null 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p')
    if [ -z "$size" ] || [ "$1" -lt "$size" ]; then
        fail "sbatch did not accept the job"
    elif [ "$size" -lt 2 ]; then
        fail "this cluster takes no job arrays: its MaxArraySize is $size" "run whitted render under sbatch"
    fi
    fail "$1 tasks are too many for this cluster, whose MaxArraySize is $size" "give --tasks $((size - 1)) or fewer"
}

# merge_refused ARRAY. Left in the queue, the array would be doubled by the next submission.
merge_refused() {
    id=${1%%;*}
    case $1 in
    *\;*) set -- "--clusters=${1#*;}" "$id" ;;
    esac
    if scancel "$@" </dev/null; then
        fail "sbatch did not accept the job that merges the parts, so the tasks (job $id) are cancelled" \
            "if the cluster limits your jobs, give fewer --tasks"
    fi
    fail "sbatch did not accept the job that merges the parts, and the tasks (job $id) are still queued" \
        "submit again once they have ended, to merge; or stop them with: scancel $*"
}

command -v sbatch >/dev/null ||
    fail "sbatch was not found" "submit on a machine of the cluster, or see the script with --print"
