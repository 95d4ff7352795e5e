"""Guesses that guide the proof. A bad one costs time, and cannot make a bound wrong."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np

from optima.solving.proof.intervals import Interval, Span, between


class Edge(NamedTuple):
    """A formula near zero, what a unit step in each decision adds to it, and the signs that it may be given."""

    value: float
    changes: list[float]
    sides: tuple[int, ...]  # The likeliest first. Zero is for an equation.


def decision_to_split(
    spans: dict[int, Span], sizes: Sequence[float], unsure: Collection[int], slopes: list[list[Interval] | None]
) -> int | None:
    """One that keeps a sign ``unsure``, or that adds most to the doubt about the gain and then the margins."""
    spans = {index: (low, high) for index, (low, high) in spans.items() if high > math.nextafter(low, math.inf)}
    if len(spans) < 2:
        return min(spans, default=None)
    fine, coarse = ({i: _width(span, share * sizes[i]) for i, span in spans.items()} for share in (1e-4, 1e-2))
    if pending := [index for index in unsure if fine.get(index, 0) > 0.1]:
        return max(pending, key=fine.__getitem__)
    # No box is let grow thin: slopes over a wide one are a poor guide, and an equation stays in doubt on any.
    widest = max(coarse.values()) if slopes[0] else 0
    thinnest = widest / (300 if widest < 0.5 else 3)
    scores = {index: 1e-3 * width for index, width in coarse.items() if width > thinnest}
    for place, rates in enumerate(slopes):
        shares = fine
        if rates:
            doubts = {i: (rates[i] * between(-1, 1) if place else rates[i]).width() for i in spans}
            shares = {i: min(doubts[i], 1e150) * (high - low) for i, (low, high) in spans.items()}
        if 0 < (total := sum(shares.values())) < math.inf:
            scores = {index: score + shares[index] / total for index, score in scores.items()}
    return max(scores, key=scores.__getitem__)


def _width(span: Span, unit: float) -> float:
    """On a scale that is logarithmic beyond the unit."""
    return max(math.asinh(span[1] / unit) - math.asinh(span[0] / unit), 1e-300)


def cut(low: float, high: float) -> float:
    """Where to split a span: at its middle, which is taken on a logarithmic scale if it is wide."""
    if low >= 0 and high > 4 * low:
        return math.sqrt(low) * math.sqrt(high) or high / 16
    return -cut(-high, -low) if high <= 0 and low < 4 * high else low / 2 + high / 2


def multipliers(slopes: list[list[Interval]], spans: Sequence[Span]) -> list[float]:
    """The weights with which the margins' slopes best cancel the gain's, which come first."""
    widths = [high - low for low, high in spans]
    rows = np.array([[float(x.low + x.high) * width for x, width in zip(row, widths, strict=True)] for row in slopes])
    used = list(range(1, len(rows))) if (abs(rows) < 1e150).all() else []
    while used and (weights := np.linalg.lstsq(rows[used].T, -rows[0], rcond=None)[0]).min() < 0:
        del used[weights.argmin()]
    return [float(weights[used.index(row)]) if row in used else 0 for row in range(1, len(rows))]


def steps_across(edges: Sequence[Edge], least: float) -> Iterator[list[float]]:
    """Short steps, of at most one unit, that clear all the edges at once by ``least`` or more, on various sides."""
    from scipy.optimize import nnls

    rows = np.array([[*edge.changes, -edge.value] for edge in edges])
    rows /= abs(rows[:, :-1]).sum(axis=1, keepdims=True) + 1e-300
    target = np.eye(rows.shape[1])[-1]
    either = [place for place, edge in enumerate(edges) if len(edge.sides) > 1]
    for turned in islice(chain.from_iterable(combinations(either, count) for count in range(len(either) + 1)), 32):
        sides = [edge.sides[place in turned] for place, edge in enumerate(edges)]
        for margin in (least, 0.03):
            # The shortest step d with G d ≥ h, by Lawson and Hanson's least-distance programming.
            needs = [side * row + margin * target for side, row in zip(sides, rows, strict=True) if side]
            needs += [way * row for side, row in zip(sides, rows, strict=True) if not side for way in (1, -1)]
            residual = nnls(np.transpose(needs), target, maxiter=100 * len(needs))[0] @ needs - target
            if residual[-1] < -1e-6:
                yield np.clip(residual[:-1] / -residual[-1], -1, 1).tolist()


def pivots(rows: list[list[float]]) -> list[int]:
    """The columns, beginning with those for which the equations are best solved."""
    from scipy.linalg import qr

    return list(qr([np.divide(row, max(map(abs, row)) or 1) for row in rows], mode="r", pivoting=True)[1].tolist())
