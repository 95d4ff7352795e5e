"""The value of a formula at a point, and its range and slopes over a box."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import sympy as sp
from flint import arb

from optima.solving.proof.compiling import Mode, compiled
from optima.solving.proof.formulas import Switch, variables
from optima.solving.proof.intervals import ZERO, Box, Interval, Value, highest, hull, spread, written
from optima.solving.proof.quadrature import Quadrature

FREE_FORMULAS = 300


class Evaluator:
    """The formulas of one proof, at its inputs. ``work`` counts its boxes and panels of quadrature.

    So that it keeps pace with time, it also counts each run of a very long formula, and the algebra of very many.
    """

    def __init__(self, inputs: Sequence[float]) -> None:
        self.work = 0
        self.inputs = [arb(written(value)) for value in inputs]
        self.formula = cache(lambda expression: Formula(expression, self))
        self.integral = cache(partial(Quadrature, self))
        self.remembered = cache(lambda function, fixed: partial(_remembered, function, {}))

    def settled(self, value: Value, formula: sp.Expr, point: Sequence[arb]) -> Value:
        """A sum whose ball leaves its sign in doubt, as on a tie, worked out in fractions if it is rational."""
        in_doubt = type(value) is arb and value.contains(ZERO) and value.is_finite() and not value.is_exact()
        if not (in_doubt and _is_rational(formula)):
            return value
        balls = {f"{key}[{i}]": x for key, row in (("a", self.inputs), ("x", point)) for i, x in enumerate(row)}
        # Any other symbol is a constant, which is named by its fraction.
        exact = formula.xreplace(
            {x: _fraction(balls[x.name]) if x.name in balls else sp.Rational(x.name) for x in formula.free_symbols}
        )
        return arb(exact.p) / exact.q if exact.is_Rational else value


class Formula:
    """One formula, compiled in each mode when that is first needed."""

    def __init__(self, expression: sp.Expr, evaluator: Evaluator) -> None:
        self.variables = sorted(variables(expression))
        self._expression, self._evaluator = expression, evaluator
        self._compiled: dict[Mode, tuple[Callable[[Box], list[Value]], int]] = {}

    def _code(self, mode: Mode) -> Callable[[Box], list[Value]]:
        if mode not in self._compiled:
            bind, steps = compiled(self._expression, mode)
            self._compiled[mode] = bind(self._evaluator.inputs, self._evaluator), steps // 400
            # Counted even if an earlier proof has compiled it, so that no certificate depends on what ran before.
            self._evaluator.work += (1 + steps // 8) * (self._evaluator.formula.cache_info().currsize > FREE_FORMULAS)
        code, weight = self._compiled[mode]
        self._evaluator.work += weight
        return code

    def at(self, point: Sequence[arb]) -> arb:
        return self._code(Mode.POINT)(point)[0]

    def over(self, box: Box, mode: Mode = Mode.ROUGH) -> Interval:
        return spread(self._code(mode)(box)[0])

    def with_slopes(self, box: Box) -> tuple[Interval, list[Interval] | None]:
        """Its range, and that of its slope in each variable. There are none unless it is smooth throughout the box."""
        value, *rates = self._code(Mode.SHARP)(box)
        return spread(value), self._slopes(value, rates, box)

    def tight(self, box: Box) -> tuple[Interval, list[Interval] | None]:
        """The same, with the range narrowed by the mean-value form."""
        value, *rates = self._code(Mode.SHARP)(box)
        return spread(self.sharpened(value, box, *rates)), self._slopes(value, rates, box)

    def sharpened(self, value: Value, box: Box, *rates: Value) -> Value:
        """Terms that cancel, as in exp(t) - 1 - t, have a far tighter range by the mean-value form than one by one."""
        if not (slopes := self._slopes(value, rates, box)):
            return value
        bottom = -highest(lambda point: -self.at(point), box, [-slope for slope in slopes])
        return spread(value).within(hull(bottom, highest(self.at, box, slopes)))

    def _slopes(self, value: Value, rates: Sequence[Value], box: Box) -> list[Interval] | None:
        slopes = [Interval(ZERO, ZERO)] * len(box)
        for index, rate in zip(self.variables, rates, strict=True):
            if box[index].low == box[index].high:
                continue
            slopes[index] = slope = spread(rate)
            # An unbounded slope, as of a square root at zero, still serves if its sign is known.
            if not (slope.is_finite() or slope.low >= ZERO or slope.high <= ZERO):
                return None
        return slopes if value.is_finite() else None


def _fraction(ball: arb) -> sp.Expr:
    """The float or the decimal from which a ball was made, or NaN if it is any other ball."""
    source = float(ball) if ball.is_exact() else written(float(ball))
    return sp.Rational(source) if (arb(source).mid(), arb(source).rad()) == (ball.mid(), ball.rad()) else sp.nan


def _is_rational(formula: sp.Expr) -> bool:
    small_power = formula.is_Pow and formula.exp.is_Integer and abs(formula.exp) < 100
    plain = small_power or isinstance(formula, sp.Add | sp.Mul | sp.Symbol | sp.Rational | Switch)
    return plain and all(map(_is_rational, formula.args))


def _remembered(function: Callable[..., arb], values: dict[object, tuple[arb, arb]], *arguments: arb) -> arb:
    """For a special function of which only the last argument varies: boxes share their ends, and series are slow."""
    last = arguments[-1]
    key = float(last), float(last.rad())
    if not (known := values.get(key)) or not known[0].contains(last):
        known = values[key] = last, function(*arguments)
    return known[1]
