#!/bin/bash
# Builds an unoptimised whitted.exe on Debian, and prints its path.
#
# Needs: apt-get install rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64
set -euo pipefail
cd "$(dirname "$0")/../.."

triple=x86_64-pc-windows-gnu
target=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")/wine
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$target CARGO_INCREMENTAL=0

# Building the standard library does not make the two objects that begin and end each program.
# They register only 32-bit unwinding, so here they may be empty.
mkdir -p "$target/startup"
for object in rsbegin rsend; do
    x86_64-w64-mingw32-gcc -c -x c /dev/null -o "$target/startup/$object.o"
done

RUSTFLAGS="-L $target/startup" /usr/bin/cargo build --locked -Zbuild-std --target $triple \
    --config 'profile.dev.opt-level=0' --config 'profile.dev.package."*".opt-level=0'

# Rust takes its random numbers from a library that Wine 8 lacks. An older function does the same.
x86_64-w64-mingw32-gcc -shared -x c - -o "$target/$triple/debug/bcryptprimitives.dll" <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END
echo "$target/$triple/debug/whitted.exe"
