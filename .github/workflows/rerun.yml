name: Rerun a study

on:
  workflow_dispatch:
    inputs:
      study:
        description: A name from "lacuna studies"
        required: true
        default: wang-shao-kim-2014/table-1
      shards:
        description: Jobs to share the work, up to 256
        required: true
        default: "8"
      replications:
        description: For every method; leave blank for the study's own numbers

permissions:
  contents: read

env:
  STUDY: ${{ inputs.study }}
  SHARDS: ${{ inputs.shards }}
  REPLICATIONS: ${{ inputs.replications }}

jobs:
  plan:
    runs-on: ubuntu-latest
    outputs:
      shards: ${{ steps.list.outputs.shards }}
    steps:
      - id: list
        run: echo "shards=[$(seq -s, 1 "$SHARDS")]" >> "$GITHUB_OUTPUT"

  shard:
    needs: plan
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(needs.plan.outputs.shards) }}
    env:
      SHARD: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: node dist/cli/main.js run "$STUDY" --shard "$SHARD/$SHARDS" --out shards ${REPLICATIONS:+--replications "$REPLICATIONS"}
      - uses: actions/upload-artifact@v4
        with: { name: "shard-${{ matrix.shard }}", path: shards }

  merge:
    needs: shard
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: shard-*, path: shards }
      - run: node dist/cli/main.js merge shards --out "results/$STUDY" --fail-on differs
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: { name: results, path: "results/${{ inputs.study }}" }
