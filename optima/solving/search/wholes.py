"""The values to try for whole decisions: a box of them in full, and then a pattern search from the best."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import combinations, product
from typing import Any, NamedTuple, Self

import numpy as np
import sympy as sp

from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.reduction import Reduced, every
from optima.solving.search.candidates import CHUNK, STUCK, Floats, Mask, Rows, creeps, take
from optima.solving.search.driver import DISTANT, Search
from optima.solving.statement import Statement

MOST_TRUSTED, MOST_EXHAUSTED = 1_000_000, 10_000_000
ROWS_AT_ONCE, ROUNDS = 64, 200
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
            # In floats 110 / 1.1 falls short of 100. Whether such a value is feasible is for the conditions to say.
            sp.ceiling(fixed(item.lower, -sp.oo) - 1e-6, evaluate=False),
            sp.floor(fixed(item.upper, sp.oo) + 1e-6, evaluate=False),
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
    def of(cls, reduced: Reduced, columns: Sequence[Any], count: int, effort: Effort) -> Self:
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
        thinned = ~trusted & (sizes.prod(axis=0) > effort.window)
        strides = np.where(thinned, np.ceil(sizes / effort.window ** (1 / len(lower))), 1).clip(1)
        return cls(lower, upper, first, np.ceil(sizes / strides), strides, trusted)

    def scenarios(self, chosen: Mask) -> Iterator[tuple[Rows, Floats]]:
        """The chosen rows, once for each combination in the box, about a chunk at a time."""
        totals, done = self.sizes.prod(axis=0), 0
        totals[~chosen | (totals > MOST_TRUSTED)] = 0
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
def _moves(count: int, effort: Effort) -> Floats:
    """The pattern: geometric steps along each axis and the diagonal, and short ones in two decisions or in all."""
    close = effort.near * effort.ratio ** np.arange(np.log(300) / np.log(effort.ratio))
    far = np.geomspace(close[-1], 10 * ENDLESS, 4 + effort.near // 4)
    steps = np.outer(np.unique(np.round(np.r_[1 : effort.near, close, far])), [-1, 1]).reshape(-1, 1)
    axes, reach = np.eye(count), [step for step in range(-effort.paired, effort.paired + 1) if step]
    pairs = [a * i + b * j for a, b in combinations(axes, 2) for i, j in product(reach, reach)]
    corners = list(product((-1, 0, 1), repeat=count)) if 3**count <= effort.whole_range else []
    return np.vstack([*(way * steps for way in (*axes, np.ones(count))), *pairs, *corners])


def _gains(reduced: Reduced, columns: Sequence[Any], points: Floats) -> Floats:
    """The gain of each policy in floats, without a search, and -inf if it is not feasible."""
    feasible = every(reduced.applies(*columns), points.shape[1]) & reduced.meets(columns, points, precise=False)
    return np.where(feasible, reduced.rounded_gain(*columns, *points)[0].value, -np.inf)


def _runaway(search: Search, box: Box, row: int) -> int:
    """The number, from 1, of a whole decision that has no best value, negated if it falls, or 0."""
    reduced, best = search.reduced(search.branch[row]), search.wholes[:, row]
    sizes = np.r_[0:64, np.geomspace(64, 100 * ENDLESS, 200).round()]
    points = search.points[: len(reduced.variables), row, None].repeat(sizes.size, axis=1)
    for axis, way in product(range(best.size), (1, -1)):
        if np.isinf((box.upper if way > 0 else box.lower)[axis, row]):
            columns = [*take(search.columns, np.array([row])), *best[:axis], way * sizes, *best[axis + 1 :]]
            gains = _gains(reduced, columns, points)
            if way * best[axis] > ENDLESS or creeps(gains, gains[-1], search.gain[row]):
                return way * (axis + 1)
    return 0


class WholeSearch(Search):
    """The search of a statement that has whole decisions."""

    @cached_property
    def _effort(self) -> Effort:
        searched = max(len(self.reduced(regime).searched) for regime in range(self.regimes))
        return EFFORTS[2 if self.reduced(0).gain.integrals else min(searched, 2)]

    def _search(self, chosen: Mask) -> None:
        box = self._box = Box.of(self.reduced(0), self.columns, self.gain.size, self._effort)
        self.too_many, self.density = chosen & (box.sizes.prod(axis=0) > MOST_TRUSTED), min(self.density, 2)
        self._open = ~(box.trusted | (box.sizes >= box.upper - box.lower + 1).all(axis=0)) & box.sizes.all(axis=0)
        self._tried, self.slow = defaultdict[int, set[tuple[float, ...]]](set), self.slow | self._open
        for rows, values in box.scenarios(chosen):
            self.attempt(rows, [*take(self.columns, rows), *values])
            for row, *value in np.vstack([rows, values]).T[self._open[rows]].tolist() if self._open.any() else ():
                self._tried[int(row)].add(tuple(value))
        # HiGHS has settled the other rows, unless it has gone off to a distant policy.
        self._pattern_search(np.flatnonzero((chosen | (np.abs(self.wholes) == DISTANT).any(axis=0)) & self._open))

    def resume(self, rows: Rows, policies: Floats) -> None:
        super().resume(rows, policies)
        self._pattern_search(rows[self._open[rows]])

    def exhaust(self, row: int) -> None:
        lower, sizes = self._box.lower[:, row, None], (self._box.upper - self._box.lower + 1)[:, row]
        if self._effort is not EFFORTS[0] or not self._open[row] or sizes.prod() * self.regimes > MOST_EXHAUSTED:
            return
        rows, leaders, total = np.array([row]), [], int(sizes.prod())
        for regime, start in product(range(self.regimes), range(0, total, CHUNK)):
            values = lower + np.unravel_index(np.arange(start, min(start + CHUNK, total)), sizes.astype(int))
            gains = _gains(self.reduced(regime), [*take(self.columns, rows), *values], np.empty((0, values.shape[1])))
            leaders.append(values[:, np.argmax(np.nan_to_num(gains, nan=-np.inf))])
        self.attempt(
            rows.repeat(len(leaders)), [*take(self.columns, rows.repeat(len(leaders))), *np.array(leaders).T], TIE
        )

    def _pattern_search(self, chosen: Rows) -> None:
        """Try the moves from the best combination of each row, until none is better."""
        for rows in (chosen[start : start + ROWS_AT_ONCE] for start in range(0, chosen.size, ROWS_AT_ONCE)):
            for _ in range(ROUNDS):
                before, fresh = self.gain[rows], [scenario for row in rows.tolist() for scenario in self._fresh(row)]
                if fresh:
                    owners, *wholes = np.array(fresh).T
                    self.attempt(owners.astype(int), [*take(self.columns, owners.astype(int)), *wholes], TIE)
                rows = rows[(self.gain[rows] > before) & (np.abs(self.wholes[:, rows]) <= ENDLESS).all(axis=0)]
                if not rows.size:
                    break
            self.away[rows] = STUCK
        for row in chosen[self.branch[chosen] >= 0]:
            self.runaway[row] = _runaway(self, self._box, row)

    def _fresh(self, row: int) -> list[tuple[float, ...]]:
        """The row, with each combination that is one move from its best and has not been tried."""
        best = (self.wholes if self.branch[row] >= 0 else self._box.first)[:, row]
        values = np.clip(best + _moves(best.size, self._effort), self._box.lower[:, row], self._box.upper[:, row]) + 0.0
        # The smallest go first, and so win a tie.
        ordered = dict.fromkeys(map(tuple, values[np.argsort(np.abs(values).sum(axis=1), kind="stable")].tolist()))
        fresh = [(row, *value) for value in ordered if value not in self._tried[row]]
        self._tried[row].update(ordered)
        return fresh
