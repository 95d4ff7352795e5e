"""The extension principle: the range of a function over each α-cut, and the integral of those ranges over α."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from optima.solving.search.candidates import Floats, Mask, Rows, highest

ORDER, SPLIT, MOST_PANELS = 9, 4, 16
GENERATIONS, HOPELESS = 400, 1e-3
TOLERANCES = 1e-3, 1e-8, 1e-10, 1e-11  # By effort.
# Gauss-Lobatto nodes include both ends of a panel, so that no kink can hide outside them.
_NODES = np.array([-1, *legendre.Legendre.basis(ORDER - 1).deriv().roots().real, 1])
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, ORDER - 1))


def evolve(
    gain: Callable[..., Floats], points: Floats, gains: Floats, spread: Floats, owners: Rows, tolerance: float, box: Any
) -> Mask:
    """An elitist evolution strategy that adapts its covariance, and so can follow a kink, a jump or a constraint.

    It moves ``points`` and their ``gains`` in place. ``gain`` takes trial points and the start that each belongs to.
    A start is given up once it cannot catch the best with the same owner.
    The result says which have settled, to within the share ``tolerance``.
    """
    random, free = np.random.default_rng(0), np.count_nonzero(spread.any(axis=0))
    live, elite, memory = np.flatnonzero(spread.any(axis=1)), 1 + 2 * free, 1 - 1 / (0.8 + 0.25 * free)
    roots: Any = spread[live, None] * np.eye(points.shape[1])  # Of each covariance.
    for _ in range(GENERATIONS):
        if not live.size:
            break
        draws = random.normal(size=(3 * elite, points.shape[1])) * random.lognormal(0.3, 0.5, (3 * elite, 1))
        trials = np.clip(points[live, None] + np.vstack([draws, -draws]) @ roots, *box)
        # A trial that was clipped back to its start says nothing of what lies close by.
        values = np.where(
            (trials != points[live, None]).any(axis=2), np.fmax(gain(trials, live[:, None]), -np.inf), -np.inf
        )
        chosen = np.arange(live.size)[:, None], np.argsort(-values, axis=1)[:, :elite]
        trials, values, steps = trials[chosen], values[chosen], trials[chosen] - points[live, None]
        better = values[:, 0] - 1e-14 * np.abs(values[:, 0]) > gains[live]
        points[live[better]], gains[live[better]] = trials[better, 0], values[better, 0]
        roots = np.linalg.qr(np.hstack([steps * np.sqrt((1 - memory) / elite), roots * memory]), mode="r")
        lag = highest(owners, gains, int(owners.max()) + 1)[owners[live]] - gains[live]
        going = gains[live] - values[:, -1] > np.maximum(tolerance * np.abs(gains[live]), HOPELESS * lag)
        going &= (np.abs(roots) > 1e-13 * spread[live, None]).any(axis=(1, 2))
        # Noise in the gain would otherwise keep the steps from shrinking.
        live, roots = live[going], (roots * np.where(better, 1, 0.6)[:, None, None])[going]
    return ~np.isin(np.arange(len(points)), live)


def extremes(function: Callable[..., Floats], count: int, sizes: Sequence[int], effort: int) -> Any:
    """The least and the most of ``function(rows, *point)`` over the unit box, for each of ``count`` rows.

    They are those of a grid with ``sizes`` points, and with any ``effort`` of a climb from each of the grid's peaks.
    """
    axes = [(1 - np.cos(np.linspace(0, np.pi, size))) / 2 for size in sizes]
    grid = [axis[..., None] for axis in np.ix_(*axes)]
    blocks = np.array_split(np.arange(count), 1 + count * int(np.prod(sizes)) // 2**20)
    values = np.concatenate([function(rows, *grid) for rows in blocks], axis=-1)
    values = np.concatenate([-values, values], axis=-1)
    best, peaks = values.reshape(-1, 2 * count).max(axis=0), np.isfinite(values)
    if effort:
        for axis in range(len(sizes)):
            peaks &= (np.diff(values, 1, axis, prepend=-np.inf) > 0) & (np.diff(values, 1, axis, append=-np.inf) <= 0)

        def gain(trials: Floats, starts: Any) -> Any:
            sides, rows = np.divmod(owners[starts], count)
            return (2 * sides - 1) * function(rows, *np.moveaxis(trials, -1, 0))

        *places, owners = np.nonzero(peaks)
        points, gains = np.column_stack([x[at] for x, at in zip(axes, places, strict=True)]), values[*places, owners]
        # Most peaks are corners from which every way leads down.
        nearby = np.clip(points[:, None] + 1e-6 * np.vstack([np.eye(len(sizes)), -np.eye(len(sizes))]), 0, 1)
        rising = gain(nearby, np.arange(owners.size)[:, None]).max(axis=1) > gains + 1e-14 * np.abs(gains)
        settled = evolve(
            gain,
            points,
            gains,
            np.outer(rising, (np.array(sizes) > 1) / sizes),
            owners,
            TOLERANCES[effort] / 30,
            (0, 1),
        )
        pole = np.abs(gains) > 1e8 * np.abs(best).reshape(2, -1).max(axis=0)[owners % count]
        np.maximum.at(best, owners, np.where(settled & ~pole, gains, np.nan))
    return best.reshape(2, count) * np.array([[-1], [1]])


def weighted_midpoint(
    cuts: Callable[..., Floats], policies: Floats, weight: Callable[..., Floats], effort: int
) -> Floats:
    """For each policy, the mean over α of the midpoints of ``cuts(policies, levels, effort)``, by ``weight``.

    Cuts have a kink or a jump wherever an extreme moves, so each policy's panels are split until they are smooth.
    """
    rows, width = np.arange(len(policies)), 1.0
    starts, sums, size = np.zeros(rows.size), np.zeros((rows.size, 2)), np.zeros(rows.size)
    while rows.size:
        levels = starts[:, None] + width * (_NODES + 1) / 2
        low, high = ends = cuts(policies[rows.repeat(ORDER)], levels.ravel(), effort).reshape(2, -1, ORDER)
        np.fmax.at(size, rows, np.abs(ends).max(axis=(0, 2)))
        rough = width * np.abs(ends @ _TO_SERIES[-2:].T).max(axis=(0, 2)) > TOLERANCES[effort] * size[rows]
        rough &= np.bincount(rows, rough)[rows] <= MOST_PANELS * 4**effort
        shares = width * _TO_SERIES[0] * weight(levels, high - low)
        np.add.at(sums, rows[~rough], np.sum([shares * (low + high) / 2, shares], axis=2).T[~rough])
        width /= SPLIT
        rows, starts = rows[rough].repeat(SPLIT), (starts[rough, None] + width * np.arange(SPLIT)).ravel()
    return sums[:, 0] / sums[:, 1]
