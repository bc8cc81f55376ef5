"""What a run tells while it goes, and what it hands back."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from .model import Plan


@dataclass(frozen=True)
class Progress:
    """A run between two rounds. `fraction` is the share of the budget that is spent, and `best` may be rounded."""

    fraction: float
    seconds: float
    work: int
    best: float | None
    lower_bound: float | None
    phase: str


class TracePoint(NamedTuple):
    """A new best plan on an island, or with `stage` the end of a stage. `work` is the island's own."""

    seconds: float
    work: int
    island: int
    value: float
    hard_violations: int
    stage: str


@dataclass(frozen=True)
class Score:
    """The figures of a plan. `changes` needs a live plan, and `summary` is all that `--json` prints."""

    feasible: bool
    objective: str
    value: float
    interference: float
    hard_violations: int
    unassigned: int
    span: float
    highest: float
    order: int
    changes: int | None
    summary: dict[str, Any] = field(repr=False)

    @classmethod
    def _stated_in(cls, summary: dict[str, Any]) -> dict[str, Any]:
        return {own.name: summary.get(own.name) for own in fields(cls)} | {"summary": summary}


@dataclass(frozen=True)
class Result(Score):
    """A run that has ended. `diagnosis` says why the plan is not feasible, if it is not."""

    lower_bound: float | None
    optimal: bool
    stop_reason: str
    seconds: float
    work: int
    seed: int
    diagnosis: str | None
    plan: Plan = field(repr=False)
    trace: list[TracePoint] = field(repr=False)
