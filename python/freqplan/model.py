"""Problems and plans."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._tables import Scratch, Table, scratch
from ._text import plain, settings, toml
from .errors import warn

if TYPE_CHECKING:
    import pandas

    from .arrays import Arrays

File = str | os.PathLike[str]
Row = tuple[str, int, int | float | None]

PLAN_COLUMNS = ("cell", "trx", "channel")


class Problem:
    """Transmitters, a spectrum and rules. It comes from `read` or `Problem.from_tables`, and never changes."""

    def __init__(self, native: _native.Problem) -> None:
        self._native = native

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = _native.Problem.from_bytes(state)

    @classmethod
    def from_tables(
        cls,
        cells: Table,
        relations: Table | None = None,
        *,
        channels: str | Iterable[float],
        triples: Table | None = None,
        initial: Table | None = None,
        **keys: object,
    ) -> Problem:
        """Builds a problem from the tables and keys of a problem file.

        A table is a DataFrame, a dict of columns, a list of rows, or a file. Any further key of the file is a keyword,
        and its tables are dicts, as in `separation={"co_site": 2}`.
        """
        tables = {
            "cells": (cells, ("cell", "demand", "site")),
            "relations": (relations, ("from", "to", "co", "adjacent")),
            "triples": (triples, ("a", "b", "c", "separation", "penalty")),
            "initial": (initial, PLAN_COLUMNS),
        }
        with scratch() as files:
            stated: dict[str, object] = {"name": "tables", "decimal": ".", "channels": plain(channels)} | keys
            for name, (table, header) in tables.items():
                if table is not None:
                    stated[name] = files.write(name, table.rows() if isinstance(table, Plan) else table, header)
            if isinstance(scan := stated.get("scan"), dict) and "file" in scan:
                stated["scan"] = scan | {"file": files.write("scan", scan["file"], ("frequency", "level"))}
            manifest = files.folder / "problem.toml"
            lines = (f"{key} = {toml(value)}\n" for key, value in stated.items() if value is not None)
            manifest.write_text("".join(lines), encoding="utf-8")
            native, warnings = _native.Problem.read(manifest, [])
            warn(*map(files.hide, warnings))
        return cls(native)

    @property
    def transmitters(self) -> int:
        return self._native.transmitters()

    @property
    def objective(self) -> str:
        return self._native.objective()

    def arrays(self) -> Arrays:
        """The allowed channels and each pair's terms, as NumPy arrays. Rules that those cannot express are refused."""
        from .arrays import Arrays

        return Arrays._of(self)

    def __repr__(self) -> str:
        return f"<Problem of {self.transmitters} transmitters, minimising {self.objective}>"


def read(
    name: File,
    *,
    objective: str | None = None,
    channels: int | None = None,
    format: str | None = None,
    single: bool = False,
    encoding: str | None = None,
) -> Problem:
    """Reads a file or a folder in any format, or makes `builtin:city` or `builtin:philadelphia-1` to `-9`."""
    options = {"objective": objective, "channels": channels, "format": format, "single": single, "encoding": encoding}
    native, warnings = _native.Problem.read(name, settings(options))
    warn(*warnings)
    return Problem(native)


class Plan:
    """A channel, or none, for each transmitter of one problem. It comes from a run, or from `Plan.read`."""

    def __init__(self, native: _native.Plan) -> None:
        self._native = native

    def __getstate__(self) -> tuple[Problem, str]:
        return Problem(self._native.problem()), self._native.to_json()

    def __setstate__(self, state: tuple[Problem, str]) -> None:
        self._native = _native.Plan.from_json(state[0]._native, state[1])

    @classmethod
    def read(cls, source: Plan | File | Table, problem: Problem) -> Plan:
        """Reads a plan for `problem` from a file, a table, rows of (cell, trx, channel), or another plan."""
        with scratch() as files:
            native, warnings = problem._native.read_plan(as_file(source, files))
            warn(*map(files.hide, warnings))
        return cls(native)

    def rows(self) -> list[Row]:
        """Each transmitter's cell, its number in the cell from 0, and its channel or None."""
        return [(cell, trx, _number(channel)) for cell, trx, channel in self._native.rows()]

    def to_pandas(self) -> pandas.DataFrame:
        """The rows under the columns cell, trx and channel. This alone needs pandas."""
        import pandas

        return pandas.DataFrame(self.rows(), columns=list(PLAN_COLUMNS))

    def write(self, path: File, *, like: File | None = None) -> None:
        """Writes CSV, or by the name's ending a workbook or a COST 259 assignment, or a copy of the table `like`.

        A file that holds more than a plan of this problem that is no better is kept aside, with a warning.
        """
        if kept := self._native.write(path, like):
            warn(kept)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.rows() == other.rows()

    def __repr__(self) -> str:
        return f"<Plan for {len(self._native.rows())} transmitters>"


def as_file(plan: Plan | File | Table, files: Scratch) -> File:
    """Plans pass between problems by the names of their cells, as they do on the command line."""
    return files.write("plan", plan.rows() if isinstance(plan, Plan) else plan, PLAN_COLUMNS)


def _number(channel: str | None) -> int | float | None:
    if channel is None:
        return None
    return float(channel) if "." in channel else int(channel)
