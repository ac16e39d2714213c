#!/usr/bin/env bash
# Runs every test: Rust, then the Python package, then the checks against outside tools.
# Python packages go in .venv. Tests that need ../shared say so and skip when it is absent.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh --python
cargo test --workspace --locked

cargo build --release --locked
TOPOSHRINK=$(realpath "${CARGO_TARGET_DIR:-target}")/release/toposhrink
export TOPOSHRINK PYTHONDONTWRITEBYTECODE=1

[[ -d .venv ]] || python3 -m venv .venv
source .venv/bin/activate
pip install --quiet --requirement tests/requirements.txt ".[test]"
pytest python/tests
pytest tests
