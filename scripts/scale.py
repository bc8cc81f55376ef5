#!/usr/bin/env python3
"""Measure how reading, memory and the search grow with a generated GSM network."""

import argparse
import csv
import subprocess
import tempfile
from pathlib import Path

from measure import measure

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("cells", nargs="*", default=["1000", "10000", "100000"])
parser.add_argument("--freqplan", default="target/release/freqplan")
args = parser.parse_args()

for cells in args.cells:
    with tempfile.TemporaryDirectory() as scratch:
        problem, trace = f"{scratch}/network.scen", Path(scratch, "trace.csv")
        subprocess.run([args.freqplan, "generate", "gsm", "--cells", cells, "--out", problem, "--quiet"], check=True)
        reading = measure(args.freqplan, "info", problem)
        print(f"{cells} cells: {reading.summary['transmitters']} transmitters")
        print(f"  reading: {reading.seconds:.2f} s, {reading.megabytes:.0f} MB")

        solve = [args.freqplan, "solve", problem, "--seed", "1", "--out", f"{scratch}/plan.csv"]
        run = measure(
            *solve, "--threads", "2", "--time", "60s" if int(cells) > 10_000 else "10s", "--trace", str(trace)
        )
        rows = list(csv.DictReader(trace.read_text().splitlines()))
        print(f"  {run.seconds:.1f} s: feasible {run.summary['feasible']}, value {run.summary['value']:.6g}")
        if rows:
            # The first row of the trace is the greedy plan, so the search begins there.
            began = float(rows[0]["seconds"])
            step = 2e9 * (run.summary["seconds"] - began) / run.summary["work"]
            print(f"  first feasible plan after {began:.2f} s, peak {run.megabytes:.0f} MB")
            print(f"  a step of 1e6 work: {step:.2f} ms on each of two threads")

        # Fewer islands would hide below the peak that compiling the problem leaves.
        if int(cells) <= 10_000:
            few, many = (measure(*solve, "--work", "0", "--algorithm", ",".join(["sa"] * n)) for n in (41, 81))
            print(f"  a further island: {(many.megabytes - few.megabytes) / 40:.1f} MB", flush=True)
