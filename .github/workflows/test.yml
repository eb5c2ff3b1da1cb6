name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install Qt's libraries, and what lets the tests hear sound and see keys
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq pulseaudio pulseaudio-utils xvfb x11-utils
          sudo PYTHONPATH=packaging python3 -B -c "import launch; launch.provide_libraries()"
      - run: python3 packaging/launch.py --test
      - run: python3 packaging/bundle.py
        if: ${{ !cancelled() }}
      - name: Try the bundle
        if: ${{ !cancelled() }}
        run: |
          dist/eegsieve/eegsieve demo --out "$RUNNER_TEMP/demo"
          dist/eegsieve/eegsieve doctor
