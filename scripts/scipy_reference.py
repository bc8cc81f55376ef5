#!/usr/bin/env python3
"""Write tests/fixtures/scipy.json: what SciPy gives for the samples that the statistics are tested on."""

import importlib
import json
import math
import random
from pathlib import Path

stats = importlib.import_module("scipy.stats")
rng = random.Random(1)


def sample(size: int, values: int, shift: float = 0) -> list[float]:
    """Few `values` make ties."""
    return [rng.randrange(values) + int(shift * values) for _ in range(size)]


def rising(size: int, values: int) -> list[float]:
    """Later values tend to be higher."""
    return [value + place * values // size for place, value in enumerate(sample(size, values))]


def p_value(p: float) -> float:
    """Where all values are equal SciPy has no answer, and freqplan says that nothing differs."""
    return 1.0 if math.isnan(p) else float(p)


def two_samples(a: list[float], b: list[float]) -> dict[str, object]:
    result = stats.mannwhitneyu(b, a)
    return {"a": a, "b": b, "p": p_value(result.pvalue), "effect": result.statistic / len(a) / len(b)}


def description(values: list[float]) -> dict[str, object]:
    low, high = stats.quantile_test(values).confidence_interval(0.95)
    low, high = (min(values), max(values)) if math.isnan(low) else (float(low), float(high))
    median, deviation = float(stats.scoreatpercentile(values, 50)), float(stats.tstd(values))
    return {"values": values, "median": median, "deviation": deviation, "low": low, "high": high}


def exact_friedman(rows: list[list[float]]) -> dict[str, object]:
    """SciPy's own Friedman test is always approximate, so its permutation test tries every order of each row."""

    def spread(*columns: list[float]) -> float:
        return float(sum(sum(column) ** 2 for column in columns))

    columns = stats.rankdata(rows, axis=1).T
    test = stats.permutation_test(
        columns, spread, permutation_type="samples", n_resamples=math.inf, alternative="greater"
    )
    return {"rows": rows, "p": float(test.pvalue)}


SPREADS = [1, 4, 10**6]
sizes = [(1, 1), (1, 3), (2, 2), (3, 3), (5, 5), (8, 20), (9, 9), (15, 12)]
paired = [
    [x - y for x, y in zip(sample(n, v, 0.3), sample(n, v), strict=True)] for n in (2, 5, 9, 20, 55) for v in SPREADS
]
tables = [[sample(k, v) for _ in range(n)] for n, k in [(2, 3), (6, 4), (12, 3)] for v in SPREADS]
cases = {
    "mann_whitney": [two_samples(sample(m, v), sample(n, v, 0.3)) for m, n in sizes for v in SPREADS],
    "wilcoxon": [{"differences": d, "p": p_value(stats.wilcoxon(d).pvalue)} for d in paired],
    "friedman": [{"rows": t, "p": p_value(stats.friedmanchisquare(*zip(*t, strict=True)).pvalue)} for t in tables],
    "describe": [description(sample(n, v)) for n in (2, 5, 6, 10, 25) for v in (1, 4, 1000)],
    "friedman_exact": [
        exact_friedman([rising(k, v) for _ in range(n)]) for n, k in [(9, 2), (5, 3), (3, 4), (2, 5)] for v in SPREADS
    ],
}
(Path(__file__).parent.parent / "tests/fixtures/scipy.json").write_text(json.dumps(cases) + "\n")
