"""A problem as NumPy arrays. Nothing else in the package needs NumPy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .model import Plan, Problem, _number

WHOLE_TERMS, COST_TERMS = ("separation", "soft_separation"), ("co", "adjacent", "penalty")


@dataclass(frozen=True, eq=False, repr=False)
class Arrays:
    """A problem of n transmitters and m channels.

    The square arrays are symmetric, with zeros on the diagonal, and a pair of transmitters pays once. The distance of
    two channels is the difference of their `positions`. Those are whole numbers, so comparisons are exact.
    """

    transmitters: list[tuple[str, int]]
    """The cell of each, and its number there."""
    channels: NDArray[Any]
    """(m) As plans write them, in order of frequency."""
    positions: NDArray[np.int64]
    """(m) The channels themselves, unless they have decimals or their numbers wrap round."""
    step: int
    """The distance of adjacent channels."""
    allowed: NDArray[np.bool_]
    """(n, m) A pinned transmitter has one channel."""
    separation: NDArray[np.int64]
    """(n, n) A plan in which a pair is closer is infeasible."""
    co: NDArray[np.float64]
    """(n, n) Paid on the same channel."""
    adjacent: NDArray[np.float64]
    """(n, n) Paid at the distance `step`."""
    soft_separation: NDArray[np.int64]
    """(n, n) A pair that is closer pays its `penalty`."""
    penalty: NDArray[np.float64]
    """(n, n)"""
    _problem: Problem

    @classmethod
    def _of(cls, problem: Problem) -> Arrays:
        channels, positions, step, allowed, pairs = problem._native.arrays()
        count = problem.transmitters
        columns = np.frombuffer(pairs).reshape(-1, 7).T
        first, second = columns[:2].astype(np.intp)
        squares: dict[str, Any] = {}
        for name, column in zip(WHOLE_TERMS + COST_TERMS, columns[2:], strict=True):
            square = squares[name] = np.zeros((count, count), np.int64 if name in WHOLE_TERMS else np.float64)
            square[first, second] = square[second, first] = column
        return cls(
            transmitters=problem._native.cells(),
            channels=np.array([_number(channel) for channel in channels]),
            positions=np.array(positions, np.int64),
            step=step,
            allowed=np.frombuffer(allowed, np.bool_).reshape(count, len(channels)).copy(),
            _problem=problem,
            **squares,
        )

    def plan(self, choices: ArrayLike) -> Plan:
        """The plan in which transmitter `t` has the channel `channels[choices[t]]`."""
        places, count = np.asarray(choices), len(self.transmitters)
        is_in_range = places.dtype.kind in "iu" and ((places >= 0) & (places < len(self.channels))).all()
        if places.shape != (count,) or not is_in_range:
            raise InputError(f"a plan needs {count} whole numbers from 0 to {len(self.channels) - 1}")
        rows = zip(self.transmitters, self.channels[places].tolist(), strict=True)
        return Plan.read([(cell, trx, channel) for (cell, trx), channel in rows], self._problem)

    def __repr__(self) -> str:
        return f"<Arrays of {len(self.transmitters)} transmitters and {len(self.channels)} channels>"
