name: CI
on:
  push:
  pull_request:
  schedule:
    - cron: "17 5 * * 1" # weekly, to notice new releases of the dependencies
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    container: python:${{ matrix.python }}-bookworm # Debian, for its Chromium
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # tests read the released editions from the history
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: PYTHON=python3 bash .ci/run
