#!/bin/sh
# Runs the tests. On Linux with no graphics adapter, first installs Mesa's software Vulkan driver.
# Arguments go to `cargo test`.
#
# Windows and macOS need no driver (WARP and Metal come with them): `cargo test` does the same there.
set -eu
cd "$(dirname "$0")/.."

fail() {
    echo "error: $*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        fail "there is no sudo; as root, run: $*"
    fi
}

install_driver() {
    if has apt-get; then
        as_root apt-get update
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install --yes --no-install-recommends mesa-vulkan-drivers libvulkan1
    elif has dnf; then
        as_root dnf install --assumeyes mesa-vulkan-drivers vulkan-loader
    elif has pacman; then
        as_root pacman --sync --needed --noconfirm vulkan-swrast vulkan-icd-loader
    else
        fail "install Mesa's software Vulkan driver (lavapipe) and the Vulkan loader, then try again"
    fi
}

has_adapter() { "$whitted" devices --json | grep -q '"backend"'; }

if [ "$(uname)" = Linux ]; then
    built=$(cargo test --no-run --message-format=json-render-diagnostics)
    whitted=$(printf '%s\n' "$built" | sed -n 's|.*"executable":"\([^"]*/whitted\)".*|\1|p')
    [ -x "$whitted" ] || fail "cargo built no whitted binary"
    if ! has_adapter; then
        echo "There is no graphics adapter, so Mesa's software Vulkan driver will be installed." >&2
        install_driver
        has_adapter || fail "there is still no adapter: is WGPU_BACKEND or VK_ICD_FILENAMES set?"
    fi
fi
exec cargo test "$@"
