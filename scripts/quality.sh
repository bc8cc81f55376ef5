#!/usr/bin/env bash
# The quality guard: prints the result of each case in benches/quality.toml beside its ceiling, and fails if any is above.
#
# Arguments are added to every `solve`. FREQPLAN_DATA names the folder of benchmarks, FREQPLAN_SEEDS=10 runs more seeds,
# FREQPLAN_BINARY measures another build, and FREQPLAN_TUNING changes the constants of src/tuning.rs.
set -euo pipefail
export FREQPLAN_DATA FREQPLAN_FLAGS="$*"
FREQPLAN_DATA=$(realpath -m "${FREQPLAN_DATA:-data}")
cd "$(dirname "$0")/.."
exec cargo test --test cli quality:: -- --include-ignored --nocapture
