"""Where the scripts find the benchmark files, and a country that they make up."""

import math
import os
import random
from pathlib import Path

DATA = Path(os.environ.get("FREQPLAN_DATA", "data")).resolve()


def is_missing(path: Path) -> bool:
    """Whether a benchmark has to be skipped. If so, this says it."""
    if missing := not path.exists():
        print(f"{path.name}: SKIPPED, since it is not in {path.parent}", flush=True)
    return missing


def country_table(cells: int) -> str:
    """Cells on three-sector sites, of which four in five crowd into towns of about 300 sites."""
    draw, side = random.Random(1), 1500 * math.sqrt(cells)
    towns = [(draw.uniform(0, side), draw.uniform(0, side)) for _ in range(cells // 1000)]
    lines = []
    for site in range(math.ceil(cells / 3)):
        in_town = [draw.gauss(middle, 3000) for middle in draw.choice(towns)]
        x, y = in_town if site % 5 else (draw.uniform(0, side), draw.uniform(0, side))
        turn, height = draw.randrange(120), draw.randrange(15, 50)
        lines += [f"{site}-{n},{site},{x:.0f},{y:.0f},{turn + 120 * n},{height}" for n in range(3)]
    return "\n".join(["cell,site,x,y,azimuth,height", *lines[:cells]])
