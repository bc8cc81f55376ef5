#!/usr/bin/env python3
"""Measure how many transmitters are placed where not all fit. Plans of microphones are confirmed by brute force."""

import argparse
import csv
import os
import tempfile
import tomllib
from itertools import combinations, combinations_with_replacement
from pathlib import Path

from inputs import DATA, is_missing
from measure import Measured, measure

Row = dict[str, str]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=["festival", "crowd", "philadelphia"])
parser.add_argument("--freqplan", default="target/release/freqplan")
args = parser.parse_args()
freqplan = str(Path(args.freqplan).resolve())
folder = DATA / "festival"


def rows(path: Path) -> list[Row]:
    return list(csv.DictReader(path.read_text().splitlines()))


def kilohertz(megahertz: str | float) -> int:
    return round(float(megahertz) * 1000)


def solve(problem: str, seconds: int, *flags: str) -> Measured:
    return measure(freqplan, "solve", problem, "--time", f"{seconds}s", "--threads", "2", "--seed", "1", *flags)


def confirm(cells: list[Row], plan: dict[str, int]) -> None:
    """Checks each tuning range, spacing and product under the festival's rules."""
    rules = tomllib.loads((folder / "problem.toml").read_text())
    placed = [(cell["site"], plan[cell["cell"]], rules["equipment"][cell["equipment"]]) for cell in cells]
    for _, frequency, equipment in placed:
        low, high = map(kilohertz, equipment["allowed"].split("-"))
        assert low <= frequency <= high
    for (_, a, first), (_, b, second) in combinations(placed, 2):
        assert abs(a - b) >= kilohertz(max(first["spacing"], second["spacing"]))
    for site, victim, _ in placed:
        others = [frequency for zone, frequency, _ in placed if zone == site and frequency != victim]
        products = (a + b - c for a, b in combinations_with_replacement(others, 2) for c in others if c not in (a, b))
        assert all(abs(product - victim) >= kilohertz(rules["intermodulation"]["margin"]) for product in products)


def coordinate(title: str, cells: list[Row], seconds: int) -> set[str]:
    """Plans these cells in the festival's spectrum, and returns those that are placed."""
    Path("problem.toml").write_text((folder / "problem.toml").read_text())
    Path("cells.csv").write_text("\n".join([",".join(cells[0]), *(",".join(cell.values()) for cell in cells)]))
    run = solve("problem.toml", seconds)
    plan = {row["cell"]: kilohertz(row["channel"]) for row in rows(Path("plan.csv")) if row["channel"]}
    confirm([cell for cell in cells if cell["cell"] in plan], plan)
    print(f"{title}: {len(plan)} of {len(cells)} placed, in {run.seconds:.1f} s and {run.megabytes:.0f} MB", flush=True)
    return set(plan)


def festival() -> None:
    if is_missing(folder):
        return
    cells = rows(folder / "cells.csv")
    coordinate("festival", cells, 30)
    main = [cell["cell"] for cell in cells if cell["site"] == "Main"]
    first = set(main[::2][:15])
    placed = coordinate("with priorities", [c | {"priority": "100" if c["cell"] in first else "1"} for c in cells], 30)
    print(f"  {len(first & placed)} of the {len(first)} with a high priority")


def crowd() -> None:
    if is_missing(folder):
        return
    coordinate("one group", [{"cell": f"Mic {n}", "site": "Stage", "equipment": "AD"} for n in range(200)], 5)


def philadelphia() -> None:
    summary = solve("builtin:philadelphia-1", 10, "--channels", "401", "--objective", "unserved").summary
    print("P1 with a span of 400:", {key: summary[key] for key in ("feasible", "value", "lower_bound")})


for part in args.parts:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {"festival": festival, "crowd": crowd, "philadelphia": philadelphia}[part]()
