#!/usr/bin/env python3
"""Measure plans of PCIs and PRACH roots on the networks in FREQPLAN_DATA, and on a generated country.

The suite `att` has the problems of Andrade, Pessoa and Stawiarski (2022), from AT&T, and `rsi` those of Londe, Andrade
and Pessoa (2022).
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from harness import PUBLISHED
from inputs import DATA, country_table, is_missing
from measure import Measured, measure

LEVELS = ("collisions", "shuffles", "changes")
ESTIMATE = "[estimate]\ninterference = true\n"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=["att", "rsi", "lte", "country"])
parser.add_argument("--freqplan", default="target/release/freqplan")
parser.add_argument("--scorer", type=Path, help="a script that takes a problem and a plan, and prints JSON")
args = parser.parse_args()
freqplan = str(Path(args.freqplan).resolve())
scorer = args.scorer and args.scorer.resolve()


def solve(problem: Path, seconds: int, *flags: str) -> Measured:
    Path("plan.csv").unlink(missing_ok=True)
    return measure(freqplan, "solve", str(problem), "--time", f"{seconds}s", "--threads", "2", "--seed", "1", *flags)


def att() -> None:
    for name, published in tomllib.loads(PUBLISHED.read_text())["pci"].items():
        if is_missing(problem := DATA / "pci/att" / name):
            continue
        cells = measure(freqplan, "info", str(problem)).summary["cells"]
        summary = solve(problem, 5 if cells < 100 else 30).summary
        ours = [summary[key] for key in ("value", *LEVELS[1:])]
        if scorer:
            score = json.loads(subprocess.check_output([sys.executable, scorer, problem, "plan.csv"]))
            if [score[key] for key in LEVELS] != ours or summary["feasible"] != (score["hard_violations"] == 0):
                raise SystemExit(f"{problem.name}: the scorer finds {score}, and freqplan {ours}")
        verdict = "met" if summary["feasible"] and ours <= published else "MISSED"
        print(f"{problem.name}: {ours} against {published}, {verdict}{'' if scorer else ', NOT CONFIRMED'}", flush=True)


def rsi() -> None:
    if is_missing(table := DATA / "rsi/cp-sat.csv"):
        return
    for row in csv.DictReader(table.read_text().splitlines()):
        if is_missing(problem := DATA / "rsi" / f"{row['problem']}.txt.gz"):
            continue
        summary = solve(problem, 20).summary
        if scorer:
            score = json.loads(subprocess.check_output([sys.executable, scorer, problem, "plan.csv"]))
            if any(summary[key] != figure for key, figure in score.items()):
                raise SystemExit(f"{problem.name}: the scorer finds {score}, and freqplan {summary['value']}")
        ours = f"{summary['value']} (bound {summary['lower_bound']})" if summary["feasible"] else "no plan"
        theirs = f"{row['changes']} (bound {row['lower_bound']})" if row["changes"] else "no plan"
        print(f"{row['problem']}: {ours} against CP-SAT's {theirs}{'' if scorer else ', NOT CONFIRMED'}", flush=True)


def lte() -> None:
    if is_missing(folder := DATA / "pci/sanmenxia"):
        return
    lines = (folder / "problem.toml").read_text().replace('file = "', f'file = "{folder}/').splitlines(keepends=True)
    blind = Path("blind.toml")
    blind.write_text("".join(line for line in lines if "tbC2I" not in line) + "\n" + ESTIMATE)
    for name, problem in (("measurements", folder), ("estimate", blind)):
        solve(problem, 15, "--only", str(folder / "optimise.txt"))
        score = measure(freqplan, "check", str(folder), "plan.csv").summary
        print(f"by the {name}:", {key: score[key] for key in ("value", "collisions", "confusions", "changes")})


def country() -> None:
    """A country of which only the geometry is known."""
    count = 100_000
    Path("cells.csv").write_text(country_table(count))
    problem = Path("country.toml")
    rules = f"[codes]\nsite_modulo = 3\nreuse_distance = 3000\n{ESTIMATE}neighbours = 16\n"
    problem.write_text(f'assign = "pci"\nchannels = "0-1007"\ncells = "cells.csv"\n{rules}')
    run = solve(problem, 60)
    figures = {key: run.summary[key] for key in ("feasible", "value", "least_reuse_distance")}
    print(f"{count} cells: {figures} in {run.seconds:.1f} s and {run.megabytes:.0f} MB")


for part in args.parts:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {"att": att, "rsi": rsi, "lte": lte, "country": country}[part]()
