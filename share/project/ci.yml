# Proves the spec, compiles it and runs it. Set the repository variable CBSA_GIT_URL to where cbsa is cloned from.
name: ci
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    env:
      CBSA_GIT_URL: ${{ vars.CBSA_GIT_URL }}
    steps:
      - uses: actions/checkout@v4
      - run: git clone -- "${CBSA_GIT_URL:?set this repository variable}" "$RUNNER_TEMP/cbsa"
      - run: sh "$RUNNER_TEMP/cbsa/bootstrap"
      - run: make check CBSA="$RUNNER_TEMP/cbsa/build/cbsa"
