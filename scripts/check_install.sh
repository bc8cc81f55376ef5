#!/usr/bin/env bash
# Installs freqplan from a `cargo package` archive and from a git URL, and has each binary run the README's
# main command in an empty folder. Both take what is committed.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$scratch/target}"
read -ra main_command < <(sed -n 's/^cargo run --release -- //p' "$repository/README.md")

install_and_run() {
    local root="$scratch/$1"
    shift
    cargo install --locked --root "$root" "$@"
    mkdir "$root/empty"
    (cd "$root/empty" && ../bin/freqplan "${main_command[@]}" && test -s plan.csv)
}

git clone --quiet "$repository" "$scratch/clone"
(cd "$scratch/clone" && cargo package --locked --no-verify)
mkdir "$scratch/unpacked"
tar -xzf "$CARGO_TARGET_DIR"/package/freqplan-*.crate -C "$scratch/unpacked" --strip-components 1
install_and_run archive --path "$scratch/unpacked"
install_and_run git --git "file://$repository" freqplan
echo "both installations work"
