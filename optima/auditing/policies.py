"""A row's printed policy: whether it is feasible, what follows from it, and what it loses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import sympy as sp

from optima.auditing.claims import Claim, grouped, missed, rows_of
from optima.auditing.feasibility import fails
from optima.auditing.solutions import Solutions
from optima.checking.printed import last_digit, matches
from optima.tables.plain import Scenario


@dataclass(eq=False)
class Row:
    """The claims that state one ``policy``, and the ``others`` that should follow from it.

    Decisions that the policy leaves open are at their best.
    """

    policy: list[Claim]
    others: list[Claim]
    base: "Row | None" = None  # The row from which its changes run, if that row's policy is not the optimum.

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
        return [self.scenario.holding(self.values | move) for move in ({}, *moves)]

    def nearest(self, claim: Claim, solutions: Solutions) -> float:
        """Of the values that the policy's rounding allows under one statement, the nearest to the printed one."""
        start, *starts = self.base.points if self.base and claim.is_change and not claim.start else [claim.start]
        pairs = [*product(self.points, [start]), *product(self.points[:1], starts)]
        solutions.expected += self.points
        least, most = _span([claim.value_in(solutions, *pair) for pair in pairs])
        return min(max(least, float(claim.printed)), most)

    def gives(self, claim: Claim) -> bool:
        return (self.is_optimal and claim.follows) or matches(claim.printed, self.nearest(claim, self.solutions))

    @cached_property
    def objective(self) -> float:
        """Under the printed policy. It is NaN if the model has no value there."""
        return next(filter(math.isfinite, map(self.solutions.objective, self.points)), math.nan)

    def breaks(self) -> str:
        """Why no policy that rounds to the printed one is feasible, or nothing."""
        solutions = self.solutions
        for name in (name for name in solutions.wholes if self.values.get(name, 0) % 1):
            return f"{name} must be a whole number"
        if all("no optimum: no feasible" in solutions.failure(point) for point in self.points):
            return "no feasible policy with these values was found"
        if math.isnan(self.objective) and not solutions.failure(self.points[0]):
            return "the model has no value there"
        return next((f"it breaks {limit}" for limit in solutions.limits if fails(limit, self._most)), "")

    def _most(self, room: sp.Expr) -> float:
        return _span([self.solutions.level(point, room) for point in self.points])[1]


def _span(values: Sequence[float]) -> tuple[float, float]:
    """The least and most of a quantity at a row's ``points``, if every value of the policy moves at once."""
    centre = next(filter(math.isfinite, values), math.nan)
    moves = [
        [0, *(end - centre for end in values[at : at + 2] if math.isfinite(end))] for at in range(1, len(values), 2)
    ]
    return centre + sum(map(min, moves)), centre + sum(map(max, moves))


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


def link_changes(rows: Sequence[Row]) -> None:
    """Authors measure a change from their own base row, whether or not its policy is the optimum."""
    changing = [row for row in rows if any(claim.is_change for claim in row.others)]
    poor = {row.solutions.model_at(row.scenario): row for row in rows if changing and not row.is_optimal}
    for row in changing if poor else ():
        row.base = poor.get(row.solutions.model_at(row.scenario.unvaried))


def at_printed_policy(claims: Sequence[Claim]) -> list[Claim]:
    """Versions of the values that should follow from a printed policy, with that policy held exactly as printed."""
    return [replace(claim, scenario=row.points[0]) for row in printed_policies(claims) for claim in row.others]
