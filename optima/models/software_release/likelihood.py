"""The Poisson likelihood of failure counts: its maximum, and the intervals that its profile gives."""

import math
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import gammaln, logsumexp, softmax

from optima.errors import NoOptimumError
from optima.inputs import Floats
from optima.models.software_release import formulas
from optima.models.software_release.formulas import beta, n, r, x

# A point is (log W, log r, log(1 + beta)), so that beta = 0 is a bound that a search can rest on.
TOTAL, RATE, LEARNING = range(3)
FASTEST = math.log(30)  # Beyond these two, k = 1 - exp(-r) rounds towards 1, and beta or W overflows.
LARGEST = 700.0
SAME = 1e-11  # Log-likelihoods this close, for each failure, differ only by rounding.


@cache
def _log_share() -> Callable[..., list[Floats]]:
    """The log of a period's share of all failures, and its slopes in log r and log(1 + beta)."""
    share = formulas.log_share()
    return formulas.on_arrays([r, beta, n, x], [share, r * share.diff(r), (1 + beta) * share.diff(beta)])


class Likelihood:
    """Counts as independent Poisson variables about the failure curve. ``exponential`` holds beta at 0."""

    def __init__(self, counts: Floats, exponential: bool = False) -> None:
        self.counts, self.exponential = counts, exponential
        self.periods, self.failures = len(counts), float(counts.sum())
        self._busy = np.flatnonzero(counts)
        self._weights = counts[self._busy]
        self._constant = float(gammaln(counts + 1).sum())
        # Empty periods enter only through the total, which is the last of these spans.
        self._spans = np.append(self._busy, 0), np.append(np.ones(len(self._busy)), self.periods)
        self._bounds = [(-LARGEST, LARGEST), (-40.0, FASTEST), (0.0, 0.0 if exponential else LARGEST)]

    def _evaluate(self, point: Floats, total: float | None) -> tuple[float, Floats, float]:
        """The log-likelihood, its slopes in the last two coordinates, and log W: ``total``, or else the best."""
        terms = np.array(_log_share()(math.exp(point[0]), math.expm1(point[1]), *self._spans))
        sums, seen = terms[:, :-1] @ self._weights, terms[:, -1]
        total = math.log(self.failures) - seen[0] if total is None else total
        expected = math.exp(min(total + seen[0], LARGEST / 2))
        return self.failures * total + sums[0] - expected - self._constant, sums[1:] - expected * seen[1:], total

    def _climb(self, start: Floats, held: Mapping[int, float]) -> tuple[float, Floats]:
        """The highest point uphill of ``start``, with some coordinates held."""

        def descent(point: Floats) -> tuple[float, Floats]:
            value, slopes, _ = self._evaluate(point, held.get(TOTAL))
            return -value / self.failures, -slopes / self.failures

        bounds = [(held[i], held[i]) if i in held else self._bounds[i] for i in (RATE, LEARNING)]
        options = {"ftol": 1e-15, "gtol": 1e-10, "maxls": 60}
        first = np.clip(start[1:], *np.transpose(bounds))
        found = minimize(descent, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        value, _, total = self._evaluate(found, held.get(TOTAL))
        return value, np.array([total, *found])

    def without_growth(self) -> float:
        """The best that a failure rate can do if it is constant or grows geometrically.

        These are the limits of the curve as W grows without bound.
        """
        ago = np.arange(self.periods)[::-1]
        mean = self.counts @ ago / self.failures
        slope = 0.0
        if mean < ago.mean() * (1 - 1e-12):
            slope = brentq(lambda slope: softmax(-slope * ago) @ ago - mean, 0, LARGEST)
        logs = math.log(self.failures) - slope * ago - logsumexp(-slope * ago)
        return float(self.counts @ logs - self.failures - self._constant)

    def maximum(self) -> tuple[float, Floats]:
        """The greatest log-likelihood and its point. Raises ``NoOptimumError`` when no point attains it."""
        if not self.failures:
            raise NoOptimumError("no finite estimate: the counts hold no failures")
        no_growth = NoOptimumError(
            "no finite estimate: the counts show no reliability growth"
            + " of the exponential kind" * self.exponential
            + ", since a failure rate that never falls fits them as well; test for longer"
        )
        first, last = self._busy[[0, -1]]
        if last == 0 or first == self.periods - 1 or (last - first < 2 and not self.exponential):
            if last == self.periods - 1 and self.counts[-1] >= self.counts[-2]:
                raise no_growth
            raise NoOptimumError(
                "no finite estimate: all failures fall in one period or in two neighbours, "
                "so a steeper curve always fits better; count in shorter periods"
            )
        middles = np.arange(self.periods) + 0.5
        mean = self.counts @ middles / self.failures
        spread = math.sqrt(self.counts @ (middles - mean) ** 2 / self.failures + 1 / 12)
        value, point = self._climb(np.array([0, -math.log(mean), 0]), {LEARNING: 0})
        # Logistic curves with the counts' own spread and with more, peaking at their mean and at the end.
        for rate, peak in [] if self.exponential else [(1.8 / spread, mean), (0.6 / spread, mean), (1 / spread, last)]:
            other = self._climb(np.array([0, math.log(rate), np.logaddexp(0, rate * peak)]), {})
            if other[0] > value + SAME * self.failures:
                value, point = other
        # A slow curve can also drift to the largest beta, but it then peaks long after the last count.
        late = point[LEARNING] >= LARGEST and math.exp(point[RATE]) * self.periods > LARGEST / 2
        if late or point[RATE] >= FASTEST:
            raise NoOptimumError(
                "no finite estimate: the failures come so late and so suddenly that learning is beyond "
                "floating point; leave out the empty periods at the start"
            )
        if value <= self.without_growth() + SAME * self.failures:
            raise no_growth
        return value, point

    def end(self, best: Floats, index: int, level: float, side: int) -> float:
        """How low (``side`` 0) or high (1) an input can go while the log-likelihood can stay above ``level``."""
        inside = best

        @cache
        def margin(place: float) -> float:
            nonlocal inside
            # Each climb starts from the last point that was above the level, and so follows the ridge.
            value, point = self._climb(inside, {index: place})
            if value >= level:
                inside = point
            return value - level

        limit, near, step = self._bounds[index][side], best[index], 0.25 if side else -0.25
        while near != limit:
            far = float(np.clip(near + step, *self._bounds[index]))
            if margin(far) < 0:
                return as_input(index, brentq(margin, near, far, xtol=1e-7))
            near, step = far, 1.5 * step
        return as_input(index, math.inf if limit > 0 else limit)  # A bound above 0 only keeps floats finite.


def as_input(index: int, coordinate: float) -> float:
    """The model's input for one coordinate of a point."""
    if index == RATE:
        return -math.expm1(-math.exp(coordinate))
    return math.exp(coordinate) if index == TOTAL else math.expm1(coordinate)
