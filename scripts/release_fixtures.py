#!/usr/bin/env python3
"""Write what release 0.1.0 makes of the problems in tests/release/fixtures, given that release's binary.

The fixtures stand for what its users have stored, so never run this with a later build.
"""

import json
import random
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

RELEASE = Path(sys.argv[1]).resolve()
FIXTURES = Path(__file__).resolve().parent.parent / "tests/release/fixtures"
# A checkpoint holds absolute paths, so it is made in a folder whose name says nothing of this machine.
WORK = Path("/tmp/freqplan")
FIGURES = "feasible hard_violations unassigned objective value interference span highest order".split()
HALF_RUNS = {
    "town": "--from plans/town-live.csv --max-changes 6 --algorithm sa,dts,ga,grasp,dcsa",
    "stage": "--algorithm sa,dts,lns",
}
BUDGET = 100_000_000
JSON_COMMANDS = [
    "solve problems/town --from plans/town-live.csv --max-changes 6 --change-cost 0.001 --only S001,S002"
    " --algorithm sa,dts --work 2e6 --seed 1 --target 0 --checkpoint run.ckpt",
    "resume run.ckpt --work 1e6",
    "solve problems/graph.col --single --format col --channels 9 --algorithm greedy --time 10s --seed 1",
    "check problems/mixed plans/mixed-shuffled.csv",
    "check problems/stage plans/stage-shuffled.csv",
    "diff problems/town plans/town-live.csv plans/town-solved.csv",
    "info problems/mixed",
    "info problems/graph.col",
    "bound problems/matrix.cap",
    "compare problems/graph.col problems/matrix.cap --algorithm greedy,descent --seeds 2 --work 1e5",
    "algorithms",
]


def run(arguments: str) -> str:
    done = subprocess.run([RELEASE, *arguments.split()], cwd=WORK, capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return done.stdout


def result(arguments: str) -> dict[str, Any]:
    parsed: dict[str, Any] = json.loads(run(f"{arguments} --json"))
    return parsed


def write(name: str, lines: list[str]) -> None:
    (FIXTURES / name).write_text("".join(f"{line}\n" for line in lines))


def plans_and_scores() -> None:
    """A good plan for each native problem and one with its channels shuffled, and a live plan with pins."""
    scores = []
    for name in ("town", "stage", "mixed", "links"):
        run(f"solve problems/{name} --work 2e7 --threads 1 --seed 1 --out plans/{name}-solved.csv")
        header, *rows = (WORK / f"plans/{name}-solved.csv").read_text().splitlines()
        trxs, channels = zip(*(row.rsplit(",", 1) for row in rows), strict=True)
        shuffled = [",".join(row) for row in zip(trxs, random.Random(1).sample(channels, len(rows)), strict=True)]
        (WORK / f"plans/{name}-shuffled.csv").write_text("\n".join([header, *shuffled, ""]))
        scores += [f"problems/{name} plans/{name}-{kind}.csv" for kind in ("solved", "shuffled")]
    run("solve problems/hamlet.scen --work 1e6 --threads 1 --seed 1 --out plans/hamlet.ass")
    run("solve problems/town --algorithm greedy --work 1e6 --seed 2 --out greedy.csv")
    header, *rows = (WORK / "greedy.csv").read_text().splitlines()
    live = [f"{row},{int(row.startswith('S002'))}" for row in rows[:-1]]
    (WORK / "plans/town-live.csv").write_text("\n".join([f"{header},fixed", *live, ""]))
    scores += ["problems/hamlet.scen plans/hamlet.ass", "problems/town plans/town-live.csv"]
    scores += [f"problems/stage plans/stage-shuffled.csv --objective {name}" for name in ("violations", "span")]
    figures = ({key: result(f"check {arguments}")[key] for key in FIGURES} for arguments in scores)
    write("scores.jsonl", [json.dumps({"check": check} | score) for check, score in zip(scores, figures, strict=True)])


def half_finished(name: str, flags: str) -> None:
    """Stops a run later and later, until it is caught about half-way."""
    command = f"solve problems/{name} {flags} --work {BUDGET} --seed 1 --threads 1 --checkpoint {name}.ckpt --json"
    for milliseconds in range(20, 400, 4):
        process = subprocess.Popen([RELEASE, "--quiet", *command.split()], cwd=WORK, stdout=subprocess.PIPE)
        time.sleep(milliseconds / 1000)
        process.terminate()
        summary = json.loads(process.communicate()[0] or "{}")
        if summary.get("feasible") and 0.4 < summary["work"] / BUDGET < 0.6:
            shutil.copy(WORK / f"{name}.ckpt", FIXTURES / "checkpoints")
            return write(f"checkpoints/{name}.json", [json.dumps(summary)])
    raise SystemExit(f"{name} was never caught half-way")


def fields(value: object, path: str = "") -> Iterator[str]:
    """Each field's path, with its type unless it is null."""
    if isinstance(value, dict):
        yield from (line for key, item in value.items() for line in fields(item, f"{path}.{key}"))
    elif isinstance(value, list):
        yield f"{path}: list"
        yield from (line for item in value for line in fields(item, f"{path}[]"))
    elif value is None:
        yield path
    else:
        yield f"{path}: " + {bool: "boolean", str: "text"}.get(type(value), "number")


def interface() -> None:
    blocks = [[f"$ {command}", *dict.fromkeys(fields(result(command)))] for command in JSON_COMMANDS]
    write("fields.txt", [line for block in blocks for line in block])
    commands = [name for name in re.findall(r"^  ([a-z]+)  ", run("--help"), re.MULTILINE) if name != "help"]
    flags = {
        name: re.findall(r"^ {2,6}(?:(-\w), )?(--[\w-]+)", run(f"{name} -h"), re.MULTILINE) for name in ["", *commands]
    }
    write("flags.txt", [f"{name}: " + " ".join(filter(None, sum(found, ()))) for name, found in flags.items()])
    methods = result("algorithms")["algorithms"]
    write("options.txt", [" ".join([each["name"], *(option["key"] for option in each["options"])]) for each in methods])


WORK.mkdir()
shutil.copytree(FIXTURES / "problems", WORK / "problems", ignore=shutil.ignore_patterns("town", "links", "*.scen"))
shutil.copy(FIXTURES / "comparison.toml", WORK)
for folder in (WORK / "plans", FIXTURES / "checkpoints", FIXTURES / "comparison/runs"):
    folder.mkdir(parents=True, exist_ok=True)
run("generate gsm --cells 12 --channels 16 --seed 4 --out problems/town")
run("generate gsm --cells 5 --channels 15 --out problems/hamlet.scen")
run("generate links --cells 10 --rules 30 --channels 6 --out problems/links")
plans_and_scores()
for problem, run_flags in HALF_RUNS.items():
    half_finished(problem, run_flags)
interface()
run("compare --config comparison.toml --out comparison")
for kept in [WORK / "comparison/runs.csv", *WORK.glob("comparison/runs/*.json")]:
    shutil.copy(kept, FIXTURES / kept.relative_to(WORK))
for made in ("problems", "plans"):
    shutil.copytree(WORK / made, FIXTURES / made, dirs_exist_ok=True)
shutil.rmtree(WORK)
