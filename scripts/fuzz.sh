#!/usr/bin/env bash
# Fuzzes the parsers for five minutes each: scripts/fuzz.sh [TARGET...]. It needs `cargo install cargo-fuzz`.
# Copy an input that fails from fuzz/artifacts/ to tests/samples/, and `cargo test` keeps trying it.
set -euo pipefail
cd "$(dirname "$0")/.."

for target in ${@:-$(cargo fuzz list)}; do
    mkdir -p "fuzz/corpus/$target"
    # The parsers have no unsafe code, and without a sanitiser stable Rust will do.
    cargo fuzz run --sanitizer none --debug-assertions --codegen-units 16 "$target" "fuzz/corpus/$target" "tests/samples/$target" -- \
        -max_total_time="${FUZZ_SECONDS:-300}" -timeout=10 -rss_limit_mb=1024 -max_len=8192
done
