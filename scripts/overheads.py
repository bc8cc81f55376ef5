#!/usr/bin/env python3
"""Measure what surrounds the search on one network: reading, deadlines, memory, bands and checkpoints."""

import argparse
import csv
import itertools
import tempfile
from pathlib import Path

from measure import Measured, measure

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("problem")
parser.add_argument("--freqplan", default="target/release/freqplan")
args = parser.parse_args()


def run(command: str, *flags: str) -> Measured:
    return measure(args.freqplan, command, args.problem, *flags)


def band_seconds(folder: Path, threads: int) -> float:
    """The time that one dcsa island spends in stages 5 and 7."""
    flags = ["--algorithm", "dcsa", "--work", "3e9", "--seed", "1", "--threads", str(threads)]
    run("solve", *flags, "--out", str(folder / f"{threads}.csv"), "--trace", str(folder / "trace.csv"))
    stages = [row for row in csv.DictReader((folder / "trace.csv").read_text().splitlines()) if row["stage"]]
    return sum(float(b["seconds"]) - float(a["seconds"]) for a, b in itertools.pairwise(stages) if b["stage"] in "57")


with tempfile.TemporaryDirectory() as scratch:
    folder, plan = Path(scratch), ["--out", f"{scratch}/plan.csv"]
    print(f"reading: {run('info').seconds:.3f} s")
    short = run("solve", "--time", "2s", "--threads", "2", *plan)
    print(
        f"--time 2s: ends after {short.seconds:.3f} s, feasible {short.summary['feasible']}, {short.megabytes:.0f} MB"
    )
    speedups = sorted(band_seconds(folder, 1) / band_seconds(folder, 2) for _ in range(3))
    same = (folder / "1.csv").read_bytes() == (folder / "2.csv").read_bytes()
    print(f"band stages on two threads: {[round(speedup, 2) for speedup in speedups]} times as fast, same plan {same}")
    # With a checkpoint after each of a run's 250 rounds, their cost stands clear of the noise.
    fixed = ["--work", "2e9", "--seed", "1", "--threads", "2", *plan]
    extra = (
        run("solve", *fixed, "--checkpoint", f"{scratch}/run.ckpt", "--checkpoint-every", "0").seconds
        - run("solve", *fixed).seconds
    )
    print(f"a checkpoint: {4 * extra:.1f} ms, or {extra / 25:.2f}% of 10 s")
