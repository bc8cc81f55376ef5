#!/usr/bin/env python3
"""Measure how good [estimate] is on the networks in FREQPLAN_DATA, and how its time grows."""

import argparse
import csv
import os
import statistics
import subprocess
import tempfile
from collections import defaultdict
from itertools import combinations
from pathlib import Path

from inputs import DATA, country_table, is_missing
from measure import measure

Pair = tuple[str, str]
SEEDS = range(1, 6)
ESTIMATE = "[estimate]\ninterference = true\nneighbours = 16\n"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=["lte", "gsm", "scale"])
parser.add_argument("--freqplan", default="target/release/freqplan")
args = parser.parse_args()
freqplan = str(Path(args.freqplan).resolve())


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def write(name: str, text: str) -> str:
    Path(name).write_text(text, encoding="utf-8")
    return name


def blind_costs(problem: str, truth: str, *flags: str) -> str:
    """Plans one problem with each seed, and scores the plans on another."""
    costs = []
    for seed in SEEDS:
        plan = f"{Path(problem).stem}-{len(flags)}-{seed}.csv"
        measure(freqplan, "solve", problem, "--work", "2e9", "--seed", str(seed), "--out", plan, *flags)
        score = measure(freqplan, "check", truth, plan).summary
        assert score["feasible"], plan
        costs.append(score["interference"])
    return f"median {statistics.median(costs):.4g}, from {min(costs):.4g} to {max(costs):.4g}"


def lte() -> None:
    """Each carrier is a band of three channels, one for each residue of the PCI modulo 3."""
    if is_missing(folder := DATA / "pci/sanmenxia"):
        return
    cells = {row["SECTOR_ID"]: row for row in rows(folder / "tbCell.csv")}
    first = {carrier: 10 * n + 1 for n, carrier in enumerate(sorted({row["EARFCN"] for row in cells.values()}))}
    live = {name: first[row["EARFCN"]] + 2 * (int(row["PCI"]) % 3) for name, row in cells.items()}
    write("live.csv", "cell,channel\n" + "".join(f"{name},{channel}\n" for name, channel in live.items()))
    sites = defaultdict(list)
    for name, row in cells.items():
        sites[row["ENODEBID"], row["EARFCN"]].append(name)
    apart = [(a, b) for site in sites.values() for a, b in combinations(site, 2) if live[a] != live[b]]
    write("sites.csv", "from,to,separation\n" + "".join(f"{a},{b},1\n" for a, b in apart))

    def problem(name: str, relations: str, rest: str) -> str:
        columns = 'cell = "SECTOR_ID", site = "ENODEBID", band = "EARFCN", indoor = "STYLE"'
        bands = "".join(f'{carrier} = "{low}, {low + 2}, {low + 4}"\n' for carrier, low in first.items())
        return write(
            name,
            f'channels = "1-99"\ncells = {{ file = "{folder}/tbCell.csv", columns = {{ {columns} }} }}\n'
            f'relations = ["sites.csv", {relations}]\nunknown_cells = "skip"\n[bands]\n{bands}{rest}',
        )

    c2i = f'{{ file = "{folder}/tbC2I.csv", columns = {{ from = "SCELL", to = "NCELL", co = "WeightedC2I" }} }}'
    measured, blind = problem("measured.toml", c2i, ""), problem("blind.toml", "", "[estimate]\ninterference = true")
    only = ["--from", "live.csv", "--only", str(folder / "optimise.txt")]
    print(f"live: {measure(freqplan, 'check', measured, 'live.csv').summary['interference']:.4g}")
    print("276 cells, by the estimate:", blind_costs(blind, measured, *only))
    print("276 cells, by the measurements:", blind_costs(measured, measured, *only), flush=True)

    both = problem("both.toml", "", "[separation]\nhandover = 1\n" + ESTIMATE)
    subprocess.run([freqplan, "convert", both, "--out", "estimated", "--quiet"], check=True, capture_output=True)
    estimated = rows(Path("estimated/relations.csv"))

    def on_one_carrier(table: str, column: str) -> dict[Pair, float]:
        known = [row for row in rows(folder / table) if row["SCELL"] in cells and row["NCELL"] in cells]
        alike = [row for row in known if cells[row["SCELL"]]["EARFCN"] == cells[row["NCELL"]]["EARFCN"]]
        return {(row["SCELL"], row["NCELL"]): float(row[column]) for row in alike}

    def share(of: dict[Pair, float], pairs: set[Pair]) -> str:
        return f"{sum(value for pair, value in of.items() if pair in pairs) / sum(of.values()):.0%}"

    interferers = {(row["from"], row["to"]) for row in estimated if row["co"]}
    print("measured interference on estimated pairs:", share(on_one_carrier("tbC2I.csv", "WeightedC2I"), interferers))
    attempts = on_one_carrier("tbHandOver.csv", "HOATT")
    sources = {source for source, _ in attempts}
    neighbours = {(row["from"], row["to"]) for row in estimated if row["handover"] and row["from"] in sources}
    print(f"neighbours: {len(neighbours) / len(sources):.1f} for each cell, with {share(attempts, neighbours)} of the")
    print(f"  handovers, and {len(neighbours & attempts.keys()) / len(neighbours):.0%} of them had one", flush=True)


def gsm() -> None:
    if is_missing(folder := DATA / "operator"):
        return
    lines = (folder / "problem.toml").read_text().replace('"sitedb.csv"', f'"{folder}/sitedb.csv"').splitlines()
    text = "\n".join(line for line in lines if "matrix.txt" not in line)
    blind = write("blind.toml", text.replace('"neighbours.csv"', f'"{folder}/neighbours.csv"') + "\n" + ESTIMATE)
    print("GSM town, by the estimate:", blind_costs(blind, str(folder)))
    print("GSM town, by the matrix:", blind_costs(str(folder / "problem.toml"), str(folder)), flush=True)


def scale() -> None:
    for count in (10_000, 30_000, 100_000):
        write("cells.csv", country_table(count))
        problem = write("large.toml", f'channels = "1-60"\ncells = "cells.csv"\n[separation]\nhandover = 1\n{ESTIMATE}')
        reading = measure(freqplan, "info", problem)
        print(
            f"{count} cells: {reading.seconds:.1f} s, {reading.cpu_seconds:.1f} s of CPU, {reading.megabytes:.0f} MB",
            flush=True,
        )


for part in args.parts:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {"lte": lte, "gsm": gsm, "scale": scale}[part]()
