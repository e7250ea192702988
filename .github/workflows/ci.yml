name: CI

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
  suite:
    name: Lint and all tests
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.8
            3.9
            3.10
            3.11
            3.12
            3.14
            3.14t
            3.15
            3.13
      - name: Install the Pythons that setup-python lacks, where the tests look for pyenv's
        run: |
          for version in 2.7 3.6 3.7; do
            "$CONDA/bin/conda" create --quiet --yes --override-channels --channel conda-forge \
              --prefix "$HOME/.pyenv/versions/$version.0" "python=$version"
          done
      - run: .ci/run

  platforms:
    name: Python ${{ matrix.python }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.9", "3.10", "3.11", "3.12", "3.13", "3.14", "3.15"]
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      # The tests' own scripts run on 3.13, and the recorded programs on the matrix's version.
      - uses: actions/setup-python@v5
        with:
          allow-prereleases: true
          python-version: |
            3.13
            ${{ matrix.python }}
      - run: npm ci --no-audit --no-fund
      - name: Record, rewrite and check each case, and open the released stores
        run: npm test -- tests/end-to-end tests/released
        env:
          CASES_PYTHON: ${{ matrix.python }}
      - name: Install with pip, and annotate a sample
        run: |
          python -m pip install .
          cd samples/gcd
          annotate run -- python gcd.py
          annotate -w gcd.py
          grep "def gcd(a: int, b: int) -> int:" gcd.py
          annotate check gcd.py
