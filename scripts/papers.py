"""The figures of the papers, each by the paper's own method alone."""

from __future__ import annotations

from dataclasses import replace

from harness import CONFIGS, Harness, Problem, Table, contestants_of, show


def sequential(harness: Harness) -> None:
    problems = [*harness.known("cap/", 60), Problem("mscap/c25_1_d3.col", 60, 73)]
    show(harness.compare("sequential", problems, [{"algorithm": "sequential"}], 1))


def ga(harness: Harness) -> None:
    """The best of up to ten runs."""
    spans = {1: 426, 2: 426, 3: 257, 4: 252, 5: 239, 7: 855, 8: 524}
    problems = [Problem(f"philadelphia/P{number}.cap", 60, span, "span") for number, span in spans.items()]
    attempts = [1, 2, 4, 6, 8, 10]
    show(harness.until_hit("ga", problems, {"algorithm": "ga"}, attempts), min)
    sixth = [Problem("philadelphia/P6.cap", 60, 194, "span")]
    show(harness.until_hit("ga-blocks", sixth, {"algorithm": "ga", "blocks": 4}, attempts), min)


def dts(harness: Harness) -> None:
    """The best of up to five runs on the paper's graphs, and fixed lists on the same terms."""
    problems, attempts = harness.known("fsfap/", 30, "paper"), [1, 3, 5]
    show(harness.until_hit("dts", problems, {"algorithm": "dts"}, attempts), min)
    lists: list[Table] = [{"algorithm": "dts"}, {"algorithm": "dts", "shrink": 1, "initial_length": [100, 400, 900]}]
    show(harness.compare("dts-lists", [replace(p, goal=None) for p in problems], lists, 1, work=5e8 * harness.scale))


def dts_gsm(harness: Harness) -> None:
    """Three minutes on the paper's networks, and what cell reoptimisation and threshold accepting give."""
    problems = [Problem(f"cost259/{name}.scen", 180) for name in ("K", "Swisscom", "siemens3", "siemens4")]
    show(harness.compare("dts-gsm", problems, [{"algorithm": "dts"}], 1))
    parts: list[Table] = [{"algorithm": "dts", "cell_reoptimisation_every": [0, 2000]}, {"algorithm": "ta"}]
    show(harness.compare("dts-parts", problems, parts, 3, work=1e9 * harness.scale))


def grasp(harness: Harness) -> None:
    sizes = [100, 250, 500, 1000]
    lattices = [harness.generate(f"lattice-{n}", "lattice", "--cells", str(n), seconds=10, goal=0) for n in sizes]
    versions: list[Table] = [{"algorithm": "grasp"}, {"name": "as published", "config": str(CONFIGS / "gomes.toml")}]
    show(harness.compare("grasp-lattices", lattices, versions, 10), max)
    town = [harness.generate("town", "gsm", "--cells", "150")]
    show(harness.compare("grasp-parts", town, contestants_of("compare-gomes.toml"), 10, work=3e8 * harness.scale))


def dcsa(harness: Harness) -> None:
    links = [harness.generate("links", "links", "--cells", "400", "--rules", "6000")]
    for work in (1e8, 4e8):
        runs = harness.compare(f"dcsa-{work:.0e}", links, contestants_of("compare-whitford.toml"), 10, work=work)
        show({(problem, f"{name} at {work:.0e}"): values for (problem, name), values in runs.items()})


SUITES = [sequential, ga, dts, dts_gsm, grasp, dcsa]
