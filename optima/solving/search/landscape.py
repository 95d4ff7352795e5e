"""The gain of one scenario in several decisions, looked at through arrays of points."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from optima.solving.arrays import Bindable, on_arrays
from optima.solving.reduction import Reduced
from optima.solving.search.candidates import Floats, Rows


@cache
def _bounds(reduced: Reduced) -> list[Bindable]:
    return [on_arrays(reduced.listing([item.lower, item.upper])) for item in reduced.searched]


def _log_uniform(random: np.random.Generator, lower: Floats, upper: Floats, size: int) -> Floats:
    """Columns of values of all sizes and both signs. One beyond a bound is measured inwards from that bound instead."""
    shape = len(lower), size
    sizes = 10 ** np.where(random.random(shape) < 0.8, random.uniform(-2, 4, shape), random.uniform(-8, 10, shape))
    values = np.where((lower < 0) & (random.random(shape) < 0.5), -sizes, sizes)
    return np.where(values < lower, lower + sizes, np.where(values > upper, upper - sizes, values))


class Landscape:
    """Points are the columns of an array. ``limits`` has a row for each bound and each end of the window.

    Given the ``rough`` optimum that floats found, it works in more bits. Its smaller sample then includes that point.
    """

    def __init__(self, reduced: Reduced, columns: Sequence[Any], limits: Floats, rough: Floats | None) -> None:
        self.reduced, self.columns, self.precise = reduced, columns, rough is not None
        self.box, self._window, self._rough = limits[:2], limits[2:4], rough
        self.costly, self._random = self.precise or reduced.is_costly, np.random.default_rng(0)

    def inside(self, points: Floats) -> Floats:
        """The points moved within each decision's bounds, those that move included."""
        points = np.clip(points, *self.box[..., None])
        for _ in range(2 if self.reduced.moving else 0):
            for x, bounds, (least, most) in zip(points, _bounds(self.reduced), self.box.T, strict=True):
                lower, upper = bounds(*self.columns)(*points)
                x[:] = np.clip(np.fmin(np.fmax(x, lower), upper), least, most)
        return points

    def values(self, points: Floats) -> Floats:
        """The least that each gain can be, whether or not the point is feasible, or the most if it is ``astride``."""
        if self.precise:
            gains = self.reduced.precise_gain(*self.columns)(*points)[0]
        else:
            (gain,) = self.reduced.rounded_gain(*self.columns, *points)
            gains = gain.value + np.where(self.reduced.astride(self.columns, points), gain.error, -gain.error)
        return np.where(np.isnan(gains), -np.inf, gains)

    def meets(self, points: Floats) -> Any:
        return self.reduced.meets(self.columns, points, precise=self.precise)

    def gains(self, points: Floats) -> Floats:
        boxed = ((self.box[0, :, None] <= points) & (points <= self.box[1, :, None])).all(axis=0)
        feasible, gains = boxed & self.meets(points), np.full(boxed.size, -np.inf)
        gains[feasible] = self.values(points[:, feasible])
        return gains

    def _ranking(self, points: Floats) -> Rows:
        """The places of the points, the best first. While none is feasible, the best falls least short."""
        if (losses := -self.gains(points)).min() == np.inf:
            losses = np.broadcast_to(self.reduced.shortfall(*self.columns)(*points)[0], losses.shape)
        return np.argsort(losses, kind="stable")

    def sample(self, size: int) -> Floats:
        """Points of all sizes, more in each window or finite range, and then more about the best of these."""
        random = self._random
        (lower, upper), shape = self.box[..., None], (self.box.shape[1], size)
        points = _log_uniform(random, lower, upper, size)
        for first, last in (self.box[..., None], self._window[..., None]):
            chosen = np.isfinite(last - first) & ((random.random(shape) < 0.5) | (points < lower) | (points > upper))
            points = np.where(chosen, first + (last - first) * random.random(shape), points)
        if self._rough is not None:
            points[:, 0] = self._rough
        points = self.inside(points)
        best = self._ranking(points)[np.arange(size) % (size // 64)]
        return np.hstack([points, self.inside(points[:, best] * random.lognormal(0, 0.8, shape))])

    def rough_optimum(self, hint: Floats | None = None) -> tuple[float, Floats]:
        """A rough optimum and its gain, by a random search about a hint or the best of a small sample."""
        points = self.sample(64 if self.costly else 192) if hint is None else self.inside(hint[:, None])
        for spread in (0.3, 0.08, 0.02):
            best = points[:, self._ranking(points)[:1]]
            points = np.hstack([best, self.inside(best * self._random.lognormal(0, spread, (len(best), 48)))])
        gains = self.gains(points)
        return gains.max(), points[:, np.argmax(gains)]

    def rays(self, x: Floats) -> tuple[list[tuple[int, ...]], Floats]:
        """Groups of decisions, and for each the point with that group scaled from 0 and 1e-15 up to 1e15."""
        axes = [int(axis) for axis in np.flatnonzero(x)]
        sizes = range(1, len(axes) + 1) if len(axes) <= 4 else (1, len(axes))
        groups = [group for size in sizes for group in combinations(axes, size)]
        factors = np.r_[0, np.logspace(-15, 15, 31 if self.costly else 301)]
        scaled = np.array([np.isin(range(x.size), group) for group in groups], bool).reshape(-1, x.size).T
        return groups, x[:, None, None] * np.where(scaled[..., None], factors, 1)
