#!/usr/bin/env python3
"""Measure what more cores buy, and what a stopped run holds. The sides of each comparison take turns."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from inputs import DATA, is_missing
from measure import Measured, measure

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("suites", nargs="+", choices=["two", "small", "eight", "many", "stopped", "one", "national"])
parser.add_argument("--freqplan", default="target/release/freqplan")
parser.add_argument("--baseline", help="an earlier build, which small, one and national compare with")
parser.add_argument("--data", type=Path, default=DATA, help="$FREQPLAN_DATA or data")
parser.add_argument("--scorer", help="a script that takes a problem and a plan, and prints a JSON score")
args = parser.parse_args()
if args.baseline is None and {"small", "one", "national"} & set(args.suites):
    parser.error("small, one and national need --baseline")
scratch = tempfile.TemporaryDirectory()

# A problem is its file and the flags that it needs, and a side is a build and its flags.
Problem = list[str]
Side = tuple[str, str]


def network(name: str) -> Problem:
    return [str(args.data / "cost259" / f"{name}.scen")]


def generated(cells: int) -> Problem:
    path = f"{scratch.name}/gsm-{cells}.scen"
    subprocess.run([args.freqplan, "generate", "gsm", "--cells", str(cells), "--out", path, "--quiet"], check=True)
    return [path]


def confirm(problem: Problem, run: Measured) -> None:
    command = [sys.executable, args.scorer, problem[0], run.summary["plan"], *problem[1:]]
    score = json.loads(subprocess.check_output(command))
    if score["feasible"] != run.summary["feasible"] or abs(score["interference"] - run.summary["value"]) > 1e-6:
        raise SystemExit(f"{problem[0]}: the scorer finds {score}, and freqplan {run.summary['value']}")


def solve(problem: Problem, side: Side, seed: int) -> Measured:
    (command, flags), plan = side, f"{tempfile.mkdtemp(dir=scratch.name)}/plan.csv"
    return measure(*command.split(), "solve", *problem, *flags.split(), "--seed", str(seed), "--out", plan)


def value(run: Measured) -> float:
    return float(run.summary["value"]) if run.summary["feasible"] else math.inf


def compare(problems: list[Problem], sides: list[Side], seeds: int) -> None:
    """Prints each side's medians, and has the scorer confirm its median plan."""
    for problem in problems:
        if is_missing(Path(problem[0])):
            continue
        turns = [[solve(problem, side, seed) for side in sides] for seed in range(1, seeds + 1)]
        ranked = [sorted(runs, key=value) for runs in zip(*turns, strict=True)]
        print(Path(problem[0]).stem, "" if args.scorer else "(NOT CONFIRMED, since no --scorer is given)")
        for side, runs in zip(sides, ranked, strict=True):
            best, middle, worst = (value(runs[place]) for place in (0, seeds // 2, -1))
            seconds, cpu = median(run.seconds for run in runs), median(run.cpu_seconds for run in runs)
            work, peak = median(run.summary["work"] for run in runs), max(run.megabytes for run in runs)
            print(f"  {' '.join(side)}: {middle:.6g} (from {best:.6g} to {worst:.6g})")
            print(f"    {seconds:.2f} s, {cpu:.2f} s of CPU, {work:.3g} work, {peak:.0f} MB", flush=True)
        if args.scorer:
            with ThreadPoolExecutor() as pool:
                list(pool.map(partial(confirm, problem), [runs[seeds // 2] for runs in ranked]))


def ours(*flags: str) -> list[Side]:
    return [(args.freqplan, each) for each in flags]


def against_baseline(flags: str) -> list[Side]:
    return [(args.baseline, flags), (args.freqplan, flags)]


def by_work(threads: int) -> list[Side]:
    return ours("--threads 1 --work 7.5e9", f"--threads {threads} --work 1.2e10")


large = [network("siemens3"), network("siemens4")]
for suite in args.suites:
    if suite == "two":
        ways = ["sa --threads 1", "sa --threads 2 --set sa.workers=2", "sa,sa --threads 2"]
        compare([large[1], generated(3000)], ours(*(f"--time 3s --algorithm {way}" for way in ways)), 6)
    elif suite == "small":
        small = [network(name) for name in ("K", "Swisscom", "siemens1")]
        small.append([str(args.data / "fsfap/GSM2-227.ctr"), "--channels", "39"])
        compare(small, against_baseline("--threads 2 --time 6s"), 5)
    elif suite == "eight":
        compare(large, by_work(8), 3)
    elif suite == "many":
        compare([generated(30_000)], by_work(64), 1)
    elif suite == "stopped":
        for seconds in (20, 120):
            stopped = (f"timeout --foreground -s INT {seconds} {args.freqplan}", "--time 8h")
            compare(large[1:], [stopped, *ours(f"--time {seconds // 10}s")], 1)
    elif suite == "one":
        compare(large, against_baseline("--threads 1 --work 1.5e9"), 5)
    else:
        compare([generated(100_000)], against_baseline("--time 60s --target 1e9"), 3)
