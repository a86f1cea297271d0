#!/usr/bin/env bash
# Runs the commands of docs/guide.md and docs/how-it-works.md, and puts the pictures that those
# pages show into docs/images/guide.
#
# Usage: WHITTED_TEST_DATA=FOLDER scripts/guide.sh
# WHITTED names the binary to use instead of a release build, and DEVICE is given to --device.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
data=$(realpath "${WHITTED_TEST_DATA:?name the folder of public models}")
pages=("$root/docs/guide.md" "$root/docs/how-it-works.md")

if [[ -n ${WHITTED:-} ]]; then
    program=("$(realpath "$(command -v "$WHITTED")")")
else
    program=(cargo run --quiet --release --manifest-path "$root/Cargo.toml" --)
fi

# Renders a small JPEG where a page asks for a PNG. Numbered frames are not shown.
whitted() {
    [[ $1 == render && $* != *'####'* ]] || return 0
    local format=(--format jpg)
    [[ $* != *.gif* ]] || format=()
    shift
    "${program[@]}" render --size 480x270 --device "${DEVICE:-auto}" "${format[@]}" "${@/%.png/.jpg}"
}

desk=$(mktemp -d)
trap 'rm -rf "$desk"' EXIT
cd "$desk"
mkdir models
cp "$data"/models/spot/* .
cp -r --no-preserve=mode "$data"/models/{flight-helmet,cornell-box} "$data"/khronos/ToyCar models/

# A block of TOML is added to the file that its first line names.
# shellcheck disable=SC2016 # the backticks are Markdown's
awk '/^```toml/ { getline; sub(/,$/, "", $2); print "cat >>" $2 " <<\\END"; end = "END"; inside = 1; next }
     /^```sh/ { end = ""; inside = 1; next }
     /^```/ { if (inside) print end; inside = 0 }
     inside' "${pages[@]}" >commands.sh
# shellcheck source=/dev/null
source commands.sh

mkdir -p "$root/docs/images/guide"
sed -n 's|images/guide/|\n&|gp' "${pages[@]}" | sed -n 's|^images/guide/\([^)]*\)).*|\1|p' |
    while read -r name; do
        cp "$(find . -name "$name")" "$root/docs/images/guide/"
    done
