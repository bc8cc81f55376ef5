"""What the defaults reach: against records, other solvers and single methods."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from harness import DEFAULT, Harness, Problem, Table, built_in, contestants_of, show

NETWORKS = [Problem(f"cost259/{name}.scen", 0) for name in ("K", "Swisscom", "siemens1", "siemens3", "siemens4")]
NETWORKS += [Problem("fsfap/GSM2-227.ctr", 0, channels=channels) for channels in (29, 39)]
GRAPHS = [Problem("fsfap/GSM2-184.ctr", 0, channels=39), NETWORKS[-1], Problem("fsfap/Test282.ctr", 0, channels=61)]


def lasting(seconds: float, problems: list[Problem]) -> list[Problem]:
    return [replace(problem, seconds=seconds) for problem in problems]


def speed(harness: Harness) -> None:
    """The real networks in 15 s, and a one-thread yardstick in 60 s if one is given."""

    def yardstick(script: Path, problem: Problem, seed: int) -> float:
        return harness.outside(f"yardstick-{seed}", problem, script, "--seed", str(seed))

    show(harness.compare("speed", lasting(15, NETWORKS), [DEFAULT], 3))
    if harness.yardstick:
        with ThreadPoolExecutor(2) as pool:
            problems = harness.chosen(lasting(60, NETWORKS))
            runs = {p: pool.map(partial(yardstick, harness.yardstick, p), (1, 2, 3)) for p in problems}
            show({(problem, "yardstick"): list(values) for problem, values in runs.items()})


def minute(harness: Harness) -> None:
    """The real networks in as long as the yardstick gets."""
    show(harness.compare("minute", lasting(60, NETWORKS), [DEFAULT], 3))


def records(harness: Harness) -> None:
    """One run of ten minutes on each real network."""
    for problem in lasting(600, NETWORKS):
        show(harness.compare(f"records/{problem.name}", [problem], [DEFAULT], 1))


def peers(harness: Harness) -> None:
    """One second, against a minute of CP-SAT and toulbar2 if a script for them is given."""
    weighted = [*NETWORKS[:3], NETWORKS[-1], Problem("celar/scen06", 0), Problem("celar/scen07", 0)]
    problems = weighted + [Problem(f"celar/{name}", 0, objective="order") for name in ("scen01", "scen11")]
    problems += [Problem(f"philadelphia/{name}.cap", 0, objective="span") for name in ("P1", "P6")]
    problems += [Problem("geom/GEOM120b.col", 0, objective="highest")]
    show(harness.compare("peers", lasting(1, problems), [DEFAULT], 3))
    for peer, entered in (("cpsat", problems), ("toulbar2", weighted)):
        for problem in harness.chosen(lasting(60, entered)):
            if harness.peers:
                flags = [peer, "--objective", problem.objective or "interference"]
                show({(problem, peer): [harness.outside(peer, problem, harness.peers, *flags)]})


def families(harness: Harness) -> None:
    """Every family of problems with the defaults: seed 1, and on a miss the median of three."""
    philadelphia = harness.known("philadelphia/", 60)
    problems = [built_in(problem) for problem in philadelphia]
    problems += harness.known("cap/", 5) + harness.known("mscap/", 20) + harness.known("fsfap/", 30, "paper")
    for problem in harness.known("celar/", 30):
        seconds = 10 if "course" in problem.path else 60 if problem.objective == "interference" else 30
        problems.append(replace(problem, seconds=seconds))
    for problem in (p for size in (60, 90, 120) for b in ("", "b") for p in harness.known(f"geom/GEOM{size}{b}.", 60)):
        problems.append(problem if problem.single else replace(problem, goal=math.floor(1.02 * (problem.goal or 0))))
    links = harness.generate("planted", "links", "--cells", "1100", "--plant", seconds=10, goal=0)
    problems += [Problem("dimacs/DSJC250.5.col", 60, 29), links]
    show(harness.until_hit("families", problems, DEFAULT, [1, 3]))


def migration(harness: Harness) -> None:
    """The five main methods with and without migration. The summary in the results has the tests."""
    contestants, problems = contestants_of("compare-migration.toml"), [NETWORKS[0], NETWORKS[1], NETWORKS[4], *GRAPHS]
    show(harness.compare("migration", problems, contestants, 30, work=1e9 * harness.scale, threads_per_run=1), mean)


def all_five(harness: Harness) -> None:
    """The five main methods on a ring, against each of them alone."""
    singles: list[Table] = [{"algorithm": name} for name in ("sa", "ga", "dts", "dcsa", "grasp")]
    contestants, problems = [contestants_of("compare-migration.toml")[0], *singles], [NETWORKS[0], *GRAPHS]
    show(harness.compare("all-five", problems, contestants, 10, work=2e9 * harness.scale, threads_per_run=1), mean)


def mix(harness: Harness) -> None:
    """The default mix for one thread against the methods that it is made of, each alone."""
    singles: list[Table] = [{"algorithm": name} for name in ("sa", "ga")]
    problems = [NETWORKS[0], NETWORKS[1], NETWORKS[-1]]
    show(harness.compare("mix", problems, [DEFAULT, *singles], 10, work=4e9 * harness.scale, threads_per_run=1))


SUITES = [speed, minute, records, peers, families, migration, all_five, mix]
