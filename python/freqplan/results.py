"""What a run tells while it goes, and what it hands back."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple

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


class _Summary:
    """A dataclass whose fields are taken from what `--json` prints."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @classmethod
    def _stated_in(cls, summary: dict[str, Any]) -> dict[str, Any]:
        return {own.name: summary.get(own.name) for own in fields(cls)} | {"summary": summary}


@dataclass(frozen=True)
class Bound(_Summary):
    """A value that no feasible plan goes below, or a `proof` that there is none, maybe with the cells in `conflict`."""

    objective: str
    lower_bound: float | None
    method: str | None
    proof: str | None
    conflict: list[str] | None
    conflict_rules: list[str] | None
    summary: dict[str, Any] = field(repr=False)


@dataclass(frozen=True)
class Score(_Summary):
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


@dataclass(frozen=True)
class Result(Score):
    """A run that has ended. `diagnosis` says why the plan is not feasible, if it is not.

    Where no plan can be, `proof` says why, and `conflict` may name a few cells that cannot be planned together.
    """

    lower_bound: float | None
    optimal: bool
    stop_reason: str
    seconds: float
    work: int
    seed: int
    diagnosis: str | None
    proof: str | None
    conflict: list[str] | None
    conflict_rules: list[str] | None
    plan: Plan = field(repr=False)
    trace: list[TracePoint] = field(repr=False)


@dataclass(frozen=True)
class Status(Score):
    """A run as its checkpoint shows it. `progress` is the share of the budget that is spent."""

    progress: float
    finished: bool
    alive: bool | None
    lower_bound: float | None
    seconds: float
    seconds_left: float | None
    seconds_since_improvement: float | None
    work: int
    islands: list[dict[str, Any]] = field(repr=False)
    plan: Plan = field(repr=False)
