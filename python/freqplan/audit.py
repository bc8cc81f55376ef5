"""Scoring a plan from scratch."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ._tables import Table
from .model import File, Plan, Problem
from .results import Score


@dataclass(frozen=True)
class Audit(Score):
    """A plan's figures, and the rules that it breaks, the hard ones first."""

    broken_rules: list[dict[str, Any]] = field(repr=False)


def check(problem: Problem, plan: Plan | File | Table, *, top: int = 10) -> Audit:
    """Audits a plan, a plan file or a table. The summary lists the `top` worst cells and pairs."""
    summary = json.loads(problem._native.audit(Plan.read(plan, problem)._native, top))
    return Audit(**Audit._stated_in(summary))
