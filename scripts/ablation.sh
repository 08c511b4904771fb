#!/bin/sh
# What each part gives the strategy memetic: its defaults, then one change at a time, then LKH alone.
# usage: scripts/ablation.sh RESULTS.jsonl GRAPHS... [options of hcma bench]
set -e
if [ $# -lt 2 ]; then
    echo "usage: $0 RESULTS.jsonl GRAPHS... [options of hcma bench]" >&2
    exit 2
fi
hcma=$(dirname "$0")/../.venv/bin/hcma
results=$1
shift
for change in "" --tree-levels=1 --annealing=0 --breakout=0 --no-partition --no-sax --no-merging --rai \
    --sparsification --reduction=tc; do
    "$hcma" bench "$@" -o "$results" --strategy memetic $change
done
"$hcma" bench "$@" -o "$results" --strategy lkh
"$hcma" report "$results"
