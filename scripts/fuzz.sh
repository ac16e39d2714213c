#!/usr/bin/env bash
# Builds the fuzz targets, replays their seeds, and fuzzes each from them.
#
#   scripts/fuzz.sh                     a fixed number of runs from a fixed seed, as in CI
#   scripts/fuzz.sh SECONDS [TARGET]... a campaign of that long for each, which grows fuzz/corpus
#
# It needs what the main build needs, and installs cargo-fuzz under fuzz/target if that is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-}
if [[ ! $seconds =~ ^([1-9][0-9]*)?$ ]]; then
    echo "usage: scripts/fuzz.sh [SECONDS [TARGET]...]" >&2
    exit 2
fi
targets=("${@:2}")
((${#targets[@]})) || targets=(shrink differential labels in_place tiles parsers)

PATH=$PATH:$PWD/fuzz/target/tools/bin
if ! command -v cargo-fuzz >/dev/null; then
    echo "Installing cargo-fuzz in fuzz/target/tools" >&2
    cargo install cargo-fuzz --version '^0.13' --locked --debug --root fuzz/target/tools
fi

# Fuzz the versions that the library is built with.
[[ fuzz/Cargo.lock -nt Cargo.lock ]] || cp Cargo.lock fuzz/Cargo.lock

# Without a sanitizer it builds on stable Rust. All targets share one build of the library.
flags=(--sanitizer none --codegen-units 16)
cargo fuzz build "${flags[@]}"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for target in "${targets[@]}"; do
    case $target in
        shrink) runs=1500 length=128 ;;
        differential) runs=200 length=64 ;;
        labels) runs=1000 length=96 ;;
        in_place) runs=1500 length=96 ;;
        tiles) runs=150 length=256 ;;
        *) runs=20000 length=4096 ;;
    esac
    if [[ $seconds ]]; then
        corpus=fuzz/corpus/$target extent=(-max_total_time="$seconds")
    else
        corpus=$scratch/$target extent=(-runs=$runs -seed=1 -verbosity=0)
    fi
    mkdir -p "$corpus"
    cargo fuzz run "${flags[@]}" "$target" "$corpus" "fuzz/seeds/$target" -- \
        "${extent[@]}" -max_len=$length -len_control=0 -timeout=60 -print_final_stats=1
done
