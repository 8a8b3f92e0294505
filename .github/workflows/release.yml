name: Wheels and binaries

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist --target-dir target/wheel ${{ runner.os == 'Linux' && '--sdist' || '' }}
          manylinux: "2_28"
          rust-toolchain: "1.95"
      - run: cargo build --release --locked --target-dir binary
      - name: Try both
        run: |
          python -m pip install dist/*.whl
          packbay example cogs-16 trial
          packbay pack trial/cogs-16.toml --time 20 --out trial/out
          binary/release/packbay check trial/out
      - uses: actions/upload-artifact@v4
        with:
          name: packbay-${{ runner.os }}
          path: |
            dist/*
            binary/release/packbay
            binary/release/packbay.exe
