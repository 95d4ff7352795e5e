"""Ranges of real numbers whose two ends are balls.

All rounding is Arb's: each ball encloses its true value. One ball is a poor enclosure of a wide range, as the square
of [1, 100] then reaches below zero, so a range keeps a ball for each end. An end that is NaN means "no bound known".
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import arb

ZERO, ONE, NAN = arb(0), arb(1), arb.nan()


class Interval:
    """Every number from the least in the ball ``low`` to the greatest in ``high``. Balls mix with it freely."""

    __slots__ = ("high", "low")

    def __init__(self, low: arb, high: arb) -> None:
        self.low, self.high = low, high

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __add__(self, other: Value) -> Interval:
        if type(other) is Interval:
            return Interval(self.low + other.low, self.high + other.high)
        return Interval(self.low + other, self.high + other)

    def __sub__(self, other: Value) -> Interval:
        other = spread(other)
        return Interval(self.low - other.high, self.high - other.low)

    def __mul__(self, other: Value) -> Interval:
        a, b = self.low, self.high
        if type(other) is not Interval:
            if other > ZERO:
                return Interval(a * other, b * other)
            if other < ZERO:
                return Interval(b * other, a * other)
            return Interval(ZERO, ZERO) if other.is_zero() else self * Interval(other, other)
        c, d = other.low, other.high
        if a >= ZERO:
            return Interval((a if c >= ZERO else b) * c, (a if d <= ZERO else b) * d)
        if b <= ZERO:
            return Interval((b if d <= ZERO else a) * d, (b if c >= ZERO else a) * c)
        return other * self if c >= ZERO or d <= ZERO else Interval((a * d).min(b * c), (a * c).max(b * d))

    def __truediv__(self, other: Value) -> Interval:
        if type(other) is not Interval and other > ZERO:
            return Interval(self.low / other, self.high / other)
        return self * spread(ONE / other)

    def __rtruediv__(self, other: arb) -> Interval:
        if self.low >= ZERO:
            return spread(Interval(ONE / self.high if self.high.is_finite() else ZERO, ONE / self.low) * other)
        return -spread(other / -self) if self.high <= ZERO else UNKNOWN

    __radd__, __rmul__ = __add__, __mul__

    def is_finite(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    def ball(self) -> arb:
        return self.low.union(self.high)

    def width(self) -> float:
        """Roughly: it guides choices, and enters no bound."""
        return float((self.high - self.low).upper()) if self.is_finite() else math.inf

    def within(self, other: Interval) -> Interval:
        """The tighter ends of two enclosures of one quantity."""
        return Interval(
            self.low if self.low > other.low or not other.low.is_finite() else other.low,
            self.high if self.high < other.high or not other.high.is_finite() else other.high,
        )


Value = Any  # A range or a ball.
Box = Sequence[Value]
Span = tuple[float, float]
UNKNOWN = Interval(NAN, NAN)


def spread(value: Value) -> Interval:
    return value if type(value) is Interval else Interval(value, value)


def hull(low: arb, high: arb) -> Interval:
    """A range with exact ends. Those of wide balls would blur every comparison and product that follows."""
    return Interval(low.lower(), high.upper())


def written(value: float) -> str | float:
    """A float that is a decimal of up to twelve digits stands for it, so that three trucks of 2.4 carry 7.2."""
    return text if value % 1 and float(text := f"{value:.12g}") == value else value


def between(low: float, high: float) -> Interval:
    return Interval(arb(low), arb(high))


def above(ball: arb) -> float:
    """A float that is no less than anything in the ball."""
    if not ball.is_finite():
        return math.inf
    nearest = float(ball.upper())
    return nearest if ball <= nearest else math.nextafter(nearest, math.inf)


def below(ball: arb) -> float:
    return -above(-ball) + 0.0


def outward(value: Value) -> Span:
    """Floats that enclose a range or a ball."""
    if type(value) is Interval:
        return below(value.low), above(value.high)
    return (nearest, nearest) if value == (nearest := float(value)) else (below(value), above(value))


def rising(function: Callable[[arb], arb], least: arb, x: Value) -> Value:
    """A function that never falls, at a ball or over a range. ``least`` is below all its values, or NaN."""
    if type(x) is not Interval:
        return function(x)
    low = function(x.low)
    return Interval(low if low.is_finite() else least, function(x.high))


def _raised(x: arb, exponent: int) -> arb:
    if not x.is_finite():
        return NAN
    # Arb gives NaN for a power of a ball around zero.
    return x**exponent if x > ZERO or x < ZERO else arb(0, x.abs_upper() ** exponent) if exponent else ONE


def whole_power(x: Value, exponent: int) -> Value:
    if exponent < 0:
        return ONE / whole_power(x, -exponent)
    if type(x) is not Interval:
        return _raised(x, exponent)
    low, high = _raised(x.low, exponent), _raised(x.high, exponent)
    if exponent % 2 or exponent == 0 or x.low >= ZERO:
        return Interval(low, high)
    return Interval(high, low) if x.high <= ZERO else Interval(ZERO, low.max(high))


def power(x: Value, exponent: Value, clip: bool) -> Value:
    """With ``clip``, a base below zero is left out where it has no real power; without, the result is unknown."""
    if type(exponent) is not Interval and exponent.is_integer() and abs(exponent) < 2**30:
        return whole_power(x, int(exponent.unique_fmpz()))
    base, powers = spread(x), spread(exponent)
    if not base.low >= ZERO:
        if not clip or base.high < ZERO or powers.ball().contains_integer():
            return UNKNOWN if Interval in (type(x), type(exponent)) else NAN
        x = base = Interval(ZERO, base.high.upper())
    if Interval not in (type(x), type(exponent)):
        return x**exponent
    if type(exponent) is not Interval and (exponent > ZERO or exponent < ZERO):
        least, most = (base.low, base.high) if exponent > ZERO else (base.high, base.low)
        return Interval(least**exponent, most**exponent)
    # It is monotone in each argument while the other is fixed, so the corners hold its extremes.
    a, b, c, d = (end**raised for end in (base.low, base.high) for raised in (powers.low, powers.high))
    return Interval(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))


def centre_of(x: Interval, slope: Interval) -> arb:
    """Where the mean-value form is tightest (Baumann), to the nearest end or middle, as boxes share those."""
    if slope.low >= ZERO or slope.high <= ZERO:
        return x.high if slope.low >= ZERO else x.low
    middle, rise, fall = arb(float(x.low) / 2 + float(x.high) / 2), slope.high, -slope.low
    return x.high if rise > 3 * fall else middle if 3 * rise > fall and x.low <= middle <= x.high else x.low


def highest(at: Callable[[list[arb]], arb], box: Box, slopes: Sequence[Interval]) -> arb:
    """The mean-value bound on a function whose ``slopes`` hold throughout the box."""
    centre = list(map(centre_of, box, slopes))
    most = at(centre)
    for x, point, slope in zip(box, centre, slopes, strict=True):
        if not (slope.low >= ZERO or slope.high <= ZERO):  # Otherwise the centre is the better end.
            most += (slope.high * (x.high - point)).max(slope.low * (x.low - point))
    return most
