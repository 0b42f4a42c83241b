name: Rerun a chapter

on:
  workflow_dispatch:
    inputs:
      chapter:
        description: The chapter, such as alw, maptw, apopw, lambert or swgal
        default: alw
        required: true
      settings:
        description: "Its parameters, such as: seed=2 censoring={scheme: type2, fraction: 0.3}"
        default: replications=200
      compare:
        description: Also run the book's own parameters, to show beside these
        type: boolean
        default: true

permissions:
  contents: read

jobs:
  rerun:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    env: # make reads both from here, so that no shell does
      NAME: ${{ inputs.chapter }}
      SET: ${{ inputs.settings }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - if: inputs.compare
        run: make chapter SET=
      - run: make chapter
      - uses: actions/upload-artifact@v4
        with:
          name: rerun
          path: |
            _build/runs/*/html
            _build/runs/*/tables
