name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    # Ubuntu has Chromium only as a snap. The tests of full disks mount one in a namespace of their own.
    container:
      image: node:20-bookworm
      options: --init --privileged
    steps:
      - uses: actions/checkout@v5
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends default-jdk-headless maven
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with: {name: packages, path: cli/target/headwater-*.tar.gz}

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - run: .ci/compose
