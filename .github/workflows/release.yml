# For a tag such as v0.2.0: builds all that users install, and attaches it to a draft release.
# Uploading to PyPI and to the extension marketplaces is left to a person.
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
  version:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the version in Cargo.toml
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml

  program:
    needs: version
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, platform: linux-x64, program: texcalc }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, platform: linux-arm64, program: texcalc }
          - { os: macos-14, target: aarch64-apple-darwin, platform: darwin-arm64, program: texcalc }
          - { os: macos-14, target: x86_64-apple-darwin, platform: darwin-x64, program: texcalc }
          - { os: windows-2022, target: x86_64-pc-windows-msvc, platform: win32-x64, program: texcalc.exe }
    runs-on: ${{ matrix.os }}
    env:
      PLATFORM: ${{ matrix.platform }}
      PROGRAM: ${{ matrix.program }}
      # Not every Windows has the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --release --out wheel
      - name: Pack the wheel's program as an archive and as the extension
        run: |
          mkdir release texcalc
          python -m zipfile --extract wheel/*.whl unpacked
          cp unpacked/*.data/scripts/"$PROGRAM" README.md LICENSE-* texcalc/
          chmod +x "texcalc/$PROGRAM"
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "release/texcalc-$PLATFORM.zip" texcalc
          else
            tar -czf "release/texcalc-$PLATFORM.tar.gz" texcalc
          fi
          scripts/build-extension "texcalc/$PROGRAM" "$PLATFORM"
          cp wheel/*.whl target/vsix/*.vsix release/
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: release

  page:
    needs: version
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: |
          rustup default stable
          rustup target add wasm32-unknown-unknown
          scripts/build-web
          tar -czf texcalc-web.tar.gz -C target web
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: texcalc-web.tar.gz

  draft:
    needs: [program, page]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: release
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" release/* --draft --repo "$GITHUB_REPOSITORY" --title "texcalc ${GITHUB_REF_NAME#v}"
        env:
          GH_TOKEN: ${{ github.token }}
