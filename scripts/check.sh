#!/usr/bin/env bash
# The quick check to run before each commit: the layout, the lints, and the tests whose names contain an argument.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo fmt --all --check
cargo clippy --all-targets -- -D warnings
cargo test --tests -- layout:: "$@"
