"""Scoring a plan from scratch, and explaining it."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ._tables import Table
from ._text import plain
from .errors import InputError
from .model import File, Plan, Problem
from .results import Score, _Summary


@dataclass(frozen=True)
class Audit(Score):
    """A plan's figures, and the rules that it breaks, the hard ones first."""

    broken_rules: list[dict[str, Any]] = field(repr=False)


def check(problem: Problem, plan: Plan | File | Table, *, top: int = 10) -> Audit:
    """Audits a plan, a plan file or a table. The summary lists the `top` worst cells and pairs."""
    summary = json.loads(problem._native.audit(Plan.read(plan, problem)._native, top))
    return Audit(**Audit._stated_in(summary))


@dataclass(frozen=True)
class Explanation(_Summary):
    """The channels of one transmitter, the best first. If none is free, `way_in` may have retunes that make room."""

    cell: str
    trx: int
    channel: int | float | str | None
    options: list[dict[str, Any]] = field(repr=False)
    way_in: list[dict[str, Any]] | None
    summary: dict[str, Any] = field(repr=False)


def explain(problem: Problem, plan: Plan | File | Table, cell: str | int, trx: int = 0) -> Explanation:
    """Ranks the channels of one transmitter, placed or not, with what each would change and which cells block it."""
    if trx < 0:
        raise InputError(f"trx counts from 0, and this is {trx}")
    summary = json.loads(problem._native.explain(Plan.read(plan, problem)._native, plain(cell), trx))
    return Explanation(**Explanation._stated_in(summary))
