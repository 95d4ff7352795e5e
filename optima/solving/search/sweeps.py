"""Many whole values at once, with the continuous decisions held. They need no search, and a ladder steps over most."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.reduction import Reduced, every
from optima.solving.search.candidates import take
from optima.solving.search.driver import Search

NEAR, NEAR_EQUATION = 1024, 2**15  # How far from the best every value is looked at.
PEAKS, STEPS, MOST_SWEPT = 4, 24, 3


@cache
def _equations(reduced: Reduced) -> list[tuple[list[int], Compiled]]:
    """Each equation in whole decisions alone: the places of those decisions, and its gap."""
    symbols, found = [item.symbol for item in reduced.statement.wholes], []
    for part in (part for part in reduced.fixed if isinstance(part, sp.Equality)):
        axes = [axis for axis, symbol in enumerate(symbols) if symbol in reduced.regime.uses(part)]
        found.append((axes, compile_formulas(reduced.parameters, [part.lhs - part.rhs], reduced.regime.formulas)))
    return found


class Sweeps:
    """About the ``best`` combination of one row, in one regime. Combinations are columns, but are yielded as rows."""

    def __init__(self, search: Search, row: int, branch: int, best: Floats, lower: Floats, upper: Floats) -> None:
        self._reduced, self._inputs = search.reduced(branch), take(search.columns, np.array([row]))
        self._point = np.nan_to_num(search.points[: len(self._reduced.variables), row, None], nan=1)
        self._best, self._lower, self._upper = best, lower, upper

    def line(self, axis: int, values: Floats) -> Floats:
        return np.where(np.arange(self._best.size)[:, None] == axis, values, self._best[:, None])

    def gains(self, wholes: Floats) -> Floats:
        reduced, columns, count = self._reduced, [*self._inputs, *wholes], wholes.shape[1]
        points = self._point.repeat(count, axis=1)
        feasible = every(reduced.applies(*columns), count) & reduced.meets(columns, points, precise=False)
        return np.where(feasible, reduced.rounded_gain(*columns, *points)[0].value, -np.inf)

    def beating(self, wholes: Floats, gain: float) -> Floats:
        """The best few of some combinations that surely gain more, even with the continuous decisions held."""
        reduced, columns, points = self._reduced, [*self._inputs, *wholes], self._point.repeat(wholes.shape[1], axis=1)
        (found,) = reduced.rounded_gain(*columns, *points)
        feasible = every(reduced.applies(*columns), wholes.shape[1]) & reduced.admits(columns, points)
        gains = np.where(feasible, found.value - found.error, -np.inf)
        best = np.argsort(-gains, kind="stable")[:PEAKS]
        return wholes[:, best[gains[best] > gain + 1e-8 * abs(gain) + 1e-12]]

    def _values(self, axis: int, near: int) -> Floats:
        """Each value near the best, and as many again out to thirty times its size."""
        far = np.geomspace(near, max(30 * abs(self._best[axis]), near), near).round()
        steps = np.unique(np.r_[-far, -near : near + 1, far])
        return np.unique(np.clip(self._best[axis] + steps, self._lower[axis], self._upper[axis]))

    def peaks(self) -> Iterator[Floats]:
        """The highest peaks along each decision, such as the full loads of a lot that travels by the truck."""
        for axis in range(self._best.size):
            values = self._values(axis, NEAR // 16 if self._reduced.is_costly else NEAR)
            gains = self.gains(self.line(axis, values))
            peaks = 1 + np.flatnonzero((gains[1:-1] > gains[:-2]) & (gains[1:-1] >= gains[2:]))
            tops = [self._summit(axis, values, peak) for peak in peaks[np.argsort(-gains[peaks])[: 4 * PEAKS]]]
            if len(tops) > PEAKS:
                tops = [tops[at] for at in np.argsort(-self.gains(self.line(axis, np.array(tops))))[:PEAKS]]
            yield self.line(axis, np.array(tops)).T

    def _summit(self, axis: int, values: Floats, peak: int) -> float:
        """The best value between the neighbours of a peak."""
        while (around := values[max(peak - 1, 0) : peak + 2])[-1] - around[0] > 2 + 1e-9 * abs(values[peak]):
            values = np.unique(np.r_[np.linspace(around[0], around[-1], 64).round(), values[peak]])
            peak = int(np.argmax(np.nan_to_num(self.gains(self.line(axis, values)), nan=-np.inf)))
        return float(values[peak])

    def solutions(self) -> Iterator[Floats]:
        """The best that solve an equation, which may lie far apart: each decision is solved for as others are swept."""
        for axes, gap in _equations(self._reduced):
            for place, axis in enumerate(axes):
                swept = (axes[place + 1 :] + axes[:place])[:MOST_SWEPT] or [axis]
                near = int((4 * NEAR_EQUATION) ** (1 / len(swept)) / 4)
                values = [self._values(at, near) if at in swept else x for at, x in enumerate(self._best)]
                wholes = np.reshape(np.meshgrid(*values), (len(values), -1))
                if axis not in swept:
                    self._solve(gap, wholes, axis)
                wholes = wholes[:, every(self._reduced.applies(*self._inputs, *wholes), wholes.shape[1])]
                yield wholes[:, np.argsort(-self.gains(wholes), kind="stable")[:PEAKS]].T

    def _solve(self, gap: Compiled, wholes: Floats, axis: int) -> None:
        """Newton's method in whole steps, in place."""
        for _ in range(STEPS):
            here, ahead = (
                gap(*self._inputs, *(wholes + step * np.eye(len(wholes))[axis, :, None]))[0] for step in (0, 1)
            )
            moved = wholes[axis] - np.nan_to_num(here / (ahead - here), posinf=0, neginf=0).round()
            moved = np.clip(moved, self._lower[axis], self._upper[axis])
            if (moved == wholes[axis]).all():
                return
            wholes[axis] = moved
