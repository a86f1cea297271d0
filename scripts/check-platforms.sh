#!/bin/bash
# Type-checks the crate and its tests for Windows and macOS, from Linux. Nothing is linked or run.
#
# Uses rustup's standard libraries if both targets have been added. Otherwise builds them with
# Debian's compiler: apt-get install rustc-web cargo-web rust-web-src
set -euo pipefail
cd "$(dirname "$0")/.."

targets=(x86_64-pc-windows-msvc aarch64-apple-darwin)
check=(check --locked --all-targets "${targets[@]/#/--target=}")
export RUSTFLAGS="-D warnings"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/platforms
# Build scripts and macros run once, so optimising them is wasted time.
check+=(--config 'profile.dev.package."*".opt-level=0')

has_every_target() {
    for target in "${targets[@]}"; do
        [ -d "$(rustc --print target-libdir --target "$target")" ] || return 1
    done
}

if has_every_target; then
    cargo "${check[@]}"
elif [ -x /usr/bin/cargo ] && [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]; then
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "${check[@]}" -Zbuild-std
else
    echo "error: run \`rustup target add ${targets[*]}\`," \
        "or install Debian's rustc-web, cargo-web and rust-web-src" >&2
    exit 1
fi
