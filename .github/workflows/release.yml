name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        include:
          # The oldest image, so that the binary runs on an old glibc.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, features: static-dxc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
      FEATURES: ${{ matrix.features }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && rustup default stable && rustup target add "$TARGET"
      - run: cargo install --locked --path . --target "$TARGET" --features "$FEATURES" --root installed
      - name: Check the version, and render
        run: |
          test "$(installed/bin/whitted --version)" = "whitted ${GITHUB_REF_NAME#v}"
          installed/bin/whitted new installed/scene.toml
          installed/bin/whitted render installed/scene.toml --size 64x36 -o installed/scene.png
      - name: Pack
        run: |
          name=whitted-$GITHUB_REF_NAME-$TARGET
          mkdir "$name" archives
          cp installed/bin/* README.md LICENSE-APACHE LICENSE-MIT "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "archives/$name.zip" "$name"
          else
            tar -czf "archives/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: archives/*

  wheel:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64, args: --sdist }
          - { os: ubuntu-24.04-arm, target: aarch64 }
          - { os: macos-latest, target: universal2-apple-darwin }
          - { os: windows-latest, target: x64, args: --features static-dxc }
    runs-on: ${{ matrix.os }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          # The glibc of the Enterprise Linux 8 that many clusters run.
          manylinux: "2_28"
          rust-toolchain: stable
          args: --release --out dist ${{ matrix.args }}
      - name: Install, check the version, and render
        run: |
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          test "$(whitted --version)" = "whitted ${GITHUB_REF_NAME#v}"
          whitted new scene.toml
          python -c "import whitted; whitted.render('scene.toml', size=(64, 36)).save('scene.png')"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*

  draft:
    needs: [build, wheel]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum whitted-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" whitted-* SHA256SUMS --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
