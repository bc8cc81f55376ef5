"""Solving, resuming and bounding."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from . import _native
from ._tables import Table, scratch
from ._text import settings
from .errors import InputError, warn
from .model import File, Plan, Problem, as_file, read
from .results import Bound, Progress, Result, Status, TracePoint

Listener = Callable[[Progress], object]
Time = str | float | timedelta

READING = ("objective", "channels", "format", "single")


def solve(
    problem: Problem | File | None = None,
    *,
    time: Time | None = None,
    work: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    algorithm: str | Sequence[str] | None = None,
    start: Plan | File | Table | None = None,
    max_changes: int | None = None,
    config: File | None = None,
    set: Mapping[str, object] | None = None,
    on_progress: Listener | None = None,
    **options: object,
) -> Result:
    """Searches for the best plan, for 10 seconds unless `time` or `work` says otherwise.

    Every option of a run file is a keyword, but that `from` is `start`. `config` is a run file, and `set` takes what
    `--set` does, as in `set={"dts.initial_length": 500}`. No file is written unless an option names one.

    Ctrl-C ends the run with its best plan and the `stop_reason` "interrupted". An exception from `on_progress` ends
    it too, and is raised. A plan that breaks hard rules is no error: look at `feasible`.
    """
    named = {"time": time, "work": work, "seed": seed, "threads": threads, "algorithm": algorithm}
    options |= named | {"max_changes": max_changes} | dict(set or {})
    if not isinstance(problem, Problem):
        options["problem"] = problem
    elif stated := [key for key in READING if options.get(key) is not None]:
        raise InputError(f"{stated[0]} is part of a problem: give it to freqplan.read or Problem.from_tables")
    with scratch() as files:
        if start is not None:
            options["from"] = as_file(start, files)
        run = _run(lambda text: warn(files.hide(text)), on_progress)
        given = problem._native if isinstance(problem, Problem) else None
        return _result(run.solve(given, config, settings(options)))


def resume(
    checkpoint: File,
    *,
    time: Time | None = None,
    work: float | None = None,
    threads: int | None = None,
    on_progress: Listener | None = None,
    **options: object,
) -> Result:
    """Carries on the run of a checkpoint. A budget adds to what is left, and other keywords redirect its files."""
    options |= {"time": time, "work": work, "threads": threads}
    return _result(_run(warn, on_progress).resume(checkpoint, settings(options)))


def status(checkpoint: File) -> Status:
    """How far the run of a checkpoint is, with its best plan. The run may still be going."""
    summary, plan, warning = _native.status(checkpoint)
    warn(*filter(None, [warning]))
    own: dict[str, Any] = {"plan": Plan(plan)}
    return Status(**Status._stated_in(json.loads(summary)) | own)


def bound(problem: Problem | File, *, time: Time | None = None, work: float | None = None) -> Bound:
    """Proves a lower bound, or that no feasible plan exists. More `time` or `work` may buy a better one."""
    native = (problem if isinstance(problem, Problem) else read(problem))._native
    return Bound(**Bound._stated_in(json.loads(native.bound(settings({"time": time, "work": work})))))


def algorithms() -> dict[str, list[dict[str, Any]]]:
    """The options of each algorithm, with their `key`, `type`, `default`, and `minimum` and `maximum` or `choices`."""
    return {entry["name"]: entry["options"] for entry in json.loads(_native.algorithms())["algorithms"]}


def _run(on_warning: Callable[[str], object], on_progress: Listener | None) -> _native.Run:
    if on_progress is None:
        return _native.Run(on_warning, None)
    return _native.Run(on_warning, lambda fields: on_progress(Progress(**json.loads(fields))))


def _result(solution: _native.Solution) -> Result:
    """A file that could not be written, or an island that failed, is only a warning, so that the plan is not lost."""
    summary = json.loads(solution.summary())
    failed = [island for island in summary["islands"] if island["failure"]]
    warn(*solution.write_errors(), *(f"an island of {one['algorithm']} panicked: {one['failure']}" for one in failed))
    trace = [TracePoint(*point) for point in solution.trace()]
    own: dict[str, Any] = {"plan": Plan(solution.plan()), "trace": trace, "diagnosis": solution.diagnosis()}
    return Result(**Result._stated_in(summary) | own)
