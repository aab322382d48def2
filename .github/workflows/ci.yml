name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  regress:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - {sim: verilator, options: ""}
          # Icarus is far slower, so a part of each family stands for it. The last has the cascades.
          - {sim: icarus, options: --part CW1073AALS --part CW1104ALAS --part CW1274ALCS}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - if: matrix.sim == 'icarus'
        run: sudo apt-get update -q && sudo apt-get install -qy iverilog
      - run: make SIM=${{ matrix.sim }} OPTIONS="${{ matrix.options }}"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: report-${{ matrix.sim }}
          path: |
            build/report/junit.xml
            build/report/index.html

  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        target: [lint, test, test-slow, test-oldest]
    env: {PACKGUARD_NO_SKIP: "1"}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: sudo apt-get update -q && sudo apt-get install -qy gtkwave iverilog xvfb
      - run: make ${{ matrix.target }}
      - if: always() && matrix.target != 'lint'
        uses: actions/upload-artifact@v4
        with: {name: "junit-${{ matrix.target }}", path: build/tests.xml}
