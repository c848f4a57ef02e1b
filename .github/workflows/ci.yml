# This workflow has not been run yet.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "0 3 * * 1"

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 180
    env:
      KEG_TIER: full
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Install what apt-get gives on Linux
        if: runner.os == 'macOS'
        run: |
          brew install vim neovim tmux socat
          plugin() {
            git clone --depth 1 "https://github.com/$2" "$RUNNER_TEMP/$1"
            echo "$1=$RUNNER_TEMP/$1" >>"$GITHUB_ENV"
          }
          plugin ALE_DIR dense-analysis/ale
          plugin VADER_DIR junegunn/vader.vim
          plugin FUGITIVE_DIR tpope/vim-fugitive
      - run: .ci/run

  newest:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npm run test:newest
