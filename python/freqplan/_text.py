"""Python's values as the text of an option, of a field in a table, or of TOML."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real

from .errors import InputError


def is_missing(value: object) -> bool:
    """Whether it is None, or a gap as NumPy and pandas mark one."""
    is_nan = isinstance(value, Real) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def plain(value: object) -> str:
    """The entries of a list get commas between them."""
    if type(value).__name__ in ("bool", "bool_"):
        return "true" if value else "false"
    if isinstance(value, float) and value.is_integer():
        # pandas makes floats of a column of whole numbers that has gaps.
        return str(int(value))
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(map(plain, value))
    return str(value)


def toml(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{toml(str(key))} = {toml(item)}" for key, item in value.items() if item is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, str | os.PathLike | timedelta):
        return json.dumps(plain(value), ensure_ascii=False)
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(toml, value)) + "]"
    return plain(value)


def settings(options: Mapping[str, object]) -> list[tuple[str, str]]:
    """The options that are not None. Those inside tables come last, since the others list the islands."""

    if options.get("time") is not None and options.get("work") is not None:
        raise InputError("give either time or work, not both")

    def text(key: str, value: object) -> str:
        if key == "elite" and isinstance(value, str | os.PathLike):
            value = [value]
        return toml(value) if key in ("island", "migration", "elite") else plain(value)

    stated = [(key, text(key, value)) for key, value in options.items() if value is not None]
    return sorted(stated, key=lambda setting: "." in setting[0])
