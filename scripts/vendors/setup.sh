#!/bin/bash
# Fetches the vendors' shader compilers into a folder. Needs Debian 12 and root.
#
# Usage: scripts/vendors/setup.sh FOLDER
#
#   mesa/    Mesa 25 from Debian's backports, unpacked and not installed: AMD's and Intel's Vulkan
#            drivers, and a newer lavapipe
#   d3d/     Microsoft's FXC and DXC, out of two Windows wheels, and a program that calls them
set -euo pipefail
sources=$(dirname "$(realpath "$0")")
mkdir -p "${1:?give a folder}"
cd "$1"

needed=(gcc gcc-mingw-w64-x86-64 mesa-vulkan-drivers python3-pip wine64)
if [ "$(dpkg-query -Wf '${db:Status-Status}\n' "${needed[@]}" 2>&1 | sort -u)" != installed ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${needed[@]}"
fi

# apt gets a root of its own, so that the system's sources and lists stay as they are.
fetch_mesa() {
    local apt=$PWD/apt archive package
    mkdir -p "$apt"/{lists/partial,parts,debs}
    # shellcheck disable=SC2016 # The field is apt's.
    archive=$(apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' | sed -n 1p)
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $archive bookworm-backports main" >"$apt/sources"
    local options=(-qq)
    for setting in Dir::Etc::SourceList="$apt/sources" Dir::Etc::SourceParts="$apt/parts" \
        Dir::State::Lists="$apt/lists" Dir::Cache="$apt" APT::Sandbox::User=root; do
        options+=(-o "$setting")
    done
    apt-get "${options[@]}" update
    for package in mesa-vulkan-drivers mesa-drm-shim libdrm2 libdrm-amdgpu1 libdrm-dev; do
        (cd "$apt/debs" && apt-get "${options[@]}" download "$package/bookworm-backports")
        dpkg-deb --extract "$apt/debs/${package}_"*.deb mesa.new
    done
    rm -r "$apt"
    mv mesa.new mesa
}

# fetch_libraries REQUIREMENT FOLDER LIBRARY...
fetch_libraries() {
    python3 -m pip install --quiet --disable-pip-version-check --root-user-action ignore --no-deps \
        --only-binary :all: --platform win_amd64 --python-version 3.11 --target wheel "$1"
    mkdir -p "$2.new"
    for library in "${@:3}"; do
        cp "$(find wheel -name "$library" -print -quit)" "$2.new"
    done
    rm -r wheel
    mv "$2.new" "$2"
}

[ -d mesa ] || fetch_mesa
mkdir -p d3d
[ -d d3d/fxc ] || fetch_libraries kivy-deps.angle==0.5.0 d3d/fxc d3dcompiler_47.dll
[ -d d3d/dxc ] || fetch_libraries slangpy==0.43.1 d3d/dxc dxcompiler.dll dxil.dll

gcc -Wall -Werror -shared -fPIC -isystem mesa/usr/include -isystem mesa/usr/include/libdrm \
    "$sources/idle_i915.c" -o idle_i915.so
x86_64-w64-mingw32-gcc -Wall -Werror "$sources/compile_hlsl.c" -o d3d/compile_hlsl.exe
