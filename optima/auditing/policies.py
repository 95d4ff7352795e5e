"""A row's printed policy: whether it is feasible, what follows from it, and what it loses."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product

import numpy as np
import sympy as sp

from optima.auditing.claims import Claim, grouped, missed, rows_of
from optima.auditing.feasibility import fails
from optima.auditing.solutions import Solutions
from optima.checking.printed import last_digit, matches
from optima.inputs import Floats
from optima.tables.plain import Scenario

_MOST_STEPS, _NUDGE = 10, 1e-4  # Of Newton's method, and as a share of the rounding.


@dataclass(eq=False)
class Row:
    """The claims that state one ``policy``, and the ``others`` that should follow from it.

    Decisions that the policy leaves open are at their best.
    """

    policy: list[Claim]
    others: list[Claim]
    base: "Row | None" = None  # The row from which its changes run, if that row's policy is not the optimum.

    def __post_init__(self) -> None:
        self.claims = [*self.policy, *self.others]
        self.solutions, self.scenario = self.claims[0].solutions, self.claims[0].scenario
        self.values = {claim.output: float(claim.number) * claim.scale for claim in self.policy}
        self.is_optimal = not missed(self.policy)
        self._continuous = [claim for claim in self.policy if claim.output not in self.solutions.wholes]
        self._fit = cache(self._fitted)

    def _moved(self, moves: Iterable[float]) -> Scenario:
        """The policy with each continuous value moved by so many half units of its last digit."""
        return self.scenario.holding(
            self.values
            | {
                one.output: self.values[one.output] + move * float(last_digit(one.number)) * one.scale / 2
                for one, move in zip(self._continuous, moves, strict=True)
            }
        )

    @cached_property
    def points(self) -> list[Scenario]:
        """The policy as printed, and then with each continuous value in turn at either end of its rounding."""
        ends = (way * axis for axis in np.eye(len(self._continuous)) for way in (-1, 1))
        return [self.scenario.holding(self.values), *map(self._moved, ends)]

    def _nearest(self, claim: Claim, solutions: Solutions) -> float:
        """Of the values between those at the ends of the rounding, the nearest to the printed one."""
        start, *starts = self.base.points if self.base and claim.is_change and not claim.start else [claim.start]
        pairs = [*product(self.points, [start]), *product(self.points[:1], starts)]
        solutions.expected += self.points
        least, most = _span([claim.value_in(solutions, *pair) for pair in pairs])
        return min(max(least, float(claim.printed)), most)

    def _fitted(self, solutions: Solutions) -> Scenario:
        """One policy that rounds to the printed one, and gives as many as it can of the levels that are within reach.

        Each level by itself might be given by a policy that the others rule out, or lie in a jump of the model.
        """
        wanted = [
            claim
            for claim in self.others
            if not (claim.is_change or matches(claim.printed, claim.value_in(solutions, self.points[0], None)))
            and matches(claim.printed, self._nearest(claim, solutions))
        ]

        def errors(at: Scenario) -> Floats:
            """In units of the last digit. Where the model has no value, they are huge."""
            units = [
                (x.value_in(solutions, at, None) - float(x.printed)) / float(last_digit(x.printed)) for x in wanted
            ]
            return np.where(np.isfinite(units), units, 1e9)

        tried, moves = [*self.points], np.zeros(len(self._continuous))
        for _ in range(_MOST_STEPS):
            best = max(tried, key=lambda at: np.sum(abs(errors(at)) <= 0.5))
            if np.all(abs(errors(best)) <= 0.5):
                break
            beside = [self._moved(moves + _NUDGE * axis) for axis in np.eye(len(moves))]
            solutions.expected += beside
            here = errors(self._moved(moves))
            moves = _newton_step(moves, here, np.transpose([errors(at) - here for at in beside]) / _NUDGE)
            tried.append(self._moved(moves))
        return best

    def value(self, claim: Claim, solutions: Solutions) -> float:
        """What one statement gives for a value under the policy as printed, or else under one that rounds to it."""
        if claim.is_change:
            return self._nearest(claim, solutions)
        as_printed = claim.value_in(solutions, self.points[0], None)
        return (
            as_printed if matches(claim.printed, as_printed) else claim.value_in(solutions, self._fit(solutions), None)
        )

    def gives(self, claim: Claim) -> bool:
        return (self.is_optimal and claim.follows) or matches(claim.printed, self.value(claim, self.solutions))

    @cached_property
    def objective(self) -> float:
        """Under the policy that fits the row. It is NaN if the model has no value there."""
        points = [self._fit(self.solutions), *self.points]
        return next(filter(math.isfinite, map(self.solutions.objective, points)), math.nan)

    @property
    def is_borne_out(self) -> bool:
        """Whether one feasible policy rounds to the printed one, and gives the whole row."""
        room = partial(self.solutions.level, self._fit(self.solutions))
        return all(map(self.gives, self.others)) and not any(fails(limit, room) for limit in self.solutions.limits)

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


def _newton_step(moves: Floats, errors: Floats, slopes: Floats) -> Floats:
    """The moves, each from -1 to 1, that make the largest error least if the errors are linear in them."""
    from scipy.optimize import linprog  # SciPy is slow to load.

    errors = errors - slopes @ moves  # As they would be at the printed policy.
    sides = np.column_stack([np.vstack([slopes, -slopes]), -np.ones(2 * len(errors))])
    found = linprog([*0 * moves, 1], sides, [*-errors, *errors], bounds=[*[(-1, 1)] * len(moves), (0, None)])
    return found.x[:-1] if found.success else moves


def _span(values: Sequence[float]) -> tuple[float, float]:
    """The least and most of a quantity at a row's ``points``, if every value of the policy moves at once."""
    centre = next(filter(math.isfinite, values), math.nan)
    moves = [
        [0, *(end - centre for end in values[at : at + 2] if math.isfinite(end))] for at in range(1, len(values), 2)
    ]
    return centre + sum(map(min, moves)), centre + sum(map(max, moves))


def _policy_cells(row: Sequence[Claim]) -> list[Claim]:
    """The decisions. If a continuous one is not printed, an output that depends on it stands in, such as the lot."""
    solutions, levels = row[0].solutions, [claim for claim in row if not claim.is_change]
    statement, symbols = solutions.statement, {output.name: output.symbol for output in solutions.model.outputs}
    shown = [symbols[name] for name in (*solutions.held(row[0].scenario), *(claim.output for claim in levels))]
    lacking = {item.symbol for item in statement.continuous}.difference(shown)
    standing_in = [x for x in shown if lacking and x != statement.objective and statement.regime().uses(x) & lacking]
    return [claim for claim in levels if symbols[claim.output] in (*solutions.decisions.values(), *standing_in[:1])]


def printed_policies(claims: Sequence[Claim]) -> Iterator[Row]:
    """Each row that prints or holds a policy, or each policy of a row that prints several."""
    legible = [claim for claim in claims if claim.is_legible and claim.solutions.decisions]
    is_stacked = len(grouped(legible, "line", "output")) == len(grouped(legible, "line"))  # A line for each output.
    by_column = is_stacked and len(grouped(legible, "output")) > 1
    for row in grouped(legible, "scenario", "part", "position") if by_column else rows_of(legible):
        printed = _policy_cells(row)
        last = max((claim.copy for claim in printed), default=0)
        for copy in range(last + 1) if printed or row[0].solutions.held(row[0].scenario) else ():
            policy = {claim.output: claim for claim in printed if claim.copy <= copy}
            yield Row([*policy.values()], [one for one in row if min(one.copy, last) == copy and one not in printed])


def link_changes(rows: Sequence[Row]) -> None:
    """Authors measure a change from their own base row, whether or not its policy is the optimum."""
    changing = [row for row in rows if any(claim.is_change for claim in row.others)]
    poor = {row.solutions.model_at(row.scenario): row for row in rows if changing and not row.is_optimal}
    for row in changing if poor else ():
        row.base = poor.get(row.solutions.model_at(row.scenario.unvaried))


def at_printed_policy(claims: Sequence[Claim]) -> list[Claim]:
    """Versions of the values that should follow from a printed policy, with that policy held exactly as printed."""
    return [replace(claim, scenario=row.points[0]) for row in printed_policies(claims) for claim in row.others]
