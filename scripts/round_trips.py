#!/usr/bin/env python3
"""Export problems, solve them with CaDiCaL, toulbar2 and HiGHS, and check the answers that freqplan reads back.

The programs `cadical`, `toulbar2` and `highs` have to be on the PATH:

    sudo apt-get install cadical toulbar2      # on Debian or Ubuntu
    conda install -c conda-forge highs         # or micromamba

Benchmarks in FREQPLAN_DATA are checked against their published optima, and are skipped if they are missing. Small
random problems are checked against the optimum that freqplan proves itself.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

from inputs import DATA, is_missing

IMPOSSIBLE = 1
OBJECTIVES = ["interference", "violations", "span", "highest", "order", "unserved"]
# For each ending: the solver's command, and where it prints the optimum. CaDiCaL prints its answer.
SOLVERS = {
    "cnf": ("cadical model.cnf", None),
    "wcsp": ("toulbar2 model.wcsp -w=answer.txt", r"Optimum: (\S+)"),
    "lp": ("highs model.lp --solution_file answer.txt", r"Primal bound\s+(\S+)"),
}
# The ending, the problem and its options, and the optimum, or None if there is no plan.
BENCHMARKS: list[tuple[str, str, str, float | None]] = [
    ("cnf", "celar/course-2-f24", "", 0),
    ("cnf", "celar/course-2-f25", "", None),
    ("cnf", "geom/GEOM60b.col", "--single --objective highest --channels 41", 41),
    ("cnf", "geom/GEOM60b.col", "--single --objective highest --channels 40", None),
    ("wcsp", "celar/celar6-sub0", "", 159),
    ("wcsp", "celar/course-2-f25", "", None),
    ("lp", "geom/GEOM20b.col", "--single", 13),
]

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--freqplan", default="target/release/freqplan")
parser.add_argument("--seeds", type=int, default=5, help="random problems for each objective")
args = parser.parse_args()
freqplan = str(Path(args.freqplan).resolve())


def run(folder: Path, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def round_trip(ending: str, problem: list[str]) -> float | None:
    """The value of the plan that comes back, or None if the solver says that there is none."""
    command, optimum = SOLVERS[ending]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        exported = run(folder, freqplan, "convert", *problem, "--out", f"model.{ending}")
        assert exported.returncode == 0, exported.stderr
        printed, answer = run(folder, *command.split()).stdout, folder / "answer.txt"
        if not answer.exists() or not answer.read_text():
            answer.write_text(printed)
        read = run(folder, freqplan, "convert", *problem, "answer.txt", "--out", "plan.csv")
        if read.returncode == IMPOSSIBLE:
            return None
        assert read.returncode == 0, read.stderr + printed
        score = json.loads(run(folder, freqplan, "check", *problem, "plan.csv", "--json").stdout)
    assert score["feasible"], score
    if optimum:
        unit = re.search(r"units of ([\d.]+)", exported.stderr)
        claimed = float(re.findall(optimum, printed)[-1]) * (float(unit[1]) if unit else 1)
        assert abs(claimed - score["value"]) < 1e-6, (claimed, score)
    return float(score["value"])


def write_random(folder: Path, seed: int, has_costs: bool) -> None:
    """Five cells on two sites."""
    draw, cells = random.Random(seed), "ABCDE"
    keys = f'channels = "1-{draw.randint(5, 9)}, 12"\ncells = "cells.csv"\nrelations = "relations.csv"\n'
    (folder / "problem.toml").write_text(keys + "[separation]\nco_cell = 3\nco_site = 1\n")
    rows = [f"{cell},{draw.choice('NS')},{draw.randint(1, 2)},{draw.randint(1, 5)}\n" for cell in cells]
    (folder / "cells.csv").write_text("cell,site,demand,blocked\n" + "".join(rows))
    rules = ["1,,,", "2,,,", "3,,,"] + [",,0.5,0.25", "5,3,,", "7,1.5,,"] * 3 * has_costs
    rows = [f"{a},{b},{draw.choice(rules)}\n" for a, b in combinations(cells, 2) if draw.random() < 0.7]
    (folder / "relations.csv").write_text("from,to,separation,penalty,co,adjacent\n" + "".join(rows))


if absent := [command.split()[0] for command, _ in SOLVERS.values() if not shutil.which(command.split()[0])]:
    sys.exit(f"not installed: {', '.join(absent)}. --help says how to install them.")

for ending, path, options, expected in BENCHMARKS:
    if not is_missing(DATA / path):
        value = round_trip(ending, [str((DATA / path).resolve()), *options.split()])
        print(f"{ending:5} {path} {options}: {'no plan' if value is None else value}", flush=True)
        assert value == expected

for objective in OBJECTIVES:
    values = []
    for seed in range(args.seeds):
        with tempfile.TemporaryDirectory() as name:
            write_random(Path(name), seed, has_costs=objective != "unserved")
            problem = [name, "--objective", objective]
            own = json.loads(run(Path(name), freqplan, "solve", *problem, "--work", "1e10", "--json").stdout)
            assert own["optimal"] or own["proof"], own
            values.append(own["value"] if own["optimal"] else None)
            assert round_trip("wcsp", problem) == round_trip("lp", problem) == values[-1], (objective, seed)
            if objective == "highest":
                assert (round_trip("cnf", problem) is None) == (values[-1] is None), seed
    print(f"random problems by {objective}: all agree on {values}", flush=True)
