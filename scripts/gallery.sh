#!/usr/bin/env bash
# Renders the pictures of docs/gallery.md into docs/images.
#
# Usage: scripts/gallery.sh [SCENE...]    such as `dice lenses`; the default is all of them
# WHITTED names the binary to use instead of a release build, and DEVICE is given to --device.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)

# Each line: a scene, its picture, and options.
pictures="
sunset         hero.jpg           --size 1280x640 --quality draft
whitted        whitted.jpg        --quality draft
mirrors        mirrors-1.jpg      --size 320x180 --max-depth 1
mirrors        mirrors-2.jpg      --size 320x180 --max-depth 2
mirrors        mirrors-4.jpg      --size 320x180 --max-depth 4
mirrors        mirrors-40.jpg     --size 320x180
machined-part  machined-part.jpg  --samples 24
shapes         shapes.jpg         --samples 32
finishes       finishes.jpg       --quality draft
lenses         lenses.jpg         --quality draft
ice-water      ice-water.jpg      --quality draft
columns        columns.jpg        --quality draft
environment    environment.jpg    --quality draft
soft-shadows   soft-shadows.jpg   --samples 32
gloss          gloss.jpg          --samples 32
layers         layers.jpg         --samples 64
dice           dice.jpg           --samples 24
billiards      billiards.jpg      --samples 32
occlusion      occlusion.jpg      --samples 48
bounced-light  bounced-light.jpg  --samples 96
transparent    transparent.png    --samples 32
cradle         cradle.gif         --size 480x270 --quality draft
"

if [[ -n ${WHITTED:-} ]]; then
    whitted=("$WHITTED")
else
    whitted=(cargo run --quiet --release --manifest-path "$root/Cargo.toml" --)
fi

for wanted in "$@"; do
    if [[ $pictures != *$'\n'"$wanted "* ]]; then
        echo "error: the gallery has no scene named '$wanted'" >&2
        exit 2
    fi
done

mkdir -p "$root/docs/images"
while read -r -a words; do
    ((${#words[@]})) || continue
    [[ $# -eq 0 || " $* " == *" ${words[0]} "* ]] || continue
    "${whitted[@]}" render "$root/assets/scenes/${words[0]}.toml" -o "$root/docs/images/${words[1]}" \
        --device "${DEVICE:-auto}" --size 640x360 "${words[@]:2}" </dev/null
done <<<"$pictures"
