"""The most that one case can gain on one box."""

import math
from collections.abc import Callable, Iterator, Sequence

import sympy as sp
from flint import arb

from optima.solving.proof.cases import Case
from optima.solving.proof.choices import multipliers
from optima.solving.proof.enclosures import Formula
from optima.solving.proof.intervals import UNKNOWN, ZERO, Interval, Span, above, below, highest, spread

Margins = dict[Formula, list[Interval] | None]  # Those of the open conditions, with their slopes where they are smooth.


class Gain:
    """Where D > 0, a gain N / D is u + (N - u D) / D for any level u. The mean-value form is applied to N - u D.

    ``slopes`` are those of N - u D, if it is smooth on the box. The form is tightest for a level near the best gain,
    and ``beaten`` serves only to choose it, and to stop early. Once the form beats the plain range, the box is
    ``near``, and its parts skip that range.
    """

    def __init__(
        self, formula: Callable[[sp.Expr], Formula], case: Case, box: list[Interval], beaten: float, near: bool
    ) -> None:
        self.slopes: list[Interval] | None = None
        self.unsure = set[int]()  # The decisions that keep D's sign in doubt.
        self.near, self.bound = near, math.inf if near else above(formula(case.clipped).over(box).high)
        if self.bound < beaten:
            return
        self._box, (self._top, self._bottom) = box, map(formula, case.ratio)
        if self._bottom.over(box).high <= ZERO:
            self._top, self._bottom = formula(case.gain), formula(sp.S.One)
        self._divisor, rates = self._bottom.with_slopes(box)
        if not (rates and self._divisor.low > ZERO):
            self.unsure.update(self._bottom.variables)
            return
        total, rises = self._top.with_slopes(box)
        gains = total / self._divisor
        self.bound = min(self.bound, above(gains.high))
        if rises and self.bound >= beaten:
            level = max(beaten, below(gains.low))
            self._level = arb(level) if self._bottom.variables and level > -math.inf else ZERO
            self.slopes = [rise - rate * self._level for rise, rate in zip(rises, rates, strict=True)]
            most = self._mean_value(self.slopes, [])
            self.near, self.bound = most < self.bound, min(self.bound, most)
            # The gain's own slopes, times D.
            self._trends = [rise - rate * gains for rise, rate in zip(rises, rates, strict=True)]

    def _mean_value(self, slopes: list[Interval], weighted: Sequence[tuple[Formula, float]]) -> float:
        def excess(point: list[arb]) -> arb:
            added = sum(formula.at(point) * weight for formula, weight in weighted)
            return self._top.at(point) - self._level * self._bottom.at(point) + added

        return above((spread(highest(excess, self._box, slopes)) / self._divisor).high + self._level)

    def lagrangian_bound(self, spans: Sequence[Span], margins: Margins) -> float:
        """At a feasible policy, adding positive multiples of the margins cannot lower N - u D."""
        smooth = {formula: slopes for formula, slopes in margins.items() if slopes}
        if not (smooth and (slopes := self.slopes)):
            return math.inf
        weights = zip(smooth, multipliers([slopes, *smooth.values()], spans), strict=True)
        weighted = [(formula, weight) for formula, weight in weights if weight > 0]
        for formula, weight in weighted:
            slopes = [slope + rate * arb(weight) for slope, rate in zip(slopes, smooth[formula], strict=True)]
        return self._mean_value(slopes, weighted) if weighted else math.inf

    def collapsed(self, spans: Sequence[Span], margins: Margins) -> Iterator[Span]:
        """If neither the gain nor any open margin falls towards one end of a span, only that end need be kept."""
        for index, (low, high) in enumerate(spans):
            involved = [slopes for formula, slopes in margins.items() if index in formula.variables]
            rates = [self._trends[index], *(slopes[index] if slopes else UNKNOWN for slopes in involved)]
            if all(rate.low >= ZERO for rate in rates):
                yield high, high
            else:
                yield (low, low) if all(rate.high <= ZERO for rate in rates) else (low, high)
