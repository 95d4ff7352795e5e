"""The inputs of the model, and the choice of a release period."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cache, partial
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import sympy as sp

from optima import Fuzzy, Output, Result
from optima.errors import InputError, NoOptimumError, unknown
from optima.inputs import Number, Requirement, checked_number
from optima.models.kinds import Fitted
from optima.models.software_release import formulas
from optima.models.software_release.formulas import R0, B, F, W, a, alpha, b, beta, c1, c2, c3, k, n, p, r, x

if TYPE_CHECKING:
    import pandas as pd

    from optima.models.software_release.fitting import GrowthFit

_HORIZON = 10**9  # The last period searched.
_MONEY = 1e100  # Keeps every product of a cost and a count finite.


class SoftwareRelease(Fitted):
    """Choose when to stop testing software. Our reconstruction, with illustrative costs and goals.

    The first three inputs are the failure curve, which ``fit`` estimates. ``fix_success`` and
    ``error_generation`` leave that curve as it is, and say how many faults lie behind it. To see what
    better debugging does to the curve, use ``from_faults``.

    >>> SoftwareRelease().solve().release_period
    135
    >>> fit = SoftwareRelease.fit([4, 9, 15, 18, 14, 8, 5, 2])
    >>> fit.model(reliability_floor=0.95).solve().release_period
    12
    """

    total_failures = Number(153, W, "failures", "Failures that endless testing would show", above=0, at_most=1e100)
    removal_rate = Number(0.06, k, "1/period", "Net share of faults removed, at full skill", above=0, below=1)
    learning = Number(47, beta, "", "Testers start at 1/(1 + β) of full skill", at_least=0)
    fix_success = Number(1, p, "share", "Chance that a fix removes its fault", above=0, at_most=1)
    error_generation = Number(0, alpha, "faults", "New faults for each one removed", at_least=0, below=1)
    periods_tested = Number(0, "n_0", "periods", "Testing done so far", at_least=0, below=_HORIZON, whole=True)
    test_fix_cost = Number(200, c1, "$/failure", "Cost of a fix before release", at_least=0, at_most=_MONEY)
    field_fix_cost = Number(1500, c2, "$/failure", "Cost of a fix after release", at_least=0, at_most=_MONEY)
    testing_cost = Number(500, c3, "$/period", "Cost of testing", above=0, at_most=_MONEY)
    mission = Number(1, x, "periods", "Length of a run that should not fail", above=0)
    reliability_floor = Number(0.9, R0, "probability", "Reliability wanted", at_least=0, below=1)
    reliability_tolerance = Number(0.15, "t_R", "probability", "Shortfall that is too much", at_least=0, at_most=1)
    budget = Number(97_000, B, "$", "Budget for testing and all fixes", above=0)
    budget_tolerance = Number(5000, "t_B", "$", "Overspend that is too much", at_least=0)
    reliability_weight = Number(0.5, "w", "share", "Weight of reliability in a compromise", at_least=0, at_most=1)

    count_headings = ("count", "failures", "failure count", "FC", "fault", "faults", "defects", "bugs", "errors")
    requirements = (
        Requirement(
            k <= p * (1 - alpha),
            "removal_rate ({removal_rate}) must be at most fix_success ({fix_success}) times 1 - error_generation "
            "({error_generation}), or a period would find more faults than there are",
        ),
    )
    outputs = (
        Output("release_period", n, "periods", "Testing before release, from its start"),
        Output("cost", sp.Symbol("C"), "$", "Expected cost of testing and all fixes"),
        Output("reliability", sp.Symbol("R"), "probability", "Chance of no failure in the worst mission after release"),
        Output("overspend", sp.Symbol("d_B"), "$", "Cost above the budget"),
        Output("shortfall", sp.Symbol("d_R"), "probability", "Reliability below the floor"),
        Output("satisfaction", sp.Symbol("mu"), "", "Degree, from 0 to 1, to which both goals are met"),
        Output("failures_seen", sp.Symbol("M"), "failures", "Expected failures before release"),
        Output("remaining_faults", "", "faults", "Expected faults at release"),
        Output("initial_faults", a, "faults", "Faults at the start of testing"),
        Output("detection_rate", b, "1/period", "Share of faults that cause a failure, at full skill"),
    )

    @classmethod
    def from_faults(cls, initial_faults: float, detection_rate: float, **inputs: Any) -> Self:
        """The model whose failure curve follows from these, ``fix_success`` and ``error_generation``."""
        given = {
            a: checked_number("initial_faults", initial_faults, above=0),
            b: checked_number("detection_rate", detection_rate, above=0, below=1),
        }
        for item in (cls.fix_success, cls.error_generation):
            given[item.symbol] = item.validate(inputs.get(item.name, item.default))
        curve = {
            i.name: float(formulas.IDENTIFIED[i.symbol].subs(given)) for i in (cls.total_failures, cls.removal_rate)
        }
        for name in sorted(curve.keys() & inputs):
            raise InputError(f"{name} must be left out: it follows from initial_faults and detection_rate")
        return cls(**curve, **inputs)

    @classmethod
    def fit(cls, counts: Any, *, exponential: bool = False) -> "GrowthFit[Self]":
        """Estimate the failure curve from the failures in each period, by maximum likelihood.

        ``exponential`` holds ``learning`` at 0. Counts that give no finite estimate raise ``NoOptimumError``. So do
        those that show no reliability growth: in likelihood-ratio tests at the 5% level, the curve must beat a rate
        that is constant, rises or levels off. A curve that plainly misses the latest counts raises ``NotSolvedError``.
        """
        from optima.models.software_release.fitting import GrowthFit

        return GrowthFit(cls, counts, exponential)

    @classmethod
    def first_order_conditions(cls) -> list[sp.Rel]:
        """The marginal condition for stopping at period n: one more period costs at least what it saves."""
        return [sp.Ge(formulas.marginal_cost().subs(F(n, 1), formulas.between().subs(x, 1)).subs(formulas.q, 1 - k), 0)]

    def solve(self, method: str = "crisp") -> Result:
        """The best whole period at which to release. Ties go to the cheaper.

        ``"crisp"`` is the cheapest release that meets the reliability floor, whatever the budget.
        ``"fuzzy"`` has the highest satisfaction of the less satisfied goal (Bellman and Zadeh's max-min).
        ``"goal"`` has the least weighted sum of overspend and shortfall, each as a share of its goal.
        """
        scores: dict[str, Callable[[float, float], float]] = {
            "crisp": lambda overspend, shortfall: shortfall,
            "fuzzy": lambda overspend, shortfall: -self._satisfaction(overspend, shortfall),
            "goal": self._regret,
        }
        if not isinstance(method, str) or method not in scores:
            raise unknown("method", method, scores)
        at = self._outcomes()

        def outcome(period: int) -> tuple[float, float]:
            found = at(period)
            return float(found["cost"]), float(found["reliability"])

        period = best_period(self._stretches(), outcome, lambda *pair: scores[method](*self._misses(*pair)))
        overspend, shortfall = self._misses(*outcome(period))
        satisfaction = self._satisfaction(overspend, shortfall)
        if period == _HORIZON or (method == "crisp" and shortfall):
            raise NoOptimumError(f"no optimum within {_HORIZON:,} periods: use longer ones, with a higher removal_rate")
        if method == "fuzzy" and not satisfaction:
            raise NoOptimumError(
                "no optimum: no release comes within both budget_tolerance and reliability_tolerance; "
                "widen one, or use method=goal for a compromise"
            )
        misses = {"overspend": overspend, "shortfall": shortfall, "satisfaction": satisfaction}
        return self._result(release_period=period, **misses, **at(period))

    def schedule(self, last_period: int) -> "pd.DataFrame":
        """Cost, reliability, failures seen and remaining faults for each release from 0 to ``last_period``."""
        import pandas as pd

        periods = np.arange(checked_number("last_period", last_period, at_least=0, at_most=10**7, whole=True) + 1)
        frame = pd.DataFrame(self._outcomes()(periods), pd.Index(periods, name="release_period"))
        return frame[["cost", "reliability", "failures_seen", "remaining_faults"]]

    def _misses(self, cost: float, reliability: float) -> tuple[float, float]:
        return max(cost - self.budget, 0.0), max(self.reliability_floor - reliability, 0.0)

    def _satisfaction(self, overspend: float, shortfall: float) -> float:
        goals = (self.budget_tolerance, overspend), (self.reliability_tolerance, shortfall)
        return float(min(Fuzzy(0, 0, tolerance).membership(miss) for tolerance, miss in goals))

    def _regret(self, overspend: float, shortfall: float) -> float:
        weight = self.reliability_weight
        return float(
            (1 - weight) * overspend / self.budget + (shortfall and weight * shortfall / self.reliability_floor)
        )

    def expected_failures(self, start: Any, length: Any) -> Any:
        """The failures expected in ``length`` periods after ``start``. Either may be an array."""
        return self.total_failures * np.exp(_compiled()["log_share"](self._rate, self.learning, start, length))

    @property
    def _rate(self) -> float:
        return -math.log1p(-self.removal_rate)

    def _peak(self, length: float) -> int:
        """The whole period after which a run of this length has most failures."""
        return round(float(np.clip(_compiled()["peak"](self._rate, self.learning, length), 0, _HORIZON)))

    def _bound(self, name: str) -> Callable[..., Any]:
        return partial(_compiled()[name], self.expected_failures, *self.substitutions.values())

    def _outcomes(self) -> Callable[[Any], dict[str, Any]]:
        # Failures are also rare before testers have learnt to find them, and that lull is no reliability.
        worst, evaluate = self._peak(self.mission), self._bound("outcomes")
        return lambda period: dict(zip(_OUTCOMES, evaluate(period, np.maximum(period, worst)), strict=True))

    def _stretches(self) -> list[tuple[int, int]]:
        """Where cost rises. It falls only while failures are frequent, and a later release is then better in all."""
        marginal, peak, start = self._bound("marginal"), self._peak(1), self.periods_tested
        if marginal(peak) >= 0:
            return [(start, _HORIZON)]
        falls = bisect_left(range(peak), True, key=lambda period: marginal(period) < 0)
        rises = bisect_left(range(_HORIZON), True, lo=peak, key=lambda period: marginal(period) >= 0)
        return [(start, falls), (max(start, rises), _HORIZON)]


def best_period(
    stretches: Iterable[tuple[int, int]],
    outcome: Callable[[int], tuple[float, float]],
    score: Callable[[float, float], float],
) -> int:
    """The period with the lowest ``score(cost, reliability)``. Ties go to the cheaper, then to the earlier.

    Within each stretch, given by its first and last period, neither cost nor reliability may fall. No
    period there can then beat the cost of the first with the reliability of the last, which is the bound.
    """
    outcome = cache(outcome)

    def bound(first: int, last: int) -> tuple[float, float, int, int]:
        cost, reliability = outcome(first)[0], outcome(last)[1]
        return score(cost, reliability), cost, first, last

    waiting = sorted(bound(first, last) for first, last in stretches if first <= last)  # A sorted list is a heap.
    while True:
        *_, first, last = heappop(waiting)
        if first == last:
            return first
        # The last stretch is very long, and its best period is usually near its start.
        middle = min((first + last) // 2, 2 * first)
        heappush(waiting, bound(first, middle))
        heappush(waiting, bound(middle + 1, last))


_WORST = sp.Symbol("worst")
_OUTCOMES = {
    "cost": formulas.COST,
    "reliability": formulas.RELIABILITY.subs(n, _WORST),
    "failures_seen": F(0, n),
    "remaining_faults": formulas.REMAINING_FAULTS,
    "initial_faults": formulas.PROCESS[a],
    "detection_rate": formulas.PROCESS[b],
}


@cache
def _compiled() -> dict[str, Callable[..., Any]]:
    inputs = [F, *(item.symbol for item in SoftwareRelease.declared.values())]
    return {
        "log_share": formulas.on_arrays([r, beta, n, x], formulas.log_share()),
        "peak": formulas.on_arrays([r, beta, x], formulas.PEAK),
        "marginal": formulas.on_arrays([*inputs, n], formulas.marginal_cost()),
        "outcomes": formulas.on_arrays([*inputs, n, _WORST], list(_OUTCOMES.values())),
    }
