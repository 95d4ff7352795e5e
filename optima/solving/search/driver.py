"""Searches scenarios in each regime, and keeps the best policy of each row.

A regime that is linear in all its decisions goes to SciPy's ``milp``.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from optima.solving.arrays import Compiled, in_floats
from optima.solving.program import Program
from optima.solving.reduction import Range, Reduced, conjuncts, every
from optima.solving.search.candidates import Candidates, Floats, Mask, Rows, highest, joined, take, those, winners
from optima.solving.search.judge import Judged, judge, tidied
from optima.solving.search.segments import in_window

INFEASIBLE, DISTANT, MOST_NODES = 2, 1e12, 20_000

BLOCK, DOUBTS, MOST_DOUBTED = 1024, 4, 6


@cache
def linear_form(reduced: Reduced) -> tuple[Compiled, list[bool]] | None:
    """The gain and each condition's margin, followed by their slopes; and which conditions are equations."""
    statement = reduced.statement
    symbols = [item.symbol for item in statement.decisions]
    moving = [x for x in conjuncts(statement.conditions(reduced.regime)) if reduced.regime.uses(x) & set(symbols)]
    if not all(isinstance(part, sp.Equality | sp.LessThan | sp.GreaterThan) for part in moving):
        return None
    program = Program(reduced.inputs, symbols, reduced.regime.formulas)
    margins = (part.lhs - part.rhs if part.is_Equality else part.gts - part.lts for part in moving)
    values = [reduced.record_gain(program), *map(program.record, margins)]
    if any(operation not in ("+", "-", "*", "/") for operation, used in program.varying_parts(values).values() if used):
        return None
    slopes = [program.derivative(value, x) for value in values for x in symbols]
    equations = [part.is_Equality for part in moving]
    return None if program.varying_parts(slopes) else (in_floats(program, [*values, *slopes]), equations)


def linear_optimum(reduced: Reduced, inputs: Sequence[float]) -> Floats | None:
    """The best policy in a linear regime at one row of inputs: empty if none is feasible, and None if HiGHS fails."""
    from scipy.optimize import LinearConstraint, milp  # SciPy's optimisers are slow to load.

    form, equations = linear_form(reduced) or (list, [])
    whole = np.array([decision.whole for decision in reduced.statement.decisions])
    table = np.array(form(*map(np.float64, inputs), *np.zeros(whole.size)), float)
    if not np.isfinite(table).all():
        return None
    at_zero, slopes = table[1 : 1 + len(equations)], table[1 + len(equations) :].reshape(-1, whole.size)
    # HiGHS's tolerances are absolute, so each row is put on a scale of 1.
    scales = np.abs(slopes).max(axis=1) + np.finfo(float).tiny
    slopes, least = slopes / scales[:, None], -at_zero / scales[1:]
    limits = LinearConstraint(slopes[1:], least, np.where(equations, least, np.inf))
    # Where the gain has no bound, a very distant policy shows the search which way it runs.
    for reach in (np.inf, DISTANT):
        options = {"mip_rel_gap": 0, "node_limit": MOST_NODES}
        found = milp(-slopes[0], integrality=whole, bounds=(-reach, reach), constraints=limits, options=options)
        if found.x is not None or found.status == INFEASIBLE:
            return np.empty(0) if found.x is None else np.where(whole, found.x.round(), found.x) + 0.0
    return None


class _Scenarios(NamedTuple):
    """Each has a row, a value in ``columns`` for each input, and then one for each whole decision."""

    branch: int
    rows: Rows
    columns: Sequence[Any]

    def only(self, chosen: Rows) -> "_Scenarios":
        return (
            self
            if chosen.size == self.rows.size
            else _Scenarios(self.branch, self.rows[chosen], take(self.columns, chosen))
        )


class Search:
    """The best policy so far of each row: its gain, its whole values, and its point in the regime ``branch``.

    ``reduced(branch)`` is a regime with its closed forms, for a branch below ``regimes``, and beyond that the same
    regime without them. A policy must gain more than ``floor`` to matter. With ``trusting``, trusted windows
    get the ``fast`` case, and a row in which that meets a gain without a value is marked ``shaky``.
    A row is ``slow`` once it has needed the full search, and ``empty`` if HiGHS finds it infeasible.
    """

    def __init__(
        self,
        reduced: Callable[[int], Reduced],
        regimes: int,
        columns: Sequence[Any],
        floor: Floats,
        *,
        density: int,
        trusting: bool,
    ) -> None:
        self.reduced, self.regimes, self.columns, self.density = reduced, regimes, columns, density
        self.floor, self._trusting, count, statement = floor, trusting, floor.size, reduced(0).statement
        self.gain, self.branch = np.full(count, -np.inf), np.full(count, -1)
        self.points, self.wholes = (np.full((len(x), count), np.nan) for x in (statement.continuous, statement.wholes))
        self.away, self.runaway = np.zeros((2, count), np.int8)  # See ``Candidates``. The second is of whole decisions.
        self.fast, self.shaky, self.slow, self.too_many, self.empty = np.zeros((5, count), bool)
        self._blank, self._valued = np.zeros((2, regimes, count), bool)

    @property
    def blank(self) -> Mask:
        """By regime and row, whether there are feasible policies and yet none has a value."""
        return self._blank & ~self._valued

    @property
    def stopped(self) -> Mask:
        """The rows that have no best policy, or none that can be trusted."""
        return np.asarray((self.away != 0) | (self.runaway != 0) | (self.branch < 0) | self.blank.any(axis=0))

    @property
    def unbeaten(self) -> Mask:
        """The rows whose best policy does not beat the floor."""
        return (self.gain <= self.floor) & (self.branch >= 0)

    def run(self) -> None:
        """Search every row. HiGHS has those of a linear statement, unless it fails in some regime."""
        regimes, left = list(map(self.reduced, range(self.regimes))), np.ones(self.gain.size, bool)
        for row in np.arange(left.size)[:, None] if all(map(linear_form, regimes)) else ():
            optima = [linear_optimum(reduced, [x.item() for x in take(self.columns, row)]) for reduced in regimes]
            for policy in (policy for policy in optima if policy is not None and policy.size):
                Search.resume(self, row, policy[:, None])
            self.empty[row] = all(policy is not None and not policy.size for policy in optima)
            left[row] = ~self.empty[row] & (self.branch[row] < 0) | any(policy is None for policy in optima)
        self.slow |= ~left
        self._search(left)

    def _search(self, chosen: Mask) -> None:
        self.attempt(np.flatnonzero(chosen), those(self.columns, chosen))

    def resume(self, rows: Rows, policies: Floats) -> None:
        """A local search from a policy for each of some rows, which is a column with the decisions in their order."""
        whole = np.array([decision.whole for decision in self.reduced(0).statement.decisions])
        near = np.full(self.points.shape, np.nan)
        near[:, rows] = policies[~whole]
        self.attempt(rows, [*take(self.columns, rows), *policies[whole]], near=near)

    def exhaust(self, row: int) -> None:
        """Try every policy of a row that the proof has left open, if there are few enough."""

    def _branches(self, rows: Rows, columns: Sequence[Any]) -> Iterator[_Scenarios]:
        for regime in range(self.regimes):
            valid = every(self.reduced(regime).assumed(*columns), rows.size)
            for branch, chosen in ((regime, valid), (regime + self.regimes, ~valid)):
                if chosen.any() and (chosen := chosen & every(self.reduced(branch).applies(*columns), rows.size)).any():
                    yield _Scenarios(branch, rows, columns).only(np.flatnonzero(chosen))

    def attempt(self, rows: Rows, columns: Sequence[Any], tie: float = 0, near: Floats | None = None) -> None:
        """Search scenarios. A policy must beat the best so far by the share ``tie``.

        ``near`` has the continuous decisions of a good policy for each row, from which a local search is enough.
        """
        judged, bar = [], self.gain + tie * np.nan_to_num(np.abs(self.gain), posinf=0) if tie else self.gain
        for scenarios in self._branches(rows, columns):
            reduced, count = self.reduced(scenarios.branch), scenarios.rows.size
            limits = reduced.ranges(scenarios.columns, count)
            if not (slow := every((part.lower <= part.upper for part in limits), count)).all():
                unknown = np.any([np.isnan(part.lower) | np.isnan(part.upper) for part in limits], axis=0)
                self._blank[scenarios.branch % self.regimes, scenarios.rows[unknown]] = True
            if self._trusting and near is None and reduced.is_plain and (fast := slow & _is_fast(limits[0])).any():
                part, slow = scenarios.only(np.flatnonzero(fast)), slow & ~fast
                found, gains = in_window(reduced, part.columns, Range(*those(limits[0], fast)), self.density > 1)
                self.fast[part.rows], self.shaky[part.rows[found.rows[np.isnan(gains)]]] = True, True
                self._keep(part, tidied(reduced, part.columns, found, gains) if self.density > 1 else found, gains, bar)
            if (chosen := np.flatnonzero(slow)).size:
                self.slow[scenarios.rows[slow & ~every((x.lower == x.upper for x in limits), count)]] = True
            for start in range(0, chosen.size, BLOCK):
                part = scenarios.only(chosen[start : start + BLOCK])
                starts = None if near is None else near[reduced.places][:, part.rows]
                judged.append((part, judge(reduced, part.columns, part.rows, self.density, starts)))
        for part, outcome in self._settled(judged) if judged else ():
            self._blank[part.branch % self.regimes, part.rows[outcome.blank]] = True
            self._valued[part.branch % self.regimes, part.rows[outcome.best.rows]] = True
            self._keep(part, outcome.best, outcome.gains, bar)

    def _settled(self, judged: list[tuple[_Scenarios, Judged]]) -> list[tuple[_Scenarios, Judged]]:
        """The same, with each doubted scenario that could be the best of its row searched again in more bits."""
        known = np.maximum(self.gain, self.floor)
        for _ in range(DOUBTS):
            rows, gains, doubted, ceiling = joined(
                [(part.rows[x.best.rows], x.gains, x.doubted, x.ceiling) for part, x in judged]
            )
            again = ceiling > np.maximum(known, highest(rows, gains, known.size))[rows]
            leaders = winners(rows, gains, doubted, known.size)
            again[leaders] |= gains[leaders] >= known[rows[leaders]]
            if not (again := again & doubted).any():
                break
            # More bits are slow, so each round takes only a row's most promising few.
            order = np.lexsort((-gains, ~again, rows))
            again[order] &= np.arange(rows.size) - np.searchsorted(rows[order], rows[order]) < MOST_DOUBTED
            shares = np.split(again, np.cumsum([outcome.gains.size for _, outcome in judged]))
            for (scenarios, outcome), chosen in zip(list(judged), shares, strict=False):
                if chosen.any():
                    outcome.gains[chosen], outcome.doubted[chosen] = np.nan, False
                    part, rough = scenarios.only(outcome.best.rows[chosen]), outcome.best.points[:, chosen]
                    judged.append(
                        (part, judge(self.reduced(part.branch), part.columns, part.rows, 1, rough, precise=True))
                    )
        return judged

    def _keep(self, scenarios: _Scenarios, found: Candidates, gains: Floats, bar: Floats) -> None:
        rows = scenarios.rows.take(found.rows)
        won = winners(rows, gains, found.away, self.gain.size)
        rows, gains, away = take([rows, gains, found.away], won)
        before = self.gain.take(rows)
        better = ((gains > before) & (gains > bar.take(rows))) | ((gains == before) & (away != 0))
        won, rows, gains, away = those([won, rows, gains, away], better)
        self.gain[rows], self.branch[rows], self.away[rows] = gains, scenarios.branch, away
        for target, values in zip(self.points, found.points, strict=False):
            target[rows] = values.take(won)
        for target, values in zip(self.wholes, scenarios.columns[len(self.columns) :], strict=True):
            target[rows] = values.take(found.rows.take(won))


def _is_fast(limits: Range) -> Any:
    """Where a window is trusted, could be computed, and lies among positive values."""
    return (
        (limits.trusted > 0)
        & (limits.lower >= 0)
        & (limits.upper > 0)
        & (limits.first > 0)
        & (limits.first + limits.last < np.inf)
    )
