"""A method of your own in NumPy, entered against two of freqplan's.

Run without `--solve`, this starts a comparison, which calls it back with `--solve` for each problem and seed.
"""

import argparse
import csv
import sys
import time
from collections.abc import Iterator

import freqplan
import numpy as np
from freqplan.arrays import Arrays
from numpy.typing import NDArray

# The first and the last temperature, as shares of the mean cost of sharing a channel.
HOT, COLD = 1.0, 0.01
# A broken hard rule costs as much as so many of the dearest soft ones.
HARD = 3.0
REPORTS = 10


def anneal(arrays: Arrays, seed: int, end: float) -> Iterator[NDArray[np.intp]]:
    """Draws each transmitter's channel in turn from the Boltzmann distribution, and yields the plan now and then."""
    rng, start = np.random.default_rng(seed), time.monotonic()
    distances = abs(arrays.positions[:, None] - arrays.positions)
    soft = arrays.co + arrays.penalty
    neighbours = [np.flatnonzero(row) for row in soft + arrays.adjacent + arrays.separation]
    scale, weight = (soft[soft > 0].mean(), HARD * soft.max()) if soft.any() else (1.0, 1.0)
    barred = np.where(arrays.allowed, 0, np.inf)
    choices = arrays.allowed.argmax(axis=1)

    def costs(trx: int) -> NDArray[np.float64]:
        """What one transmitter would pay on each channel."""
        others = neighbours[trx]
        apart = distances[choices[others]]
        paid = arrays.co[trx, others] @ (apart == 0) + arrays.adjacent[trx, others] @ (apart == arrays.step)
        paid += arrays.penalty[trx, others] @ (apart < arrays.soft_separation[trx, others, None])
        return np.asarray(paid + weight * (apart < arrays.separation[trx, others, None]).sum(axis=0) + barred[trx])

    for report in range(1, REPORTS + 1):
        while (progress := (time.monotonic() - start) / (end - start)) < report / REPORTS:
            temperature = scale * HOT * (COLD / HOT) ** progress
            for trx in range(len(choices)):
                choices[trx] = np.argmin(costs(trx) - temperature * rng.gumbel(size=len(distances)))
        yield choices


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=["builtin:city"])
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--out", default="results")
    parser.add_argument("--solve", type=int, metavar="SEED", help="make one plan, and write it to --out")
    args = parser.parse_args()
    if args.solve is not None:
        end = time.monotonic() + args.seconds
        arrays = freqplan.read(args.problems[0]).arrays()
        for choices in anneal(arrays, args.solve, end):
            rows = zip(arrays.transmitters, arrays.channels[choices], strict=True)
            with open(args.out, "w", newline="") as file:
                csv.writer(file).writerows([("cell", "trx", "channel"), *((*trx, channel) for trx, channel in rows)])
        return
    command = [sys.executable, __file__, "{problem}", "--solve", "{seed}", "--seconds", "{seconds}", "--out", "{plan}"]
    contestants: list[str | dict[str, object]] = [{"name": "numpy", "command": command}, "sa", "dts"]
    print(freqplan.compare(args.problems, contestants, seeds=args.seeds, time=args.seconds, out=args.out))


if __name__ == "__main__":
    main()
