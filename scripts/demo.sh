#!/usr/bin/env bash
# Builds toposhrink, draws a sample, and shrinks it by plain averaging and by the solver.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh
cargo build --release --locked
PATH=$(realpath "${CARGO_TARGET_DIR:-target}")/release:$PATH
mkdir -p demo
set -x
toposhrink sample -o demo/sample.png
toposhrink demo/sample.png -f 8 -o demo/averaged.png --method average
toposhrink demo/sample.png -f 8 -o demo/small.png --preview demo/preview.png
