"""Tables in memory. They are read as files, so that they get the same checks, usual headings and messages."""

import csv
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._text import is_missing, plain
from .errors import Error, InputError

#: A DataFrame, a dict of columns, or a list of rows that are dicts or tuples.
Table = Any


class Scratch:
    """A folder for such files, which messages do not mention."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def write(self, name: str, table: Table, header: Sequence[str]) -> Path:
        """`header` names the fields of rows that are tuples. A path is returned as it is."""
        if isinstance(table, str | os.PathLike):
            return Path(table).absolute()
        path = self.folder / name
        with path.open("w", encoding="utf-8", newline="") as file:
            rows = (map(_field, row) for row in _rows(name, table, header))
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
        return path

    def hide(self, message: str) -> str:
        return message.replace(f"{self.folder}{os.sep}", "")


@contextmanager
def scratch() -> Iterator[Scratch]:
    with tempfile.TemporaryDirectory() as folder:
        files = Scratch(Path(folder))
        try:
            yield files
        except Error as error:
            error.args = (files.hide(str(error)),)
            raise


def _field(value: object) -> str:
    """An apostrophe keeps a name from being taken for a comment."""
    text = "" if is_missing(value) else plain(value)
    return f"'{text}" if text.startswith("#") and not text[1:2].isalnum() else text


def _rows(name: str, table: Table, header: Sequence[str]) -> Iterable[Iterable[object]]:
    """The header, and then the rows."""
    if hasattr(table, "itertuples"):
        frame = table.reset_index() if any(table.index.names) else table
        return [frame.columns, *frame.itertuples(index=False, name=None)]
    if isinstance(table, Mapping) and any(hasattr(column, "keys") for column in table.values()):
        return _indexed_rows(name, table)
    if isinstance(table, Mapping):
        if any(isinstance(column, str) or not isinstance(column, Sized) for column in table.values()):
            raise InputError(f"{name}: each value of a dict of columns has to be a list, or a dict by row")
        if len({len(column) for column in table.values()}) > 1:
            raise InputError(f"{name}: the columns differ in length")
        return [table.keys(), *zip(*table.values(), strict=True)]
    rows = [_named(name, row, header) for row in table]
    columns = list(dict.fromkeys(key for row in rows for key in row)) or header
    return [columns, *([row.get(key) for key in columns] for row in rows)]


def _indexed_rows(name: str, table: Mapping[Any, Any]) -> Iterable[Iterable[object]]:
    """Columns that map each row's label to its value, as `DataFrame.to_dict()` gives them, are joined by label."""
    if not all(hasattr(column, "keys") for column in table.values()):
        raise InputError(f"{name}: some columns have labels for their rows, and some are plain lists")
    columns = [dict(column.items()) for column in table.values()]
    if any(len(by_label) != len(column) for by_label, column in zip(columns, table.values(), strict=True)):
        raise InputError(f"{name}: two rows have the same label: reset the index")
    labels = dict.fromkeys(label for column in columns for label in column)
    return [table.keys(), *([column.get(label) for column in columns] for label in labels)]


def _named(name: str, row: Any, header: Sequence[str]) -> Mapping[str, object]:  # noqa: ANN401
    if isinstance(row, Mapping):
        return row
    fields = [row] if isinstance(row, str) or not isinstance(row, Iterable) else list(row)
    keys = getattr(row, "_fields", header)
    if len(fields) > len(keys):
        raise InputError(f"{name}: the row {row!r} has more fields than {', '.join(keys)}: make it a dict")
    return dict(zip(keys, fields, strict=False))
