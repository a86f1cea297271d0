#!/bin/bash
# Lints the Python package, installs it in each way into a new environment, and tests the wheel.
#
# Usage: python/check.sh FOLDER    a new one, outside the checkout
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
mkdir "$1"
folder=$(realpath "$1")
cd "$root"
CARGO_TARGET_DIR=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_COMPILE=0 PYTHONDONTWRITEBYTECODE=1

python3 -m venv "$folder/env"
PATH=$folder/env/bin:$PATH
pip install --quiet -r python/requirements-dev.txt

ruff check --no-cache python
ruff format --no-cache --check python
cargo fmt --check --package whitted-python
cargo clippy --locked --package whitted-python -- -D warnings

# install_and_render SOURCE
install_and_render() {
    pip uninstall --quiet --yes whitted 2>/dev/null
    pip install --quiet "$1"
    rm -f scene.toml
    whitted new scene.toml
    whitted render scene.toml --size 32x18 --samples 1 --device cpu -o command.png
    python -c 'import whitted; whitted.render("scene.toml", size=(32, 18), samples=1, device="cpu").save("python.png")'
    cmp command.png python.png
}

maturin sdist --out "$folder/dist"
cd "$folder"
# Each copy of the source is compiled anew, so these two are not optimised.
export MATURIN_PEP517_ARGS="--profile dev --config profile.dev.opt-level=0"
install_and_render "git+file://$root@$(git -C "$root" rev-parse HEAD)"
install_and_render dist/whitted-*.tar.gz
MATURIN_PEP517_ARGS="--profile dev" pip wheel --quiet --no-deps --wheel-dir dist "$root"
install_and_render dist/whitted-*-abi3-*.whl

pytest --quiet -p no:cacheprovider "$root/python/tests"
mypy --strict --package whitted
mypy --strict "$root"/python/tests/*.py "$root/python/benchmark.py"
python -m mypy.stubtest whitted._native
cp "$root/python/tour.ipynb" .
jupyter execute --inplace tour.ipynb
