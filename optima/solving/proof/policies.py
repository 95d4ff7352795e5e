"""Lower bounds: the gain of one policy, checked against every bound, constraint and regime of the statement."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

import sympy as sp
from flint import arb, arb_mat

from optima.solving.proof.choices import Edge, pivots, steps_across
from optima.solving.proof.enclosures import Evaluator
from optima.solving.proof.formulas import Rules
from optima.solving.proof.intervals import ZERO, Interval, below, written

Point = tuple[float, ...]
ROUNDING = 1e-11  # A policy this near to an edge, as a share of its size, may have been meant to lie on it.
ROOT_REACH = 1e-9  # And one this near to a solution of the equations stands for that solution.


class Witness(NamedTuple):
    """A policy that is surely feasible and gains at least ``gain``; or, if that is -inf, one not shown to be so."""

    gain: float
    point: Point


class Judge:
    """Works from the whole formula of each regime, and uses no case, closed form or derivative of the gain."""

    def __init__(self, evaluator: Evaluator, regimes: Sequence[Rules], gaps: Sequence[sp.Expr], whole: Sequence[bool]):
        self._formula, self._regimes, self._gaps = evaluator.formula, regimes, gaps
        self._continuous = [index for index, is_whole in enumerate(whole) if not is_whole]
        self._whole, self._equations = whole, {equation for rules in regimes for equation in rules.equations}

    def admits(self, point: Point) -> bool:
        return all(math.isfinite(x) and (x % 1 == 0 or not whole) for x, whole in zip(point, self._whole, strict=True))

    def exactly(self, point: Point) -> Witness:
        if not self.admits(point):
            return Witness(-math.inf, point)
        balls = [arb(written(value)) for value in point]
        found = (
            Witness(below(self._formula(rules.gain).at(near)), tuple(map(float, near)))
            for rules in self._regimes
            for near in self._roots(rules, balls)
        )
        return max([Witness(-math.inf, point), *found], key=lambda witness: witness.gain)

    def within_rounding(self, point: Point, *, claimed: bool) -> Witness:
        """The policy itself, or a neighbour if rounding has left it on the wrong side of an edge, such as x = a / 3.

        A ``claimed`` policy that is exactly on an edge keeps its side of it, so an open edge stays open.
        """
        best = self.exactly(point)
        balls = [arb(written(value)) for value in point]
        values = {gap: self._formula(gap).at(balls) for gap in self._gaps}
        ties = [gap for gap, value in values.items() if claimed and value.is_zero()]
        edges = [
            Edge(float(value), changes, (0,) if gap in self._equations else (1, -1))
            for gap, value in values.items()
            if gap not in ties and any(changes := self._changes(gap, balls, value))
            if value.abs_lower() <= sum(map(abs, changes))
        ]
        if not edges:
            return best
        edges += [Edge(0, self._changes(gap, balls, ZERO), (0,) if gap in self._equations else (1,)) for gap in ties]
        for step in steps_across(edges, 2.0**-50 / ROUNDING):
            near = tuple(value + value * ROUNDING * share for value, share in zip(point, step, strict=True))
            keeps_sides = all(self._formula(gap).at([arb(written(value)) for value in near]) >= ZERO for gap in ties)
            if keeps_sides and (found := self.exactly(near)).gain > best.gain + 1e-8 * abs(found.gain):
                best = found
        return best

    def _changes(self, gap: sp.Expr, balls: list[arb], value: arb) -> list[float]:
        """Roughly what a formula adds to its value as each continuous decision grows by ``ROUNDING``."""
        formula, changes = self._formula(gap), [0.0] * len(balls)
        for index in filter(self._continuous.__contains__, formula.variables):
            change = float(formula.at([*balls[:index], balls[index] * (1 + ROUNDING), *balls[index + 1 :]]) - value)
            changes[index] = change if abs(change) < 1e300 else 0
        return changes

    def _roots(self, rules: Rules, balls: list[arb]) -> Iterator[list[arb]]:
        """Balls, within rounding of the policy, that surely hold a solution of the regime's equations.

        By the interval Newton theorem there is one if a step, with the slopes over a small box, stays in that box.
        """
        equations = [self._formula(equation) for equation in rules.equations]
        values = [equation.at(balls) for equation in equations]
        if all(value.is_zero() for value in values):
            yield balls
            return
        order = pivots([self._changes(gap, balls, value) for gap, value in zip(rules.equations, values, strict=True)])
        for free in islice(combinations(filter(self._continuous.__contains__, order), len(equations)), 10):
            reach = [abs(ball) * ROOT_REACH if index in free else ZERO for index, ball in enumerate(balls)]
            box = [Interval(ball - step, ball + step) for ball, step in zip(balls, reach, strict=True)]
            rows = [slopes for equation in equations if (slopes := equation.with_slopes(box)[1])]
            if len(rows) < len(equations):
                continue
            matrix = arb_mat([[row[index].ball() for index in free] for row in rows])
            steps = dict(zip(free, matrix.solve(arb_mat([[-v] for v in values]), nonstop=True).entries(), strict=True))
            if all(abs(step) < reach[index] for index, step in steps.items()):
                yield [ball + steps.get(index, ZERO) for index, ball in enumerate(balls)]
