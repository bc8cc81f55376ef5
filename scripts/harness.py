"""Runs benchmarks through `freqplan compare`, and has an outside scorer confirm the plans."""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import tomllib
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from statistics import median
from typing import Any

from inputs import is_missing

Table = dict[str, Any]

CONFIGS = Path(__file__).resolve().parent.parent / "configs"
PUBLISHED = CONFIGS.parent / "benches/published.toml"
DEFAULT: Table = {"algorithm": "default"}
FIT_A_SCENARIO = ("gsm", "lattice")


@dataclass(frozen=True)
class Problem:
    """`goal` is the value to reach, at which a run stops.

    `twin` is the same problem in a benchmark format, for a scorer that reads no built-in or native ones.
    """

    path: str
    seconds: float
    goal: float | None = None
    objective: str | None = None
    channels: int | None = None
    single: bool = False
    twin: str | None = None

    @property
    def name(self) -> str:
        return (
            Path(self.path).stem + (f"/{self.channels}" if self.channels else "") + ("/single" if self.single else "")
        )

    def flags(self) -> list[str]:
        return ["--channels", str(self.channels)] * bool(self.channels) + ["--single"] * self.single


def built_in(philadelphia: Problem) -> Problem:
    """The same problem as freqplan makes it, so that only a scorer needs the file."""
    return replace(philadelphia, path=f"builtin:philadelphia-{philadelphia.name[1]}", twin=philadelphia.path)


Runs = dict[tuple[Problem, str], list[float]]


def show(runs: Runs, summary: Callable[[list[float]], float] = median) -> None:
    for (problem, contestant), values in runs.items():
        value, goal = summary(values), problem.goal
        verdict = "" if goal is None else f"goal {goal:.10g}: " + ("met" if value <= goal else "MISSED")
        print(f"{problem.name:22} {contestant:32} {value:<12.8g} of {len(values):2}  {verdict}", flush=True)


def contestants_of(config: str) -> list[Table]:
    contestants: list[Table] = tomllib.loads((CONFIGS / config).read_text())["contestant"]
    return [each | {"config": str(CONFIGS / each["config"])} if "config" in each else each for each in contestants]


def toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items() if item is not None) + " }"
    return "[" + ", ".join(map(toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


def rescore(scorer: Path, source: Path, flags: list[str], saved: Path) -> None:
    """Ends the script unless the scorer agrees with a run's record. A receipt saves asking twice."""
    record, plan = json.loads(saved.read_text()), saved.with_suffix(".plan.csv")
    if (receipt := plan.with_suffix(".confirmed")).exists():
        return
    score = json.loads(subprocess.check_output([sys.executable, scorer, source, plan, *flags]))
    value = score[record["settings"][0]["objective"]]
    if score["feasible"] != record["feasible"] or abs(value - float(record["value"])) > 1e-6:
        raise SystemExit(f"{plan}: the scorer finds {score}, and freqplan {record['value']}")
    receipt.touch()


@dataclass
class Harness:
    freqplan: str
    data: Path
    out: Path
    scorer: Path | None
    yardstick: Path | None
    peers: Path | None
    scale: float
    attempts: int | None
    only: list[str]
    skipped: set[str] = field(default_factory=set)

    @cached_property
    def cores(self) -> int:
        """The threads that `solve` takes when none are stated."""
        run_file = subprocess.check_output([self.freqplan, "solve", "builtin:philadelphia-6", "--dry-run"], text=True)
        return int(tomllib.loads(run_file)["threads"])

    def chosen(self, problems: list[Problem]) -> list[Problem]:
        """Those that are asked for, and whose files are there. The others' files are noted as skipped."""
        asked = [problem for problem in problems if not self.only or problem.name in self.only]
        files = {problem.path for problem in asked if not problem.path.startswith("builtin:")}
        self.skipped.update(path for path in sorted(files - self.skipped) if is_missing(self.data / path))
        return [problem for problem in asked if problem.path not in self.skipped]

    def locate(self, problem: Problem) -> str:
        return problem.path if problem.path.startswith("builtin:") else str(self.data / problem.path)

    def known(self, prefix: str, seconds: float, status: str | None = None) -> list[Problem]:
        """The problems in benches/published.toml whose path starts with `prefix`, each with its value for a goal."""
        problems = []
        for results in tomllib.loads(PUBLISHED.read_text())["results"]:
            for key, value in results["values"].items():
                name, _, channels = key.partition("/")
                path, goal = f"{results['folder']}/{name}", value if math.isfinite(value) else None
                if path.startswith(prefix) and status in (None, results["standing"]):
                    single = results.get("single", False)
                    problems.append(
                        Problem(path, seconds, goal, results["objective"], int(channels or 0) or None, single)
                    )
        return problems

    def generate(self, name: str, kind: str, *flags: str, seconds: float = 0, goal: float | None = None) -> Problem:
        """A native problem, with a scenario for its twin where COST 259 can express it."""
        path = str(self.out / "problems" / name)
        twin = f"{path}.scen" if kind in FIT_A_SCENARIO else None
        for out in filter(None, (path, twin)):
            subprocess.run([self.freqplan, "generate", kind, *flags, "--out", out, "--quiet"], check=True)
        return Problem(path, seconds, goal, twin=twin)

    def compare(
        self, suite: str, problems: list[Problem], contestants: list[Table], seeds: int, **more: object
    ) -> Runs:
        """The values by problem and contestant, with infinity for an infeasible run.

        The default mix gets all cores, as it does in `solve`, unless `threads_per_run` says otherwise.
        """
        if not (problems := self.chosen(problems)):
            return {}
        tables = [
            {"path": self.locate(p), "name": p.name, "objective": p.objective, "channels": p.channels}
            | {"single": p.single, "target": p.goal, "time": None if "work" in more else p.seconds * self.scale}
            for p in problems
        ]
        folder, by_name = self.out / suite, {problem.name: problem for problem in problems}
        folder.mkdir(parents=True, exist_ok=True)
        threads = self.cores if DEFAULT in contestants else 1
        settings = {"seeds": seeds, "threads_per_run": threads, "problem": tables, "contestant": contestants} | more
        (folder / "run.toml").write_text("".join(f"{key} = {toml(value)}\n" for key, value in settings.items()))
        command = [self.freqplan, "compare", "--config", str(folder / "run.toml"), "--out", str(folder), "--quiet"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        runs: Runs = defaultdict(list)
        saved: dict[Problem, list[Path]] = defaultdict(list)
        for path in sorted((folder / "runs").glob("*.json")):
            record = json.loads(path.read_text())
            if (problem := by_name.get(record["problem"])) and record["seed"] <= seeds:
                saved[problem].append(path)
                runs[problem, record["contestant"]].append(float(record["value"] if record["feasible"] else "inf"))
        for problem, records in saved.items():
            self.confirm(problem, records)
        return runs

    def confirm(self, problem: Problem, records: list[Path]) -> None:
        """Has the scorer confirm the plan of each run, or says why it cannot."""
        source = self.data / (problem.twin or problem.path)
        if not self.scorer:
            print(f"{problem.name}: NOT CONFIRMED, since no --scorer is given", flush=True)
        elif problem.twin and not source.exists():
            print(f"{problem.name}: NOT CONFIRMED, since there is no {source}", flush=True)
        elif not problem.twin and (problem.path.startswith("builtin:") or (source / "problem.toml").exists()):
            print(f"{problem.name}: NOT CONFIRMED, since no benchmark format can express it", flush=True)
        else:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                list(pool.map(partial(rescore, self.scorer, source, problem.flags()), records))

    def outside(self, label: str, problem: Problem, script: Path, *arguments: str) -> float:
        """What another solver reaches. It runs once, and its score is kept with the results."""
        saved = self.out / "outside" / f"{label}-{problem.name.replace('/', '-')}.json"
        if not saved.exists():
            command = [sys.executable, str(script), *arguments, self.locate(problem), *problem.flags()]
            output = subprocess.check_output([*command, "--time", f"{problem.seconds * self.scale:g}"])
            saved.parent.mkdir(parents=True, exist_ok=True)
            saved.write_bytes(output.splitlines()[-1])
        score = json.loads(saved.read_text())
        return float(score[problem.objective or "interference"] if score["feasible"] else "inf")

    def until_hit(self, suite: str, problems: list[Problem], contestant: Table, attempts: list[int]) -> Runs:
        """Gives the problems that miss their goal more seeds, up to each number in `attempts`."""
        runs: Runs = {}
        for seeds in attempts[: self.attempts]:
            missed = [p for p in problems if not any(q == p and min(v) <= (p.goal or 0) for (q, _), v in runs.items())]
            if missed := [problem for problem in missed if problem.goal is not None or not runs]:
                runs |= self.compare(suite, missed, [contestant], seeds)
        return runs
