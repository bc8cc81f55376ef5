#!/usr/bin/env python3
"""Measure how many transmitters are placed where not all fit. Plans of microphones are confirmed by brute force."""

import argparse
import csv
import os
import tempfile
import tomllib
from itertools import combinations, combinations_with_replacement, permutations
from pathlib import Path

from inputs import DATA, is_missing
from measure import Measured, measure

Row = dict[str, str]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=["festival", "fifth", "crowd", "philadelphia"])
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
    """Checks each tuning range, spacing and product under the rules that were solved."""
    rules = tomllib.loads(Path("problem.toml").read_text())
    placed = [(cell["site"], plan[cell["cell"]], rules["equipment"][cell["equipment"]]) for cell in cells]
    for _, frequency, equipment in placed:
        low, high = map(kilohertz, equipment["allowed"].split("-"))
        assert low <= frequency <= high
    for (_, a, first), (_, b, second) in combinations(placed, 2):
        assert abs(a - b) >= kilohertz(max(first["spacing"], second["spacing"]))
    for site, victim, _ in placed:
        others = [at for zone, at, own in placed if zone == site and at != victim and own.get("causes_products", True)]
        products = (a + b - c for a, b in combinations_with_replacement(others, 2) for c in others if c not in (a, b))
        assert all(abs(product - victim) >= kilohertz(rules["intermodulation"]["margin"]) for product in products)
        fifth_order_margin = kilohertz(rules["intermodulation"].get("fifth_order_margin", 0))
        assert all(abs(3 * a - 2 * b - victim) >= fifth_order_margin for a, b in permutations(others, 2))


def coordinate(title: str, cells: list[Row], seconds: int, more_keys: dict[str, str] | None = None) -> set[str]:
    """Plans these cells in the festival's spectrum, with more keys in some tables. Returns those that are placed."""
    rules = (folder / "problem.toml").read_text()
    for table, key in (more_keys or {}).items():
        assert f"[{table}]" in rules
        rules = rules.replace(f"[{table}]", f"[{table}]\n{key}")
    Path("problem.toml").write_text(rules)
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


def fifth() -> None:
    if is_missing(folder):
        return
    cells, guarded = rows(folder / "cells.csv"), {"intermodulation": "fifth_order_margin = 0.1"}
    coordinate("with 3a - 2b guarded", cells, 30, guarded)
    digital = {f"equipment.{name}": "causes_products = false" for name in ("AD", "ULXD", "SLXD")}
    coordinate("and with three digital types", cells, 30, guarded | digital)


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
        {"festival": festival, "fifth": fifth, "crowd": crowd, "philadelphia": philadelphia}[part]()
