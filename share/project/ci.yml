# Proves the spec, compiles it and runs it. It needs no secret and no variable, so it works from a fork too.
# cbsa is built from third_party/cbsa, a submodule or an unpacked tarball, so each commit pins its version.
name: ci
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          submodules: true
      - id: cbsa
        run: |
          if ! pin=$(git rev-parse --quiet --verify HEAD:third_party/cbsa); then
            echo "::error::cbsa's source is missing. Run: git submodule add URL third_party/cbsa"
            exit 1
          fi
          echo "key=cbsa-ubuntu-24.04-$pin" >>"$GITHUB_OUTPUT"
          sh third_party/cbsa/bootstrap packages
      - id: built
        uses: actions/cache/restore@v5
        with:
          path: third_party/cbsa/build/cbsa
          key: ${{ steps.cbsa.outputs.key }}
      - if: steps.built.outputs.cache-hit != 'true'
        run: sh third_party/cbsa/bootstrap
      - if: steps.built.outputs.cache-hit != 'true'
        uses: actions/cache/save@v5
        with:
          path: third_party/cbsa/build/cbsa
          key: ${{ steps.cbsa.outputs.key }}
      - run: make check CBSA=third_party/cbsa/build/cbsa
