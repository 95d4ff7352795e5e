"""The values to try for whole decisions: a box of them, and then ladders from the best, until none is better."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.reduction import Reduced
from optima.solving.search.candidates import CHUNK, STUCK, Mask, Rows, creeps, take
from optima.solving.search.driver import Search
from optima.solving.search.landmarks import crossings, whole_marker
from optima.solving.search.scatter import promising_wholes
from optima.solving.search.sweeps import Sweeps
from optima.solving.statement import Statement

MOST_TRUSTED = 1_000_000
WALKERS, ROUNDS = 64, 200
TIE = 1e-13  # A step must gain more than rounding could.
ENDLESS = 1e11  # A whole decision that is still improving at this size has no best value.


class Effort(NamedTuple):
    """How many values to try, which depends on what each one costs."""

    whole_range: int  # A finite range with up to so many combinations is tried in full,
    window: int  # and so is a window.
    near: int  # Each value this near to the best is tried,
    ratio: float  # and further ones in this ratio,
    paired: int  # and any two decisions are moved together by up to this much.


EFFORTS = (Effort(20_000, 200_000, 128, 1.05, 8), Effort(2_000, 20_000, 32, 1.25, 3), Effort(40, 256, 3, 2, 3))


def whole_ends(statement: Statement) -> list[Any]:
    """For each whole decision, its fixed bounds, its window and whether that is trusted."""
    chosen = {decision.symbol for decision in statement.decisions}

    def fixed(formula: Any, otherwise: Any) -> Any:
        # What moves with a decision or differs between regimes is left to each regime's conditions.
        used = statement.regimes[0].uses(formula)
        differs = any(len({regime.formulas.get(x) for regime in statement.regimes}) > 1 for x in used)
        return otherwise if differs or used & chosen else formula

    return [
        part
        for item in statement.wholes
        for part in (
            sp.ceiling(fixed(item.lower, -sp.oo), evaluate=False),
            sp.floor(fixed(item.upper, sp.oo), evaluate=False),
            *(fixed(end, sp.nan) for end in item.window or (sp.nan, sp.nan)),
            item.trusted,
        )
    ]


@cache
def _ends(reduced: Reduced) -> Compiled:
    return compile_formulas(reduced.inputs, whole_ends(reduced.statement), reduced.regime.formulas)


class Box(NamedTuple):
    """By whole decision and row: the bounds, and the values to try first. ``trusted`` rows need no others."""

    lower: Floats
    upper: Floats
    first: Floats
    sizes: Floats
    strides: Floats
    trusted: Mask

    @classmethod
    def of(cls, reduced: Reduced, columns: Sequence[Any], count: int, effort: Effort) -> Box:
        table = np.array([np.broadcast_to(end, count) for end in _ends(reduced)(*columns)], float)
        lower, upper, first, last, trusted = table.reshape(-1, 5, count).swapaxes(0, 1)
        hinted = np.isfinite(last - first)
        trusted = (hinted & (trusted > 0)).all(axis=0)
        first, last = np.clip(np.ceil(first), lower, upper), np.clip(np.floor(last), lower, upper)
        if not trusted.all():
            span = min(2 * effort.near, int(effort.whole_range ** (1 / len(lower))))
            start = np.clip(np.where(lower < 0, -(span // 2), 0), lower, np.maximum(lower, upper - span + 1))
            first = np.where(hinted, first, start)
            last = np.where(trusted, last, np.fmax(np.where(hinted, last, np.nan), np.minimum(first + span - 1, upper)))
            small = ~trusted & ((upper - lower + 1).prod(axis=0) <= effort.whole_range)
            first, last = np.where(small, lower, first), np.where(small, upper, last)
        sizes = np.where(lower <= upper, np.maximum(last - first, 0) + 1, 0)
        crowded = ~trusted & (sizes.prod(axis=0) > effort.window)
        strides = np.where(crowded, np.ceil(sizes / effort.window ** (1 / len(lower))), 1).clip(1)
        return cls(lower, upper, first, np.ceil(sizes / strides), strides, trusted)

    def scenarios(self) -> Iterator[tuple[Rows, Floats]]:
        """The rows, once for each combination in the box, about a chunk at a time."""
        totals, done = self.sizes.prod(axis=0), 0
        totals[totals > MOST_TRUSTED] = 0
        while (left := np.flatnonzero(done < totals)).size:
            block = max(1, CHUNK // left.size)
            counted, at = np.nonzero(np.arange(done, done + block)[:, None] < totals[left])
            rows, turns, values = left[at], counted + float(done), []
            for first, sizes, strides in zip(self.first[:-1], self.sizes, self.strides, strict=False):
                turns, place = np.divmod(turns, sizes[rows])
                values.append(first[rows] + place * strides[rows])
            yield rows, np.array([*values, self.first[-1][rows] + turns * self.strides[-1][rows]])
            done += block


@cache
def _rungs(effort: Effort) -> Floats:
    close = effort.near * effort.ratio ** np.arange(np.log(300) / np.log(effort.ratio))
    far = np.geomspace(close[-1], 10 * ENDLESS, 4 + effort.near // 4)
    steps = np.unique(np.round(np.r_[1 : effort.near, close, far]))
    return np.column_stack([-steps, steps]).ravel().astype(np.float64)


@cache
def _moves(count: int, effort: Effort) -> Floats:
    """Steps from the best combination: a ladder along each axis, and short ones in two decisions or in all."""
    axes, reach = np.eye(count), [step for step in range(-effort.paired, effort.paired + 1) if step]
    ladders = [axis * _rungs(effort)[:, None] for axis in axes]
    pairs = [a * i + b * j for a, b in combinations(axes, 2) for i, j in product(reach, reach)]
    every = list(product((-1, 0, 1), repeat=count)) if 3**count <= effort.whole_range else [[1] * count, [-1] * count]
    return np.vstack([*ladders, *pairs, every, np.ones(count) * _rungs(effort)[:, None]])


def _edges(search: Search, rows: Rows, best: Floats, effort: Effort) -> Iterator[tuple[Rows, Floats]]:
    """Places among ``rows``, and for each a combination beside an edge that one whole decision meets from the best."""
    columns, points = take(search.columns, rows), np.nan_to_num(search.points[:, rows], nan=1)
    for reduced, axis in product(map(search.reduced, range(search.regimes)), range(len(best))):
        if marker := whole_marker(reduced, axis):
            ladder = best[axis] + np.r_[0, _rungs(effort)][:, None]
            others = [*columns, *np.delete(best, axis, axis=0), *points[: len(reduced.variables)]]
            places, left, _ = crossings(marker, others, np.tile(np.arange(rows.size), len(ladder)), ladder.ravel())
            # To cross an edge, another decision may have to move too.
            beside = [np.eye(len(best))[other] * _rungs(effort)[: 4 * effort.near, None] for other in range(len(best))]
            shifts = np.vstack([np.zeros(len(best)), *beside[:axis], *beside[axis + 1 :]])
            for step in (-1, 0, 1):
                values = best[:, places]
                values[axis] = np.round(left) + step
                yield np.repeat(places, len(shifts)), (values.T[:, None] + shifts).reshape(-1, len(best))


def _leaps(search: Search, box: Box, row: int) -> Iterator[Floats]:
    """Combinations from far and wide in each regime, unless one whole decision has a close ladder and a start."""
    inputs, bounds = take(search.columns, np.array([row])), (box.lower[:, row, None], box.upper[:, row, None])
    for reduced in map(search.reduced, range(search.regimes)):
        if len(box.lower) > 1 or len(reduced.searched) > 1 or reduced.has_integrals or search.branch[row] < 0:
            yield promising_wholes(reduced, inputs, *bounds)


def _swept(search: Search, box: Box, row: int, best: Floats) -> Iterator[Floats]:
    """The peaks along each whole decision in the best regime, and the best solutions of each regime's equations."""
    for branch in {*range(search.regimes), int(search.branch[row])} - {-1}:
        sweeps = Sweeps(search, row, branch, best, box.lower[:, row], box.upper[:, row])
        yield from sweeps.solutions()
        if branch == search.branch[row]:
            yield from sweeps.peaks()


def _retry(search: Search, box: Box, row: int, tried: Floats) -> None:
    """Search in full what a rough search has misjudged. The row fails if it is still beaten."""
    branch, gain = search.branch[row], search.gain[row]
    if branch < 0 or search.away[row] or len(search.reduced(branch).searched) < 2:
        return
    sweeps = Sweeps(search, row, branch, search.wholes[:, row], box.lower[:, row], box.upper[:, row])
    if (wholes := sweeps.beating(tried.T, gain)).size:
        owners = np.full(wholes.shape[1], row)
        search.attempt(owners, [*take(search.columns, owners), *wholes], TIE)
        if search.gain[row] == gain:
            search.away[row] = STUCK


def _runaway(search: Search, box: Box, row: int) -> int:
    """The number, from 1, of a whole decision that has no best value, negated if it falls, or 0."""
    best = search.wholes[:, row]
    sweeps = Sweeps(search, row, search.branch[row], best, box.lower[:, row], box.upper[:, row])
    for axis, way in product(range(best.size), (1, -1)):
        if np.isinf((box.upper if way > 0 else box.lower)[axis, row]):
            ladder = way * np.r_[0:64, np.geomspace(64, 100 * ENDLESS, 200).round()]
            gains = sweeps.gains(sweeps.line(axis, ladder))
            if way * best[axis] > ENDLESS or creeps(gains, gains[-1], search.gain[row]):
                return way * (axis + 1)
    return 0


def _walk(search: Search, box: Box, tried: dict[int, set[tuple[float, ...]]], effort: Effort) -> None:
    """Try the moves from the best of each row in ``tried``, until none is better."""
    rows = np.array(list(tried))
    for turn in range(ROUNDS):
        before = search.gain[rows]
        best = np.where(search.branch[rows] >= 0, search.wholes[:, rows], box.first[:, rows])
        edges, fresh = list(_edges(search, rows, best, effort)), []
        for place, row in enumerate(rows):
            moved = best[:, place] + _moves(len(best), effort)
            leaps, swept = () if turn else _leaps(search, box, row), _swept(search, box, row, best[:, place])
            values = np.vstack([moved, *leaps, *(x[at == place] for at, x in edges), *swept])
            values = np.clip(values, box.lower[:, row], box.upper[:, row]) + 0.0
            # The smallest go first, and so win a tie.
            ordered = dict.fromkeys(map(tuple, values[np.argsort(np.abs(values).sum(axis=1), kind="stable")].tolist()))
            fresh += [(row, *value) for value in ordered if value not in tried[row]]
            tried[row].update(ordered)
        if fresh:
            owners, *wholes = np.array(fresh).T
            search.attempt(owners.astype(int), [*take(search.columns, owners.astype(int)), *wholes], TIE)
        for row in rows[search.gain[rows] == before]:
            _retry(search, box, row, np.array(list(tried[row])))
        rows = rows[(search.gain[rows] > before) & (np.abs(search.wholes[:, rows]) <= ENDLESS).all(axis=0)]
        if not rows.size:
            break
    search.away[rows] = STUCK
    for row in (row for row in tried if search.branch[row] >= 0):
        search.runaway[row] = _runaway(search, box, row)


def run(search: Search) -> None:
    """Search each row, over every combination of whole values that could be its best."""
    first, count = search.reduced(0), search.gain.size
    if not first.statement.wholes:
        search.attempt(np.arange(count), search.columns)
        return
    searched = max(len(search.reduced(regime).searched) for regime in range(search.regimes))
    effort = EFFORTS[2 if first.has_integrals else min(searched, 2)]
    box = Box.of(first, search.columns, count, effort)
    search.crowded, search.density = box.sizes.prod(axis=0) > MOST_TRUSTED, min(search.density, 2)
    complete = box.trusted | (box.sizes >= box.upper - box.lower + 1).all(axis=0) | (box.sizes == 0).any(axis=0)
    tried: dict[int, set[tuple[float, ...]]] = {int(row): set() for row in np.flatnonzero(~complete)}
    for rows, values in box.scenarios():
        search.attempt(rows, [*take(search.columns, rows), *values])
        for row, *value in np.vstack([rows, values]).T[~complete[rows]].tolist() if tried else ():
            tried[int(row)].add(tuple(value))
    for start in range(0, len(tried), WALKERS):
        _walk(search, box, dict(islice(tried.items(), start, start + WALKERS)), effort)
