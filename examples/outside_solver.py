"""An outside contestant that needs only Python: first fit in random orders, for as long as it is given.

    python3 outside_solver.py PROBLEM SEED SECONDS PLAN

It reads the demands and the separations from a folder of freqplan's tables, and knows no other rule.
"""

import csv
import random
import sys
import time
from collections import defaultdict
from pathlib import Path


def table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def first_fit(order: list[str], separations: dict[str, dict[str, int]]) -> dict[str, list[int]]:
    """Gives each cell in turn the lowest channel that is clear. The bits of a number are the channels that are not."""
    barred, channels = defaultdict[str, int](lambda: 1), defaultdict[str, list[int]](list)
    for cell in order:
        channel = (~barred[cell] & (barred[cell] + 1)).bit_length() - 1
        channels[cell].append(channel)
        for other, separation in separations[cell].items():
            barred[other] |= (1 << (channel + separation)) - (1 << max(channel - separation + 1, 0))
    return channels


def main(problem: str, seed: str, seconds: str, plan: str) -> None:
    end, rng = time.monotonic() + float(seconds), random.Random(seed)
    order = [row["cell"] for row in table(Path(problem, "cells.csv")) for _ in range(int(row["demand"]))]
    separations = defaultdict[str, dict[str, int]](dict)
    for row in table(Path(problem, "relations.csv")):
        separations[row["from"]][row["to"]] = separations[row["to"]][row["from"]] = int(row["separation"] or 0)
    best = None
    while best is None or time.monotonic() < end:
        rng.shuffle(order)
        channels = first_fit(order, separations)
        highest = max(map(max, channels.values()))
        # Writing every better plan, and not only the last, gives the comparison a curve of convergence.
        if best is None or highest < best:
            best = highest
            rows = [(cell, trx, channel) for cell, own in channels.items() for trx, channel in enumerate(own)]
            with open(plan, "w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([("cell", "trx", "channel"), *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
