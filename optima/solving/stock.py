"""From the differential equation of a stock to its level, its lot and its holding integral."""

from functools import lru_cache, partial
from typing import Any

import sympy as sp

from optima.errors import InputError
from optima.solving.integrand import KINKED, by_pieces, compared, either
from optima.solving.special import Growth, GrowthTime


class Stock:
    """The stock whose ``slope`` is given, and which has ``value`` at the time ``at``.

    ``slope`` is dI/dt as a formula in the symbols ``level`` and ``time``, and is linear in ``level``. Its rate of
    decay and its demand may change with time, and may be in pieces: ``Piecewise``, ``Min``, ``Max``, ``Abs`` or
    ``Heaviside``, with breakpoints that are numbers, inputs or decisions. Write out whatever depends on the time or
    the level, since any other symbol, a named formula included, is taken to be constant.

    With a constant rate of decay and demand that is polynomial in time, and for a backlog that grows as
    1 / (a + b t), the results are closed forms that hold at a rate of zero too. Otherwise they may hold an
    ``Integral``, as a statement may. A rate that is not a sum of powers, exponentials, waves and 1 / (a + b t) is
    itself kept as an integral, and a model with one takes seconds to solve.

    >>> I, t, T, D, theta = sp.symbols("I t T D theta")
    >>> stock = Stock(-theta * I - D, I, t, at=T)
    >>> stock.lot, stock.held(0, T)
    (D*Growth(1, theta, T), D*Growth(2, theta, T))
    """

    def __init__(self, slope: Any, level: sp.Symbol, time: sp.Symbol, *, at: Any, value: Any = 0) -> None:
        slope = sp.sympify(slope, strict=True)
        self._time, self._start, self._value = time, sp.sympify(at, strict=True), sp.sympify(value, strict=True)
        for part in sp.postorder_traversal(slope):
            if (part.is_Relational or isinstance(part, (*KINKED, sp.floor, sp.ceiling))) and part.has(level):
                raise InputError(
                    f"the slope of a stock must be linear in {level}, but it changes form with {level} in {part}: "
                    "state one Stock for each phase, with the time between them as a symbol"
                )
        if slope.diff(level).has(level):
            raise InputError(f"the slope of a stock must be linear in {level}, got {slope}")
        # A time of its own, which declares no sign and is in no limit.
        self._level, self._past, self._later = level, sp.Dummy("u", real=True), sp.Dummy("v", real=True)
        self._slope = slope.subs(time, self._past)

    @property
    def level(self) -> sp.Expr:
        """I(t)."""
        return self.at(self._time)

    @property
    def lot(self) -> sp.Expr:
        """I(0): what an order must bring, apart from any backlog that it fills."""
        return self.at(0)

    def at(self, time: Any) -> sp.Expr:
        """The level at a time."""
        return self._integrated(0, time)

    def held(self, start: Any, end: Any) -> sp.Expr:
        """The integral of the level from ``start`` to ``end``. For a backlog it is negative."""
        return self._integrated(1, end) - self._integrated(1, start)

    def _integrated(self, times: int, until: Any) -> sp.Expr:
        """The level, integrated so many ``times`` (0 or 1) from where it is known."""
        until = sp.sympify(until, strict=True)
        return self._along(times, sp.Tuple() if until == self._start else sp.Tuple(self._slope), [self._start, until])

    def _along(self, times: int, slopes: sp.Tuple, route: list[sp.Expr]) -> sp.Expr:
        """The same, along a route of times that only rise or only fall, with a slope for each leg.

        A breakpoint cuts one leg at most. To cut each leg by itself would multiply their cases.
        """

        def smooth(slopes: sp.Tuple) -> sp.Expr:
            level, held = self._value, sp.S.Zero
            for slope, start, until in zip(slopes, route, route[1:], strict=False):
                if not (until - start).is_zero:
                    held += self._smooth(1, slope, start, level, until) if times else 0
                    level = self._smooth(0, slope, start, level, until)
            return held if times else level

        def across(root: sp.Expr, pieces: list[sp.Tuple], *sides: int) -> sp.Expr:
            """``sides`` says of the first few times whether each lies above the breakpoint."""
            if len(set(sides)) > 1:
                leg = len(sides) - 1
                slopes = pieces[sides[0]][:leg] + pieces[sides[-1]][leg - 1 :]
                return self._along(times, slopes, [*route[:leg], root, *route[leg:]])
            if len(sides) == len(route):
                return self._along(times, pieces[sides[0]], route)
            return either(compared(sp.Le, route[len(sides)] - root), (0, 1), partial(across, root, pieces, *sides))

        return by_pieces(slopes, self._past, smooth, across)

    def _smooth(self, times: int, slope: sp.Expr, start: sp.Expr, value: sp.Expr, until: sp.Expr) -> sp.Expr:
        """The same, for a slope that has one formula."""
        time, later, rate, source = self._past, self._later, slope.diff(self._level), slope.subs(self._level, 0)
        if not rate.has(time):
            return value * _growth(times, rate, until - start) + _inflow(times, rate, source, time, start, until)

        def counted_from(origin: sp.Expr) -> sp.Expr:
            exponent = sp.Add(*(_antiderivative(term, time, origin) for term in sp.Add.make_args(sp.expand_mul(rate))))
            factor = sp.exp(sp.expand_mul(exponent.subs(time, now := later if times else until) - exponent))
            parts = factor.subs(time, start), source and sp.Integral(source * factor, (time, start, now))
            # The proof integrates by parts from the lower limit, which should be the end that no decision moves.
            way = -1 if until.is_number or (start == self._start and not start.is_number) else 1
            kept, added = (x and way * sp.Integral(x, (later, *(start, until)[::way])) if times else x for x in parts)
            return value * kept + added

        # The proof is far quicker if no decision is in the exponent. So count from a number: from zero, if neither
        # end is one and the rate has no pole or edge on the way there.
        origin = until if until.is_number else start
        edges = [x.args[0] for x in rate.atoms(sp.Pow, sp.log) if x.args[0].has(time) and not x.is_polynomial(time)]
        clear = sp.And(*(compared(sp.Gt, edge.subs(time, 0) * edge.subs(time, origin)) for edge in edges))
        return either(sp.false if origin.is_number else clear, (sp.S.Zero, origin), counted_from)


@lru_cache(1024)
def _inflow(times: int, rate: sp.Expr, source: sp.Expr, time: sp.Symbol, start: sp.Expr, until: sp.Expr) -> sp.Expr:
    """What a source adds to the level under a constant rate, integrated so many ``times`` from ``start``."""
    span, first, last = until - start, source.subs(time, start), source.subs(time, until)
    if source.is_polynomial(time):
        orders = range(max(0, sp.degree(source, time)) + 1)
        return sum(source.diff(time, k).subs(time, start) * _growth(times + k + 1, rate, span) for k in orders)
    if rate.is_zero and not (fading := sp.cancel((1 / source).diff(time))).has(time):
        rate = sp.cancel(fading * first)
        # Counted back from the end, a backlog's rate is often a plain input, which the proof encloses far better.
        if (back := sp.cancel(-fading * last)).free_symbols < rate.free_symbols:
            waited = GrowthTime(back, span)
            return last * (Growth(2, back, waited) if times else waited)
        rate, span, way = (-rate, -span, -1) if rate.could_extract_minus_sign() else (rate, span, 1)
        waited = GrowthTime(rate, span)
        return first * (span * waited - Growth(2, rate, waited) if times else way * waited)
    if not times and not (trend := sp.cancel(source.diff(time) / source)).has(time):  # An exponential.
        return last * _growth(1, rate - trend, span)
    return sp.Integral(source * _growth(times, rate, until - time), (time, start, until))


@lru_cache(1024)
def _antiderivative(term: sp.Expr, time: sp.Symbol, origin: sp.Expr) -> sp.Expr:
    """An antiderivative that is real and continuous wherever the term is, on the way from ``origin``.

    Sympy's may be neither, and may divide by an input that is zero. So guess a power or a wave, and check its slope.
    """
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        guess, slope = base ** (power + 1), (power + 1) * factor * base.diff(time)
        # A power of -1 or less has a pole, which the guess would pass over. Weibull's, in either form, is above that.
        weibull = power + 1 in term.args or any(base.subs(time, at).is_zero for at in (0, origin))
        safe = power > -1 if power.is_number else weibull and not power.has(time)
        if isinstance(factor, sp.sin | sp.cos):
            guess = factor.fdiff()
            slope, safe = guess.diff(time), sp.numer(factor.args[0].diff(time)).is_number
        if safe and slope != 0 and not (scale := sp.cancel(term / slope)).has(time):
            return scale * guess
    return _inflow(0, sp.S.Zero, term.subs(time, past := sp.Dummy("w", real=True)), past, origin, time)


def _growth(order: int, rate: sp.Expr, span: sp.Expr) -> sp.Expr:
    """``Growth``, with time running backwards if that spares the rate a minus sign."""
    return (-1) ** order * Growth(order, -rate, -span) if rate.could_extract_minus_sign() else Growth(order, rate, span)
