name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, backend: vulkan } # lavapipe
          - { os: windows-latest, backend: dx12 } # WARP, with FXC as after `cargo install`
          - { os: macos-latest, backend: metal }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      WGPU_BACKEND: ${{ matrix.backend }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && rustup default stable
      - uses: Swatinem/rust-cache@v2
      - run: scripts/test.sh --locked --no-fail-fast
      - run: target/debug/whitted devices
        if: ${{ !cancelled() }}
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: The Python package
        run: |
          python -m pip install . -r python/requirements-dev.txt
          python -m pytest
        env:
          MATURIN_PEP517_ARGS: --profile dev
