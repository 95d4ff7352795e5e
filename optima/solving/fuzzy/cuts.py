"""The extension principle: the range of a function over each α-cut, and the integral of those ranges over α."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from optima.inputs import Floats
from optima.solving.fuzzy.climbing import evolve

ORDER, SPLIT, MOST_PANELS = 9, 4, 16
TOLERANCES = 1e-3, 1e-8, 1e-10, 1e-11  # By effort.
# Gauss-Lobatto nodes include both ends of a panel, so that no kink can hide outside them.
_NODES = np.array([-1, *legendre.Legendre.basis(ORDER - 1).deriv().roots().real, 1])
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, ORDER - 1))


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
            line, marks = values.swapaxes(0, axis), peaks.swapaxes(0, axis)
            marks[1:] &= (rises := line[1:] > line[:-1])
            marks[:-1] &= ~rises

        def gain(trials: Floats, starts: Any) -> Any:
            sides, rows = np.divmod(owners[starts], count)
            return (2 * sides - 1) * function(rows, *np.moveaxis(trials, -1, 0))

        *places, owners = np.nonzero(peaks)
        points, gains = np.column_stack([x[at] for x, at in zip(axes, places, strict=True)]), values[*places, owners]
        # Most peaks are corners from which every way leads down.
        nearby = np.clip(points[:, None] + 1e-6 * np.vstack([np.eye(len(sizes)), -np.eye(len(sizes))]), 0, 1)
        rising = gain(nearby, np.arange(owners.size)[:, None]).max(axis=1) > gains + 1e-14 * np.abs(gains)
        points, gains, owners = points[rising], gains[rising], owners[rising]
        settled = evolve(
            gain, points, gains, 0 * points + (np.array(sizes) > 1) / sizes, (0, 1), owners, TOLERANCES[effort] / 30
        )
        pole = np.abs(gains) > 1e8 * np.abs(best).reshape(2, -1).max(axis=0)[owners % count]
        np.maximum.at(best, owners, np.where(settled & ~pole, gains, np.nan))
    return best.reshape(2, count) * np.array([[-1], [1]])


def weighted_midpoint(cuts: Callable[..., Floats], count: int, weight: Callable[..., Floats], effort: int) -> Floats:
    """For each row, the mean over α of the midpoints of ``cuts(rows, levels)``, with ``weight(levels, widths)``.

    Cuts have a kink or a jump wherever an extreme moves, so each row's panels are split until they are smooth.
    """
    rows, starts, width, sums, size = np.arange(count), np.zeros(count), 1.0, np.zeros((count, 2)), np.zeros(count)
    while rows.size:
        levels = starts[:, None] + width * (_NODES + 1) / 2
        low, high = ends = cuts(rows.repeat(ORDER), levels.ravel()).reshape(2, -1, ORDER)
        np.fmax.at(size, rows, np.abs(ends).max(axis=(0, 2)))
        rough = width * np.abs(ends @ _TO_SERIES[-2:].T).max(axis=(0, 2)) > TOLERANCES[effort] * size[rows]
        rough &= np.bincount(rows, rough)[rows] <= MOST_PANELS * 4**effort
        shares = width * _TO_SERIES[0] * weight(levels, high - low)
        np.add.at(sums, rows[~rough], np.sum([shares * (low + high) / 2, shares], axis=2).T[~rough])
        width /= SPLIT
        rows, starts = rows[rough].repeat(SPLIT), (starts[rough, None] + width * np.arange(SPLIT)).ravel()
    return sums[:, 0] / sums[:, 1]
