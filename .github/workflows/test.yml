name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep line endings and links as they are
        run: |
          git config --global core.autocrlf false
          git config --global core.symlinks true
      - uses: actions/checkout@v4
      - name: Install Rust
        run: |
          rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
          rustup default 1.95
      # On Linux, the script installs these and the drivers itself.
      - name: Install Khronos's shader tools on macOS
        if: runner.os == 'macOS'
        run: brew install glslang spirv-tools
      - name: Install Khronos's shader tools on Windows
        if: runner.os == 'Windows'
        run: |
          vcpkg install 'glslang[tools]' 'spirv-tools[tools]' --triplet x64-windows
          for tool in glslang spirv-tools; do
            echo "$VCPKG_INSTALLATION_ROOT/installed/x64-windows/tools/$tool" >>"$GITHUB_PATH"
          done
      - run: scripts/test
      - name: Run the self-test
        if: ${{ !cancelled() }}
        run: cargo run --locked --package curvetext-cli -- selftest --json --output selftest | tee selftest.json
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: selftest-${{ matrix.os }}
          path: |
            selftest.json
            selftest/
