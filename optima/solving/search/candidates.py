"""Policies that may be optimal, and the choice among them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from optima.inputs import Floats as Floats

# The three kinds of array that a search works on are these two and ``Floats``.
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
CHUNK = 16_000  # Rows at a time: the working arrays then stay in the processor's cache.
STUCK = 127


class Candidates(NamedTuple):
    """A scenario and a point for each candidate. With several decisions, a point is a column of ``points``.

    ``away`` is 0 for a policy proper. A point that only shows the way to a limit has the number, from 1, of the
    decision that runs on, negated if it falls. One at which the search failed has ``STUCK``.
    """

    rows: Rows
    points: Floats
    away: NDArray[np.int8]

    @classmethod
    def at(cls, rows: Rows, points: Floats, away: Any = 0) -> Self:
        return cls(rows, points, np.full(rows.size, away, np.int8))

    def only(self, chosen: Any) -> "Candidates":
        return Candidates(self.rows[chosen], self.points[..., chosen], self.away[chosen])


def joined(parts: Sequence[Sequence[Any]]) -> list[Any]:
    return [np.concatenate(column, axis=-1) if len(parts) > 1 else column[0] for column in zip(*parts, strict=True)]


def take(columns: Sequence[Any], rows: Rows | int) -> list[Any]:
    """Some rows, or one, of each column. A column that is one number stays so, and costs nothing per row."""
    return [column.take(rows, mode="clip") if column.ndim else column for column in columns]  # The quickest mode.


def those(columns: Sequence[Any], chosen: Mask) -> Sequence[Any]:
    return columns if chosen.all() else take(columns, np.flatnonzero(chosen))


def highest(rows: Rows, gains: Floats, count: int) -> Floats:
    """The greatest gain in each row."""
    top = np.full(count, -np.inf)
    np.fmax.at(top, rows, gains)
    return top


def winners(rows: Rows, gains: Floats, away: Any, count: int) -> Rows:
    """The best candidate of each row that has one.

    Of equal ones it is the first, but a limit goes before a policy, which may tie with it only by rounding.
    """
    tied = np.flatnonzero((gains == highest(rows, gains, count)[rows]) & (gains > -np.inf))[::-1]
    won = np.full(count, -1)
    for written_in_turn in (tied, tied[away[tied] != 0]):
        won[rows[written_in_turn]] = written_in_turn
    return won[won >= 0]


def creeps(gains: Floats, farthest: float, best: float) -> bool:
    """Whether gains that end level with the best come up to it by ever smaller steps, and so never truly reach it."""
    shortfalls = best - gains
    tiny = (shortfalls > 1e-13 * abs(best)) & (shortfalls < max(1e-7 * abs(best), 1e-100))
    return bool(farthest >= best - 1e-12 * abs(best) and tiny.any())
