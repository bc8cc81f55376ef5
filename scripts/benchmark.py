#!/usr/bin/env python3
"""Measure the figures in docs/benchmarks.md. A suite that was cut short carries on when it is run again."""

import argparse
from pathlib import Path

import defaults
import papers
from harness import Harness
from inputs import DATA

SUITES = {suite.__name__: suite for suite in defaults.SUITES + papers.SUITES}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("suites", nargs="+", choices=SUITES)
parser.add_argument("--freqplan", default="target/release/freqplan")
parser.add_argument("--data", type=Path, default=DATA, help="$FREQPLAN_DATA or data")
parser.add_argument("--out", type=Path, default=Path("results"))
parser.add_argument("--scorer", type=Path, help="a script that takes a problem and a plan, and prints a JSON score")
parser.add_argument("--yardstick", type=Path, help="one that takes a problem, --time and --seed, and prints the same")
parser.add_argument("--peers", type=Path, help="one that takes cpsat or toulbar2, a problem, --objective and --time")
parser.add_argument("--scale", type=float, default=1, help="a factor on the budgets")
parser.add_argument("--attempts", type=int, help="the most rounds of further seeds after a miss, counting the first")
parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="problems, as the output names them")
options = vars(parser.parse_args())
suites = options.pop("suites")
harness = Harness(**options | {key: options[key].resolve() for key in ("data", "out")})
for name in suites:
    SUITES[name](harness)
if harness.skipped:
    print(f"skipped {len(harness.skipped)} files that are missing: docs/benchmarks.md says where to find them")
