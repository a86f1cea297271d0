#!/bin/bash
# Runs the Windows binary under Wine, and holds its pictures against those of the Linux one.
#
# Usage: scripts/wine/check.sh WHITTED.EXE WHITTED D3DCOMPILER_47.DLL
# Needs: apt-get install wine64 xvfb xauth mesa-vulkan-drivers jq
set -euo pipefail

# Wine reaches Vulkan only through its driver for X.
[ -n "${DISPLAY:-}" ] || exec xvfb-run --auto-servernum "$0" "$@"

exe=$(realpath "$1") native=$(realpath "$2") fxc=$(realpath "$3")
scenes=$(realpath "$(dirname "$0")/../../assets/scenes")
scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=" LC_ALL=C.UTF-8
trap '/usr/lib/wine/wineserver64 --kill || true; rm -rf "$scratch"' EXIT
cd "$scratch"

passed=0
windows() { /usr/lib/wine/wine64 "$exe" "$@"; }
pass() {
    passed=$((passed + 1))
    echo "ok: $1"
}
# same A B PERCENT: at most this share of the pixels is more than one level apart.
same() { "$native" compare "$1" "$2" --threshold "$3" >/dev/null; }

small=(--size 64x36 --samples 1 --quiet)
windows --version
"$native" render "$scenes/whitted.toml" "${small[@]}" --device cpu -o linux.png
windows render "Z:$scenes/whitted.toml" "${small[@]}" --device cpu -o cpu.png
same linux.png cpu.png 0
pass "the CPU tracer"

windows render "Z:$scenes/whitted.toml" "${small[@]}" --device cpu -o - | cat >piped.png
cmp cpu.png piped.png
pass "a PNG on standard output"

models="$WINEPREFIX/drive_c/My módels"
mkdir -p "$models/maps"
cp cpu.png "$models/maps/a tile.png"
printf 'newmtl tile\nmap_Kd maps\\a tile.png\n' >"$models/sheet.mtl"
printf 'mtllib sheet.mtl\nusemtl tile\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n' >"$models/sheet.obj"
"$native" render "$models/sheet.obj" "${small[@]}" --device cpu -o sheet.png
windows render 'C:\My módels' "${small[@]}" --device cpu --confine -o "C:\\out\\new folder\\"
same sheet.png "$WINEPREFIX/drive_c/out/new folder/sheet.png" 0
pass "a folder, a drive, spaces, accents and backslashes"

if windows render 'C:\My módels\sheet.obj' "${small[@]}" --device cpu -o 'c:\MY MóDELS\maps\A TILE.png' 2>refusal; then
    echo "error: a texture was overwritten" >&2
    exit 1
fi
grep -q "will not overwrite" refusal
pass "an input is kept, in any letter case"

windows link 'C:\My módels\bin'
windows link 'C:\My módels\bin'
# Windows has this library, and Wine 8 has not.
cp "$(dirname "$exe")/bcryptprimitives.dll" "$models/bin/"
plot=$scenes/../../tests/tachyon/plot.dat
"$native" tachyon "$plot" -res 64 48 -format BMP -o linux.bmp >/dev/null
/usr/lib/wine/wine64 "$models/bin/tachyon.exe" "Z:$plot" -res 64 48 -format BMP -o 'a plot.bmp' >/dev/null
same linux.bmp 'a plot.bmp' 0
echo "another program" >"$models/bin/povray.exe"
if windows link 'C:\My módels\bin' 2>refusal; then
    echo "error: another program was replaced" >&2
    exit 1
fi
grep -q "will not replace" refusal
pass "link makes a tachyon.exe, renews it, and spares another program"

for tuning in software hardware; do
    WHITTED_TUNING=$tuning windows render "Z:$scenes/whitted.toml" "${small[@]}" --device gpu --backend vulkan -o gpu.png --stats stats.json
    jq --exit-status '.device.backend == "vulkan" and .pixels_finished_on_cpu == 0' stats.json >/dev/null
    same linux.png gpu.png 1
    pass "the shader through Vulkan, tuned for $tuning"
done

# Wine's Direct3D 12 passes for hardware and takes the pipelines, but then runs nothing of them.
cp "$fxc" "$WINEPREFIX/drive_c/windows/system32/d3dcompiler_47.dll"
WINEDLLOVERRIDES+=";d3dcompiler_47=n" windows render 'C:\My módels\sheet.obj' "${small[@]}" --backend dx12 -o dx12.png 2>said
same sheet.png dx12.png 1
grep -q "it keeps dropping work; using the CPU instead" said
pass "Direct3D 12 compiles the kernels with FXC, and work that it drops is not accepted"
echo "$passed passed, 0 failed"
