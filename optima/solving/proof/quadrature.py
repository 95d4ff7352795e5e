"""Encloses an integral whose limits and integrand may range over a box.

A panel is enclosed twice: by its width times the integrand's range, and by Taylor's theorem about its middle, with
Lagrange's remainder. The second is used only where the integrand is verified smooth.
"""

import math
from collections.abc import Callable
from functools import cache, reduce
from operator import add, attrgetter, mul
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, arb_series, ctx

from optima.solving.proof.compiling import Mode
from optima.solving.proof.formulas import Switch, derivative, variables
from optima.solving.proof.intervals import NAN, UNKNOWN, ZERO, Box, Interval, Span, Value, between, hull, outward

ORDER = 14  # Even, so that the remainder's power has one sign.
ACCURACY = 1e-9


class Panel(NamedTuple):
    start: float
    end: float
    value: Interval
    error: float  # Roughly what splitting the panel can take from the value's width. It enters no bound.


class Quadrature:
    """The integrals of one integrand. Throughout, ``others`` are the spans of the other variables that it holds.

    ``evaluator`` is the ``Evaluator`` that owns it.
    """

    def __init__(self, evaluator: Any, integrand: sp.Expr, symbol: sp.Symbol) -> None:
        (self._index,) = variables(symbol)
        self._others = sorted(variables(integrand) - {self._index})
        self._evaluator, self._integrand = evaluator, integrand
        self._range: Callable[[Box, Mode], Interval] = evaluator.formula(integrand).over
        self._between, self._panel = cache(self._integral), cache(self._new_panel)  # Boxes share their sides.

    def __call__(self, box: Box, start: Value, end: Value, rough: bool) -> Interval:
        return self._between(outward(start), outward(end), tuple([outward(box[i]) for i in self._others]), rough)

    def _box(self, others: tuple[Span, ...], own: Value) -> Box:
        values = {
            index: arb(low) if low == high else between(low, high)
            for index, (low, high) in zip(self._others, others, strict=True)
        }
        return [*(values.get(index, ZERO) for index in range(self._index)), own]

    def _integral(self, start: Span, end: Span, others: tuple[Span, ...], rough: bool) -> Interval:
        if not all(math.isfinite(high - low) for low, high in (start, end, *others)):
            return UNKNOWN
        if end[1] < start[0]:
            return -self._between(end, start, others, rough)

        def piece(length: Interval, low: float, high: float) -> Interval:
            # Rounding a limit outwards may carry it one float past the integrand's domain.
            mode = Mode.ROUGH if rough or high <= math.nextafter(low, math.inf) else Mode.WHOLE
            return length * self._range(self._box(others, between(low, high)), mode)

        first, last = start[1], end[0]
        if first > last:
            return piece(between(*end) - between(*start), min(*start, *end), max(*start, *end))
        # Every integral in question covers first to last, and a part of each limit's range.
        edges = sum(
            (piece(between(low, high) - arb(low), low, high) for low, high in (start, end) if low < high), between(0, 0)
        )
        return edges + self._refined(others, first, last) if edges.is_finite() else UNKNOWN

    def _refined(self, others: tuple[Span, ...], first: float, last: float) -> Interval:
        """The integral from first to last, by adaptive bisection."""
        # An integral is of no use more finely than its other variables are known.
        blur = max(((high - low) / (abs(low) + abs(high)) for low, high in others if low < high), default=0)
        panels = [self._panel(others, first, last)]
        while True:
            error = sum(panel.error for panel in panels)
            size = sum(abs(float(panel.value.low)) for panel in panels)
            done = error <= size * (ACCURACY + blur / 100) or (blur > 1 / 8 and len(panels) >= 4)
            worst = max(panels, key=attrgetter("error"))
            # A round number near the middle, so that integrals with different limits share their panels.
            digits = 2 - math.frexp(worst.end - worst.start)[1]
            middle = math.ldexp(round(math.ldexp(worst.start / 2 + worst.end / 2, digits)), -digits)
            if done or len(panels) >= (250 if error < size / 1000 else 32) or not worst.start < middle < worst.end:
                break
            if error == math.inf and not self._range(self._box(others, arb(middle)), Mode.WHOLE).is_finite():
                break  # No panel will hold this point, as in a branch that is not taken.
            panels = [panel for panel in panels if panel is not worst]
            panels += [self._panel(others, worst.start, middle), self._panel(others, middle, worst.end)]
        return reduce(add, (panel.value for panel in panels))

    def _new_panel(self, others: tuple[Span, ...], start: float, end: float) -> Panel:
        self._evaluator.work += 1
        box, radius = self._box(others, between(start, end)), (arb(end) - start) / 2
        smooth = self._range(box, Mode.SMOOTH)
        value = (smooth if smooth.is_finite() else self._range(box, Mode.WHOLE)) * (2 * radius)
        error = value.width()
        if smooth.is_finite():
            remainder = self._taylor(box)[ORDER] * 2 * radius ** (ORDER + 1) / (ORDER + 1)
            if remainder.rad() < error:
                terms = self._taylor(self._box(others, start + radius))
                rule = sum((terms[k] * 2 * radius ** (k + 1) / (k + 1) for k in range(0, ORDER, 2)), remainder)
                value, error = value.within(hull(rule, rule)), 2 * float(remainder.rad())
        return Panel(start, end, value, error)

    def _taylor(self, box: Box) -> arb_series:
        """The integrand's Taylor coefficients up to ``ORDER``. Each holds about every point of the box."""

        @cache
        def series(formula: sp.Expr, length: int) -> arb_series:
            if self._index not in variables(formula) or length == 1:
                value = self._evaluator.formula(formula).over(box, Mode.SMOOTH).ball()
                return arb_series([value] if value.is_finite() else [NAN] * length, prec=length)
            parts = (series(part, length) for part in formula.args)
            if formula.is_Add or formula.is_Mul or formula.is_Pow:
                return reduce(add if formula.is_Add else mul if formula.is_Mul else pow, parts)
            if isinstance(formula, sp.exp):
                return next(parts).exp()
            if not (value := series(formula, 1)[0]).is_finite():  # What is not known is no constant.
                return series(sp.nan, length)
            if isinstance(formula, Switch):  # It has a value, so one branch holds throughout.
                gap = self._evaluator.formula(formula.args[0] - formula.args[1]).over(box, Mode.SMOOTH)
                return series(formula.args[2 if gap.high < ZERO else 3], length)
            # Anything else is its value here plus the integral of its derivative.
            return series(derivative(formula, self._index), length - 1).integral() + value

        if ctx.cap <= ORDER:  # Flint would cut the series short, and read the rest as zeros.
            raise ValueError(f"flint.ctx.cap must be above {ORDER}")
        return series(self._integrand, ORDER + 1)
