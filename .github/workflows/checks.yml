name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        node: [20, 22, 24]
    # Debian's Chromium is a plain package, where Ubuntu's is a snap.
    container: node:${{ matrix.node }}-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: git config --global --add safe.directory "$PWD"
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  # As a user would: install the tarball, and build each starter.
  starters:
    strategy:
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: npm ci && npm pack --pack-destination "$RUNNER_TEMP"
      - run: |
          for template in blog docs; do
            mkdir "$RUNNER_TEMP/$template" && cd "$RUNNER_TEMP/$template"
            npm init -y && npm install ../sitebuilder-*.tgz
            npx --no sitebuilder init --template "$template"
            npm run build
            npm run build # From the cache
            test -s dist/index.html
          done
