#!/usr/bin/env python3
"""Measure the figures in docs/benchmarks.md. A suite that was cut short carries on when it is run again."""

from __future__ import annotations

import argparse
import itertools
import json
import math
import os
import subprocess
import sys
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import median

from harness import Harness, Problem, Runs, Table

CONFIGS = Path(__file__).resolve().parent.parent / "configs"
DEFAULT: Table = {"algorithm": "default"}
NETWORKS = ["K", "Swisscom", "siemens1", "siemens3", "siemens4"]
MIXED = [Problem(f"cost259/{name}.scen", 5) for name in ("K", "siemens1", "siemens4")]
MIXED += [Problem("fsfap/GSM2-227.ctr", 5, channels=39), Problem("geom/GEOM120b.col", 5)]


def show(runs: Runs, summary: Callable[[list[float]], float] = median) -> None:
    for (problem, contestant), values in runs.items():
        value, goal = summary(values), problem.goal
        verdict = "" if goal is None else f"goal {goal:.10g}: " + ("met" if value <= goal else "MISSED")
        print(f"{problem.name:22} {contestant:32} {value:<12.8g} of {len(values):2}  {verdict}", flush=True)


def contestants_of(config: str) -> list[Table]:
    contestants: list[Table] = tomllib.loads((CONFIGS / config).read_text())["contestant"]
    return [each | {"config": str(CONFIGS / each["config"])} if "config" in each else each for each in contestants]


def gsm(harness: Harness) -> None:
    """The real networks in a minute, beside a one-thread yardstick if one is given."""
    problems = [Problem(f"cost259/{name}.scen", 60) for name in NETWORKS]
    show(harness.compare("gsm", problems, [DEFAULT], 3))
    for problem in problems if args.yardstick else []:
        command = [sys.executable, args.yardstick, harness.locate(problem), "--time", str(60 * harness.scale), "--seed"]
        values = [json.loads(subprocess.check_output([*command, seed]))["interference"] for seed in "123"]
        show({(problem, "yardstick"): values})


def growth(harness: Harness) -> None:
    """What more time and a second thread buy."""
    for seconds, threads in itertools.product((2, 10), (1, 2)):
        problems = [Problem("cost259/siemens3.scen", seconds)]
        runs = harness.compare(f"growth-{seconds}-{threads}", problems, [DEFAULT], 3, threads_per_run=threads)
        show({(problem, f"{seconds} s on {threads}"): values for (problem, _), values in runs.items()})


def families(harness: Harness) -> None:
    """Every family of problems with the defaults: seed 1, and on a miss the median of three."""
    problems = [replace(p, path=f"builtin:philadelphia-{p.name[1]}") for p in harness.known("philadelphia/", 60)]
    problems += harness.known("cap/", 5) + harness.known("mscap/", 20) + harness.known("fsfap/", 30, "paper")
    for problem in harness.known("celar/", 30):
        seconds = 10 if "course" in problem.path else 60 if problem.objective == "interference" else 30
        problems.append(replace(problem, seconds=seconds))
    for problem in (p for size in (60, 90, 120) for b in ("", "b") for p in harness.known(f"geom/GEOM{size}{b}.", 60)):
        problems.append(problem if problem.single else replace(problem, goal=math.floor(1.02 * (problem.goal or 0))))
    links = harness.generate("planted", "links", "--cells", "1100", "--plant")
    problems += [Problem("dimacs/DSJC250.5.col", 60, 29), Problem(links, 10, 0)]
    show(harness.until_hit("families", problems, DEFAULT, [1, 3][: args.attempts]))


def sequential(harness: Harness) -> None:
    problems = [*harness.known("cap/", 60), Problem("mscap/c25_1_d3.col", 60, 73)]
    show(harness.compare("sequential", problems, [{"algorithm": "sequential"}], 1))


def ga(harness: Harness) -> None:
    """The best of up to ten runs."""
    spans = {1: 426, 2: 426, 3: 257, 4: 252, 5: 239, 7: 855, 8: 524}
    problems = [Problem(f"philadelphia/P{number}.cap", 60, span, "span") for number, span in spans.items()]
    attempts = list(range(1, 11))[: args.attempts]
    show(harness.until_hit("ga", problems, {"algorithm": "ga"}, attempts), min)
    sixth = [Problem("philadelphia/P6.cap", 60, 194, "span")]
    show(harness.until_hit("ga-blocks", sixth, {"algorithm": "ga", "blocks": 4}, attempts), min)


def dts(harness: Harness) -> None:
    """The best of up to five runs on the paper's graphs, and fixed lists on the same terms."""
    problems, attempts = harness.known("fsfap/", 30, "paper"), list(range(1, 6))[: args.attempts]
    show(harness.until_hit("dts", problems, {"algorithm": "dts"}, attempts), min)
    lists: list[Table] = [{"algorithm": "dts"}, {"algorithm": "dts", "shrink": 1, "initial_length": [100, 400, 900]}]
    show(harness.compare("dts-lists", [replace(p, goal=None) for p in problems], lists, 1, work=5e8 * harness.scale))


def dts_gsm(harness: Harness) -> None:
    problems = [Problem(f"cost259/{name}.scen", 180) for name in NETWORKS if name != "siemens1"]
    show(harness.compare("dts-gsm", problems, [{"algorithm": "dts"}], 1))
    parts: list[Table] = [{"algorithm": "dts", "cell_reoptimisation_every": [0, 2000]}, {"algorithm": "ta"}]
    show(harness.compare("dts-parts", problems, parts, 3, work=1e9 * harness.scale))


def grasp(harness: Harness) -> None:
    sizes = [100, 250, 500, 1000]
    lattices = [Problem(harness.generate(f"lattice-{n}", "lattice", "--cells", str(n)), 10, 0) for n in sizes]
    versions: list[Table] = [{"algorithm": "grasp"}, {"name": "as published", "config": str(CONFIGS / "gomes.toml")}]
    show(harness.compare("grasp-lattices", lattices, versions, 10), max)
    town = [Problem(harness.generate("town", "gsm", "--cells", "150"), 0)]
    show(harness.compare("grasp-parts", town, contestants_of("compare-gomes.toml"), 10, work=3e8 * harness.scale))


def dcsa(harness: Harness) -> None:
    links = [Problem(harness.generate("links", "links", "--cells", "400", "--rules", "6000"), 0)]
    for work in (1e8, 4e8):
        runs = harness.compare(f"dcsa-{work:.0e}", links, contestants_of("compare-whitford.toml"), 10, work=work)
        show({(problem, f"{name} at {work:.0e}"): values for (problem, name), values in runs.items()})


def migration(harness: Harness) -> None:
    contestants = contestants_of("compare-migration.toml")
    show(harness.compare("migration", MIXED, contestants, 10, work=1e10 * harness.scale, threads_per_run=1))


def mix(harness: Harness) -> None:
    """The default mix against single methods, each with an island on both of two threads."""
    names = ["sa", "dts", "dcsa", "weighting"]
    singles: list[Table] = [{"name": name, "island": [{"algorithm": name, "count": 2}]} for name in names]
    show(harness.compare("mix", MIXED, [DEFAULT, *singles], 3, threads_per_run=2))


SUITES = {
    suite.__name__: suite
    for suite in (gsm, growth, families, sequential, ga, dts, dts_gsm, grasp, dcsa, migration, mix)
}
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("suites", nargs="+", choices=SUITES)
parser.add_argument("--freqplan", default="target/release/freqplan")
parser.add_argument("--data", type=Path, default=os.environ.get("FREQPLAN_DATA"), help="default: $FREQPLAN_DATA")
parser.add_argument("--out", type=Path, default=Path("results"))
parser.add_argument("--scorer", type=Path, help="a script that takes a problem and a plan, and prints a JSON score")
parser.add_argument("--yardstick", help="a script that takes a problem, --time and --seed, and prints a JSON score")
parser.add_argument("--scale", type=float, default=1, help="a factor on the budgets")
parser.add_argument("--attempts", type=int, help="the most rounds of further seeds after a miss, counting the first")
args = parser.parse_args()
if args.data is None:
    parser.error("name the benchmark folder with --data or FREQPLAN_DATA")
for name in args.suites:
    SUITES[name](Harness(args.freqplan, args.data.resolve(), args.out.resolve(), args.scorer, args.scale))
