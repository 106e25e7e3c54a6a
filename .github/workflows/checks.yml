# This workflow has not been run yet, and neither has rnaeditor on macOS or Windows.
name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.13"]
        include:
          - { system: ubuntu-latest, python: "3.11" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: pyproject.toml

      - name: Install Qt's libraries, Infernal and Xvfb
        if: runner.os == 'Linux'
        run: |
          packages=$(python -c "import run; print(*(run.QT_PACKAGES | run.TEST_PACKAGES).values())")
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends $packages
      - name: Run every check
        if: runner.os == 'Linux'
        run: bash .ci/run

      # The tests that need X11 or Infernal skip here.
      - name: Run the tests
        if: runner.os != 'Linux'
        run: python run.py test
