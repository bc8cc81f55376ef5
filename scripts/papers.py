"""The figures of the papers, each by the paper's own method alone."""

from __future__ import annotations

from harness import CONFIGS, Harness, Problem, Table, built_in, contestants_of, show

NETWORKS = [Problem(f"cost259/{name}.scen", 180) for name in ("K", "Swisscom", "siemens3", "siemens4")]


def sequential(harness: Harness) -> None:
    problems = [*harness.known("cap/", 60), Problem("mscap/c25_1_d3.col", 60, 73)]
    show(harness.compare("sequential", problems, [{"algorithm": "sequential"}], 1))


def ga(harness: Harness) -> None:
    """The best of up to ten runs, and on P6 one run each with two blocks and with the paper's four."""
    spans = {1: 426, 2: 426, 3: 257, 4: 252, 5: 239, 7: 855, 8: 524}
    problems = [built_in(Problem(f"philadelphia/P{number}.cap", 60, span, "span")) for number, span in spans.items()]
    attempts = [1, 2, 4, 6, 8, 10]
    show(harness.until_hit("ga", problems, {"algorithm": "ga"}, attempts), min)
    sixth = [built_in(Problem("philadelphia/P6.cap", 60, 194, "span"))]
    show(harness.compare("ga-blocks", sixth, [{"algorithm": "ga"}, {"algorithm": "ga", "blocks": 4}], 1))


def dts(harness: Harness) -> None:
    """The best of up to five runs on the paper's graphs."""
    show(harness.until_hit("dts", harness.known("fsfap/", 30, "paper"), {"algorithm": "dts"}, [1, 3, 5]), min)


def dts_lists(harness: Harness) -> None:
    """The paper's test: the best of five runs with a shrinking list, against the best of five with each fixed one."""
    problems = harness.known("fsfap/", 0, "paper")
    lists: list[Table] = [{"algorithm": "dts"}, {"algorithm": "dts", "shrink": 1, "initial_length": [100, 400, 900]}]
    runs = harness.compare("dts-lists", problems, lists, 5, work=2e8 * harness.scale)
    show(runs, min)
    margins = []
    for problem in harness.chosen(problems):
        fixed = min(min(values) for (other, name), values in runs.items() if other == problem and name != "dts")
        margins.append(fixed - min(runs[problem, "dts"]))
    wins, losses = sum(margin > 0 for margin in margins), sum(margin < 0 for margin in margins)
    print(f"the shrinking list wins {wins} times, ties {margins.count(0)} times and loses {losses} times")


def dts_gsm(harness: Harness) -> None:
    """Three minutes on the paper's networks."""
    show(harness.compare("dts-gsm", NETWORKS, [{"algorithm": "dts"}], 1))


def dts_parts(harness: Harness) -> None:
    """What cell reoptimisation and threshold accepting give on the same networks."""
    parts: list[Table] = [{"algorithm": "dts", "cell_reoptimisation_every": [0, 10_000]}, {"algorithm": "ta"}]
    show(harness.compare("dts-parts", NETWORKS, parts, 3, work=1e9 * harness.scale))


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


SUITES = [sequential, ga, dts, dts_lists, dts_gsm, dts_parts, grasp, dcsa]
