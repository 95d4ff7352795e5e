"""The peaks of a smooth gain in one positive decision: a scan of its slope, and a safeguarded Newton iteration."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from optima.solving.arrays import Bindable
from optima.solving.rounding import UNDERFLOW
from optima.solving.search.candidates import CHUNK, STUCK, Candidates, Floats, Rows, joined, take, those

# Beyond the scan, by these factors in turn: down to 2e-10 times its edge, and up for as far as floats go.
STRIDES = {-1: [4.0] * 16, 1: [4.0] * 16 + [1e4] * 6 + [1e20] * 10}
TOLERANCE, BATCH_TOLERANCE = 1e-6, 1e-5  # Newton's method squares a last relative step of this size.


class Line(NamedTuple):
    """Each is bound to a scenario's columns, and then takes values of the decision."""

    gain: Bindable
    slope: Bindable
    slope_and_curvature: Bindable


class _Brackets(NamedTuple):
    rows: Rows
    left: Floats
    right: Floats
    rise: Floats  # The slopes at the left and right ends.
    fall: Floats


Leads = Iterator[_Brackets | Candidates]


def spaced(first: Floats, last: Floats, count: int) -> Floats:
    """A column of points for each row, in equal ratios and with its ends exact."""
    grid = np.empty((count, first.size))
    grid[0], grid[-1] = first, last
    if count > 2:
        ratio = np.exp(np.log(last / first) / (count - 1))
        if count < first.size:  # Far quicker than a power for each point.
            for at in range(1, count - 1):
                np.multiply(grid[at - 1], ratio, out=grid[at])
        else:
            grid[1:-1] = np.cumprod(np.vstack([first, np.tile(ratio, (count - 2, 1))]), axis=0)[1:]
    return grid


def _go_beyond(
    line: Line, columns: Sequence[Any], way: int, rows: Rows, points: Floats, slopes: Floats, ends: Floats
) -> Leads:
    """Follow rows whose gain still improves at the scan's edge, to a peak, a bound or a limit."""
    for stride in STRIDES[way]:
        at_end = points == ends
        yield Candidates.at(*those([rows, points], at_end))
        if at_end.all():
            return
        rows, points, slopes, ends = those([rows, points, slopes, ends], ~at_end)
        ahead = np.minimum(points * stride, ends) if way > 0 else np.maximum(points / stride, ends)
        there = np.broadcast_to(line.slope(*take(columns, rows))(ahead)[0], ahead.shape)
        turned = ~(there > 0) if way > 0 else there > 0
        sides = (points, ahead, slopes, there) if way > 0 else (ahead, points, there, slopes)
        yield _Brackets(*those([rows, *sides], turned))
        if way < 0 and (lost := np.isnan(there) & (slopes < 0)).any():
            yield Candidates.at(rows[lost], points[lost], way)
        rows, points, slopes, ends = those([rows, ahead, there, ends], ~turned)
    # A bound counts as a policy wherever the objective has a value there, as it may at zero.
    reached = np.isfinite(ends) & np.isfinite(line.gain(*take(columns, rows))(ends)[0])
    yield Candidates.at(rows, np.where(reached, ends, points), np.where(reached | (slopes == 0), 0, way))


def scan(line: Line, columns: Sequence[Any], rows: Rows, grid: Floats, bounds: Sequence[Floats] = ()) -> Leads:
    """Where the slope turns on a rising ``grid``, which has a column for each of ``rows``, and on to the bounds."""
    # Rows are distinct and in order, so as many as there are scenarios means all of them.
    inside = columns if all(not column.ndim or column.size == rows.size for column in columns) else take(columns, rows)
    slope, slopes, block = line.slope(*inside), np.empty_like(grid), max(1, CHUNK // rows.size)
    for start in range(0, len(grid), block):
        slopes[start : start + block] = slope(grid[start : start + block])[0]
    rising = slopes > 0
    peaks = np.flatnonzero(rising[:-1] > rising[1:])
    sides = (part.take(at) for part in (grid, slopes) for at in (peaks, peaks + rows.size))
    yield _Brackets(rows.take(peaks - peaks // rows.size * rows.size), *sides)
    if np.isnan(slopes.min()):  # The gain may rise into the part that has no value.
        edges = np.flatnonzero(np.isnan(slopes[:-1]) & (slopes[1:] < 0))
        yield Candidates.at(rows[edges % rows.size], grid[1:].ravel()[edges], -1)
    for (edge, way, outward), ends in zip(((0, -1, ~rising[0]), (-1, 1, rising[-1])), bounds, strict=False):
        if outward.any():
            yield from _go_beyond(line, columns, way, *those([rows, grid[edge], slopes[edge], ends], outward))


def scan_window(
    line: Line, columns: Sequence[Any], points: Any, lower: Floats, upper: Floats, first: Floats, last: Floats
) -> Leads:
    """``scan`` over each row's window, which runs from ``first`` to ``last``, within its two bounds."""
    first, last = (np.minimum(np.maximum(end, lower), upper) for end in (first, np.maximum(first, last)))
    # Where the window misses the regime, only the regime's nearer end is left to scan.
    # A wider window gets more points, so that they lie about as close together.
    counts = np.where(last > 2 * first, np.where(last > 8 * first, 6 * points, points), points // 2 + 1)
    counts = np.where(last > first, np.maximum(counts, 2), 1)
    for count in np.flatnonzero(np.bincount(counts)):
        low, high, *bounds = those([first, last, lower, upper], chosen := counts == count)
        yield from scan(line, columns, np.flatnonzero(chosen), spaced(low, high, int(count)), bounds)


def _newton(line: Line, columns: Sequence[Any], brackets: _Brackets, tolerance: float) -> Candidates:
    """Newton's method in log(x), where a lot-size objective is nearly symmetric. It settles most peaks at once."""
    rows, left, right, rise, fall = brackets
    share = rise * left / (rise * left - fall * right)
    x, evaluate = left * np.exp(share * np.log(right / left)), line.slope_and_curvature(*take(columns, rows))
    for _ in range(4):
        slope, curvature = evaluate(x)
        step = slope / (slope + x * curvature)
        x = x * np.exp(-step)
        if 4 * np.count_nonzero(np.abs(step) > tolerance) < step.size:
            break
    inside, found = (x >= left) & (x <= right), Candidates.at(rows, x)
    if (rest := np.flatnonzero(~(inside & (np.abs(step) < tolerance) & (curvature < -UNDERFLOW) & (fall < 0)))).size:
        start = np.where(inside[rest], x[rest], left[rest] * np.sqrt(right[rest] / left[rest]))
        found.points[rest], found.away[rest] = _guarded(
            line, columns, _Brackets(*take(brackets, rest)), start, tolerance
        )
    return found


def _guarded(line: Line, columns: Sequence[Any], brackets: _Brackets, x: Floats, tolerance: float) -> Sequence[Any]:
    """The same, falling back on bisection. It gives the points, and ``Candidates.away``."""
    rows, left, right, _, fall = brackets
    found = Candidates.at(rows, x.copy(), STUCK)
    # A bracket whose far end overflowed, or went flat, holds a peak only if a real descent is met in it.
    descends, done, live = fall < 0, np.zeros(rows.size, bool), np.arange(rows.size)
    evaluate = line.slope_and_curvature(*take(columns, rows))
    if (level := fall == 0).any():  # The end may have hit a stationary point exactly.
        descends |= level & (np.abs(evaluate(1.01 * right)[0]) > 0)
    for turn in range(200):
        slope, curvature = evaluate(x)
        rising = slope > 0
        left, right = np.where(rising, x, left), np.where(rising, right, x)
        step = -slope / (slope + x * curvature)
        ahead = x * np.exp(step)
        usable = (np.abs(curvature) > UNDERFLOW) & (np.abs(curvature) < 1 / UNDERFLOW)
        newton = (ahead >= left) & (ahead <= right) & usable & (turn < 12 or turn % 2 == 0)
        converged = newton & (np.abs(step) < tolerance)
        descends |= (slope < 0) | (converged & (curvature < 0))
        if not newton.all():
            ahead = np.where(newton, ahead, left * np.sqrt(right / left))
            # Where the gain overflows or goes flat matters only roughly.
            converged |= right - left <= np.where(descends, 1e-15, 1e-4) * right
        x = np.where(done, x, ahead)
        done |= converged
        if 2 * np.count_nonzero(done) >= done.size:
            found.points[live], found.away[live] = np.where(descends, x, left), np.where(done, ~descends, STUCK)
            if done.all():
                break
            live, x, left, right, descends, done = take([live, x, left, right, descends, done], np.flatnonzero(~done))
            evaluate = line.slope_and_curvature(*take(columns, rows[live]))
    return found[1:]


def follow(line: Line, columns: Sequence[Any], leads: Leads, tolerance: float = TOLERANCE) -> Candidates:
    """The peak in each bracket, and then the other candidates."""
    parts = [part for part in leads if part.rows.size]
    candidates = [part for part in parts if isinstance(part, Candidates)]
    if brackets := [part for part in parts if isinstance(part, _Brackets)]:
        candidates.insert(0, _newton(line, columns, _Brackets(*joined(brackets)), tolerance))
    return Candidates(*joined(candidates)) if candidates else Candidates.at(np.empty(0, int), np.empty(0))
