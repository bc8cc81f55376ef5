"""Comparing methods, ours and others."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._tables import scratch
from ._text import toml
from .errors import InputError, warn
from .model import File, Problem
from .runs import Time

Keys = Mapping[str, object]
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Comparison:
    """The tables of a comparison, as lists of rows that `pandas.DataFrame` takes. Printing it gives its summary."""

    verdicts: list[str]
    summary: Rows = field(repr=False)
    runs: Rows = field(repr=False)
    pairs: Rows = field(repr=False)
    targets: Rows = field(repr=False)
    ranks: Rows = field(repr=False)
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def compare(
    problems: Problem | File | Iterable[Problem | File | Keys] | Mapping[str, Problem | File] = (),
    contestants: str | Iterable[str | Keys] = (),
    *,
    seeds: int | None = None,
    time: Time | None = None,
    work: float | None = None,
    out: File | None = None,
    config: File | None = None,
    report_only: bool = False,
    **keys: object,
) -> Comparison:
    """Runs every contestant on every problem with every seed, and tests the differences.

    A problem is a `Problem`, a path, a pattern or the keys of a `[[problem]]`, and a dict gives problems their names. A
    contestant is an algorithm's name or the keys of a `[[contestant]]`, such as `name` and `command`. Every other key
    of a run file is a keyword, but that `from` is `start`, and overrides the run file `config`.

    The runs, tables and figures are kept only if `out` names a folder. After Ctrl-C, the same call then goes on where
    it stopped. With `report_only`, nothing is run, and the runs in that folder are analysed.
    """
    if report_only and out is None and config is None:
        raise InputError("report_only needs the folder of a comparison: give out")
    paths, given = _paths_and_given(problems)
    algorithms: Any = keys.pop("algorithm", None) or ()
    keys |= {
        "problem": paths,
        "contestant": _tables(algorithms) + _tables(contestants),
        "from": keys.pop("start", None),
    }
    keys |= {"seeds": seeds, "time": time, "work": work, "out": out}
    lines = (f"{toml(key)} = {toml(value)}\n" for key, value in keys.items() if value is not None)
    with scratch() as files:
        tables, text, failures, warnings = _native.compare(config, "".join(lines), given, files.folder, report_only)
    warn(*warnings, *[f"an island panicked in {failures} runs"] * bool(failures))
    return Comparison(**json.loads(tables), text=text)


def _tables(contestants: str | Iterable[str | Keys]) -> list[Keys]:
    listed = contestants.split(",") if isinstance(contestants, str) else contestants
    return [{"algorithm": one.strip()} if isinstance(one, str) else one for one in listed]


def _paths_and_given(
    problems: Problem | File | Iterable[Problem | File | Keys] | Mapping[str, Problem | File],
) -> tuple[list[Keys], list[tuple[str | None, _native.Problem]]]:
    """The keys of the problems that have yet to be read, and the others with their names."""
    named: list[tuple[Any, object]]
    if isinstance(problems, Mapping):
        named = list(problems.items())
    else:
        named = [(None, one) for one in ([problems] if isinstance(problems, Problem | str | os.PathLike) else problems)]
    unread = ((name, one) for name, one in named if not isinstance(one, Problem))
    paths = [{"name": name, **(one if isinstance(one, Mapping) else {"path": one})} for name, one in unread]
    return list(paths), [(name, one._native) for name, one in named if isinstance(one, Problem)]
