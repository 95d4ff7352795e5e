"""A row's printed policy: whether it is feasible, what follows from it, and what it loses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from optima.auditing.claims import Claim, grouped, missed, rows_of
from optima.auditing.solutions import Solutions
from optima.checking.printed import last_digit, matches
from optima.fuzzy import Fuzzy
from optima.solving.statement import within
from optima.tables.plain import Scenario

_NOISE = 1e-9  # As a share of a constraint's two sides.


@dataclass(eq=False)
class Row:
    """The claims that state one ``policy``, and the ``others`` that should follow from it.

    Decisions that the policy leaves open are at their best.
    """

    policy: list[Claim]
    others: list[Claim]

    def __post_init__(self) -> None:
        self.solutions, self.scenario = self.policy[0].solutions, self.policy[0].scenario
        self.values = {claim.output: float(claim.number) * claim.scale for claim in self.policy}
        self.is_optimal = not missed(self.policy)

    @cached_property
    def points(self) -> list[Scenario]:
        """The policy as printed, and then with each continuous value in turn at either end of its rounding."""
        halves = {one.output: float(last_digit(one.number)) * one.scale / 2 for one in self.policy}
        moves = [
            {x: self.values[x] + way * halves[x]} for x in halves if x not in self.solutions.wholes for way in (-1, 1)
        ]
        points = [self.scenario.holding(self.values | move) for move in ({}, *moves)]
        self.solutions.expected += points
        return points

    def nearest(self, claim: Claim, solutions: Solutions) -> float:
        """Of the values that the policy's rounding allows under one statement, the nearest to the printed one."""
        solutions.expected += self.points
        least, most = _span([claim.value_in(solutions, point) for point in self.points])
        return min(max(least, float(claim.printed)), most)

    def gives(self, claim: Claim) -> bool:
        return (self.is_optimal and claim.follows) or matches(claim.printed, self.nearest(claim, self.solutions))

    @cached_property
    def objective(self) -> float:
        """Under the printed policy. It is NaN if the model has no value there."""
        return next(filter(math.isfinite, map(self.solutions.objective, self.points)), math.nan)

    def breaks(self) -> str:
        """Why no policy that rounds to the printed one is feasible. Each bound and constraint is tested by itself."""
        model, solutions = self.solutions.model_at(self.scenario), self.solutions
        if math.isnan(self.objective) and not solutions.failure(self.points[0]):
            return "the model has no value there"
        for name in (name for name in solutions.wholes if self.values.get(name, 0) % 1):
            return f"{name} must be a whole number"
        policies = {
            name: [solutions.held(point).get(name, solutions.level(point, name)) for point in self.points]
            for name in solutions.decisions
        }
        bounds = [end for item in model.statement().decisions for end in within(item.symbol, item.lower, item.upper)]
        broken = (x for x in map(sp.sympify, (*bounds, *model.statement().constraints)) if _fails(x, model, policies))
        return next((f"it breaks {condition}" for condition in broken), "")


def _span(values: Sequence[float]) -> tuple[float, float]:
    """The least and most of a quantity at a row's ``points``, if every value of the policy moves at once."""
    centre = next(filter(math.isfinite, values), math.nan)
    moves = [
        [0, *(end - centre for end in values[at : at + 2] if math.isfinite(end))] for at in range(1, len(values), 2)
    ]
    return centre + sum(map(min, moves)), centre + sum(map(max, moves))


def _fails(condition: sp.Basic, model: Any, policies: dict[str, list[float]]) -> bool:
    """Whether a condition fails throughout the rounding. It must hold at both ends of each fuzzy input."""
    if isinstance(condition, sp.And | sp.Or):
        return (any if isinstance(condition, sp.And) else all)(_fails(x, model, policies) for x in condition.args)
    if not condition.is_Relational or isinstance(condition, sp.Unequality):
        return False
    sides = condition.args if condition.is_Equality else (condition.lts, condition.gts)
    for corner in product(*(x.cut(0) if isinstance(x, Fuzzy) else [x] for x in model.inputs.values())):
        inputs = dict(zip(model.inputs, corner, strict=True))
        left, right = (model.profile_many(side, inputs, **policies) for side in sides)
        least, most = _span(left - right)
        noise = _NOISE * np.fmax.reduce(abs(left) + abs(right))
        if least > noise or (condition.is_Equality and most < -noise):
            return True
    return False


def _policy_outputs(claims: Sequence[Claim], solutions: Solutions) -> list[str]:
    """The decisions. If no continuous one is printed, an output that depends on one stands in, such as the lot."""
    statement = solutions.statement
    continuous = {item.symbol for item in statement.continuous}
    symbols = {output.name: output.symbol for output in solutions.model.outputs}
    shown = [symbols[name] for name in dict.fromkeys(claim.output for claim in claims if not claim.is_change)]
    if continuous & {*shown, *map(symbols.get, solutions.held(claims[0].scenario))}:
        return list(solutions.decisions)
    standing_in = [x for x in shown if x != statement.objective and statement.regime().uses(x) & continuous][:1]
    return [*solutions.decisions, *(name for name, symbol in symbols.items() if symbol in standing_in)]


def printed_policies(claims: Sequence[Claim]) -> Iterator[Row]:
    """Each row that prints a policy, or each policy of a row that prints several."""
    legible = [claim for claim in claims if claim.is_legible]
    if not legible or not legible[0].solutions.decisions:
        return
    names, rows = _policy_outputs(legible, legible[0].solutions), rows_of(legible)
    if len(grouped(legible, "line", "output")) == len(grouped(legible, "line")) and len(grouped(legible, "output")) > 1:
        rows = grouped(legible, "scenario", "part", "position")  # Each output has a line of its own.
    for row in rows:
        printed = [claim for claim in row if claim.output in names and not claim.is_change]
        last = max((claim.copy for claim in printed), default=-1)
        for copy in range(last + 1):
            if policy := {claim.output: claim for claim in printed if claim.copy <= copy}:
                yield Row(
                    [*policy.values()], [one for one in row if min(one.copy, last) == copy and one not in printed]
                )


def at_printed_policy(claims: Sequence[Claim]) -> list[Claim]:
    """Versions of the values that should follow from a printed policy, with that policy held exactly as printed."""
    return [replace(claim, scenario=row.points[0]) for row in printed_policies(claims) for claim in row.others]
