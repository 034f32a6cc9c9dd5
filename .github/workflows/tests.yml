# All checks on Linux, and the README's test command elsewhere. This workflow has not been run yet.
name: tests
on: [push, pull_request]
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.10", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" bash .ci/run
      - if: runner.os == 'macOS'
        run: python3 -m venv .venv && .venv/bin/pip install -e ".[test]" && .venv/bin/pytest
      - if: runner.os == 'Windows'
        shell: powershell
        env:
          PY_PYTHON: ${{ matrix.python }}
        run: py -m venv .venv; .venv\Scripts\pip install -e ".[test]"; .venv\Scripts\pytest
