"""Runs a program on arrays, with a running estimate of each value's rounding error."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optima.solving.arrays import FUNCTIONS, Bindable, constant, integrate
from optima.solving.program import Listing

EPSILON = 2.0**-53
UNDERFLOW = 1e-290  # Below this size a result may have lost its digits on the way.
TOLERANCE = 1e-9  # The estimate is pessimistic: a value that passes is usually good to 1e-11.
EDGE_TOLERANCE = 1e-12  # For a bound or the sides of a comparison, as a policy may lie right on their edge.


class Rounded:
    """Values, and to first order the most that rounding can have moved them, in units of ``EPSILON``.

    That is ``share`` times their size, plus the array ``drift`` if there is one. A product of inputs needs none.
    """

    def __init__(self, value: Any, share: float = 0, drift: Any = None) -> None:
        self.value, self.share, self.drift = value, share, drift

    @cached_property
    def size(self) -> Any:
        return np.abs(self.value)

    @property
    def total(self) -> Any:
        return _sum(self.share * self.size if self.share else None, self.drift)

    @property
    def error(self) -> Any:
        return 0.0 if (total := self.total) is None else total * EPSILON

    def noisy(self, tolerance: float = TOLERANCE) -> Any:
        """Where the value cannot be trusted, which includes overflow, underflow and NaN."""
        finite = np.isfinite(self.value)
        return ~finite if self.drift is None else ~(finite & (self.drift <= tolerance / EPSILON * self.size))

    def scaled(self, factor: Rounded) -> Any:
        return None if self.drift is None else self.drift * factor.size

    def __add__(self, other: Rounded) -> Rounded:
        return Rounded(self.value + other.value, 1, _sum(self.total, other.total))

    def __sub__(self, other: Rounded) -> Rounded:
        return Rounded(self.value - other.value, 1, _sum(self.total, other.total))

    def __mul__(self, other: Rounded) -> Rounded:
        drift = _sum(self.scaled(other), other.scaled(self))
        return Rounded(self.value * other.value, self.share + other.share + 1, drift)

    def __truediv__(self, other: Rounded) -> Rounded:
        found = Rounded(self.value / other.value, self.share + other.share + 1)
        if (drift := _sum(self.drift, other.scaled(found))) is not None:
            found.drift = drift / other.size
        return found


class Truth(NamedTuple):
    """The outcome of a test, and where rounding may have made it wrong."""

    value: Any
    doubt: Any = np.False_

    def noisy(self, tolerance: float = TOLERANCE) -> Any:
        return self.doubt


def _sum(first: Any, second: Any) -> Any:
    return second if first is None else first if second is None else first + second


def _function(name: str, slope: Callable[[Any, Any], Any], floor: float = 0) -> Callable[[Rounded], Rounded]:
    """``slope`` bounds the size of the derivative, given the argument and the result."""

    def apply(x: Rounded) -> Rounded:
        value, total = FUNCTIONS[name](x.value), x.total
        return Rounded(value, 1, floor / EPSILON + (0 if total is None else slope(x.value, value) * total))

    return apply


def _well_conditioned(function: Callable[..., Any]) -> Callable[..., Rounded]:
    """A function that passes on its arguments' relative errors, little changed. Special functions are made so."""

    def apply(*arguments: Rounded) -> Rounded:
        found = Rounded(function(*(x.value for x in arguments)), 8 + sum(x.share for x in arguments))
        for x in (x for x in arguments if x.drift is not None):
            found.drift = _sum(found.drift, x.scaled(found) / (x.size + UNDERFLOW))
        return found

    return apply


def _where(test: Any, a: Rounded, b: Rounded) -> Rounded:
    drifts = [0.0 if x.drift is None else x.drift for x in (a, b)]
    drift = None if a.drift is None and b.drift is None else np.where(test, *drifts)
    return Rounded(np.where(test, a.value, b.value), max(a.share, b.share), drift)


def _chosen(test: Truth, a: Rounded, b: Rounded) -> Rounded:
    found = _where(test.value, a, b)
    if test.doubt.any():
        jump = np.abs(a.value - b.value) + a.error + b.error
        found.drift = _sum(found.drift, np.where(test.doubt, jump / EPSILON, 0))
    return found


def _integral(integrand: Listing) -> Callable[..., Rounded]:
    run = _bound(integrand)

    def values(*columns: Any) -> list[Any]:
        *given, points = columns
        inputs = (Rounded(value, 0, drift) for value, drift in zip(given[::2], given[1::2], strict=True))
        (found,) = run(*inputs)(Rounded(points, 1))
        return [found.value, np.nan_to_num(found.error)]

    def apply(start: Rounded, end: Rounded, centre: Rounded, *arguments: Rounded) -> Rounded:
        columns = [part for x in arguments for part in (x.value, x.error / EPSILON)]
        value, error = integrate(
            values, start.value, end.value, centre.value, *columns, nested=bool(integrand.integrals)
        )
        return Rounded(value, 1, error / EPSILON)

    return apply


def _comparison(name: str, delicate: bool) -> Callable[[Rounded, Rounded], Truth]:
    """Sides that are good to the tolerance are compared as floats, however close they are."""

    def compare(a: Rounded, b: Rounded) -> Truth:
        value = FUNCTIONS[name](a.value, b.value)
        if not delicate:
            return Truth(value)
        error = a.error + b.error
        clear = np.abs(a.value - b.value) > 100 * error  # A climb to a noisy edge stops some errors short of it.
        return Truth(value, ~(clear | (error <= EDGE_TOLERANCE * (a.size + b.size))))

    return compare


def _connective(name: str, decisive: bool) -> Callable[[Truth, Truth], Truth]:
    """One part that surely has the ``decisive`` value settles the whole."""

    def join(a: Truth, b: Truth) -> Truth:
        doubt = (a.doubt & (b.doubt | (b.value != decisive))) | (b.doubt & (a.value != decisive))
        return Truth(FUNCTIONS[name](a.value, b.value), doubt)

    return join


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **FUNCTIONS,
    "both": _connective("both", decisive=False),
    "either": _connective("either", decisive=True),
    **{name: _function(name, lambda x, y: 1) for name in ("sin", "cos")},
    **{name: _function(name, lambda x, y: 0) for name in ("floor", "ceil")},
    **{name: _function(name, lambda x, y: 2 * np.exp(-x * x), UNDERFLOW) for name in ("erf", "erfc")},
    **{name: _well_conditioned(FUNCTIONS[name]) for name in ("sqrt", "power")},
    "tanh": _function("tanh", lambda x, y: 1 - y * y),
    "gamma": _function("gamma", lambda x, y: np.abs(y * FUNCTIONS["digamma"](x)), UNDERFLOW),
    "exp": _function("exp", lambda x, y: y, UNDERFLOW),
    "log": _function("log", lambda x, y: 1 / x),
    "minimum": lambda a, b: _where((a.value < b.value) | np.isnan(a.value), a, b),
    "maximum": lambda a, b: _where((a.value > b.value) | np.isnan(a.value), a, b),
    "where": _chosen,
    # Where a test is in doubt both of its branches are needed, to measure the jump between them.
    "if_needed": lambda need, a, b: _where(need.value + need.error > 0, a, b),
    "integral": _integral,
}


def _bound(listing: Listing) -> Bindable:
    """``bind(*inputs)(*variables)``, from ``Rounded`` to ``Rounded``."""
    specials = {name: _well_conditioned(special.on_arrays) for name, special in listing.specials.items()}
    comparisons = {name: _comparison(name, listing.delicate) for name in ("less", "at_most", "equal")}
    return listing.python(
        _FUNCTIONS | specials | comparisons, lambda x: (Truth if x.is_Boolean else Rounded)(constant(x))
    )


def with_errors(listing: Listing) -> Callable[..., list[Any]]:
    """A function from arrays of one shape, or single numbers, for the inputs and then the variables.

    Each result is ``Rounded``, or the ``Truth`` of a test.
    """
    run = listing.at_once(_bound(listing))
    return lambda *arrays: run(*map(Rounded, arrays))
