"""Random policies of every size. They reach combinations of whole values to which no step from the best one leads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optima.inputs import Floats
from optima.solving.reduction import Reduced, every
from optima.solving.search.candidates import Rows
from optima.solving.search.landmarks import whole_marker

SIZE, COSTLY_SIZE = 16_000, 512
LEADERS, SCOUTS, KEPT = 32, 4, 4
SPREADS = (0.5, 0.2, 0.08, 0.03, 0.01, 0.003)


def scattered(random: np.random.Generator, lower: Floats, upper: Floats, size: int) -> Floats:
    """Columns of values of all sizes and both signs. One beyond a bound is measured inwards from that bound instead."""
    shape = len(lower), size
    sizes = 10 ** np.where(random.random(shape) < 0.8, random.uniform(-2, 4, shape), random.uniform(-8, 10, shape))
    values = np.where((lower < 0) & (random.random(shape) < 0.5), -sizes, sizes)
    return np.where(values < lower, lower + sizes, np.where(values > upper, upper - sizes, values))


def _bounds(reduced: Reduced, inputs: Sequence[Any], wholes: Floats) -> Floats:
    """The lower and then the upper bounds of the searched decisions, by combination."""
    ends = [part[:2] for part in reduced.ranges([*inputs, *wholes], wholes.shape[1])]
    return np.reshape(ends, (-1, 2, wholes.shape[1])).swapaxes(0, 1)


def _leaders(reduced: Reduced, inputs: Sequence[Any], wholes: Floats, points: Floats) -> Rows:
    """The best policies, each of another combination. After the feasible ones come those that fall least short."""
    columns, (least, most) = [*inputs, *wholes], _bounds(reduced, inputs, wholes)
    met = reduced.meets(columns, points, precise=False)
    feasible = every([*reduced.applies(*columns), *(least <= most), met], wholes.shape[1])
    (gain,), (shortfalls,) = reduced.rounded_gain(*columns, *points), reduced.shortfall(*columns)(*points)
    losses = np.where(feasible, gain.error - gain.value, np.nan)
    best = np.lexsort(np.broadcast_arrays(shortfalls, losses))[: 16 * LEADERS]
    return best[np.sort(np.unique(wholes[:, best], axis=1, return_index=True)[1])[:LEADERS]]


def _scouts(reduced: Reduced, inputs: Sequence[Any], wholes: Floats, points: Floats) -> Iterator[Rows]:
    """The policies nearest to each jump or edge, beyond which may lie a region that no sample has met."""
    for axis, values in enumerate(wholes):
        if marker := whole_marker(reduced, axis):
            for gaps in marker(*inputs, *np.delete(wholes, axis, axis=0), *points)(values):
                yield np.argpartition(np.abs(np.broadcast_to(gaps, values.shape)), SCOUTS)[:SCOUTS]


def promising_wholes(reduced: Reduced, inputs: Sequence[Any], lower: Floats, upper: Floats) -> Floats:
    """A few combinations, one to a row, from a sample in all the decisions that closes in on its best policies."""
    random, size = np.random.default_rng(0), COSTLY_SIZE if reduced.is_costly else SIZE

    def about(values: Floats, spread: float) -> Floats:
        copies = values.repeat(size // (8 * LEADERS) + SCOUTS, axis=1)
        return np.hstack([values, copies * random.lognormal(0, spread, copies.shape)])

    wholes = np.clip(scattered(random, lower, upper, size).round(), lower, upper)
    least, most = _bounds(reduced, inputs, wholes)
    points = np.clip(scattered(random, least, most, size), least, most)
    for spread in SPREADS:
        policies = reduced, inputs, wholes, points
        chosen = np.concatenate([_leaders(*policies), *_scouts(*policies)])
        # A scout was not chosen for its continuous decisions, so each combination also tries those of the best.
        wholes, points = wholes[:, np.tile(chosen, 2)], points[:, np.r_[chosen, np.full_like(chosen, chosen[0])]]
        wholes = np.clip(about(wholes, spread).round(), lower, upper)
        points = np.clip(about(points, spread), *_bounds(reduced, inputs, wholes))
    return wholes[:, _leaders(reduced, inputs, wholes, points)[:KEPT]].T
